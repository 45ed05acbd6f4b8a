"""From the text of an equation in x and y to a polynomial over F_p."""

import re
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from flint import nmod_mpoly_ctx

from ahauto.common.arguments import brief
from ahauto.errors import InputError, LimitError
from ahauto.expressions.affine import Scope, affine, constant_form, constant_in
from ahauto.expressions.numbers import Ring, summands
from ahauto.expressions.parser import FULL_WIDTH, parse
from ahauto.expressions.syntax import Syntax, chain, kind, mistake, parts
from ahauto.expressions.tokens import Vocabulary
from ahauto.limits import MAX_DEGREE, MAX_EQUATION_TERMS

_VOCABULARY = Vocabulary(("x", "y", "p"), advice="; an equation is a polynomial in x and y")
_Y_BEFORE_BRACKET = re.compile(r"y\s*((\^|\*\*)\s*(\w+|\{\w+\})|[⁰¹²³⁴-⁹]+)?\s*(\\left\s*)?\(")
_LARGE_PRIME = 2**61 - 1  # stands in for the rationals, where only zero or not matters


class _Ratio(NamedTuple):
    """Of coprime polynomials, so that y = 1/(1 − x) needs no multiplying out."""

    above: Any
    below: Any


def parse_equation(text: str) -> Syntax:
    if not isinstance(text, str):
        raise InputError(f"an equation must be a string, not {brief(text)}")
    plain = text.translate(FULL_WIDTH).translate(str.maketrans("XY", "xy"))
    return parse(_without_arguments(plain), _VOCABULARY)


def read_equation(text: str, p: int) -> Any:
    syntax = parse_equation(text)
    sides = [(1, syntax)]
    if kind(syntax) == "comparison" and parts(syntax)[1] == "=":
        sides = [(1, parts(syntax)[0]), (-1, parts(syntax)[2])]
    polynomial = _Reader(p, p).total(sides).above
    if not polynomial:
        raise InputError(
            f"modulo {p} the equation is 0 = 0, which every series solves; if it is meant over "
            f"the integers, divide it by {p} first"
        )
    return polynomial


def _without_arguments(text: str) -> str:
    """The text with blanks for the (x) of y(x). Any other y(…) must be plainly a product."""
    depths = list(accumulate((each == "(") - (each == ")") for each in text))
    calls = [
        (found.start(), found.end(), depths.index(inner - 1, found.end()))
        for found in _Y_BEFORE_BRACKET.finditer(text)
        if (inner := depths[found.end() - 1]) - 1 in depths[found.end() :]
    ]
    at_x = [call for call in calls if text[call[1] : call[2]].replace(r"\right", "").strip() == "x"]
    for start, first, stop in calls:
        if (start, first, stop) in at_x:
            text = text[: first - 1] + " " * (stop - first + 2) + text[stop + 1 :]
        elif at_x or not _is_only_a_factor(" " * first + text[first:stop]):
            raise mistake(
                start,
                f"{brief(text[start : stop + 1])} has two readings: a substitution, which is no "
                "algebraic equation, or a product. Write a product with *, and y(x^p) as y^p",
            )
    return text


def _is_only_a_factor(text: str) -> bool:
    """Nobody substitutes into a power series what varies and is neither 0 nor ∞ at x = 0."""
    ratio = _Reader(_LARGE_PRIME, 2).total([(1, parse(text, _VOCABULARY))])
    return all(each.subs({0: 0}) for each in ratio) and not all(x.is_constant() for x in ratio)


class _Reader:
    def __init__(self, modulus: int, p: int) -> None:
        self._context = nmod_mpoly_ctx.get(("x", "y"), modulus=modulus)
        self._field = Ring(modulus, True)
        self._scope: Scope = {"x": {2: Fraction(1)}, "y": {3: Fraction(1)}, "p": constant_form(p)}
        self._one = self._context.constant(1)

    def total(self, signed: list[tuple[int, Syntax]]) -> _Ratio:
        above, below = 0 * self._one, self._one
        for sign, syntax in signed:
            other = self._ratio(syntax)
            above = _times(above, other.below) + sign * _times(other.above, below)
            above, below = _cancelled(above, _times(below, other.below))
        return _Ratio(above, below)

    def _ratio(self, syntax: Syntax) -> _Ratio:
        if (value := constant_in(affine(syntax, self._scope))) is not None:
            residue = self._field.element(value, syntax) % (self._field.modulus or 1)
            return _Ratio(residue * self._one, self._one)
        match kind(syntax), parts(syntax):
            case "VARIABLE", _:
                return _Ratio(self._context.gen("xy".index(str(syntax))), self._one)
            case "sum" | "signed", _:
                return self.total(summands(syntax))
            case "power", [base, exponent]:
                count = constant_in(affine(exponent, self._scope))
                if count is None or count.denominator > 1:
                    raise mistake(exponent, "an exponent must be an integer constant")
                ratio = self._ratio(base) if count >= 0 else self._inverse(base)
                for each in ratio:
                    _check_degrees([abs(int(count)) * max(0, int(n)) for n in each.degrees()])
                return _Ratio(*(each ** abs(int(count)) for each in ratio))
            case "product", [first, *rest] if "REMAINDER" not in map(kind, rest):
                above, below = self._ratio(first)
                for operator, operand in chain(syntax):
                    other = (self._inverse if kind(operator) == "OVER" else self._ratio)(operand)
                    above, below = _cancelled(
                        _times(above, other.above), _times(below, other.below)
                    )
                return _Ratio(above, below)
        raise mistake(syntax, "expected a polynomial in x and y, or two with = between them")

    def _inverse(self, syntax: Syntax) -> _Ratio:
        above, below = self._ratio(syntax)
        if not above:
            raise mistake(syntax, f"division by zero modulo {self._field.modulus}")
        return _Ratio(below, above)


def _times(first: Any, second: Any) -> Any:
    pairs = zip(first.degrees(), second.degrees(), strict=True)
    _check_degrees([max(0, int(one + other)) for one, other in pairs])
    return first * second


def _cancelled(above: Any, below: Any) -> _Ratio:
    common = above.gcd(below)
    _check_degrees([int(each) for each in above.degrees()])
    return _Ratio(above / common, below / common)


def _check_degrees(degrees: list[int]) -> None:
    if max(degrees) > MAX_DEGREE or degrees[0] * degrees[1] > MAX_EQUATION_TERMS:
        raise LimitError(
            f"an equation's degrees in x and y are at most {MAX_DEGREE:,} each, and their product "
            f"at most {MAX_EQUATION_TERMS:,}"
        )
