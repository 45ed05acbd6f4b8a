"""The digital formula (Theorem 1.2): W_k = Σ_m δ(m) ρ(k − m(p−1))."""

from collections.abc import Iterator
from math import comb, factorial

from flint import nmod_poly

from ahauto.common.arguments import (
    check_coefficient_request,
    check_index,
    check_series_room,
    check_small_prime,
)
from ahauto.errors import LimitError
from ahauto.reference.notation import lambdas, terms_of

_MAX_SUMMANDS = 10**7


def digital_formula(p: int, k: int) -> int:
    """W_k. Only the m with δ(m) ≠ 0 are visited, so k may have dozens of digits for small p."""
    p, k = check_small_prime(p), check_index(k)
    return (
        sum(delta * _rho(p, k - m * (p - 1)) for m, delta in _nonzero_deltas(p, k // (p - 1))) % p
    )


def digital_terms(p: int, count: int) -> list[int]:
    """W_0 .. W_{count−1}: the same sums, all at once as a product of polynomials."""
    p, count, _ = check_coefficient_request(check_small_prime(p), count, 1)
    check_series_room(count, p)
    deltas = nmod_poly([], p)
    for m, delta in _nonzero_deltas(p, count // (p - 1)):
        deltas[m * (p - 1)] = delta
    return terms_of(deltas * nmod_poly([_rho(p, n) for n in range(count)], p), count)


def _rho(p: int, n: int) -> int:
    s, f = 0, 1
    while n and s <= p:
        n, digit = divmod(n, p)
        s, f = s + digit, f * factorial(digit) % p
    if s > p:
        return 0
    return (-1 if s == p else lambdas(p)[s] * factorial(s)) * pow(f, -1, p) % p


def _nonzero_deltas(p: int, most: int) -> Iterator[tuple[int, int]]:
    """(m, δ(m)) for m ≤ most. By Lucas, the digits α_0 ≥ α_1 ≥ … of m − 1 never increase."""
    yield 0, 1
    if most:
        yield 1, p - 1
    summands, stack = 0, [(0, 1, p - 1, p - 1)]
    while stack:
        lower, place, previous, weight = stack.pop()
        for alpha in range(1, previous + 1):
            if (t := lower + alpha * place) >= most:
                break
            if (summands := summands + 1 + t.bit_length() // 64) > _MAX_SUMMANDS:
                raise LimitError("the digital formula has too many summands at this index")
            delta = weight * comb(previous, alpha) % p
            yield t + 1, delta
            stack.append((t, place * p, alpha, delta))
