"""A picture as plain data, which Graphviz or TikZ then paints.

Points are complex numbers, with y upwards. Lengths are typographic points, before any scaling.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from ahauto.common.arrays import Array
from ahauto.drawing.text import SMALL, Label, text_size

START_ARROW = 18


class Style(NamedTuple):
    """A field that is None is left to the styles before this one."""

    name: str
    line: str | None = None
    fill: str | None = None
    text: str | None = None
    pen: float | None = None
    size: float | None = None
    dashed: bool | None = None
    tex_size: float | None = None
    """Where TeX needs larger type, as it makes exponents smaller."""


def merged(styles: tuple[Style, ...]) -> Style:
    fields = zip(*styles, strict=True)
    return Style(*(next((x for x in values[::-1] if x is not None), None) for values in fields))  # type: ignore[arg-type]


@dataclass
class Node:
    name: str
    label: Label
    shape: Literal["circle", "box", "cell", "text"]
    size: complex
    styles: tuple[Style, ...]
    point: complex = 0j
    double: bool = False
    start: complex | None = None
    """The direction in which the start arrow's tail lies."""
    start_weight: str = ""

    def start_arrow(self, direction: complex) -> tuple[complex, complex, complex]:
        """Its tip, its tail, and the far side of its weight."""

        def along(size: complex) -> float:
            return size.real if direction.real else size.imag

        tip = self.point + direction * along(self.size) / 2
        weight = along(text_size(self.start_weight, SMALL)) + 2 if self.start_weight else 0
        return tip, tip + direction * START_ARROW, tip + direction * (START_ARROW + weight)


class Route(NamedTuple):
    controls: list[complex]
    """A point on the tail, then three for each cubic piece, ending on the head."""
    label: complex
    bend: float | None = None
    """In degrees to the left; for a loop, its direction. None if only `controls` can tell."""
    along: float = 0.5
    """Where on a single piece the label belongs."""


@dataclass
class Edge:
    tail: str
    head: str
    label: Label
    styles: tuple[Style, ...]
    route: Route | None = None
    label_on_line: bool = False

    @property
    def label_size(self) -> complex:
        """Of its ink, which is less tall than its lines. 0 if there is none."""
        size = merged(self.styles).size or SMALL
        return text_size(self.label.plain, size) - 0.3j * size if self.label.plain else 0j


class Grid(NamedTuple):
    """Square cells, too many to be nodes. They lie beneath all else."""

    side: float
    values: Array
    """A row of the array for each row of cells, the bottom one first. A 0 is left blank."""
    styles: dict[int, Style]
    is_numbered: bool
    corner: complex = 0j
    """Bottom left."""

    def runs(self) -> dict[Style, list[tuple[int, int, int, int]]]:
        """For each style, the row, first column, length and value of each run of equal cells."""
        width, flat = self.values.shape[1], self.values.ravel()
        opens = np.append(True, flat[1:] != flat[:-1]) | self.is_numbered
        opens[::width] = True
        firsts = np.flatnonzero(opens)
        columns = *np.divmod(firsts, width), np.diff(firsts, append=len(flat)), flat[firsts]
        runs: dict[Style, list[tuple[int, int, int, int]]] = {}
        for run in zip(*(each.tolist() for each in columns), strict=True):
            if run[3]:
                runs.setdefault(self.styles[run[3]], []).append(run)
        return runs


@dataclass
class Scene:
    caption: list[Label]
    """Its words."""
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    grid: Grid | None = None

    def bounds(self) -> tuple[complex, complex]:
        """The bottom left and the top right of all but the caption."""
        return corners(np.array(list(self._extremes())))

    def shifted(self, offset: complex) -> "Scene":
        def moved(route: Route) -> Route:
            controls = [point + offset for point in route.controls]
            return route._replace(controls=controls, label=route.label + offset)

        return Scene(
            self.caption,
            [replace(node, point=node.point + offset) for node in self.nodes],
            [replace(edge, route=edge.route and moved(edge.route)) for edge in self.edges],
            self.grid and self.grid._replace(corner=self.grid.corner + offset),
        )

    def _extremes(self) -> Iterator[complex]:
        for node in self.nodes:
            yield from (node.point - node.size / 2, node.point + node.size / 2)
            if node.start:
                yield node.start_arrow(node.start)[2]
        for edge in self.edges:
            assert edge.route
            yield from bezier(edge.route.controls, 9)
            if size := edge.label_size:
                yield from (edge.route.label - size / 2, edge.route.label + size / 2)


def corners(points: Array) -> tuple[complex, complex]:
    x, y = points.real, points.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def bezier(controls: list[complex], count: int) -> Array:
    """`count` points on each cubic piece."""
    pieces = [controls[first : first + 4] for first in range(0, len(controls) - 1, 3)]
    return np.ravel(np.array(pieces) @ bernstein(count))


@cache
def bernstein(count: int) -> Array:
    """The weights of four control points, in a column for each point of their curve."""
    t = np.linspace(0, 1, count)
    return np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3], complex)
