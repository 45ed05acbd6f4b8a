"""Factorials, harmonic numbers and the paper's λ_d modulo p, in O(p) vectorised steps."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np

from ahauto.automata.ring.residues import matmul, reduce_in_place
from ahauto.common.arrays import Array
from ahauto.common.progress import counted, report
from ahauto.errors import LimitError
from ahauto.limits import DEFAULT_LIMITS, Limits

_CHUNK = 2**16  # residues whose temporaries stay in the processor's cache
# A pass over the residues finds a run of λ_d. So many cost little more than one, and runs that
# follow each other double up to the length at which BLAS takes nearly all the time.
_FIRST_RUN, _LONGEST_RUN = 128, 2_048
_ROWS_AT_ONCE = 128  # enough for BLAS to reach its speed
_PASSES = 64  # about as dear as finding all λ_d at once
_SERIES_BYTES = 128  # for each residue, in FLINT's division and in the lists around it


class Constants:
    """The tables for one odd prime. Each is built when first used."""

    def __init__(self, p: int) -> None:
        self.p = p
        self.factorials = _factorials(p)
        self._lambdas: dict[int, int] = {}
        self._all_lambdas: Array | None = None
        self._passes, self._run = 0, range(0)

    def factorial(self, n: int) -> int:
        return int(self.factorials.item(n))

    def inverse_factorial(self, n: int) -> int:
        """By Wilson's theorem, n! (p−1−n)! = (−1)^(n+1)."""
        mirror = self.factorial(self.p - 1 - n)
        return mirror if n % 2 else self.p - mirror

    def binomial(self, n: int, k: int) -> int:
        if k > n:
            return 0
        denominator = self.inverse_factorial(k) * self.inverse_factorial(n - k)
        return self.factorial(n) * denominator % self.p

    def harmonic(self, n: int) -> int:
        return int(self._harmonics.item(n))

    def lambda_(self, d: int) -> int:
        """λ_1 is the Wilson quotient, and λ_d = B_{p−d}/d for 1 < d < p."""
        p = self.p
        if d == p - 1:
            return (p + 1) // 2  # B_1/(p−1) = 1/2
        if d % 2 == 0:
            return 0
        if d == 1 and d not in self._lambdas:
            self._lambdas[d] = self._wilson_quotient()
        if d not in self._lambdas:
            if self._passes >= _PASSES:
                with suppress(LimitError):
                    return int(self.all_lambdas(DEFAULT_LIMITS)[d])
            follows = d == self._run.stop
            length = min(2 * len(self._run), _LONGEST_RUN) if follows else _FIRST_RUN
            self._passes, self._run = self._passes + 1, range(d, min(p, d + 2 * length), 2)
            self._lambdas.update(zip(self._run, self._voronoi(self._run), strict=True))
        return self._lambdas[d]

    def omega(self, s: int) -> int:
        """ω_p(s) of Theorem 8.4, and 0 past p."""
        if 0 < s < self.p:
            return self.lambda_(s) * self.factorial(s) % self.p
        return self.p - 1 if s == self.p else 0

    def all_lambdas(self, limits: Limits) -> Array:
        if self._all_lambdas is None:
            limits.check_room(_SERIES_BYTES * self.p)
            report("Bernoulli numbers", 0, 1)
            self._all_lambdas = self._lambdas_by_series()
        return self._all_lambdas

    def _lambdas_by_series(self) -> Array:
        """0, λ_1, …, λ_{p−1}, from (x/2) coth(x/2) = Σ B_n x^n/n! over even n."""
        import flint

        p, half = self.p, (self.p - 1) // 2
        inverses = self._inverse_factorials(0, p)
        # With y = x², that series is Σ y^m/(2m+1)! divided by 2 Σ y^m/(2m+2)!.
        numerator = flint.nmod_poly(inverses[1::2].tolist(), p)
        denominator = flint.nmod_poly(inverses[2::2].tolist(), p) * 2
        series = numerator.mul_low(denominator.inverse_series_trunc(half), half)
        scaled = np.fromiter((int(series[m]) for m in range(1, half)), np.int64)
        n = np.arange(2, p - 1, 2)
        lambdas = np.zeros(p, np.int64)
        lambdas[p - n] = -scaled * self.factorials[n - 1] % p
        lambdas[[1, p - 1]] = self.lambda_(1), self.lambda_(p - 1)
        return lambdas

    def _chunks(self) -> Iterator[tuple[int, int]]:
        return (
            (first, min(self.p, first + _CHUNK))
            for first in counted("constants", range(1, self.p, _CHUNK))
        )

    def _inverse_factorials(self, first: int, stop: int) -> Array:
        inverses = self.factorials[::-1][first:stop].astype(np.int64)
        even = inverses[first % 2 :: 2]
        np.subtract(self.p, even, out=even)
        return inverses

    @cached_property
    def _harmonics(self) -> Array:
        sums = np.zeros(self.p, np.int32)
        for first, stop in self._chunks():
            terms = self._inverse_factorials(first, stop) * self.factorials[first - 1 : stop - 1]
            running = reduce_in_place(terms, self.p).cumsum() + sums[first - 1]
            sums[first:stop] = reduce_in_place(running, self.p)
        return sums

    def _wilson_quotient(self) -> int:
        """The second base-p digit of (p−1)! is the sum of what each step of the table dropped."""
        dropped = 0
        for first, stop in self._chunks():
            carries = np.arange(first, stop) * self.factorials[first - 1 : stop - 1] // self.p
            carries *= self._inverse_factorials(first, stop)
            dropped += int(reduce_in_place(carries, self.p).sum())
        return (1 - dropped) % self.p

    def _voronoi(self, run: range) -> list[int]:
        """λ_d = −B_n/n for n = p − d, by Voronoi's congruence with a primitive root g:

            (g^n − 1) B_n/n = Σ_i (g^(n−1))^(i+1) ⌊g·(g^i mod p)/p⌋.

        The floors are small and the same for every d. In rows of `side`, their sums for all d are
        one matrix product, which a double holds exactly.
        """
        p, root = self.p, _primitive_root(self.p)
        side = min(math.isqrt(p) + 1, 2**53 // (root * p))
        ratios = np.array([pow(root, -d, p) for d in run])
        rows = -(-(p - 1) // side)
        along_row = _powers(ratios, side, p).astype(np.float64)
        down_rows = _powers(np.array([pow(int(each), side, p) for each in ratios]), rows, p)
        root_powers = _powers(np.array([root]), side, p)[:, 0]
        floors, totals = np.empty((_ROWS_AT_ONCE, side)), np.zeros(len(run), np.int64)
        for first in counted("Bernoulli numbers", range(0, rows, _ROWS_AT_ONCE)):
            block = floors[: rows - first]
            for row, place in enumerate(range(first * side, (first + len(block)) * side, side)):
                block[row] = reduce_in_place(root_powers * pow(root, place, p), p) * root // p
            block.reshape(-1)[p - 1 - first * side :] = 0
            sums = matmul(block, along_row).astype(np.int64) % p
            totals += (sums * down_rows[first : first + len(block)] % p).sum(axis=0)
        return [
            total * ratio * pow(1 - ratio * root, -1, p) % p
            for total, ratio in zip(totals.tolist(), ratios.tolist(), strict=True)
        ]


@lru_cache(maxsize=4)
def constants(p: int) -> Constants:
    return Constants(p)


def _factorials(p: int) -> Array:
    """Running products of √p stretches side by side, each then scaled by those before it."""
    side = math.isqrt(p) + 1
    table = np.empty((side, side), np.int32)
    starts = np.arange(side, dtype=np.int64) * side
    running = np.maximum(starts, 1)
    table[:, 0] = running
    for column in counted("factorials", range(1, side)):
        running *= starts + column
        table[:, column] = reduce_in_place(running, p)
    for row in range(1, side):
        table[row] = reduce_in_place(table[row] * np.int64(table[row - 1, -1]), p)
    return table.reshape(-1)[:p]


def _powers(ratios: Array, count: int, p: int) -> Array:
    """Row i holds the i-th powers."""
    powers = np.ones((1, len(ratios)), np.int64)
    while len(powers) < count:
        further = powers[: count - len(powers)] * (powers[-1] * ratios % p)
        powers = np.vstack([powers, reduce_in_place(further, p)])
    return powers


def _primitive_root(p: int) -> int:
    small = [d for d in range(1, math.isqrt(p) + 1) if (p - 1) % d == 0]
    proper = {*small, *((p - 1) // d for d in small)} - {p - 1}
    return next(g for g in range(2, p) if all(pow(g, d, p) != 1 for d in proper))
