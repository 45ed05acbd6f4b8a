"""The first base^n terms as a grid in reading order, which shows the self-similar pattern."""

import math

import numpy as np

from ahauto.common.arguments import brief
from ahauto.drawing.palette import MOST_SHADES, value_styles
from ahauto.drawing.scene import Grid, Node, Scene, Style
from ahauto.drawing.sheet import Sheet
from ahauto.drawing.style import FAINT, MUTED, RUN
from ahauto.drawing.text import SMALL, maths, sentence, text_size
from ahauto.errors import InputError, LimitError
from ahauto.limits import MAX_GRID_CELLS
from ahauto.sources import Source

_SIDE, _LARGEST_CELL = 720, 40
_COMFORTABLE_CELLS = 30_000
_FIRST_TERMS, _FEW_TERMS = 10_000, 100  # in a base whose digits alone are more than that
_LAST_CHEAP_BASE = 200_000  # beyond it, each few hundred terms cost a long pass over the residues
_SAMPLED_KEYS = 13
_TOP, _KEY_HEIGHT, _GAP = 15, 15, 4

_KEY = Style("key", line=MUTED, pen=0.5, size=SMALL)
_MARGIN = Style("margin", text="#4a5261", size=SMALL)
_RULE = Style("rule", line=FAINT, pen=0.4)
_BORDER = Style("border", line=MUTED, pen=0.8)


def sequence_scene(
    source: Source, title: str, digits: int | None, trace: int | None, sheet: Sheet
) -> Scene:
    """`title` is prose about NAME."""
    base = source.base
    count, columns = _shape(base, digits, trace)
    if trace is not None and trace >= count:
        raise InputError(f"the grid ends at k = {count - 1:,}, so it cannot mark {brief(trace)}")
    terms, rows = source.terms(range(count)), -(-count // columns)
    text = (
        f"{title} in base {base}: the first {count:,} terms, {np.count_nonzero(terms):,} of them "
        f"not zero. There are {columns} to a row, and $k$ is the sum of the numbers in the margins."
    )
    if trace is not None:
        text += f" The framed term is ${terms[trace]}$, at $k = {trace}$."
    scene = Scene(sentence(text, source.name))
    styles, room = value_styles(terms.tolist(), sheet.plain), sheet.room(scene.caption)
    widest, gutter = max(_width(min(styles)), _width(max(styles))), _width(count) + 2 * _GAP + 1
    width = min(_SIDE, max(room.real - gutter - _width(columns), 20))
    cell = min(_LARGEST_CELL, width / columns, max(room.imag - _TOP - _GAP, 20) / rows)
    if is_numbered := cell >= max(SMALL, widest + 2):  # and so it needs no key
        if sheet.plain:
            styles = dict.fromkeys(styles, styles[0])
    else:
        keys = _keys(styles, complex(widest + 8, _KEY_HEIGHT), width)
        depth = _KEY_HEIGHT / 2 - keys[-1].point.imag
        cell = min(cell, max(room.imag - _TOP - _GAP - depth, 20) / rows)
        for key in keys:
            key.point += cell * columns / 2
        scene.nodes += keys
    values = np.pad(terms, (0, rows * columns - count)).reshape(rows, columns)
    scene.grid = Grid(cell, values[::-1], styles, is_numbered)
    scene.nodes += _ruling(base, rows, columns, cell)
    if trace is not None:
        row, column = divmod(trace, columns)
        centre = cell * complex(column + 0.5, rows - row - 0.5)
        scene.nodes.append(Node("trace", maths(""), "cell", (cell + 3) * (1 + 1j), (RUN,), centre))
    return scene


def _shape(base: int, digits: int | None, trace: int | None) -> tuple[int, int]:
    """The number of terms, and how many of them make a row."""
    if digits is not None and (digits > 64 or base**digits > MAX_GRID_CELLS):
        raise LimitError(
            f"a grid holds at most {MAX_GRID_CELLS:,} terms, not {base}^{brief(digits)}"
        )
    if base > MAX_GRID_CELLS or (digits is None and base > _FIRST_TERMS > (trace or 0)):
        is_dear = base > _LAST_CHEAP_BASE and (trace or 0) < _FEW_TERMS
        count = _FEW_TERMS if is_dear else _FIRST_TERMS
        return count, math.isqrt(count)
    digits = digits or _default_digits(base)
    return base**digits, base ** ((digits + 1) // 2) if digits > 1 else math.isqrt(base - 1) + 1


def _default_digits(base: int) -> int:
    """The largest square grid whose cells can still be seen; numbered cells if there are enough."""
    if base * base > MAX_GRID_CELLS:
        return 1
    squares = [n for n in range(2, 16, 2) if n == 2 or base**n <= _COMFORTABLE_CELLS]
    return next((n for n in squares if base**n >= 600), squares[-1])


def _ruling(base: int, rows: int, columns: int, cell: float) -> list[Node]:
    """Rules and margin numbers mark the blocks that share a leading digit."""
    blocks = {2: 8, 3: 9}.get(base, base if columns > base and base <= 19 else 10)
    step = max(1, columns // blocks)
    step *= math.ceil(max(_width(columns) + 5, SMALL + 2) / (step * cell))
    whole, blank, nodes = cell * complex(columns, rows), maths(""), []

    def number(name: str, value: int, point: complex) -> Node:
        return Node(name, maths(str(value)), "text", _width(value) + 12j, (_MARGIN,), point)

    for column in range(0, columns, step):
        top = complex(column * cell, whole.imag)
        rule = top - 0.5j * whole.imag
        nodes.append(Node(f"column{column}", blank, "cell", 1j * whole.imag, (_RULE,), rule))
        nodes.append(number(f"top{column}", column, top + cell / 2 + 9j))
    for row in range(0, rows, step):
        left, first = 1j * (rows - row) * cell, row * columns
        nodes.append(Node(f"row{row}", blank, "cell", whole.real, (_RULE,), left + whole.real / 2))
        nodes.append(number(f"left{row}", first, left - 0.5j * cell - _GAP - _width(first) / 2))
    return [*nodes, Node("border", blank, "cell", whole, (_BORDER,), whole / 2)]


def _keys(styles: dict[int, Style], size: complex, width: float) -> list[Node]:
    """Rows of swatches, centred beneath the origin. Where values share colours, only a sample."""
    values = sorted(styles)
    if len(values) > MOST_SHADES + 1:
        values = [values[round(x)] for x in np.linspace(0, len(values) - 1, _SAMPLED_KEYS)]
    pitch = size + 3 + 3j
    rows = math.ceil(len(values) / max(1, width // pitch.real))
    across, keys = math.ceil(len(values) / rows), []
    for place, value in enumerate(values):
        row, column = divmod(place, across)
        point = complex((column - (across - 1) / 2) * pitch.real, -(row + 1) * pitch.imag)
        label, looks = maths(str(value)), (_KEY, styles[value])
        keys.append(Node(f"key{place}", label, "cell", size, looks, point))
    return keys


def _width(number: int) -> float:
    return text_size(str(number), SMALL).real
