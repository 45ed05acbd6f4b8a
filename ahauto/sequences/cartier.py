"""The Cartier form: 3p + 1 series whose span holds 𝒲 and is closed under every Λ_r.

Λ_r(Σ c_n X^n) = Σ c_{pn+r} X^n, so the k-th coefficient of a series is the constant term that is
left after applying Λ_r for each digit r of k, lowest first. The rules are derived from Theorem 1.1
and Proposition 8.1 in docs/mathematics.md.
"""

from typing import Literal, NamedTuple

import numpy as np

from ahauto.automata.representations.representation import Moves, Representation
from ahauto.automata.ring.arithmetic import Arithmetic
from ahauto.common.progress import counted
from ahauto.sequences.constants import Constants, constants


class Element(NamedTuple):
    """A series times q^power. The series "q" is 1, and "XD" is X·D."""

    series: Literal["W", "XD", "D", "q"]
    power: int


Combination = list[tuple[Element, int]]

W = Element("W", 0)
XD_OVER_Q = Element("XD", -1)
D_OVER_Q = Element("D", -1)
ONE = Element("q", 0)


def basis(p: int) -> list[Element]:
    return [
        W,
        XD_OVER_Q,
        *(Element("D", j) for j in range(-1, p - 1)),
        *(Element("q", j) for j in range(2 * p - 1)),
    ]


def image(element: Element, r: int, table: Constants) -> Combination:
    """Λ_r(element). Coefficients are not reduced, and an element may occur twice."""
    p = table.p
    series, power = element
    if series == "q":
        j, lift = power % p, power // p
        return [(Element("q", j - r + lift), table.binomial(j, r))] if r <= j else []
    if series == "D":
        return _defect_image(power, r, table)
    # 𝒲 = X·(D/q + Σ λ_d q^(d−1)); a factor X lowers the digit, and borrows at 0.
    if r == 0:
        return [(XD_OVER_Q, 1)]
    terms = _defect_image(-1, r - 1, table)
    if series == "W":
        terms += [
            (Element("q", d - r), table.lambda_(d) * table.binomial(d - 1, r - 1))
            for d in range(r, p)
        ]
    return terms


def _defect_image(power: int, r: int, table: Constants) -> Combination:
    """Λ_r(D·q^power)."""
    p = table.p
    top, m = (power, power - r) if power >= 0 else (p - 1, p - 2 - r)
    if r > top:
        weight = table.factorial(top) * table.factorial(r - top - 1) * table.inverse_factorial(r)
        return [(Element("q", m + p), weight if (r - top) % 2 else -weight)]
    weight, harmonic = table.binomial(top, r), table.harmonic(r)
    return [
        (Element("D", m), weight),
        (Element("q", m + p), weight * (harmonic - table.harmonic(top - r))),
        (Element("q", m + 1), weight * (table.harmonic(top) - harmonic)),
    ]


def cartier_form(arithmetic: Arithmetic) -> Representation:
    """W on the coordinates `basis(p)`."""
    return span(arithmetic, basis(arithmetic.modulus), [(W, 1)])


def span(arithmetic: Arithmetic, elements: list[Element], start: Combination) -> Representation:
    """The coefficients of the series `start`, on elements that the Λ_r map among themselves."""
    table = constants(p := arithmetic.modulus)
    position = {element: place for place, element in enumerate(elements)}
    maps = []
    for r in counted("building matrices", range(p)):
        entries = [
            (source, r, position[target], weight % p)
            for source, element in enumerate(elements)
            for target, weight in image(element, r, table)
            if weight % p
        ]
        maps.append(np.array(entries, np.int32))
    left, right = np.zeros((2, len(elements)), np.int64)
    for element, weight in start:
        left[position[element]] = weight % p
    right[position[ONE]] = 1
    return Representation.of(arithmetic, p, "lsd", left, Moves(*np.vstack(maps).T), right)
