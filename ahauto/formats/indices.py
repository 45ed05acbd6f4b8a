"""Indices as people write them: `12`, `1_000`, `7^100+5`, `(3**40-1)/2`, `0..99`."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ahauto.common.arguments import MAX_INDEX_BITS, brief, check_index, check_range_length
from ahauto.common.integers import SHORT_BITS, big, from_decimal
from ahauto.errors import InputError, LimitError
from ahauto.formats.files import whole_lines
from ahauto.limits import MAX_EXPRESSION_TOKENS, MAX_INDEX_DIGITS, MAX_NESTING

_TOKEN = re.compile(r"[0-9]+(?:_[0-9]+)*|\*\*|\S")
_MAX_TOTAL_BITS = 16 * MAX_INDEX_BITS  # bounds the time that one expression can take


def parse_integer(text: str) -> int:
    """The value of an integer expression with + − * / ^ and brackets. Division must be exact.

    >>> parse_integer("(7^3 - 1)/6 + 1_000")
    1057
    """
    if len(text) < 100 and text.isascii() and text.isdigit():
        return int(text)
    return _Parser(text).parse()


def parse_index(text: str) -> int:
    return check_index(parse_integer(text))


def parse_span(text: str) -> range:
    """One index, or the inclusive range `A..B`."""
    first, dots, last = text.partition("..")
    if dots and not (first.strip() and last.strip()):
        raise InputError(f"a range needs both ends, as in 0..99, not {brief(text)}")
    start = parse_index(first)
    stop = (parse_index(last) if dots else start) + 1
    if stop <= start:
        raise InputError(f"the range {brief(text)} runs backwards")
    check_range_length(stop - start)
    return range(start, stop)


def parse_list(text: Iterable[str]) -> Iterator[range]:
    """One index or range a line. Blank lines and `#` comments are passed over."""
    lines = (line for piece in whole_lines(text) for line in piece.removesuffix("\n").split("\n"))
    for number, line in enumerate(lines, 1):
        if entry := line.partition("#")[0].strip():
            try:
                yield parse_span(entry)
            except (InputError, LimitError) as error:
                raise type(error)(f"line {number}: {error}") from None


class _Parser:
    """Recursive descent. Every result's size is known, and checked, before it is computed."""

    def __init__(self, text: str) -> None:
        self._text = brief(text.strip())
        self._tokens: list[str] = []
        for token in _TOKEN.finditer(text):
            self._tokens.append(token[0])
            if len(self._tokens) > MAX_EXPRESSION_TOKENS:
                raise LimitError(f"an expression has at most {MAX_EXPRESSION_TOKENS:,} parts")
        self._tokens = ["", *reversed(self._tokens)]
        self._bits_spent = 0

    def parse(self) -> int:
        value = self._sum(0)
        if self._tokens[-1]:
            raise self._unexpected()
        return int(value)

    def _accept(self, *wanted: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in wanted else ""

    def _unexpected(self) -> InputError:
        token = self._tokens[-1]
        cause = f"unexpected {brief(token)}" if token else "it ends too soon"
        return InputError(f"{self._text} is not an integer or an integer expression: {cause}")

    def _afford(self, bits: int, operand: Any) -> Any:
        """The operand, in the arithmetic that suits a result of this size."""
        self._bits_spent += bits
        if bits > MAX_INDEX_BITS + 64:
            raise LimitError(f"{self._text} has more than {MAX_INDEX_DIGITS:,} digits")
        if self._bits_spent > _MAX_TOTAL_BITS:
            raise LimitError(f"{self._text} has too many enormous parts")
        return big(operand) if bits > 8 * SHORT_BITS else operand

    def _sum(self, depth: int) -> Any:
        value = self._product(depth)
        while sign := self._accept("+", "-"):
            term = self._product(depth)
            value = self._afford(max(value.bit_length(), term.bit_length()), value)
            value = value + term if sign == "+" else value - term
        return value

    def _product(self, depth: int) -> Any:
        value = self._signed_power(depth)
        while operator := self._accept("*", "/"):
            factor = self._signed_power(depth)
            if operator == "*":
                value = self._afford(value.bit_length() + factor.bit_length(), value) * factor
                continue
            if not factor:
                raise InputError(f"{self._text} divides by zero")
            value, remainder = divmod(self._afford(value.bit_length(), value), factor)
            if remainder:
                raise InputError(f"{self._text} is not an integer: a division is not exact")
        return value

    def _signed_power(self, depth: int) -> Any:
        """A sign binds more loosely than ^, which groups from the right."""
        if depth > MAX_NESTING:
            raise LimitError(f"an expression is nested at most {MAX_NESTING} deep")
        if sign := self._accept("+", "-"):
            value = self._signed_power(depth + 1)
            return value if sign == "+" else -value
        value = self._atom(depth)
        if not self._accept("^", "**"):
            return value
        return self._raised(value, int(self._signed_power(depth + 1)))

    def _raised(self, value: Any, exponent: int) -> Any:
        if exponent < 0:
            raise InputError(f"{self._text} is not an integer: an exponent is negative")
        if abs(value) <= 1:
            return int(value) ** (exponent and 2 + exponent % 2)
        bits = math.log2(abs(int(value))) * min(exponent, 2 * MAX_INDEX_BITS)
        return self._afford(int(bits), value) ** exponent

    def _atom(self, depth: int) -> Any:
        if self._accept("("):
            value = self._sum(depth + 1)
            if not self._accept(")"):
                raise self._unexpected()
            return value
        if not "0" <= self._tokens[-1][:1] <= "9":
            raise self._unexpected()
        digits = self._tokens.pop().replace("_", "")
        self._afford(int(len(digits) * math.log2(10)), 0)
        return from_decimal(digits)
