"""The paper's closed forms in low degree. Each function maps the indices it covers to values."""

from itertools import accumulate
from math import comb

from flint import fmpq, fmpz

from ahauto.common.arguments import check_integer, check_small_prime
from ahauto.reference.notation import bernoulli, lambdas, residue


def closed_form(p: int, count: int | None = None) -> dict[int, int]:
    """Theorem 1.4: W_k for 1 ≤ k < p² − 1, and below `count` if that is given."""
    p = check_small_prime(p)
    stop = p * p - 1 if count is None else min(p * p - 1, check_integer("count", count))
    harmonic = [0, *accumulate(pow(r, -1, p) for r in range(1, p))]
    values = {}
    for k in range(1, stop):
        j, d = (k - 1) // (p - 1), (k - 1) % (p - 1) + 1
        c = (-1) ** j * harmonic[j - 1] if 2 <= j <= p - 1 else 0
        values[k] = (comb(d - 1, j) * lambdas(p)[d] + (d == 1) * c) % p
    return values


def second_block(p: int) -> dict[int, int]:
    """Corollary 1.5: W_k for p ≤ k < 2p."""
    p = check_small_prime(p)
    inner = {
        k: residue(fmpq(k - p, k - p + 1) * bernoulli(2 * p - 1 - k), p)
        for k in range(p + 1, 2 * p - 1)
    }
    return {p: 0, **inner, 2 * p - 1: 1}


def third_block(p: int) -> dict[int, int]:
    """Corollary 1.6: W_k for 2p ≤ k < 3p."""
    p = check_small_prime(p)
    inner = {
        2 * p + i: residue(fmpq(i * (i + 1), 2 * (i + 2)) * bernoulli(p - 2 - i), p)
        for i in range(p - 2)
    }
    return {**inner, 3 * p - 2: residue(fmpq(-3, 2), p), 3 * p - 1: 0}


def bernoulli_values(p: int) -> dict[int, int]:
    """W_1 = w_p, and W_k = B_{p−k}/k for 1 < k < p (Corollary 10.1)."""
    return dict(enumerate(lambdas(check_small_prime(p))[1:], 1))


def stirling_values(p: int) -> dict[int, int]:
    """Corollary 10.1: W_k = s(p, k)/p for 1 < k < p, with signed Stirling numbers."""
    p = check_small_prime(p)
    return {k: int(fmpz.stirling_s1(p, k) // p % p) for k in range(2, p)}


def g_below_p(p: int) -> dict[int, int]:
    """Corollary 10.2: the coefficients (−1)^n a_{np} of G for n < p, as an exponential."""
    p = check_small_prime(p)
    exponent = {p - n: residue(bernoulli(n) / n**2, p) for n in range(1, p - 1)}
    exponent[1] = lambdas(p)[1]
    g = {0: 1}
    for n in range(1, p):
        g[n] = sum(j * exponent[j] * g[n - j] for j in range(1, n + 1)) * pow(n, -1, p) % p
    return g
