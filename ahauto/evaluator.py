"""Theorem 8.4 of Clare's paper, step by step as printed. It shares no code with the compiler."""

from collections import defaultdict
from functools import lru_cache
from math import factorial

from flint import fmpq

from ahauto.common.arguments import check_index, check_small_prime

__all__ = ["evaluate"]


def evaluate(p: int, k: int) -> int:
    """W_k modulo p, by the weighted automaton on the states (c, α, s).

    >>> [evaluate(3, k) for k in range(12)]
    [0, 1, 2, 0, 2, 1, 0, 0, 0, 0, 2, 1]
    """
    p, k = check_small_prime(p), check_index(k)
    if k < p - 1:
        return _rho(p, k)
    binomial, inverse_factorial = _binomials(p), _inverse_factorials(p)

    # 1. Initialize.
    v = {(0, p - 1, 0): 1}

    # 2. Process each digit κ of K = k − (p−1).
    for kappa in _digits(p, k - (p - 1)):
        following: dict[tuple[int, int, int], int] = defaultdict(int)
        for (c, alpha, s), weight in v.items():
            for next_alpha in range(alpha + 1):
                d = (kappa - c + next_alpha) % p
                next_c = (d + (p - 1) * next_alpha + c - kappa) // p
                if s + d <= p:
                    term = weight * binomial[alpha][next_alpha] * inverse_factorial[d]
                    following[next_c, next_alpha, s + d] += term
        v = {state: weight % p for state, weight in following.items() if weight % p}

    # 3. Output.
    accepted = sum(_omega(p, s) * weight for (c, _, s), weight in v.items() if c == 0)
    return (_rho(p, k) - accepted) % p


def _digits(p: int, n: int) -> list[int]:
    """Lowest first; 0 has the one digit 0."""
    digits: list[int] = []
    while n or not digits:
        n, digit = divmod(n, p)
        digits.append(digit)
    return digits


def _rho(p: int, n: int) -> int:
    digits = _digits(p, n)
    value = _omega(p, sum(digits))
    for digit in digits:
        value = value * _inverse_factorials(p)[digit] % p
    return value


@lru_cache(maxsize=4096)
def _omega(p: int, s: int) -> int:
    if 1 <= s <= p - 1:
        return _lambda(p, s) * factorial(s) % p
    return p - 1 if s == p else 0


def _lambda(p: int, d: int) -> int:
    if d == 1:
        return (factorial(p - 1) + 1) // p
    quotient = fmpq.bernoulli(p - d) / d  # FLINT's B_1 is −1/2, like the paper's
    return int(quotient.p) * pow(int(quotient.q), -1, p)


@lru_cache(maxsize=4)
def _binomials(p: int) -> list[list[int]]:
    rows = [[1]]
    for _ in range(p - 1):
        rows.append([(a + b) % p for a, b in zip([0, *rows[-1]], [*rows[-1], 0], strict=True)])
    return rows


@lru_cache(maxsize=4)
def _inverse_factorials(p: int) -> list[int]:
    return [pow(factorial(d), -1, p) for d in range(p)]
