"""Shortest words on which automata differ."""

from typing import Literal

import numpy as np

from ahauto.automata.table import Table
from ahauto.automata.tables.breadth_first import LeastWords
from ahauto.automata.words import PaddingFault, index_of, padded
from ahauto.common.arrays import Array
from ahauto.limits import Limits

_NO_PAIR = -1


def padding_fault(table: Table, limits: Limits) -> PaddingFault | None:
    """Where padding changes an output, if anywhere. Every state must be reachable."""
    if table.order == "msd":
        after_zero = table.walk([0])
        word = _separating_word(table, table, after_zero, limits) if after_zero else None
    elif (changed := table.outputs != table.outputs[table.transitions[:, 0]]).any():
        words = LeastWords(table)
        word = words.word(words.states[changed[words.states].argmax()])
    else:
        word = None
    if word is None:
        return None
    padded_value = table.read(padded(word, table.order))
    return PaddingFault(word, table.base, table.order, table.read(word), padded_value)


def least_difference(first: Table, second: Table, limits: Limits) -> int | None:
    """The least index at which two tables of one base and order differ, read with no padding."""
    word = _separating_word(first, second, 0, limits, unpadded=True)
    return None if word is None else index_of(word, first.base, first.order)


def _separating_word(
    first: Table, second: Table, second_start: int, limits: Limits, unpadded: bool = False
) -> list[int] | None:
    """The shortest word, and of those the least index, on which the two outputs differ.

    The search is breadth first over pairs of states, coded as one · second.states + other. A level
    holds the pairs first reached by words of one length, in the order of those words' indices.
    `history` keeps, for each level, every pair's place in the level before and the digit read.
    """
    if first.outputs[0] != second.outputs[second_start]:
        return []
    msd = first.order == "msd"
    level = np.array([second_start], np.int64)
    seen = np.array([_NO_PAIR], np.int64)  # sorted
    history: list[tuple[Array, Array]] = []
    while len(level):
        limits.check_memory(48 * len(level) * first.base + 32 * len(seen))
        ones = first.transitions[level // second.states]
        others = second.transitions[level % second.states]
        differ = first.outputs[ones] != second.outputs[others]
        pairs = ones.astype(np.int64) * second.states + others
        if unpadded and not msd:  # a word may go on after a 0, but not end with it
            differ[:, 0] = False
        elif unpadded and not history:  # a word may not begin with 0
            differ[:, 0], pairs[:, 0] = False, _NO_PAIR
        # A further digit is the least significant one in msd order, and the most in lsd order.
        by_index: Literal["C", "F"] = "C" if msd else "F"
        candidates = pairs.ravel(by_index)
        if differ.any():
            places = np.flatnonzero(differ.ravel(by_index))[:1]
        else:
            places, seen = _first_unseen(candidates, seen)
        parents, digits = np.unravel_index(places, pairs.shape, by_index)
        history.append((parents, digits))
        if differ.any():
            return _trace_back(history)
        level = candidates[places]
    return None


def _first_unseen(candidates: Array, seen: Array) -> tuple[Array, Array]:
    """Where each candidate that `seen` lacks first occurs, in order; and `seen` with them in it."""
    places = np.flatnonzero(seen.take(seen.searchsorted(candidates), mode="clip") != candidates)
    fresh, firsts = np.unique(candidates[places], return_index=True)
    return places[np.sort(firsts)], np.insert(seen, seen.searchsorted(fresh), fresh)


def _trace_back(history: list[tuple[Array, Array]]) -> list[int]:
    backwards, place = [], 0
    for parents, digits in reversed(history):
        backwards.append(int(digits[place]))
        place = parents[place]
    return backwards[::-1]
