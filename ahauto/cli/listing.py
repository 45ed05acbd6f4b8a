"""Printing terms as they are found: alone, or beside their indices."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ahauto.cli.terminal import emit
from ahauto.common.integers import to_decimal
from ahauto.common.progress import report

_BLOCK_BITS = 2**22  # of indices looked up at once: enough to amortise, and a few MB of text
_WRITE_CHARACTERS = 2**13  # a pipe's buffer; a write for each line would dominate the time


class _Layout(NamedTuple):
    """The text is opening + the entries with `joint` between them + closing."""

    entry: str | None
    """Takes the index and the term. None prints the term alone."""
    opening: str = ""
    joint: str = "\n"
    closing: str = "\n"
    empty: str = ""


def _layouts(variable: str) -> dict[str, _Layout]:
    header = f"{variable},value\n"
    return {
        "plain": _Layout(None),
        "csv": _Layout("{},{}", opening=header, empty=header),
        "json": _Layout(
            f' {{{{"{variable}": {{}}, "value": {{}}}}}}', "[\n", ",\n", "\n]\n", "[]\n"
        ),
        "bfile": _Layout("{} {}"),
    }


LAYOUTS = tuple(_layouts("k"))


def print_terms(
    spans: Sequence[range], terms: Callable[[range], list[int]], layout_name: str, variable: str
) -> None:
    layout = _layouts(variable)[layout_name]
    unwritten, separator = "", layout.opening
    for block in _blocks(spans):
        entries = map(to_decimal, terms(block))
        if layout.entry:
            entries = map(layout.entry.format, map(to_decimal, block), entries)
        unwritten += separator + layout.joint.join(entries)
        separator = layout.joint
        if len(unwritten) > _WRITE_CHARACTERS:
            emit(unwritten)
            unwritten = ""
    emit(unwritten + layout.closing if spans else layout.empty)


def _blocks(spans: Sequence[range]) -> Iterator[range]:
    done, total = 0, sum(map(len, spans))
    for span in spans:
        size = 1 + _BLOCK_BITS // max(16, span.stop.bit_length())
        for first in range(0, len(span), size):
            yield (block := span[first : first + size])
            report("looking up", done := done + len(block), total)
