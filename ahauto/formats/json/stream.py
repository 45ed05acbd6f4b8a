"""A JSON object read member by member, so that a table of transitions never exists as text."""

import json
import math
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from ahauto.common.arguments import brief
from ahauto.common.arrays import Array
from ahauto.errors import FormatError, LimitError
from ahauto.formats.decimal_text import line_ends, scan
from ahauto.formats.files import PIECE
from ahauto.limits import MAX_LINE_LENGTH, MAX_STATE_NUMBER, Limits

_BLANKS = b" \t\n\r"
_BLANK = re.compile(r"[ \t\n\r]*")
_LAST_ROW_END = re.compile(r"\]\s*\]")
_FLOAT = re.compile(r"\b[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)\b")
_BYTES_PER_CHARACTER = 16  # what the standard decoder makes of a list of small numbers


def required(members: dict[str, Any], *keys: str) -> list[Any]:
    for key in keys:
        if key not in members:
            raise FormatError(f'"{key}" is missing')
    return [members[key] for key in keys]


def _whole_or_float(text: str) -> int | float:
    """Spreadsheets and NumPy write 1.0 for 1. The digits decide, not the nearest double."""
    if not text.lower().partition("e")[0].strip("-0."):
        return 0
    if math.isfinite(rounded := float(text)) and rounded:
        exact = Decimal(text)
        if exact == exact.to_integral_value():
            return int(exact)
    return math.nan if rounded.is_integer() else rounded


class ObjectReader:
    def __init__(self, text: Iterator[str], limits: Limits) -> None:
        self._text, self._limits = text, limits
        self._buffer = ""
        self._line = 1

    def members(self) -> Iterator[tuple[str, Any]]:
        """Each key with its value; that of "transitions" as an int32 array."""
        self._expect("{")
        separator = self._expect("}") if self._peek() == "}" else ","
        while separator == ",":  # the buffer always begins at the first character not yet read
            if self._peek() != '"':
                raise self._unexpected("a key in double quotes")
            key = self._value()
            self._expect(":")
            yield key, self._rows() if key == "transitions" else self._value()
            separator = self._expect(",}")
        if self._peek():
            raise self._unexpected("the end of the file")

    def _fill(self, wanted: int) -> bool:
        """Read on until the buffer has grown by `wanted`; False if the text had ended."""
        added, size = [], 0
        while size < wanted and (piece := next(self._text, "")):
            added.append(piece)
            size += len(piece)
        self._buffer += "".join(added)
        return bool(added)

    def _take(self, length: int) -> str:
        taken, self._buffer = self._buffer[:length], self._buffer[length:]
        self._line += line_ends(taken)
        return taken

    def _peek(self) -> str:
        while True:
            if blank := _BLANK.match(self._buffer):
                self._take(blank.end())
            if self._buffer or not self._fill(1):
                return self._buffer[:1]

    def _expect(self, characters: str) -> str:
        found = self._peek()
        if not found or found not in characters:
            raise self._unexpected(" or ".join(f"'{each}'" for each in characters))
        return self._take(1)

    def _unexpected(self, wanted: str) -> FormatError:
        if not self._buffer:
            return self._truncated()
        found = brief(self._buffer[:20].partition("\n")[0])
        return FormatError(f"line {self._line}: invalid JSON: expected {wanted}, found {found}")

    def _truncated(self) -> FormatError:
        line = self._line + self._buffer.count("\n")
        return FormatError(f"line {line}: the file is truncated: it ends inside the JSON object")

    def _value(self) -> Any:
        self._peek()
        while True:
            self._limits.check_memory(_BYTES_PER_CHARACTER * len(self._buffer))
            try:
                value, end = json.JSONDecoder(parse_float=_whole_or_float).raw_decode(self._buffer)
            except json.JSONDecodeError as error:
                # Only a failure at the very end of the buffer can be cured by reading on.
                cut_short = len(self._buffer) - error.pos < 10 or "Unterminated" in error.msg
                if cut_short and self._fill(3 * len(self._buffer) + 1):
                    continue
                if cut_short and "}" not in self._buffer[error.pos :]:
                    raise self._truncated() from None
                line = self._line + error.lineno - 1
                raise FormatError(f"line {line}: invalid JSON: {error.msg.lower()}") from None
            except RecursionError:
                raise LimitError(f"line {self._line}: the JSON is nested too deeply") from None
            except ValueError:
                raise LimitError(f"line {self._line}: a number is too long") from None
            if len(self._buffer) - end > 2 or not self._fill(1):  # a number may go on
                self._take(end)
                return value

    def _rows(self) -> Array:
        self._expect("[")
        if self._peek() != "[":
            raise self._unexpected("a row of transitions")
        self._buffer = "," + self._buffer  # so that every row looks alike
        table = np.zeros((0, 0), np.int32)
        while self._peek() != "]":
            while not (end := self._end_of_rows()):
                if len(self._buffer) > MAX_LINE_LENGTH:
                    raise LimitError(f"line {self._line}: a row of transitions is too long")
                if not self._fill(PIECE):
                    raise self._truncated()
            rows = self._parse_rows(end, table)
            self._limits.check_states(len(table) + len(rows))
            self._limits.check_memory(3 * (table.nbytes + 4 * rows.size))
            table.resize((len(table) + len(rows), rows.shape[1]), refcheck=False)
            table[-len(rows) :] = rows
        self._take(1)
        return table

    def _end_of_rows(self) -> int:
        # Only the end of the object or another member can follow the last row.
        may_end = '"' in self._buffer or "}" in self._buffer or self._buffer.rstrip().endswith("]")
        last = may_end and _LAST_ROW_END.search(self._buffer)
        return (last.start() if last else self._buffer.rfind("]")) + 1

    def _parse_rows(self, end: int, earlier: Array) -> Array:
        """The rows in the buffer up to `end`; they must be as long as the earlier ones."""
        line = self._line
        text = self._take(end)
        if any(mark in text for mark in ".eE"):
            text = _FLOAT.sub(lambda number: str(_whole_or_float(number[0])), text)
        numbers, skeleton = scan(text.encode("ascii", "replace"), _BLANKS)
        width = earlier.shape[1] or max(1, skeleton.partition(b"]")[0].count(b"0"))
        pattern = b",[" + b"0," * (width - 1) + b"0]"
        if skeleton == pattern * (len(numbers) // width) and numbers.max() <= MAX_STATE_NUMBER:
            return numbers.reshape(-1, width)

        for state, row in enumerate(text.split("]"), len(earlier)):
            line += row.count("\n")
            numbers, skeleton = scan(f"{row}]".encode("ascii", "replace"), _BLANKS)
            if skeleton != pattern or numbers.max() > MAX_STATE_NUMBER:
                found = brief(" ".join(row.lstrip(", \n").split()) + "]")
                raise FormatError(
                    f"line {line}: the transitions of state {state} must be a list of {width} "
                    f"state numbers, not {found}"
                )
        raise AssertionError("rows that are each well formed are well formed together")
