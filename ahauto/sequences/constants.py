"""Factorials, harmonic numbers and the paper's λ_d modulo p, in O(p) vectorised steps."""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from ahauto.automata.field import Array, reduce_in_place

_CHUNK = 2**16  # residues whose temporaries stay in the processor's cache
_SINGLE_LAMBDAS = 64  # about as dear as finding all λ_d at once


class Constants:
    """The tables for one odd prime. Each is built when first used."""

    def __init__(self, p: int) -> None:
        self.p = p
        self.factorials = _factorials(p)
        self._lambdas: dict[int, int] = {}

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
        if d not in self._lambdas:
            if d > 1 and len(self._lambdas) >= _SINGLE_LAMBDAS:
                return int(self.lambdas[d])
            self._lambdas[d] = self._wilson_quotient() if d == 1 else self._voronoi(p - d)
        return self._lambdas[d]

    def omega(self, s: int) -> int:
        """ω_p(s) of Theorem 8.4, and 0 past p."""
        if 0 < s < self.p:
            return self.lambda_(s) * self.factorial(s) % self.p
        return self.p - 1 if s == self.p else 0

    @cached_property
    def lambdas(self) -> Array:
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
        return ((first, min(self.p, first + _CHUNK)) for first in range(1, self.p, _CHUNK))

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

    def _voronoi(self, n: int) -> int:
        """−B_n/n, by Voronoi's congruence (g^n − 1) B_n/n = Σ_a (ga)^(n−1) ⌊ga/p⌋, a = g^i."""
        p, root = self.p, _primitive_root(self.p)
        ratio, length = pow(root, n - 1, p), min(p, _CHUNK)
        root_powers, ratio_powers = _powers(root, length, p), _powers(ratio, length, p)
        total = 0
        for first, stop in self._chunks():
            a = reduce_in_place(root_powers[: stop - first] * pow(root, first, p), p)
            terms = reduce_in_place(a * root // p * ratio_powers[: stop - first], p)
            total += int(terms.sum()) * pow(ratio, first + 1, p)
        return total * pow(1 - pow(root, n, p), -1, p) % p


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
    for column in range(1, side):
        running *= starts + column
        table[:, column] = reduce_in_place(running, p)
    for row in range(1, side):
        table[row] = reduce_in_place(table[row] * np.int64(table[row - 1, -1]), p)
    return table.reshape(-1)[:p]


def _powers(ratio: int, count: int, p: int) -> Array:
    powers = np.ones(1, np.int64)
    while len(powers) < count:
        powers = np.concatenate([powers, powers * pow(ratio, len(powers), p) % p])
    return powers[:count]


def _primitive_root(p: int) -> int:
    small = [d for d in range(1, math.isqrt(p) + 1) if (p - 1) % d == 0]
    proper = {*small, *((p - 1) // d for d in small)} - {p - 1}
    return next(g for g in range(2, p) if all(pow(g, d, p) != 1 for d in proper))
