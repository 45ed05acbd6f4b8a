"""The global series (Theorem 1.1) and its algebraic equation (Corollary 8.3)."""

from collections.abc import Sequence
from math import factorial

from flint import nmod_poly

from ahauto.common.arguments import check_coefficient_request, check_small_prime
from ahauto.reference.notation import lambdas, q_series, terms_of


def global_series(p: int, count: int) -> list[int]:
    """W_0 .. W_{count−1}, as the coefficients of (X/q) · (P_p(q) + X)/p."""
    p, count, _ = check_coefficient_request(check_small_prime(p), count, 1)
    length = count + 2
    q = q_series(p, length, p * p)
    falling = q
    for a in range(1, p):
        falling = falling.mul_low(q - a, length)
    numerator = falling + nmod_poly([0, 1], p * p)
    h = nmod_poly([term // p for term in terms_of(numerator, count)], p)
    x_over_q = q_series(p, length, p).right_shift(1).inverse_series_trunc(length)
    return terms_of(h.mul_low(x_over_q, length), count)


def algebraic_equation_sides(p: int, terms: Sequence[int]) -> tuple[list[int], list[int]]:
    """Both sides of (q − X)𝒲^p − q X^(p−1) 𝒲 = X^p Θ_p(X, q), with these terms for 𝒲.

    They are given to the degree at which the last of the terms first shows.
    """
    p = check_small_prime(p)
    length = len(terms) + p
    w, q = nmod_poly(list(terms), p), q_series(p, length, p)
    shifted = q - nmod_poly([0, 1], p)
    left = shifted * w.pow_trunc(p, length) - (q * w).left_shift(p - 1)

    theta = nmod_poly([], p)
    q_power = shifted_power = nmod_poly([1], p)
    for d in range(1, p):
        q_power, shifted_power = q_power.mul_low(q, length), shifted_power.mul_low(shifted, length)
        theta += shifted_power.left_shift(p - d) * pow(factorial(d) * factorial(p - d), -1, p)  # Ψ
        theta += (shifted_power - q_power) * lambdas(p)[d]  # φ(q − X) − φ(q)
    return terms_of(left, length), terms_of(theta.left_shift(p), length)
