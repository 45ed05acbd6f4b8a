"""The Artin–Hasse coefficients, by either of two independent methods."""

from ahauto.common.arguments import check_choice
from ahauto.common.choices import METHODS, Method


def coefficients(
    p: int, count: int, precision: int = 1, *, method: Method = "recurrence"
) -> list[int]:
    """u_0 .. u_{count−1} modulo p^precision. The recurrence is the faster method.

    >>> coefficients(3, 7, precision=2)
    [1, 1, 5, 5, 6, 4, 0]
    """
    from ahauto import recovery, reference

    if check_choice("the method", method, METHODS) == "recovery":
        return recovery.coefficients(p, count, precision)
    return reference.coefficients(p, count, precision)
