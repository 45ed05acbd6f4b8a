"""The first base^n terms as a grid in reading order, which shows the self-similar pattern."""

import math
from typing import Any

import numpy as np

from ahauto.common.arguments import brief
from ahauto.drawing.style import (
    ACCENT,
    FAINT,
    MUTED,
    Colour,
    inches,
    new_graph,
    palette,
    position,
    put_text,
)
from ahauto.errors import InputError, LimitError
from ahauto.limits import MAX_GRID_CELLS
from ahauto.sources import Source

_SIDE = 720
_COMFORTABLE_CELLS = 30_000
_MAX_LEGEND = 13


def sequence_graph(source: Source, digits: int | None, trace: int | None) -> Any:
    base = source.base
    if digits is None:
        digits = _default_digits(base)
    elif digits > 64 or base**digits > MAX_GRID_CELLS:
        raise LimitError(
            f"a grid holds at most {MAX_GRID_CELLS:,} terms, not {base}^{brief(digits)}"
        )
    count = base**digits if base <= MAX_GRID_CELLS else 10_000
    if trace is not None and trace >= count:
        raise InputError(f"the grid ends at k = {count - 1:,}, so it cannot mark {brief(trace)}")
    columns = base ** ((digits + 1) // 2) if digits > 1 else math.isqrt(count - 1) + 1
    rows, cell = -(-count // columns), min(40, _SIDE / columns)
    terms = source.terms(range(count))
    colours = palette(terms.tolist())
    caption = [
        f"{source.name} in base {base}: the first {count:,} terms, of which "
        f"{np.count_nonzero(terms):,} are not zero.",
        f"There are {columns} to a row, and k is the sum of the numbers in the two margins.",
    ]
    graph = new_graph(caption, layout="nop2")
    graph.node_attr.update(shape="box", style="filled", fixedsize="true", penwidth="0", label="")
    graph.node_attr.update(width=inches(cell), height=inches(cell), fontsize=f"{cell * 0.55:.1f}")

    def centre(row: float, column: float) -> complex:
        return complex(column * cell, -row * cell)

    def outline(name: str, middle: complex, size: complex, colour: str, pen: float) -> None:
        sides = {"width": inches(size.real), "height": inches(size.imag)}
        graph.node(
            name, pos=position(middle), style="solid", color=colour, penwidth=str(pen), **sides
        )

    for k in np.flatnonzero(terms).tolist():
        label = str(terms[k]) if cell >= 7 + 3 * len(str(terms[k])) else ""
        _add_cell(graph, f"k{k}", centre(*divmod(k, columns)), label, colours[int(terms[k])])

    # Rules and margin numbers mark the blocks that share a leading digit.
    step = max(1, columns // base) if digits > 2 and base <= 19 else max(1, columns // 10)
    whole = complex(columns * cell, rows * cell)
    for column in range(0, columns, step):
        outline(
            f"column{column}", centre((rows - 1) / 2, column - 0.5), 1j * whole.imag, FAINT, 0.4
        )
        put_text(graph, centre(-0.5, column) + 10j, str(column), 11, MUTED)
    for row in range(0, rows, step):
        outline(f"row{row}", centre(row - 0.5, (columns - 1) / 2), whole.real, FAINT, 0.4)
        text = str(row * columns)
        put_text(graph, centre(row, -0.5) - 7 - 3.2 * len(text), text, 11, MUTED)
    outline("frame", centre((rows - 1) / 2, (columns - 1) / 2), whole, MUTED, 0.8)
    if trace is not None:
        outline("trace", centre(*divmod(trace, columns)), (cell + 4) * (1 + 1j), ACCENT, 2)
    _add_legend(graph, colours, centre(-0.5, columns - 0.5) + 36 - 12j)
    return graph


def _default_digits(base: int) -> int:
    """The largest square grid whose cells can still be seen; numbered cells if there are enough."""
    if base * base > MAX_GRID_CELLS:
        return 1
    squares = [n for n in range(2, 16, 2) if n == 2 or base**n <= _COMFORTABLE_CELLS]
    return next((n for n in squares if base**n >= 600), squares[-1])


def _add_cell(
    graph: Any, name: str, place: complex, label: str, colour: Colour, **look: str
) -> None:
    graph.node(
        name, label, pos=position(place), fillcolor=colour.fill, fontcolor=colour.text, **look
    )


def _add_legend(graph: Any, colours: dict[int, Colour], top: complex) -> None:
    values = sorted(colours)
    places = np.linspace(0, len(values) - 1, min(len(values), _MAX_LEGEND)).round().astype(int)
    longest = max(len(str(value)) for value in values)
    look = {"width": inches(20 + 7 * longest), "height": inches(22), "fontsize": "12"}
    for row, place in enumerate(places):
        value, middle = values[place], top + 3.5 * longest - 26j * row
        _add_cell(graph, f"legend{row}", middle, str(value), colours[value], penwidth="0.5", **look)
