"""ρ, δ and η: the factors of the digital formula (Theorem 1.2)."""

import numpy as np

from ahauto.automata.representations.representation import Moves, Representation
from ahauto.automata.ring.arithmetic import Arithmetic
from ahauto.sequences.cartier import ONE, Combination, Element, span
from ahauto.sequences.constants import constants


def rho(arithmetic: Arithmetic) -> Representation:
    """ρ(n) = ω(digit sum)/∏ digit!."""
    table = constants(p := arithmetic.modulus)
    return by_digit_sum(arithmetic, [table.omega(s) for s in range(p + 1)])


def by_digit_sum(arithmetic: Arithmetic, values: list[int]) -> Representation:
    """n ↦ values[digit sum]/∏ digit!, and 0 for a greater sum. The coordinates are the sums."""
    table, size = constants(p := arithmetic.modulus), len(values)
    sums, digits = np.nonzero(np.add.outer(np.arange(size), np.arange(p)) < size)
    weights = np.array([table.inverse_factorial(digit) for digit in range(p)])
    moves = Moves(sums, digits, sums + digits, weights[digits])
    return Representation.of(arithmetic, p, "lsd", np.arange(size) == 0, moves, np.array(values))


def delta(arithmetic: Arithmetic) -> Representation:
    """δ(m) = −C(p−1, α_0) C(α_0, α_1) ⋯ over the digits α_i of m − 1, and δ(0) = 1.

    Coordinate α < p is the last digit of m − 1. Coordinate p still owes the borrow.
    """
    table, maps = constants(p := arithmetic.modulus), []
    for d in range(p):
        entries = [(alpha, d, d, table.binomial(alpha, d)) for alpha in range(d, p)]
        entries.append((p, d, d - 1, p - table.binomial(p - 1, d - 1)) if d else (p, d, p, 1))
        maps.append(np.array(entries, np.int32))
    moves = Moves(*np.vstack(maps).T)
    return Representation.of(arithmetic, p, "lsd", np.arange(p + 1) == p, moves, np.ones(p + 1))


def eta_series(p: int) -> Combination:
    """X/q = 1 − q^(p−1), because q^p = q − X."""
    return [(ONE, 1), (Element("q", p - 1), -1)]


def eta(arithmetic: Arithmetic) -> Representation:
    p = arithmetic.modulus
    return span(arithmetic, [Element("q", j) for j in range(p)], eta_series(p))
