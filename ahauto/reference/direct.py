"""W_k modulo p^r for one huge k, from sums over the p-th roots of unity.

docs/prime-powers.md derives the formula from Lemma 2.1. It uses no automaton and no series.
"""

from functools import cache, lru_cache
from typing import Any

from flint import fmpz_mod_poly_ctx, fmpz_poly

from ahauto.common.arguments import check_index, check_integer, check_small_prime


def direct_formula(p: int, k: int, precision: int = 1) -> int:
    """p²·W_k = p·φ_k − Σ_i p·η_(k − p^i).

    >>> direct_formula(7, 7**100 + 5, 2)
    41
    """
    p, k = check_small_prime(p), check_index(k)
    ring = _cyclotomic(p, check_integer("the precision", precision, least=1) + 2)
    total, power = ring.trace(-ring.zeta, p * k - 1) if k else 0, 1
    while power <= k:
        total -= (k == power) + ring.trace(ring.one, p * (k - power))
        power *= p
    return total % ring.modulus // p**2


class _Cyclotomic:
    """Z[ζ] modulo p^digits, in which (1 − ζ)^(p−1) = −p·ε for a unit ε."""

    def __init__(self, p: int, digits: int) -> None:
        self._p, self._digits = p, digits
        self.modulus: int = p**digits
        self._ring = ring = fmpz_mod_poly_ctx(self.modulus)
        self.one, self.zeta, self._phi = ring([1]), ring([0, 1]), ring([1] * p)
        self._epsilon = ring((fmpz_poly([1] * p) - fmpz_poly([1, -1]) ** (p - 1)) / p)
        self._block, self._units = cache(self._find_block), cache(self._find_units)

    def trace(self, factor: Any, n: int) -> int:
        """Tr(factor·(1 − ζ)^n)/n!. The power of p in it grows with the digit sum of n."""
        p, (turns, rest), quotients = self._p, divmod(n, self._p - 1), [n]
        while quotients[-1]:
            quotients.append(quotients[-1] // p)
        if (valuation := turns - sum(quotients[1:])) >= self._digits:
            return 0
        element = self._epsilon.pow_mod(turns, self._phi) * (1 - self.zeta) ** rest * factor
        constant, *others = map(int, (element % self._phi).coeffs() or [0])
        value = (-1) ** (turns % 2) * p**valuation * ((p - 1) * constant - sum(others))
        for each in quotients:  # n!/p^v is the product of the units up to n, up to n/p, and so on
            blocks, remainder = divmod(each, self.modulus)
            value = value * (-1) ** (blocks % 2) * pow(self._units(remainder), -1, self.modulus)
        return int(value % self.modulus)

    def _find_units(self, n: int) -> int:
        """The product of the units from 1 to n, taken in ever shorter blocks."""
        p, product, start = self._p, 1, 0
        for exponent in reversed(range(1, self._digits)):
            while start + p**exponent <= n + 1:
                product = product * int(self._block(exponent)(start)) % self.modulus
                start += p**exponent
        for unit in range(start + 1, n + 1):
            product = product * unit % self.modulus
        return product

    def _find_block(self, exponent: int) -> Any:
        """The product of x + j over the units j below p^exponent.

        It is taken only where p divides x, so powers of x from the `digits`-th on are dropped.
        """
        p, x, product = self._p, self.zeta, self.one
        for j in range(exponent == 1, p):
            factor = (
                x + j
                if exponent == 1
                else self._block(exponent - 1).compose(x + j * p ** (exponent - 1))
            )
            product = product.mul_low(factor, self._digits)
        return product


_cyclotomic = lru_cache(4)(_Cyclotomic)
