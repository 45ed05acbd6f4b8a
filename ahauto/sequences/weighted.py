"""The weighted automaton of Clare's Theorem 8.4, as p sparse linear maps."""

from dataclasses import dataclass

import numpy as np

from ahauto.automata.algebra.sparse import SparseMap, SparseRepresentation, direct_sum
from ahauto.common.arguments import check_integer, check_odd_prime
from ahauto.common.arrays import Array, frozen
from ahauto.errors import InputError
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sequences.companions import rho
from ahauto.sequences.constants import constants


@dataclass(frozen=True, eq=False)
class WeightedAutomaton:
    """Theorem 8.4 as printed, on row vectors over the p²(p+1) states (c, α, s).

    For k ≥ p − 1, apply `maps[κ]` to `initial` for each digit κ of K = k − (p−1), lowest first.
    Then W_k = ρ(k) − v · final.
    """

    p: int
    initial: Array
    maps: tuple[SparseMap, ...]
    final: Array

    @property
    def dimension(self) -> int:
        return len(self.initial)

    def coordinate(self, c: int, alpha: int, s: int) -> int:
        """Where the state (c, α, s) stands in a vector."""
        place = 0
        for name, value, size in (("c", c, self.p), ("alpha", alpha, self.p), ("s", s, self.p + 1)):
            if (number := check_integer(name, value)) >= size:
                raise InputError(f"{name} must be at most {size - 1}")
            place = place * size + number
        return place


def weighted_automaton(p: int, *, limits: Limits = DEFAULT_LIMITS) -> WeightedAutomaton:
    """Build the maps of Theorem 8.4.

    >>> automaton = weighted_automaton(5)
    >>> automaton.dimension, len(automaton.maps)
    (150, 5)
    """
    p = check_odd_prime(p)
    limits.check_memory(2 * 12 * p * p * (p + 1) ** 2 * (p + 3) // 4)  # two copies of every entry
    table = constants(p)
    coordinate = np.arange(p * p * (p + 1), dtype=np.int32).reshape(p, p, p + 1)
    binomials = np.array([[table.binomial(n, k) for k in range(p)] for n in range(p)])
    inverse_factorials = np.array([table.inverse_factorial(d) for d in range(p)])
    c, alpha, next_alpha = np.nonzero(np.broadcast_to(binomials, (p, p, p)))

    maps = []
    for kappa in range(p):
        d = (kappa - c + next_alpha) % p
        next_c = (d + (p - 1) * next_alpha + c - kappa) // p
        weights = (binomials[alpha, next_alpha] * inverse_factorials[d] % p).astype(np.int32)
        move, s = np.nonzero(np.arange(p + 1) + d[:, None] <= p)
        sources = coordinate[c, alpha, 0][move] + s.astype(np.int32)
        targets = coordinate[next_c, next_alpha, d][move] + s.astype(np.int32)
        maps.append(SparseMap(frozen(sources), frozen(targets), frozen(weights[move])))

    initial, final = np.zeros(coordinate.size, np.int64), np.zeros(coordinate.size, np.int64)
    initial[coordinate[0, p - 1, 0]] = 1
    final[coordinate[0]] = [table.omega(s) for s in range(p + 1)]
    return WeightedAutomaton(p, frozen(initial), tuple(maps), frozen(final))


def paper_form(p: int, limits: Limits) -> SparseRepresentation:
    """Theorem 8.4 joined with ρ, so that it reads k itself.

    An initial carry of p − 1 performs the subtraction K = k − (p−1), also when k < p − 1.
    """
    automaton = weighted_automaton(p, limits=limits)
    left = np.zeros(automaton.dimension, np.int64)
    left[automaton.coordinate(p - 1, p - 1, 0)] = 1
    convolution = SparseRepresentation(p, left, automaton.maps, -automaton.final % p, "lsd")
    return direct_sum(convolution, rho(p))
