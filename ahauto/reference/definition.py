"""u_n by its recurrence, and W and its companions by their definitions.

Nothing here rests on a theorem of the paper, so this is the oracle for everything else.
"""

from collections.abc import Sequence

from flint import fmpz, nmod_poly

from ahauto.common.arguments import (
    check_coefficient_request,
    check_integer,
    check_modulus,
    check_odd_prime,
    check_series_room,
)
from ahauto.common.progress import counted
from ahauto.reference.notation import q_series, terms_of


def coefficients(p: int, count: int, precision: int = 1) -> list[int]:
    """u_0 .. u_{count−1} modulo p^precision, from n·u_n = Σ_i u_{n−p^i}.

    Dividing by n loses only ⌊log_p count⌋ digits in all, not v_p(count!): a rounding error enters
    the differential equation as a source term and is integrated once.

    >>> coefficients(7, 995, 3)[994]
    203
    """
    p, count, precision = check_coefficient_request(p, count, precision, odd=False)
    powers = [p**i for i in range(count.bit_length()) if p**i < count]
    modulus = p ** (precision + max(0, len(powers) - 1))
    u, lags = [1], []
    for n in counted("coefficients", range(1, count)):
        if n in powers:
            lags.append(-n)
        total, unit = sum(map(u.__getitem__, lags)), n
        while unit % p == 0:
            total, unit = total // p, unit // p
        # Add the multiple of the modulus that makes the division by the small unit exact.
        u.append((total - total * pow(modulus, -1, unit) % unit * modulus) // unit % modulus)
    final = p**precision
    return [term % final for term in u[:count]]


def convolution(p: int, section: Sequence[int], precision: int = 1) -> list[int]:
    """W_k = Σ_j (−1)^j j u_{jp} u_{(k−j)p} modulo p^precision, given u_0, u_p, u_2p, …."""
    g, c = _g_and_c(p, section, precision)
    return terms_of(g.derivative().left_shift(1) * c, len(section))


def w_terms(p: int, count: int, precision: int = 1) -> list[int]:
    """W_0 .. W_{count−1}.

    >>> w_terms(7, 16)
    [0, 5, 0, 1, 0, 4, 4, 0, 0, 2, 0, 2, 6, 1, 0, 1]
    """
    return convolution(p, _section(p, count, precision), precision)


def rho_terms(p: int, count: int, precision: int = 1) -> list[int]:
    """The coefficients of X·G′/G."""
    g, _ = _g_and_c(p, _section(p, count, precision) or [1], precision)
    return terms_of(g.derivative().left_shift(1) * g.inverse_series_trunc(count + 1), count)


def eta_terms(p: int, count: int, precision: int = 1) -> list[int]:
    """The coefficients of G·C. Modulo p they are taken from X/q, which is the paper's η."""
    p, count, precision = check_coefficient_request(p, count, precision)
    if precision > 1:
        g, c = _g_and_c(p, _section(p, count, precision), precision)
        return terms_of(g * c, count)
    return terms_of(q_series(p, count + 2, p).right_shift(1).inverse_series_trunc(count + 1), count)


def delta_terms(p: int, count: int) -> list[int]:
    """δ(0) = 1 and δ(m) = −C(pm − 1, m − 1), from the binomials themselves."""
    p, count, _ = check_coefficient_request(p, count, 1)
    return [int(-fmpz.bin_uiui(p * m - 1, m - 1) % p) if m else 1 for m in range(count)]


def _section(p: int, count: int, precision: int) -> list[int]:
    p, count = check_odd_prime(p), check_integer("the number of terms", count)
    return coefficients(p, max(0, p * (count - 1) + 1), precision)[::p]


def _g_and_c(p: int, section: Sequence[int], precision: int) -> tuple[nmod_poly, nmod_poly]:
    """C = Σ u_{np} X^n, and G = C(−X)."""
    modulus = check_modulus(
        check_odd_prime(p) ** check_integer("the precision", precision, least=1)
    )
    check_series_room(len(section), modulus)
    g = [(-u if n % 2 else u) % modulus for n, u in enumerate(section)]
    return nmod_poly(g, modulus), nmod_poly([u % modulus for u in section], modulus)
