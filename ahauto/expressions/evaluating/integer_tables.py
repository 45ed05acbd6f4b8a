"""Tables for what is said about n alone, over the integers: remainders and comparisons.

Such an expression is a polynomial in n and in *atoms*: inner remainders and conditions, which take
finitely many values, and may be in other indices. For each combination of those that occurs, it is
a polynomial in n. Then a remainder depends only on n modulo a period, and a sign only on where n
lies among the roots.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache, reduce
from operator import mul
from typing import Any

import numpy as np
from flint import ctx, fmpq_poly, nmod_poly

from ahauto.automata.table import Table
from ahauto.automata.tables import combining as tables
from ahauto.common.arguments import brief
from ahauto.common.arrays import Array
from ahauto.errors import LimitError
from ahauto.expressions import nodes
from ahauto.expressions.nodes import Node
from ahauto.limits import MAX_CONSTANT_DIGITS, MAX_CUTS, MAX_DEGREE, MAX_PERIOD, Limits

_MAX_POLYNOMIAL_BITS = 20 * MAX_CONSTANT_DIGITS  # in one coefficient; roots are then still quick


def integer_table(
    node: nodes.Remainder | nodes.HasSign,
    atom_table: Callable[[Node], Table],
    base: int,
    limits: Limits,
) -> Table:
    """For a node with no term in it. All the tables are in msd order."""
    if isinstance(node, nodes.Remainder) and isinstance(node.operand, nodes.Geometric):
        return tables.powers(node.operand.ratio, _checked_period(node.divisor), base, limits)
    if isinstance(node, nodes.Remainder) and isinstance(node.operand, nodes.DigitSum):
        divisor = _checked_period(node.divisor)
        return tables.digit_sums(lambda sums: sums % divisor, divisor, base, limits)
    # `cases` gives each n the number of its atoms' values, and each number has its polynomial.
    atoms = list(_atoms(node.operand))
    cases, values = tables.numbered([atom_table(each) for each in atoms], base, limits)
    _checked_period(len(values))
    polynomials = [_polynomial(node.operand, dict(zip(atoms, row, strict=True))) for row in values]
    if isinstance(node, nodes.Remainder):
        return _remainders(cases, polynomials, node.divisor, limits)
    return _signs(cases, polynomials, node.signs, limits)


def _atoms(node: Node) -> dict[Node, None]:
    if isinstance(
        node, nodes.Remainder | nodes.Condition | nodes.At | nodes.AtExponent | nodes.DigitSum
    ):
        return {node: None}
    return {atom: None for child in nodes.children(node) for atom in _atoms(child)}


def _polynomial(node: Node, atoms: Mapping[Node, int]) -> Any:
    if node in atoms:
        return fmpq_poly([atoms[node]])
    operands: list[Any] = [_polynomial(each, atoms) for each in nodes.children(node)]
    match node:
        case nodes.Constant(value):
            return fmpq_poly([value])
        case nodes.Sum(weights):
            return sum(map(mul, weights, operands))
        case nodes.Quotient(_, divisor):
            return operands[0] / divisor
        case nodes.Product():
            _check_size(operands, 1)
            return reduce(mul, operands)
        case nodes.Power(_, exponent):
            if operands[0] in (0, 1, -1):
                return operands[0] ** (2 + exponent % 2)
            _check_size(operands, exponent)
            return operands[0] ** exponent
    assert isinstance(node, nodes.Index)
    return fmpq_poly([0, 1])


def _check_size(factors: list[Any], exponent: int) -> None:
    degree = exponent * sum(each.degree() for each in factors if each)
    bits = exponent * sum(
        each.numer().height_bits() + each.denom().bit_length() for each in factors
    )
    if degree > MAX_DEGREE or bits > _MAX_POLYNOMIAL_BITS:
        raise LimitError(
            f"a polynomial over the integers has degree at most {MAX_DEGREE:,}, and coefficients "
            f"of at most {_MAX_POLYNOMIAL_BITS * 3 // 10:,} digits"
        )


def _remainders(cases: Table, polynomials: list[Any], divisor: int, limits: Limits) -> Table:
    scale = math.lcm(*(int(each.denom()) for each in polynomials))
    modulus = _checked_period(divisor * scale)
    reduced = [nmod_poly((each * scale).numer(), modulus) for each in polynomials]
    period = modulus if any(each.degree() > 0 for each in reduced) else 1
    residues = tables.periodic(range(period), cases.base, limits)
    return _pairwise(cases, residues, lambda case, n: int(reduced[case](n)) // scale, limits)


def is_about_size(node: Node) -> bool:
    """Whether it compares a polynomial in n alone, as n ≥ 10 does, or denies that."""
    node = node.operand if isinstance(node, nodes.Not) else node
    return isinstance(node, nodes.HasSign) and not _atoms(node.operand)


def stretches(conditions: list[Node]) -> list[tuple[int, int | None]]:
    """Where conditions about size all hold: each start, and the stop that is not included."""
    tests = []
    for each in conditions:
        test = each.operand if isinstance(each, nodes.Not) else each
        assert isinstance(test, nodes.HasSign)
        signs = test.signs if test is each else tuple({-1, 0, 1} - {*test.signs})
        tests.append((_polynomial(test.operand, {}), signs))
    cuts = _cuts(tests)
    pieces = zip(cuts, [*cuts[1:], None], strict=True)
    return [(start, stop) for start, stop in pieces if all(_holds(*x, start) for x in tests)]


def _signs(cases: Table, polynomials: list[Any], signs: tuple[int, ...], limits: Limits) -> Table:
    cuts = _cuts([(each, signs) for each in polynomials])
    steps = [tables.at_least(cut, cases.base, limits) for cut in cuts[1:]]
    ranks = tables.folded(steps or [tables.periodic([0], cases.base, limits)], np.add, limits)
    return _pairwise(cases, ranks, lambda x, i: _holds(polynomials[x], signs, cuts[i]), limits)


def _holds(polynomial: Any, signs: tuple[int, ...], n: int) -> bool:
    value = polynomial(n)
    return (value > 0) - (value < 0) in signs


def _cuts(tests: list[tuple[Any, tuple[int, ...]]]) -> list[int]:
    """0, and each n at which some test has another answer than at n − 1."""
    cuts = {0}
    for test in tests:
        cuts |= {
            n for n in _near_roots(test[0]) if n > 0 and _holds(*test, n) != _holds(*test, n - 1)
        }
        if len(cuts) > MAX_CUTS:
            raise LimitError(f"the comparisons change their answer at over {MAX_CUTS:,} places")
    return sorted(cuts)


def _near_roots(polynomial: Any) -> set[int]:
    """Every integer within 1 of a real root, and perhaps some more."""
    if polynomial.degree() < 1:
        return set()
    if polynomial.degree() == 1:
        floors = [int((-polynomial[0] / polynomial[1]).floor())]
    else:
        floors = []
        # No root is longer than the coefficients, so each ball is far narrower than 1.
        with ctx.workprec(polynomial.numer().height_bits() + 64):
            for root, _ in polynomial.numer().complex_roots():
                if root.imag.contains(0):
                    assert root.real.rad() < 0.25
                    floors.append(int(root.real.mid().floor().unique_fmpz()))
    return {floor + nearby for floor in floors for nearby in range(-1, 3)}


def _pairwise(
    first: Table, second: Table, function: Callable[[int, int], int], limits: Limits
) -> Table:
    def outputs(one: Array, other: Array) -> Array:
        return np.array(list(map(cache(function), one.tolist(), other.tolist())), np.int64)

    return tables.combined([first, second], outputs, limits)


def _checked_period(period: int) -> int:
    if period > MAX_PERIOD:
        raise LimitError(f"a period in n is at most {MAX_PERIOD:,}, not {brief(period)}")
    return period
