"""Roots of an equation over the rationals modulo p^r, by Furstenberg's diagonal.

If E(0, 0) = 0 and E_y(0, 0) is a unit, the root with y(0) = 0 is the diagonal of
y²·E_y(xy, y)/E(xy, y). Moving the first terms out of y, as y = c + x·y, brings most roots there.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly, nmod_poly

from ahauto.automata.generating.rational import Polynomial, diagonal
from ahauto.automata.generating.roots import Root
from ahauto.automata.representations.representation import Representation
from ahauto.automata.ring.residues import prime_and_exponent
from ahauto.common.arrays import Array
from ahauto.common.progress import report
from ahauto.limits import Limits


def lifted_roots(equation: Any, modulus: int) -> Iterator[Root | list[int]]:
    """Each root over the p-adic integers that this method reaches.

    A list gives the first terms, the last only modulo p, of a place where others may lie.
    """
    p = prime_and_exponent(modulus)[0]
    x, y = equation.context().gens()
    pending = [(list[int](), each) for each, _ in equation.factor()[1] if each.derivative(1)]
    while pending:
        head, equation = pending.pop()
        report("separating roots", len(head), len(head) + 1)
        at_origin = _at_origin(equation := _primitive(equation))
        repeated = [c for c, count in at_origin.roots() if count > 1 and c.q % p]
        pending += [
            ([*head, residue(c, modulus)], equation.compose(x, c + x * y)) for c in repeated
        ]
        for c in repeated:
            while not at_origin(c):
                at_origin //= fmpq_poly([-c.p, c.q])
        integers = at_origin.numer()
        for first, _ in nmod_poly(integers / integers.content(), p).roots():
            if (c := _hensel(_at_origin(equation), int(first), modulus)) is None:
                yield [*head, int(first)]
            else:
                yield Root(equation, [*head, c], _matrix(equation, modulus), modulus)


def lifted_branch(equation: Any, terms: list[Any], modulus: int) -> Root | None:
    """The root with these first terms, whose denominators p does not divide. None if out of reach.

    Where p divides all the later terms, as in √(1 − 4x) for p = 2, it is moved out of y too. If the
    equation then has a unit slope at the origin, that proves the guess.
    """
    p = prime_and_exponent(modulus)[0]
    (x, y), head, scale = equation.context().gens(), [], 1
    for done in range(len(terms) // 2):
        while any(terms[done:]) and all((each / scale).p % p == 0 for each in terms[done:]):
            equation, scale = equation.compose(x, p * y), scale * p
        equation, c = _primitive(equation), terms[done] / scale
        if residue(_at_origin(equation).derivative()(c), p):
            head.append(residue(c, modulus))
            return Root(equation, head, _matrix(equation, modulus), modulus, scale % modulus)
        head.append(residue(terms[done], modulus))
        equation = equation.compose(x, c + x * y)
    return None


def furstenberg(root: Root, limits: Limits) -> Representation:
    modulus, (*head, first) = root.modulus, root.head
    below: Counter[tuple[int, ...]] = Counter()
    above: Counter[tuple[int, ...]] = Counter()
    for i, row in enumerate(root.rest.tolist()):
        moved = nmod_poly(row, modulus).compose(nmod_poly([first, 1], modulus))
        for j, value in enumerate(map(int, moved.coeffs())):
            if value:  # the constant term is not among them
                below[i, i + j - 1] = value
                above[len(head) + i, len(head) + i + j] = root.scale * j * value
    # Adding h(xy) to the function adds the polynomial h to its diagonal.
    for n, term in enumerate([*head, root.scale * first]):
        for (i, j), value in below.items():
            above[n + i, n + j] += term * value
    return diagonal(
        {place: value % modulus for place, value in above.items()}, below, modulus, limits
    )


def residue(value: Any, modulus: int) -> int:
    return int(value.p) * pow(int(value.q), -1, modulus) % modulus


def residues_of(polynomial: Any, modulus: int) -> Polynomial:
    return {tuple(map(int, place)): residue(value, modulus) for place, value in polynomial.terms()}


def content(polynomial: Any) -> Any:
    """The rational by which it is divided to have coprime integers as coefficients."""
    values = polynomial.coeffs()
    return fmpq(math.gcd(*(int(x.p) for x in values)), math.lcm(*(int(x.q) for x in values)))


def _primitive(equation: Any) -> Any:
    return equation / equation.term_content().subs({1: 1}) / content(equation)


def _at_origin(equation: Any) -> Any:
    values = {int(j): value for (_, j), value in equation.subs({0: 0}).terms()}
    return fmpq_poly([values.get(j, 0) for j in range(max(values) + 1)])


def _matrix(equation: Any, modulus: int) -> Array:
    matrix = np.zeros([int(degree) + 1 for degree in equation.degrees()], np.int64)
    for place, value in residues_of(equation, modulus).items():
        matrix[place] = value
    return matrix


def _hensel(polynomial: Any, first: int, modulus: int) -> int | None:
    """The root that is `first` modulo p, if that is a simple one."""
    slope = polynomial.derivative()
    if math.gcd(int(slope(first).p), modulus) > 1:
        return None
    while residue(polynomial(first), modulus):
        first = residue(first - polynomial(first) / slope(first), modulus)
    return first
