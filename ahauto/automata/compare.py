"""Shortest words on which automata differ."""

from typing import NamedTuple

import numpy as np

from ahauto.automata.field import Array
from ahauto.automata.search import LeastWords
from ahauto.automata.table import Table
from ahauto.automata.words import Order, index_of, padded, spell
from ahauto.checks import brief
from ahauto.limits import Limits


class PaddingFault(NamedTuple):
    """A word that gives one value, and another once it is padded with a zero."""

    word: list[int]
    base: int
    order: Order
    value: int
    padded_value: int

    @property
    def k(self) -> int:
        return index_of(self.word, self.base, self.order)

    def __str__(self) -> str:
        return (
            f"the output depends on zero padding: k = {brief(self.k)} gives {self.value} read "
            f"as {spell(self.word)} but {self.padded_value} read as "
            f"{spell(padded(self.word, self.order))}"
        )


def padding_fault(table: Table, limits: Limits) -> PaddingFault | None:
    """Where padding changes an output, if anywhere. Every state must be reachable."""
    if table.order == "msd":
        after_zero = table.walk([0])
        word = _search(table, table, after_zero, limits, unpadded=False) if after_zero else None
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
    word = _search(first, second, 0, limits, unpadded=True)
    return None if word is None else index_of(word, first.base, first.order)


def _search(
    first: Table, second: Table, second_start: int, limits: Limits, unpadded: bool
) -> list[int] | None:
    """Breadth first over pairs of states, each level in ascending order of index."""
    if first.outputs[0] != second.outputs[second_start]:
        return []
    msd = first.order == "msd"
    level = np.array([second_start], np.int64)
    seen = np.array([-1], np.int64)
    history: list[tuple[Array, Array]] = []
    while len(level):
        limits.check_memory(48 * len(level) * first.base + 32 * len(seen))
        ones = first.transitions[level // second.states]
        others = second.transitions[level % second.states]
        differ = first.outputs[ones] != second.outputs[others]
        pairs = ones.astype(np.int64) * second.states + others
        if unpadded and not (msd and history):
            differ[:, 0] = False
            if msd:
                pairs[:, 0] = -1
        if differ.any():
            history.append(_unravel(np.flatnonzero(differ if msd else differ.T)[:1], pairs, msd))
            return _trace_back(history)
        flat = (pairs if msd else pairs.T).ravel()
        places = np.flatnonzero(seen.take(seen.searchsorted(flat), mode="clip") != flat)
        fresh, firsts = np.unique(flat[places], return_index=True)
        places = places[np.sort(firsts)]
        history.append(_unravel(places, pairs, msd))
        level, seen = flat[places], np.insert(seen, seen.searchsorted(fresh), fresh)
    return None


def _unravel(places: Array, pairs: Array, msd: bool) -> tuple[Array, Array]:
    parents, digits = np.unravel_index(places, pairs.shape, order="C" if msd else "F")
    return parents, digits


def _trace_back(history: list[tuple[Array, Array]]) -> list[int]:
    backwards, place = [], 0
    for parents, digits in reversed(history):
        backwards.append(int(digits[place]))
        place = parents[place]
    return backwards[::-1]
