"""The parts of an expression that are linear in its variables, such as p^2*n + (p-1)/2."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from ahauto.errors import LimitError
from ahauto.expressions.constants import check_grouping, decimal_parts
from ahauto.expressions.syntax import Mistake, Syntax, chain, kind, parts
from ahauto.limits import MAX_CONSTANT_DIGITS

Affine: TypeAlias = dict[int, Fraction]
"""The non-zero coefficient of each symbol. Those beyond these two are the variables of sums."""
ONE, INDEX = 0, 1

Scope: TypeAlias = Mapping[str, Affine]

_MAX_BITS = math.ceil(MAX_CONSTANT_DIGITS * math.log2(10))


def combination(*weighted: tuple[Fraction | int, Affine]) -> Affine:
    total: Affine = {}
    for weight, form in weighted:
        for symbol, coefficient in form.items():
            total[symbol] = total.get(symbol, 0) + weight * coefficient
            _check_bits(_bits(total[symbol]))
    return {symbol: coefficient for symbol, coefficient in total.items() if coefficient}


def constant_form(value: Fraction | int) -> Affine:
    return combination((value, {ONE: Fraction(1)}))


def constant_in(form: Affine | None) -> Fraction | None:
    return form.get(ONE, Fraction(0)) if form is not None and form.keys() <= {ONE} else None


def affine(syntax: Syntax, scope: Scope) -> Affine | None:
    """None if the text is anything else."""
    match kind(syntax), parts(syntax):
        case "NUMBER" | "SUPERSCRIPT", _:
            digits, scale = decimal_parts(syntax)
            _check_bits(3 * abs(scale))
            return constant_form(digits * Fraction(10) ** scale)
        case "VARIABLE", _:
            if str(syntax) not in scope:
                raise Mistake(syntax, f"{syntax} has a meaning only inside its sum")
            return scope[str(syntax)]
        case "group", [inner]:
            return affine(inner, scope)
        case "signed", [sign, inner]:
            form = affine(inner, scope)
            return form and combination((sign_of(sign), form))
        case "power", [base, exponent]:
            return _power(affine(base, scope), constant_in(affine(exponent, scope)), exponent)
        case "sum" | "product", [first, *_]:
            check_grouping(syntax)
            total = affine(first, scope)
            for operator, operand in chain(syntax):
                if total is None or (form := affine(operand, scope)) is None:
                    return None
                total = _apply(operator, total, form)
            return total
    return None


def sign_of(operator: Syntax) -> int:
    return -1 if kind(operator) == "MINUS" else 1


def _apply(operator: Syntax, first: Affine, second: Affine) -> Affine | None:
    if kind(operator) in ("PLUS", "MINUS"):
        return combination((1, first), (sign_of(operator), second))
    one, other = constant_in(first), constant_in(second)
    if kind(operator) == "REMAINDER":
        if one is None or other is None or one.denominator * other.denominator > 1 or other <= 0:
            return None
        return constant_form(one % other)
    if kind(operator) == "OVER":
        if other == 0:
            raise Mistake(operator, "division by zero")
        return None if other is None else combination((1 / other, first))
    if one is not None:
        return combination((one, second))
    return None if other is None else combination((other, first))


def _power(form: Affine | None, exponent: Fraction | None, place: Syntax) -> Affine | None:
    if exponent == 1:
        return form
    if (base := constant_in(form)) is None or exponent is None or exponent.denominator > 1:
        return None
    if not base and exponent < 0:
        raise Mistake(place, "division by zero")
    if base in (-1, 0, 1):
        return constant_form(base ** (exponent.numerator and 2 + exponent.numerator % 2))
    _check_bits((_bits(base) - 1) * abs(exponent.numerator))
    return constant_form(base**exponent.numerator)


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _check_bits(bits: int) -> None:
    if bits > _MAX_BITS:
        raise LimitError(f"a constant in an expression has at most {MAX_CONSTANT_DIGITS:,} digits")
