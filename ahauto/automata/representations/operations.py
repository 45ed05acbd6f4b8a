"""The algebra of sequences over F_p, in any base. Operands share a field and a base."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import accumulate, takewhile

import numpy as np

from ahauto.automata.carries import carries_of
from ahauto.automata.representations.cascade import Cascade, Transducer
from ahauto.automata.representations.representation import (
    Moves,
    Series,
    TooWideError,
    check_dimension,
    minimal,
    reachable,
    series,
)
from ahauto.automata.ring.residues import times
from ahauto.automata.ring.sparse import ENTRY_BYTES, Field, from_dense
from ahauto.automata.words import Order
from ahauto.common.arrays import Array

_LSD_PATIENCE = 3  # Theorem 1.2 and the partial sums of W stay below twice the two dimensions


def constant(value: int, field: Field, base: int) -> Series:
    """n ↦ value."""
    return scaled(geometric(1, field, base), value)


def index(field: Field, base: int) -> Series:
    """n ↦ n. The row (1, n) becomes (1, base·n + digit)."""
    digits, ones = np.arange(base), np.ones(base, np.int64)
    weights = np.concatenate([ones, digits, base * ones]) % field.modulus
    moves = Moves(
        np.repeat([0, 0, 1], base), np.tile(digits, 3), np.repeat([0, 1, 1], base), weights
    )
    return series(field, base, "msd", np.array([1, 0]), moves, np.array([0, 1]))


def geometric(ratio: int, field: Field, base: int) -> Series:
    """n ↦ ratio^n. At place i a digit r weighs (ratio^(base^i))^r, and those ratios cycle."""
    places: dict[int, int] = {}
    ratio %= field.modulus
    while ratio not in places:
        places[ratio] = len(places)
        check_dimension(len(places))
        ratio = pow(ratio, base, field.modulus)
    size = len(places)
    field.limits.check_memory(2 * ENTRY_BYTES * size * base)
    weights = np.array(
        [pow(each, digit, field.modulus) for each in places for digit in range(base)]
    )
    sources, digits = np.divmod(np.arange(size * base), base)
    moves = Moves(
        sources, digits, np.where(sources + 1 < size, sources + 1, places[ratio]), weights
    )
    return series(field, base, "lsd", np.arange(size) == 0, moves, np.ones(size))


def scaled(operand: Series, factor: int) -> Series:
    """n ↦ factor · S[n]."""
    modulus = operand.field.modulus
    return replace(operand, right=times(operand.right, np.array(factor % modulus), modulus))


def add(first: Series, second: Series) -> Series:
    """n ↦ S[n] + T[n], by the direct sum."""
    first, second, shift = first.in_order("msd"), second.in_order("msd"), first.dimension
    later = second.moves
    later = later._replace(sources=later.sources + shift, targets=later.targets + shift)
    moves = Moves(*map(np.concatenate, zip(first.moves, later, strict=True)))
    left, right = np.append(first.left, second.left), np.append(first.right, second.right)
    return minimal(series(first.field, first.base, "msd", left, moves, right))


def multiply(first: Series, second: Series) -> Series:
    """n ↦ S[n] · T[n]. In msd order, where a congruence has one state at a time."""
    outer, inner = _sparser_first([first.in_order("msd"), second.in_order("msd")])
    sources, digits, targets, weights = outer.moves
    both_read = Transducer(outer.left, sources, digits, targets, digits, weights)
    return minimal(Cascade(both_read, inner, inner.right, outer.right))


def multiply_all(factors: Sequence[Series]) -> Series:
    """The smallest first, which keeps the partial products small."""
    return reduce(multiply, sorted(factors, key=lambda each: each.dimension))


def power(operand: Series, exponent: int) -> Series:
    """n ↦ S[n]^exponent, for an exponent of at least 1."""
    result = operand
    for bit in bin(exponent)[3:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, operand)
    return result


def convolve(first: Series, second: Series) -> Series:
    """n ↦ Σ_j S[j] · T[n − j].

    In lsd order the reachable rows are sparse, but may be many. In msd order they are as few as
    the products of the two sequences' sections, but denser.
    """
    try:
        few = _LSD_PATIENCE * (first.dimension + second.dimension)
        reached = reachable(_adder(first, second, "lsd"), few)
    except TooWideError:
        reached = reachable(_adder(first, second, "msd"))
    return reachable(reached.transposed).transposed


def _adder(first: Series, second: Series, order: Order) -> Cascade:
    """Guess the digits of j and of n − j, and add them with a carry."""
    outer, inner = _sparser_first([first.in_order(order), second.in_order(order)])
    base, size = outer.base, outer.dimension
    sources, digits, targets, weights = outer.moves
    outer.field.limits.check_memory(3 * ENTRY_BYTES * 2 * base * len(weights))
    carry_in, fed, move = np.indices((2, base, len(weights))).reshape(3, -1)
    carry_out, read = np.divmod(carry_in + fed + digits[move], base)
    before, after = (carry_in, carry_out) if order == "lsd" else (carry_out, carry_in)
    carried = np.zeros(size, np.int64)  # there is no carry at either end
    adder = Transducer(
        np.append(outer.left, carried),
        before * size + sources[move],
        read,
        after * size + targets[move],
        fed,
        weights[move],
    )
    return Cascade(adder, inner, inner.right, np.append(outer.right, carried))


def reindex(operand: Series, step: int, offset: int) -> Series:
    """n ↦ S[step · n + offset] for step ≥ 1, and 0 where that index is negative."""
    inner, base = operand.in_order("lsd"), operand.base
    while step % base == 0:  # the lowest digit of the index does not depend on n
        inner, step, offset = inner.after(offset % base), step // base, offset // base
    if (step, offset) == (1, 0):
        return minimal(inner)
    carries, targets, fed = carries_of(step, offset, base, inner.dimension, inner.field.limits)
    sources, read = np.divmod(np.arange(targets.size), base)
    start = (np.arange(len(carries)) == 0).astype(np.int64)
    multiplier = Transducer(start, sources, read, targets.ravel(), fed.ravel(), np.ones_like(read))
    signs = np.array([carry >= 0 for carry in carries], np.int64)
    return minimal(Cascade(multiplier, inner, _columns(inner, carries), signs))


def _columns(lsd: Series, carries: list[int]) -> Array:
    """For each carry c, the column M[digits of c] · right: what remains to be read at the end."""
    msd = lsd.transposed
    rows = {0: from_dense(msd.left)}
    images = {}
    for carry in carries:
        prefixes = accumulate(range(carry.bit_length()), lambda c, _: c // lsd.base, initial=carry)
        unknown = [] if carry < 0 else list(takewhile(lambda c: c not in rows, prefixes))
        for prefix in reversed(unknown):
            higher, digit = divmod(prefix, lsd.base)
            if higher not in images:
                images[higher] = msd.images(rows[higher])
            rows[prefix] = images[higher][[digit]]
    return np.vstack([rows[max(0, carry)].toarray() for carry in carries])


def _sparser_first(operands: Sequence[Series]) -> list[Series]:
    return sorted(operands, key=lambda each: each.side_by_side.nnz)
