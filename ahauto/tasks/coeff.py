"""The Artin–Hasse coefficients, by either of two independent methods."""

from ahauto.common.arguments import (
    brief,
    check_choice,
    check_coefficient_request,
    check_power,
    check_series_room,
)
from ahauto.common.choices import METHODS, Method
from ahauto.errors import InputError
from ahauto.limits import DEFAULT_LIMITS, Limits


def coefficients(
    p: int,
    count: int,
    precision: int = 1,
    *,
    method: Method = "recurrence",
    limits: Limits = DEFAULT_LIMITS,
) -> list[int]:
    """u_0 .. u_{count−1} modulo p^precision. The recurrence is the faster method.

    >>> coefficients(3, 7, precision=2)
    [1, 1, 5, 5, 6, 4, 0]
    """
    from ahauto import recovery, reference

    p, r = check_power(p)
    if r > 1 and precision not in (1, r):
        raise InputError(f"{p}^{r} and the precision {brief(precision)} name two moduli; give one")
    precision = r if r > 1 else precision
    p, count, precision = check_coefficient_request(p, count, precision, odd=False)
    working_modulus = p**precision * max(1, count)
    limits.check_memory(count * (48 + working_modulus.bit_length() // 4))  # two lists of integers
    if check_choice("the method", method, METHODS) == "recurrence":
        return reference.coefficients(p, count, precision)
    if p == 2:
        raise InputError("the paper's recovery needs an odd prime; use --method recurrence")
    if count > p:
        check_series_room(max(count // p, p), working_modulus * p * p, limits)
    return recovery.coefficients(p, count, precision)
