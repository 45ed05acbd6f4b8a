"""The exact value of a syntax tree with no variable in it, however many digits that takes."""

import math
import re
from itertools import pairwise
from typing import Any

from ahauto.common.arguments import MAX_INDEX_BITS, brief
from ahauto.common.integers import SHORT_BITS, big, from_decimal
from ahauto.errors import LimitError
from ahauto.expressions.syntax import Mistake, Syntax, chain, kind, parts
from ahauto.limits import MAX_INDEX_DIGITS

_MAX_TOTAL_BITS = 16 * MAX_INDEX_BITS  # bounds the time that one expression can take
_DECIMAL = re.compile(r"([0-9]+)(?:\.([0-9]+))?(?:[eE]([-+]?[0-9]+))?")


def decimal_parts(number: Syntax) -> tuple[int, int]:
    """m and e such that a NUMBER is m · 10^e."""
    text = str(number)
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", text):
        readings = f"{text.rstrip('0').rstrip('.')} or {text.replace('.', '')}"
        raise Mistake(number, f"{text} has two readings, {readings}; write the one you mean")
    decimal = _DECIMAL.fullmatch(text.replace("_", ""))
    whole, fraction, exponent = decimal.groups("") if decimal else (re.sub(r"\D", "", text), "", "")
    if len(whole + fraction) > MAX_INDEX_DIGITS + 1 or len(exponent) > 12:
        raise LimitError(f"a number has at most {MAX_INDEX_DIGITS:,} digits")
    return from_decimal(whole + fraction), int(exponent or 0) - len(fraction)


def check_grouping(product: Syntax) -> None:
    """Refuse 1/2n and n+1 mod 6, which print reads one way and programs another."""
    if kind(product) == "sum":
        for operand in parts(product):
            if words := [each for each in parts(operand) if each == "mod"]:
                cause = "mod in a sum has two readings, such as (a+b) mod m or a+(b mod m)"
                raise Mistake(words[0], f"{cause}; add brackets")
    for earlier, later in pairwise(parts(product)[1::2]):
        if kind(earlier) in ("OVER", "REMAINDER") and kind(later) == "BESIDE":
            sign = "/" if kind(earlier) == "OVER" else "%"
            readings = f"(a{sign}b)*c or a{sign}(b*c)"
            raise Mistake(earlier, f"a{sign}bc has two readings, {readings}; add brackets")


class IntegerEvaluator:
    """Every result's size is known, and checked, before it is computed."""

    def __init__(self, text: str) -> None:
        self._text, self._bits_spent = brief(text.strip()), 0

    def value(self, syntax: Syntax) -> Any:
        match kind(syntax), parts(syntax):
            case "group", [inner]:
                return self.value(inner)
            case "signed", [sign, inner]:
                return -self.value(inner) if kind(sign) == "MINUS" else self.value(inner)
            case "power", [base, exponent]:
                return self._raised(self.value(base), int(self.value(exponent)), exponent)
            case "sum", [first, *_]:
                check_grouping(syntax)
                return self._sum(self.value(first), chain(syntax))
            case "NUMBER" | "SUPERSCRIPT", _:
                return self._product(syntax, [])
            case "product", [first, *_]:
                check_grouping(syntax)
                return self._product(first, chain(syntax))
        raise Mistake(syntax, "expected a number, found a condition")

    def _sum(self, total: Any, rest: list[tuple[Syntax, Syntax]]) -> Any:
        for sign, operand in rest:
            term = self.value(operand)
            total = self._afford(max(total.bit_length(), term.bit_length()), total)
            total = total + term if kind(sign) == "PLUS" else total - term
        return total

    def _product(self, first: Syntax, rest: list[tuple[Syntax, Syntax]]) -> Any:
        """The first factor may be a decimal fraction, as in 2.5×10^6."""
        is_number = kind(first) in ("NUMBER", "SUPERSCRIPT")
        total, scale = decimal_parts(first) if is_number else (self.value(first), 0)
        if scale > 0:
            total, scale = self._times(total, self._raised(10, scale, first)), 0
        for operator, operand in rest:
            factor = self.value(operand)
            if kind(operator) in ("TIMES", "BESIDE"):
                total = self._times(total, factor)
            elif kind(operator) == "OVER":
                total = self._quotient(total, factor, operator)
            elif scale or factor <= 0:
                raise Mistake(operator, "a remainder needs an integer and a positive divisor")
            else:
                total = self._afford(total.bit_length(), total) % factor
        return self._quotient(total, self._raised(10, -scale, first), first) if scale else total

    def _times(self, one: Any, other: Any) -> Any:
        return self._afford(one.bit_length() + other.bit_length(), one) * other

    def _quotient(self, dividend: Any, divisor: Any, place: Syntax) -> Any:
        if not divisor:
            raise Mistake(place, "division by zero")
        quotient, remainder = divmod(self._afford(dividend.bit_length(), dividend), divisor)
        if remainder:
            raise Mistake(place, "a fraction is left")
        return quotient

    def _raised(self, base: Any, exponent: int, place: Syntax) -> Any:
        if exponent < 0:
            raise Mistake(place, "an exponent is negative")
        if abs(base) <= 1:  # only whether the exponent is zero, odd or even matters
            return int(base) ** (exponent and 2 + exponent % 2)
        bits = math.log2(abs(int(base))) * min(exponent, 2 * MAX_INDEX_BITS)
        return self._afford(int(bits), base) ** exponent

    def _afford(self, bits: int, operand: Any) -> Any:
        """The operand, in the arithmetic that suits a result of this size."""
        self._bits_spent += bits
        if bits > MAX_INDEX_BITS + 64:
            raise LimitError(f"{self._text} has more than {MAX_INDEX_DIGITS:,} digits")
        if self._bits_spent > _MAX_TOTAL_BITS:
            raise LimitError(f"{self._text} has too many enormous parts")
        return big(operand, bits) if bits > 8 * SHORT_BITS else operand
