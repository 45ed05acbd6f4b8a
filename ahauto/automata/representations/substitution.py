"""Putting linear functions for the indices of a representation, and summing an index out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ahauto.automata.carries import carries_of, without_last_digit
from ahauto.automata.representations.cascade import Cascade, Transducer
from ahauto.automata.representations.reduction import minimal
from ahauto.automata.representations.representation import Moves, Representation
from ahauto.automata.tracks import INDEX, Linear, Tracks, arguments_of
from ahauto.common.arrays import Array
from ahauto.limits import ENTRY_BYTES


def reindex(operand: Representation, step: int, offset: int) -> Representation:
    """n ↦ S[step · n + offset], and 0 where that index is negative."""
    return substitute(operand, [Linear.of({INDEX: step}, offset)], Tracks(operand.base))


def substitute(
    operand: Representation, functions: Sequence[Linear], tracks: Tracks
) -> Representation:
    """S at these functions of the indices, and 0 where one of them is negative."""
    inner, own = operand.in_order("lsd"), arguments_of(len(functions), tracks.base)
    while shorter := without_last_digit(functions, tracks.base):
        functions, inner = shorter[0], inner.after(shorter[1])
    if (
        list(functions) == [Linear.of({symbol: 1}, 0) for symbol in tracks.symbols if symbol > 0]
        and own.letters == tracks.letters
    ):
        return minimal(inner)
    carries, targets, fed = carries_of(functions, tracks, inner.dimension, inner.arithmetic.limits)
    sources, read = np.divmod(np.arange(targets.size), tracks.letters)
    start = (np.arange(len(carries)) == 0).astype(np.int64)
    multiplier = Transducer(start, sources, read, targets.ravel(), fed.ravel(), np.ones_like(read))
    signs = np.array([min(each) >= 0 for each in carries], np.int64)
    rests = [
        own.encoded(dict(zip(own.symbols, each, strict=True))) if min(each) >= 0 else 0
        for each in carries
    ]
    return minimal(Cascade(multiplier, inner, _columns(inner, rests), signs, tracks.letters))


def _columns(lsd: Representation, carries: list[int]) -> Array:
    """For each carry c, the column M[digits of c] · right.

    When the digits of n run out, those of the carry are still to be read, and this column gives the
    value after them. It is one step from the column of c without its lowest digit, so carries that
    begin alike share their work.
    """
    msd = lsd.transposed
    children = cache(lambda higher: msd.successors(columns[higher]))
    columns = {0: msd.start()}
    for carry in carries:
        unknown = []
        while carry not in columns:
            unknown.append(carry)
            carry //= lsd.base
        for prefix in reversed(unknown):
            columns[prefix] = children(prefix // lsd.base)[[prefix % lsd.base]]
    return lsd.arithmetic.to_array(lsd.arithmetic.stacked([columns[c] for c in carries]))


def widened(operand: Representation, letters: Array) -> Representation:
    """The same values, with more indices that they ignore. `letters` gives the old letters."""
    sources, digits, targets, weights = operand.moves
    new_letters = np.argsort(letters, kind="stable").reshape(operand.base, -1)
    operand.arithmetic.limits.check_memory(
        2 * ENTRY_BYTES * len(weights) * (copies := new_letters.shape[1])
    )
    moves = Moves(
        sources.repeat(copies),
        new_letters[digits].ravel(),
        targets.repeat(copies),
        weights.repeat(copies),
    )
    return Representation.of(
        operand.arithmetic, len(letters), operand.order, operand.left, moves, operand.right
    )


def summed(operand: Representation, letters: Array, further_digits: int) -> Representation:
    """The sum over the indices that `letters` leaves out.

    Their matrices are added up. The operand must vanish where they are longer than the other
    indices by more than `further_digits`, so reading that many zeros of the others takes in the
    whole sum.
    """
    msd = operand.in_order("msd")
    moves = (moves := msd.moves)._replace(digits=letters[moves.digits])
    total = Representation.of(
        msd.arithmetic, int(letters.max()) + 1, "msd", msd.left, moves, msd.right
    )
    rows = total.start()
    for _ in range(further_digits):
        rows = total.stepped(rows, np.zeros(1, np.int64))
    return minimal(replace(total, left=total.arithmetic.to_array(rows)[0]))
