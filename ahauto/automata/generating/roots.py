"""The power series f with E(x, f) = 0, for a FLINT polynomial E in x and y over F_p."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from flint import nmod_poly

from ahauto.common.arrays import Array
from ahauto.common.progress import report


class Root(NamedTuple):
    factor: Any
    """The irreducible factor of the equation that it satisfies."""
    head: list[int]
    """Its first terms, which no other root of that factor shares."""
    rest: Array
    """An equation for the terms from the last of those on, which is not singular at the origin."""
    modulus: int

    def series(self, length: int) -> Any:
        """Modulo x^length, by Newton's iteration."""
        p = self.modulus
        slopes = (self.rest.astype(object) * np.arange(self.rest.shape[1]) % p)[:, 1:]
        tail, known = nmod_poly(self.head[-1:], p), 1
        while known < length:
            known = min(2 * known, length)
            inverse = evaluated(slopes, tail, known, p).inverse_series_trunc(known)
            tail -= evaluated(self.rest, tail, known, p).mul_low(inverse, known)
        tail = tail.left_shift(len(self.head) - 1)
        return (nmod_poly(self.head[:-1], p) + tail).truncate(length)

    def terms(self, count: int) -> list[int]:
        series = self.series(count)
        return [int(series[i]) for i in range(count)]


def series_roots(equation: Any) -> list[Root]:
    """Each once. A factor that is a polynomial in y^p has none: power series are separable."""
    report("factoring", 0, 1)
    factors = [each for each, _ in equation.factor()[1] if each.derivative(1)]
    return [root for each in factors for root in _roots_of(each)]


def _roots_of(factor: Any) -> Iterator[Root]:
    """Roth and Ruckenstein's search: where a first term c is a multiple root, put y = c + x·y."""
    (x, y), p = factor.context().gens(), int(factor.context().modulus())
    pending: list[tuple[list[int], Any]] = [([], factor)]
    while pending:
        head, equation = pending.pop()
        report("separating roots", len(head), len(head) + 1)
        equation = equation / equation.term_content().subs({1: 1})
        at_origin = coefficients_of(equation.subs({0: 0}))[0]
        for first, multiplicity in nmod_poly(at_origin.tolist(), p).roots():
            if multiplicity == 1:
                yield Root(factor, [*head, int(first)], coefficients_of(equation), p)
            else:
                pending.append(([*head, int(first)], equation.compose(x, int(first) + x * y)))


def coefficients_of(polynomial: Any) -> Array:
    """[i, j] is that of x^i y^j."""
    matrix = np.zeros([int(degree) + 1 for degree in polynomial.degrees()], np.int64)
    for (i, j), coefficient in polynomial.terms():
        matrix[int(i), int(j)] = int(coefficient)
    return matrix


def evaluated(matrix: Array, series: Any, length: int, p: int) -> Any:
    """Σ matrix[i, j] x^i series^j modulo x^length."""
    total = nmod_poly([], p)
    for column in matrix[:length].T[::-1]:
        total = total.mul_low(series, length) + nmod_poly(column.tolist(), p)
    return total
