"""Single terms with no table: a few operations a digit, for any prime.

The state is a combination of at most three elements of the Cartier form.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import groupby

from ahauto.common.integers import to_digits
from ahauto.sequences.cartier import D_OVER_Q, ONE, Combination, Element, image
from ahauto.sequences.companions import eta_series
from ahauto.sequences.constants import Constants, constants


def term(p: int, sequence: str, k: int) -> int:
    """The k-th term of W or of a companion, for arguments that are already checked."""
    return TERMS[sequence](k, constants(p))


def _w(k: int, table: Constants) -> int:
    """[X^(k−1)] of D/q + Σ λ_d q^(d−1); in the sum, only d = digit sum + 1 contributes."""
    if k == 0:
        return 0
    p = table.p
    digits = to_digits(k - 1, p)
    total = sum(digits)
    # D/q is a series in X^(p−1).
    value = 0 if total % (p - 1) else _coefficient([(D_OVER_Q, 1)], digits, table)
    if total <= p - 2:
        value += table.lambda_(total + 1) * table.factorial(total) * _inverse_f(digits, table)
    return value % p


def _rho(k: int, table: Constants) -> int:
    digits = to_digits(k, table.p)
    omega = table.omega(sum(digits))
    return omega and omega * _inverse_f(digits, table) % table.p


def _eta(k: int, table: Constants) -> int:
    return _coefficient(eta_series(table.p), to_digits(k, table.p), table)


TERMS: dict[str, Callable[[int, Constants], int]] = {
    "W": _w,
    "rho": _rho,
    "eta": _eta,
    "delta": lambda m, table: _eta(m * (table.p - 1), table),
}


def _inverse_f(digits: list[int], table: Constants) -> int:
    """1/f_p, the product of 1/digit!."""
    product = 1
    for digit in filter(None, digits):
        product = product * table.inverse_factorial(digit) % table.p
    return product


def _coefficient(series: Combination, digits: list[int], table: Constants) -> int:
    p = table.p
    state = {element: weight % p for element, weight in series}
    for digit, run in groupby(digits):
        for _ in run:
            sums: dict[Element, int] = defaultdict(int)
            for element, weight in state.items():
                for target, factor in image(element, digit, table):
                    sums[target] += weight * factor
            previous, state = state, {each: rest for each in sums if (rest := sums[each] % p)}
            if state == previous:  # the rest of this run changes nothing either
                break
        if not state:
            break
    return state.get(ONE, 0)
