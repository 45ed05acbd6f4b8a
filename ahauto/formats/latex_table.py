"""The transition table as papers print it. It needs no package.

A table that fits its page is one array. A longer one is a run of short arrays, each with its own
heading row, so that a page can break between any two of them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ahauto.automata.table import Table
from ahauto.common.arguments import warn
from ahauto.common.page_size import Page
from ahauto.errors import LimitError
from ahauto.formats.tex import name_in_tex, offered_caption, shortened

MOST_ENTRIES = 12_000

# In points, for 8-point type.
_DIGIT, _MINUS, _TAU, _PADDING = 4.25, 6.6, 5, 5.2
_LINE, _BETWEEN_GROUPS, _BETWEEN_ARRAYS = 9.5, 3, 7
_SHORT = 12  # rows, which are not worth splitting
_ROWS_BETWEEN_BREAKS = 15


class Printing(NamedTuple):
    page: Page = Page()
    captioned: bool = False
    must_fit: bool = False
    """True if a height was asked for, so that breaking across pages deserves a warning."""


def too_long() -> LimitError:
    return LimitError(
        f"the transition table is too large to print, with more than {MOST_ENTRIES:,} entries; "
        "--format relations or --sequence support may be short enough"
    )


def write(table: Table, name: str, modulus: int | None, printing: Printing) -> Iterator[bytes]:
    if table.states * (table.base + 2) > MOST_ENTRIES:
        raise too_long()
    end = "most" if table.order == "msd" else "least"
    prose = (
        f"The automaton of NAME{f' modulo ${modulus}$' * bool(modulus)}: base ${table.base}$, "
        f"{end} "
        r"significant digit first. Row $q$ has the state after each digit, and the output "
        r"$\tau$. State $0$ is the start."
    )
    words = [word.replace("NAME", name_in_tex(name)) for word in prose.split()]
    width, height = printing.page
    heading = []
    if printing.captioned:
        heading = [rf"\parbox{{{width:.1f}bp}}{{\centering {' '.join(words)}}}\par\nobreak"]
        height -= _LINE * (1 + _DIGIT * (len(prose) + len(shortened(name))) // width) + 3
    arrays = list(_arrays(table, width, height))
    rows = sum(line.endswith((r"\\", r"\hline")) for line in arrays)
    breaks = sum(line.startswith(r"\vspace") for line in arrays)
    if printing.must_fit and breaks and rows * _LINE + breaks * _BETWEEN_ARRAYS > height:
        warn(
            "the table is taller than --height, so it comes in parts between which a page can break"
        )
    lines = [
        *([] if heading else offered_caption(words)),
        r"\par{\centering\fontsize{8}{9.5}\selectfont\setlength{\arraycolsep}{2.5pt}",
        *heading,
        *arrays,
        "}",
    ]
    return iter(["".join(f"{line}\n" for line in lines).encode()])


def _arrays(table: Table, width: float, height: float) -> Iterator[str]:
    """Where there is room, groups of states stand side by side. Where there is too little, the
    columns of one group go on in a further array.
    """
    cells = np.column_stack([np.arange(table.states), table.transitions, table.outputs]).astype(str)
    cells = np.vstack([["q", *map(str, range(table.base)), r"\tau"], cells])
    widths = [max(map(_width, column)) + _PADDING for column in cells.T.tolist()]
    parts = _parts(widths, width)
    fitting = int((width + _BETWEEN_GROUPS) // (sum(widths) + _BETWEEN_GROUPS))
    most_rows = max(1, int(height // _LINE) - 1)
    groups = max(1, min(fitting, -(-table.states // min(_SHORT, most_rows))))
    rows = -(-table.states // groups)
    if rows > most_rows:
        rows = min(most_rows, _ROWS_BETWEEN_BREAKS)
    for first in range(1, table.states + 1, rows * groups):
        block = cells[first : first + rows * groups]
        for part in parts:
            if first > 1 or part is not parts[0]:
                yield rf"\vspace{{{_BETWEEN_ARRAYS}pt}}"
            yield from _array(cells[0, part].tolist(), block[:, part].tolist(), groups)


def _width(cell: str) -> float:
    if cell in ("q", r"\tau"):
        return _TAU
    return _MINUS * cell.startswith("-") + _DIGIT * len(cell.lstrip("-"))


def _parts(widths: list[float], most: float) -> list[list[int]]:
    """The columns of each array. All begin with the column of states."""
    if widths[0] + max(widths[1:]) > most:
        raise LimitError("two columns of the table are wider than its page; give a larger --width")
    parts = [[0]]
    for column in range(1, len(widths)):
        if sum(widths[each] for each in parts[-1]) + widths[column] > most:
            parts.append([0])
        parts[-1].append(column)
    return parts


def _array(heading: list[str], rows: list[list[str]], groups: int) -> Iterator[str]:
    height = -(-len(rows) // groups)
    groups = -(-len(rows) // height)
    columns = "r|" + "".join("|r" if cell == r"\tau" else "r" for cell in heading[1:])
    yield rf"$\begin{{array}}{{{'||'.join([columns.replace('||', '|')] * groups)}}}"
    yield " & ".join(heading * groups) + r" \\ \hline"
    rows = rows + [[""] * len(heading)] * (height * groups - len(rows))
    for first in range(height):
        yield " & ".join(cell for row in rows[first::height] for cell in row) + r" \\"
    yield r"\end{array}$\par"
