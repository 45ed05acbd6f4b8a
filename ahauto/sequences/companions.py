"""ρ, δ and η: the factors of the digital formula (Theorem 1.2)."""

import numpy as np

from ahauto.automata.algebra.sparse import SparseMap, SparseRepresentation
from ahauto.sequences.cartier import ONE, Combination, Element, span
from ahauto.sequences.constants import constants


def rho(p: int) -> SparseRepresentation:
    """ρ(n) = ω(digit sum)/∏ digit!. The coordinates are the digit sums 0..p."""
    table = constants(p)
    sums = np.arange(p + 1, dtype=np.int32)
    maps = tuple(
        SparseMap(sums[: p + 1 - d], sums[d:], np.full_like(sums[d:], table.inverse_factorial(d)))
        for d in range(p)
    )
    right = np.array([table.omega(s) for s in range(p + 1)])
    return SparseRepresentation(p, (sums == 0).astype(np.int64), maps, right, "lsd")


def delta(p: int) -> SparseRepresentation:
    """δ(m) = −C(p−1, α_0) C(α_0, α_1) ⋯ over the digits α_i of m − 1, and δ(0) = 1.

    Coordinate α < p is the last digit of m − 1. Coordinate p still owes the borrow.
    """
    table = constants(p)
    maps = []
    for d in range(p):
        entries = [(alpha, d, table.binomial(alpha, d)) for alpha in range(d, p)]
        entries.append((p, d - 1, p - table.binomial(p - 1, d - 1)) if d else (p, p, 1))
        maps.append(SparseMap(*np.array(entries, np.int32).T))
    left = (np.arange(p + 1) == p).astype(np.int64)
    return SparseRepresentation(p, left, tuple(maps), np.ones(p + 1, np.int64), "lsd")


def eta_series(p: int) -> Combination:
    """X/q = 1 − q^(p−1), because q^p = q − X."""
    return [(ONE, 1), (Element("q", p - 1), -1)]


def eta(p: int) -> SparseRepresentation:
    return span(p, [Element("q", j) for j in range(p)], eta_series(p))
