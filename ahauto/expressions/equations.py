"""From the text of an equation in x and y to a polynomial over F_p."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from flint import nmod_mpoly_ctx

from ahauto.common.arguments import brief
from ahauto.errors import InputError, LimitError
from ahauto.expressions.affine import Scope, affine, constant_form, constant_in
from ahauto.expressions.numbers import Ring, summands
from ahauto.expressions.syntax import Mistake, Syntax, chain, kind, parse, parts
from ahauto.limits import MAX_DEGREE, MAX_EQUATION_TERMS


class _Ratio(NamedTuple):
    """Of coprime polynomials, so that y = 1/(1 − x) needs no multiplying out."""

    above: Any
    below: Any


def read_equation(text: str, p: int) -> Any:
    if not isinstance(text, str):
        raise InputError(f"an equation must be a string, not {brief(text)}")
    plain = re.sub(r"y\(x\)", "y   ", text.translate(str.maketrans("XY", "xy")))
    if substituted := re.search(r"y\(x(\^|\*\*|[²³⁴-⁹])[\w{}]*\)", plain):
        raise Mistake(
            substituted.start(),
            f"{substituted[0]} has two readings; write a product with *, and y(x^p) as y^p",
        )
    syntax = parse(plain, ("x", "y", "p"), advice="; an equation is a polynomial in x and y")
    sides = [(1, syntax)]
    if kind(syntax) == "comparison" and parts(syntax)[1::2] in (["="], ["=="], ["≡"]):
        sides = [(1, parts(syntax)[0]), (-1, parts(syntax)[2])]
    polynomial = _Reader(p).total(sides).above
    if not polynomial:
        raise InputError(
            f"modulo {p} the equation is 0 = 0, which every series solves; if it is meant over "
            f"the integers, divide it by {p} first"
        )
    return polynomial


class _Reader:
    def __init__(self, p: int) -> None:
        self._context, self._field = nmod_mpoly_ctx.get(("x", "y"), modulus=p), Ring(p, True)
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
            case "group", [inner]:
                return self._ratio(inner)
            case "sum" | "signed", _:
                return self.total(summands(syntax))
            case "power", [base, exponent]:
                count = constant_in(affine(exponent, self._scope))
                if count is None or count.denominator > 1:
                    raise Mistake(exponent, "an exponent must be an integer constant")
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
        raise Mistake(syntax, "expected a polynomial in x and y, or two with = between them")

    def _inverse(self, syntax: Syntax) -> _Ratio:
        above, below = self._ratio(syntax)
        if not above:
            raise Mistake(syntax, f"division by zero modulo {self._field.modulus}")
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
