"""The first base^n terms as a grid in reading order, which shows the self-similar pattern."""

import math
from typing import Literal

import numpy as np

from ahauto.common.arguments import brief
from ahauto.drawing.scene import SMALL, Node, Scene, Style, maths, sentence, text_size
from ahauto.drawing.style import FAINT, MUTED, RUN, value_styles
from ahauto.errors import InputError, LimitError
from ahauto.limits import MAX_GRID_CELLS
from ahauto.sources import Source

_SIDE = 720
_COMFORTABLE_CELLS = 30_000
_MAX_LEGEND = 13

_TERM = Style("term", size=SMALL)
_KEY = Style("key", line=MUTED, pen=0.5, size=SMALL)
_MARGIN = Style("margin", text="#4a5261", size=SMALL)
_RULE = Style("rule", line=FAINT, pen=0.5)
_BORDER = Style("border", line=MUTED, pen=0.8)


def sequence_scene(
    source: Source, digits: int | None, trace: int | None, room: complex | None
) -> Scene:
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
    terms = source.terms(range(count))
    colours, rows = value_styles(terms.tolist()), -(-count // columns)
    key_width = max(_width(value) for value in colours) + 12
    side = min(_SIDE, room.real - key_width - _width(count) - 32) if room else _SIDE
    cell = min(40, max(side, 20) / columns)
    heading = (
        f"NAME in base {base}: the first {count:,} terms, of which {np.count_nonzero(terms):,} are "
        f"not zero. There are {columns} to a row, and $k$ is the sum of the numbers in the margins."
    )
    scene = Scene([sentence(heading, source.name)])

    def centre(row: float, column: float) -> complex:
        return complex(column * cell, -row * cell)

    def add(name: str, point: complex, size: complex, *styles: Style, text: object = "") -> None:
        shape: Literal["text", "cell"] = "text" if styles == (_MARGIN,) else "cell"
        scene.nodes.append(Node(name, maths(str(text)), shape, size, styles, point))

    is_numbered = cell >= max(SMALL + 1, key_width - 10)
    for k, value in zip(np.flatnonzero(terms).tolist(), terms[terms != 0].tolist(), strict=True):
        place, text = centre(*divmod(k, columns)), value if is_numbered else ""
        add(f"k{k}", place, cell * (1 + 1j), _TERM, colours[value], text=text)

    # Rules and margin numbers mark the blocks that share a leading digit.
    step = max(1, columns // base) if digits > 2 and base <= 19 else max(1, columns // 10)
    step *= math.ceil((_width(columns) + 6) / (step * cell))
    whole = complex(columns * cell, rows * cell)
    for column in range(0, columns, step):
        add(f"column{column}", centre((rows - 1) / 2, column - 0.5), 1j * whole.imag, _RULE)
        add(f"top{column}", centre(-0.5, column) + 9j, _width(column) + 12j, _MARGIN, text=column)
    for row in range(0, rows, step):
        add(f"row{row}", centre(row - 0.5, (columns - 1) / 2), whole.real, _RULE)
        width = _width(first := row * columns)
        add(f"left{row}", centre(row, -0.5) - 4 - width / 2, width + 12j, _MARGIN, text=first)
    add("border", centre((rows - 1) / 2, (columns - 1) / 2), whole, _BORDER)
    if trace is not None:
        add("trace", centre(*divmod(trace, columns)), (cell + 4) * (1 + 1j), RUN)

    values, top = sorted(colours), centre(-0.5, columns - 0.5) + 12 + key_width / 2 - 9j
    places = np.linspace(0, len(values) - 1, min(len(values), _MAX_LEGEND)).round().astype(int)
    for row, value in enumerate(values[place] for place in places):
        add(f"legend{row}", top - 22j * row, key_width + 18j, _KEY, colours[value], text=value)
    return scene


def _width(number: int) -> float:
    return text_size(str(number), SMALL).real


def _default_digits(base: int) -> int:
    """The largest square grid whose cells can still be seen; numbered cells if there are enough."""
    if base * base > MAX_GRID_CELLS:
        return 1
    squares = [n for n in range(2, 16, 2) if n == 2 or base**n <= _COMFORTABLE_CELLS]
    return next((n for n in squares if base**n >= 600), squares[-1])
