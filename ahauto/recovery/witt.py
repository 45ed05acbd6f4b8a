"""Theorem 9.5: from a logarithmic derivative to big Witt coordinates, and on to the series."""

from collections.abc import Sequence

from ahauto.common.arguments import check_coefficient_request
from ahauto.common.progress import counted, report
from ahauto.errors import InputError
from ahauto.recovery.ring import Ring, floor_log, split, theta


def witt_coordinates(p: int, logarithm: Sequence[int], precision: int) -> list[int]:
    """0, x_1, x_2, … from ℓ_n = Σ_{d|n} d·x_d^(n/d) modulo p^R, with x_n modulo p^(R − v_p(n)).

    This is the paper's recursion, with each x_d subtracted from its multiples once it is known.
    """
    p, length, precision = check_coefficient_request(p, len(logarithm), precision)
    modulus = p**precision
    if length > modulus:
        raise InputError(f"precision {precision} determines x_n only for n < {p}^{precision}")
    remainders, x = list(logarithm), [0] * length
    for n in counted("Witt coordinates", range(1, length)):
        power, unit = split(p, n)
        quotient, excess = divmod(remainders[n], power)
        if excess:
            raise InputError("this is not the logarithmic derivative of a p-integral series")
        x[n] = quotient * pow(unit, -1, modulus) % (modulus // power)
        _add_ghosts(remainders, n, x[n], modulus, sign=-1)
    return x


def witt_product(p: int, coordinates: Sequence[int], precision: int) -> list[int]:
    """∏_{n≥1} (1 − x_n Y^n)^(−1) modulo p^precision.

    One factor at a time is quadratic. Instead, add up the factors' logarithmic derivatives and
    solve θC = (sum)·C by Newton's iteration. By Lemma 9.4 every division by n is exact, and
    ⌊log_p length⌋ spare digits pay for all of them.
    """
    p, length, precision = check_coefficient_request(p, len(coordinates), precision)
    working, final = precision + floor_log(p, length - 1), p**precision
    modulus = p**working
    ghosts = [0] * length
    for n in range(1, length):
        _add_ghosts(ghosts, n, coordinates[n] % final, modulus, sign=1)

    product = [1]
    while (known := len(product)) < length:
        report("Witt product", known, length)
        ring = Ring(p, working, min(2 * known, length))
        c = ring.series(product)
        residual = ring.series(ghosts) - ring.product(theta(c), c.inverse_series_trunc(ring.length))
        correction = [1] + [0] * (known - 1)
        for n, term in enumerate(ring.terms(residual)[known:], known):
            power, unit = split(p, n)
            correction.append(term // power * pow(unit, -1, modulus))
        product = ring.terms(ring.product(c, ring.series(correction)))
    return [term % final for term in product[:length]]


def _add_ghosts(ghosts: list[int], n: int, x: int, modulus: int, sign: int) -> None:
    """Add ± θ log (1 − x Y^n)^(−1) = ± Σ_j n·x^j Y^(nj)."""
    term = sign * n
    for multiple in range(n, len(ghosts), n):
        term = term * x % modulus
        ghosts[multiple] += term
