"""The weighted automaton of Clare's Theorem 8.4, as p sparse linear maps."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ahauto.automata.representations.representation import Images, by_digit
from ahauto.automata.ring.dense import Dense
from ahauto.automata.words import Order
from ahauto.common.arguments import check_integer, check_odd_prime
from ahauto.common.arrays import Array, frozen
from ahauto.errors import InputError
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sequences.companions import rho
from ahauto.sequences.constants import constants


class SparseMap(NamedTuple):
    """A matrix by its non-zero entries: M[sources[i], targets[i]] = weights[i].

    Entries at the same place add up.
    """

    sources: Array
    targets: Array
    weights: Array

    def apply(self, vector: Array, modulus: int) -> Array:
        """The row vector times this matrix."""
        used = np.flatnonzero((vector != 0).take(self.sources))
        terms = vector.take(self.sources[used]).astype(np.int64) * self.weights[used] % modulus
        image = np.zeros(len(vector), np.int64)
        np.add.at(image, self.targets[used], terms)
        return image % modulus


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


class PaperForm:
    """Theorem 8.4 joined with ρ, so that it reads k itself. A row has ρ's coordinates last.

    An initial carry of p − 1 performs the subtraction K = k − (p−1), also when k < p − 1.
    """

    def __init__(self, p: int, order: Order, limits: Limits) -> None:
        self.arithmetic, self.base, self.order = Dense(p, limits), p, order
        automaton, companion = weighted_automaton(p, limits=limits), rho(self.arithmetic)
        start = np.arange(automaton.dimension) == automaton.coordinate(p - 1, p - 1, 0)
        ends = np.append(start, companion.left), np.append(-automaton.final % p, companion.right)
        self.left, self.right = ends if order == "lsd" else ends[::-1]
        self._rho, self._maps = companion.in_order(order), automaton.maps
        if order == "msd":
            self._maps = tuple(SparseMap(x.targets, x.sources, x.weights) for x in self._maps)

    def images(self, rows: Array) -> Iterator[Images]:
        convolution, companion = np.hsplit(rows, [-self._rho.dimension])
        moved = self._rho.successors(companion)
        for digit, each in enumerate(self._maps):
            applied = np.array([each.apply(row, self.base) for row in convolution])
            yield by_digit(np.hstack([applied, moved[digit :: self.base]])[None], digit)
