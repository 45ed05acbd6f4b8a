"""The paper's basic objects, taken from their definitions."""

from functools import lru_cache
from math import factorial

from flint import fmpq, nmod_poly

from ahauto.common.arguments import check_series_room


def terms_of(series: nmod_poly, count: int) -> list[int]:
    terms = [int(term) for term in series.truncate(count).coeffs()]
    return terms + [0] * (count - len(terms))


def q_series(p: int, count: int, modulus: int) -> nmod_poly:
    """q = X + X^p + X^(p²) + …, below degree `count`."""
    check_series_room(count, modulus)
    series, exponent = nmod_poly([], modulus), 1
    while exponent < count:
        series[exponent] = 1
        exponent *= p
    return series


def residue(fraction: fmpq, p: int) -> int:
    return int(fraction.p) * pow(int(fraction.q), -1, p) % p


def bernoulli(n: int) -> fmpq:
    """B_n, with B_1 = −1/2 as in the paper."""
    return fmpq.bernoulli(n)


@lru_cache(maxsize=8)
def lambdas(p: int) -> tuple[int, ...]:
    """0, then λ_1 = w_p and λ_d = B_{p−d}/d."""
    wilson_quotient = (factorial(p - 1) + 1) // p % p
    return (0, wilson_quotient, *(residue(bernoulli(p - d) / d, p) for d in range(2, p)))
