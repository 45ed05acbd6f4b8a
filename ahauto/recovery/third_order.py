"""Proposition A.3: L modulo p³ in closed form."""

from math import perm

from ahauto.common.arguments import check_coefficient_request
from ahauto.recovery.fixed_point import initial_logarithm
from ahauto.recovery.ring import Ring, Series, falling_factorial, theta


def third_order_logarithm(p: int, length: int) -> list[int]:
    """L_0 + p·L_1 + p²·L_2 modulo p³."""
    p, length, _ = check_coefficient_request(p, length, 3)
    ring = Ring(p, 3, length)
    l0 = ring.series(initial_logarithm(p, length, 3))
    l1, l2 = (_corrections_at_three if p == 3 else _corrections)(ring, l0)
    return ring.terms(l0 + l1 * p + l2 * p**2)


def _corrections(ring: Ring, l0: Series) -> tuple[Series, Series]:
    p, times, f = ring.p, ring.product, ring.f()
    f1, f2 = theta(f), theta(theta(f))
    falling = falling_factorial(p, 4)
    falling[1] += 1  # A_1 = (P′ + 1)/p, and A_j = P^(j)/p
    a1, a2, a3, a4 = (
        ring.evaluate([perm(n, j) * falling[n] // p for n in range(j, p + 1)], f)
        for j in (1, 2, 3, 4)
    )
    half, sixth, eighth = (pow(n, -1, ring.modulus) for n in (2, 6, 8))
    l1 = times(a1, l0) + times(a2, f1) * half
    l2 = (
        times(a1, l1)
        + times(a2, theta(l0) + times(l0, l0)) * half
        + times(a3, f1, l0) * half
        + times(a4, f1, f1) * eighth
        + times(a3, f2) * sixth
    )
    return l1, l2


def _corrections_at_three(ring: Ring, l0: Series) -> tuple[Series, Series]:
    times, f = ring.product, ring.f()
    f1, f2 = theta(f), theta(theta(f))
    a1 = times(f - 1, f - 1)
    l1 = times(a1, l0) + times(f - 1, f1) + f2
    l2 = (
        times(a1, l1)
        + times(f - 1, theta(l0) + times(l0, l0))
        + times(f1, l0)
        + theta(theta(l0))
        + times(l0, l0, l0)
    )
    return l1, l2
