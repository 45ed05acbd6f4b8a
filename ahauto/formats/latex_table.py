"""The transition table as papers print it. It needs no package."""

from collections.abc import Iterator

import numpy as np

from ahauto.automata.table import Table
from ahauto.errors import LimitError
from ahauto.formats.tex import name_in_tex
from ahauto.limits import MAX_PRINTED_PAGES

# In points, for 8-point type on a page of 16 × 22 cm.
_WIDTH, _DIGIT, _PADDING, _BETWEEN_GROUPS = 450, 4.25, 5, 4
_PAGE_ROWS = 56
_SHORT = 12  # rows, which are not worth splitting

MOST_STATES = MAX_PRINTED_PAGES * _PAGE_ROWS * 8
"""No table with more can be printed."""


def too_long() -> LimitError:
    return LimitError(
        f"the transition table is too large to print on {MAX_PRINTED_PAGES} pages of 16 × 22 cm; "
        "--format relations or --sequence support may be short enough"
    )


def write(table: Table, name: str) -> Iterator[bytes]:
    state = len(str(table.states - 1))
    output = max(2, *(len(str(each)) + 1 for each in (table.outputs.min(), table.outputs.max())))
    digits = state + output + sum(max(state, len(str(digit))) for digit in range(table.base))
    group_width = digits * _DIGIT + (table.base + 2) * _PADDING + _BETWEEN_GROUPS
    groups = min(int(_WIDTH // group_width), -(-table.states // _SHORT), 8)
    if not groups or table.states > groups * _PAGE_ROWS * MAX_PRINTED_PAGES:
        raise too_long()
    pages = np.array_split(np.arange(table.states), -(-table.states // (groups * _PAGE_ROWS)))
    end = "most" if table.order == "msd" else "least"
    lines = [
        r"\begin{center}\fontsize{8}{9.5}\selectfont\setlength{\arraycolsep}{2.5pt}",
        rf"{name_in_tex(name)} in base ${table.base}$, {end} significant digit first.\par",
        r"Row $q$ has the state after each digit, and the output $\tau$. State $0$ is the start.",
        *(line for states in pages for line in _tabular(table, states.tolist(), groups)),
        r"\end{center}",
    ]
    return iter(["".join(f"{line}\n" for line in lines).encode()])


def _tabular(table: Table, states: list[int], groups: int) -> Iterator[str]:
    height = -(-len(states) // groups)

    def row(cells: list[list[object]]) -> str:
        return " & ".join(str(cell) for group in cells for cell in group) + r" \\"

    def entries(place: int) -> list[object]:
        if place >= len(states):
            return [""] * (table.base + 2)
        return [states[place], *table.transitions[states[place]], table.outputs[states[place]]]

    columns = "||".join([f"r|*{{{table.base}}}{{r}}|r"] * groups)
    yield rf"\par\medskip$\begin{{array}}{{{columns}}}"
    yield row([["q", *range(table.base), r"\tau"]] * groups) + r" \hline"
    yield from (
        row([entries(i + group * height) for group in range(groups)]) for i in range(height)
    )
    yield r"\end{array}$"
