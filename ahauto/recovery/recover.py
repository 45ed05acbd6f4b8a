"""Theorem 1.8: every u_n modulo every power of p, by the fixed point and Witt coordinates."""

from ahauto.common.arguments import check_coefficient_request, check_integer
from ahauto.common.progress import counted
from ahauto.recovery.descent import descend
from ahauto.recovery.fixed_point import logarithm
from ahauto.recovery.ring import floor_log
from ahauto.recovery.witt import witt_coordinates, witt_product


def section(p: int, count: int, precision: int = 1, *, depth: int = 1) -> list[int]:
    """u_{n·p^depth} modulo p^precision for n < count.

    R is the least with count ≤ p^(R − precision + 1). Each further depth costs one more digit.
    """
    p, count, precision = check_coefficient_request(p, count, precision)
    depth = check_integer("the depth", depth, least=1)
    if count <= 1:
        return [1][:count]
    r = precision + floor_log(p, count - 1)
    # The cap only keeps the power small enough to be refused.
    series = logarithm(p, (count - 1) * p ** min(depth - 1, 64) + 1, r + depth - 1)
    for known in range(r + depth - 1, r, -1):
        series = descend(p, series, known)
    return witt_product(p, witt_coordinates(p, series, r), precision)


def coefficients(p: int, count: int, precision: int = 1) -> list[int]:
    """u_0 .. u_{count−1} modulo p^precision. The recurrence is used only where n is a unit.

    >>> coefficients(7, 995, 3)[994]
    203
    """
    p, count, precision = check_coefficient_request(p, count, precision)
    multiples, modulus = section(p, -(-count // p), precision), p**precision
    u: list[int] = []
    for n in counted("coefficients", range(count)):
        u.append(_by_recurrence(p, u, modulus) if n % p else multiples[n // p])
    return u


def _by_recurrence(p: int, earlier: list[int], modulus: int) -> int:
    n, total, lag = len(earlier), 0, 1
    while lag <= n:
        total, lag = total + earlier[n - lag], lag * p
    return total * pow(n, -1, modulus) % modulus
