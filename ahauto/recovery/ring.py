"""Truncated power series over Z/p^r, on FLINT polynomials with a modulus of any size."""

from collections.abc import Sequence

from flint import fmpz_mod_poly, fmpz_mod_poly_ctx

from ahauto.common.arguments import check_series_room
from ahauto.common.progress import counted

Series = fmpz_mod_poly


class Ring:
    """(Z/p^precision)[Y]/(Y^length)."""

    def __init__(self, p: int, precision: int, length: int) -> None:
        self.p, self.length = p, length
        self.modulus: int = p**precision
        check_series_room(length, self.modulus)
        self._context = fmpz_mod_poly_ctx(self.modulus)

    def series(self, terms: Sequence[int]) -> Series:
        return self._context(list(terms[: self.length]))

    def terms(self, series: Series) -> list[int]:
        terms = [int(term) for term in series.truncate(self.length).coeffs()]
        return terms + [0] * (self.length - len(terms))

    def product(self, first: Series, *others: Series) -> Series:
        for other in others:
            first = first.mul_low(other, self.length)
        return first

    def evaluate(self, polynomial: Sequence[int], argument: Series) -> Series:
        """For an argument with no constant term, so that high powers vanish."""
        value = self.series([])
        for coefficient in reversed(polynomial[: self.length]):
            value = self.product(value, argument) + coefficient
        return value

    def divided(self, series: Series, divisor: int) -> list[int]:
        """An exact division by a power of p, which costs that many digits of precision."""
        terms = self.terms(series)
        if any(term % divisor for term in terms):
            raise ArithmeticError(f"a series that the paper divides by {divisor} is not divisible")
        return [term // divisor for term in terms]

    def f(self) -> Series:
        """f = −q = −Y − Y^p − Y^(p²) − …."""
        terms, exponent = [0] * self.length, 1
        while exponent < self.length:
            terms[exponent] = -1
            exponent *= self.p
        return self.series(terms)


def theta(series: Series) -> Series:
    """θ = Y·d/dY."""
    return series.derivative().left_shift(1)


def falling_factorial(p: int, precision: int) -> list[int]:
    """The coefficients of P_p(Z) = Z(Z−1)⋯(Z−p+1) modulo p^precision."""
    ring = Ring(p, precision, p + 1)
    factors = [ring.series([-a, 1]) for a in counted("falling factorial", range(p))]
    while len(factors) > 1:
        factors = [ring.product(*factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return ring.terms(factors[0])


def floor_log(p: int, n: int) -> int:
    """The greatest v_p(m) for 0 < m ≤ n."""
    return 0 if n < p else 1 + floor_log(p, n // p)


def split(p: int, n: int) -> tuple[int, int]:
    """n as (a power of p, a unit)."""
    power = 1
    while n % p == 0:
        power, n = power * p, n // p
    return power, n
