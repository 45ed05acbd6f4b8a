"""A linear representation as a weighted automaton, with one panel a digit.

All digits in one diagram are a tangle from p = 5 on; one digit's edges run nearly parallel.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ahauto.automata.field import Array, multiply
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.words import Order, word_of
from ahauto.drawing import linear_layout as layout
from ahauto.drawing.routing import route_edges
from ahauto.drawing.style import (
    ACCENT,
    FAINT,
    INK,
    inches,
    new_graph,
    position,
    put_text,
    reading_order,
    run_caption,
)
from ahauto.errors import LimitError
from ahauto.limits import MAX_LINEAR_VIEW_PRIME, MAX_PANEL_EDGES
from ahauto.sequences import cartier
from ahauto.sources import Source

_RADIUS = 19
_MARGIN = 70
_WHOLE_PANEL_PRIME = 7
_WHOLE_PANEL_DIMENSION = 6
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Look(NamedTuple):
    """A node's label and fill, and the ink of the edges that leave it."""

    label: str
    fill: str
    ink: str


_TINTS = (
    ("#e8dcf0", "#8a4fae"),
    ("#c5e3b8", "#2c7a34"),
    ("#dbe7f6", "#2d5fa5"),
    ("#fadc5a", "#9a6a00"),
)


def linear_graph(source: Source, order: Order | None, trace: int | None) -> Any:
    if source.base > MAX_LINEAR_VIEW_PRIME:
        raise LimitError(f"it has a panel a digit, up to base {MAX_LINEAR_VIEW_PRIME}")
    nodes = _cartier_nodes if source.cartier_dimension else _numbered_nodes
    title, form, looks, points = nodes(source, order)
    if np.count_nonzero(form.matrices, axis=(1, 2)).max() > MAX_PANEL_EDGES:
        raise LimitError(f"more than {MAX_PANEL_EDGES} edges a digit are too many to lay out")
    panels = [
        layout.whole_panel(matrix, points) if points else layout.fanned_panel(matrix)
        for matrix in form.matrices
    ]
    caption = [
        f"{title}: {reading_order(form.base, form.order)}. A term is the sum, over all paths from "
        "a start arrow to a double circle, of the product of the weights. An edge with no number "
        "has weight 1." + " Nodes with the same name are the same state." * (not points)
    ]
    word = [] if trace is None else word_of(trace, form.base, form.order)
    if trace is not None:
        caption.append(run_caption(trace, word, form.read(word)))

    boxes = [_bounds(panel) for panel in panels]
    width = max(size.real for _, size in boxes)
    across = min(form.base, round(math.sqrt(sum(size.imag for _, size in boxes) / width) + 0.3))
    across = max(1, across)
    type_size = max(13, across * width / 100)
    graph = new_graph(caption, max(60, int(1.8 * across * width / type_size)), type_size)
    graph.graph_attr.update(layout="nop2", outputorder="edgesfirst")
    graph.node_attr.update(style="filled", fixedsize="true", fontsize="12")
    active, top = _active_rows(form, word), 0.0
    for first in range(0, form.base, across):
        height = max(size.imag for _, size in boxes[first : first + across])
        for digit in range(first, min(form.base, first + across)):
            corner = complex((digit - first) * width, top)
            _add_frame(graph, digit, corner, complex(width, height))
            moved = [point - boxes[digit][0] + corner for point in panels[digit].points]
            _add_nodes(graph, form, digit, panel := panels[digit]._replace(points=moved), looks)
            _add_edges(graph, form, digit, panel, looks, active[digit])
        top -= height
    return graph


_Nodes = tuple[str, LinearRepresentation, list[_Look], list[complex]]


def _cartier_nodes(source: Source, order: Order | None) -> _Nodes:
    p, basis = source.base, cartier.basis(source.base)
    form = cartier.cartier_form(p).dense(source.limits).in_order(order or "lsd")
    looks = [_Look(_cartier_label(each), *_TINTS[layout.cartier_row(each, p)]) for each in basis]
    points = [layout.cartier_point(each, p) for each in basis] if p <= _WHOLE_PANEL_PRIME else []
    return f"The Cartier form of W modulo {p}", form, looks, points


def _cartier_label(element: cartier.Element) -> str:
    series, power = element
    q = "q" + str(power).translate(_SUPERSCRIPTS) * (power > 1)
    if series == "q":
        return q if power else "1"
    return {-1: f"{series}/q", 0: series}.get(power, f"D·{q}")


def _numbered_nodes(source: Source, order: Order | None) -> _Nodes:
    form = source.linear(order)
    if not form.dimension:
        raise LimitError("the zero sequence has an empty linear representation")
    looks = [_Look(f"e{each}", *_TINTS[each % len(_TINTS)]) for each in range(form.dimension)]
    points = layout.ring_points(form.dimension) if form.dimension <= _WHOLE_PANEL_DIMENSION else []
    title = f"The minimal linear representation of {source.name} modulo {form.modulus}"
    return title, form, looks, points


def _active_rows(form: LinearRepresentation, word: list[int]) -> Array:
    """For each digit, the coordinates that carry weight at some moment when it is read."""
    active, row = np.zeros((form.base, form.dimension), bool), form.left[None]
    for digit in word:
        active[digit] |= row[0] != 0
        row = multiply(row, form.matrices[digit], form.modulus)
    return active


def _bounds(panel: layout.Panel) -> tuple[complex, complex]:
    """The top left corner and the size."""
    points = np.array(panel.points or [0j])
    corner = complex(points.real.min() - _MARGIN, points.imag.max() + _MARGIN)
    return corner, complex(np.ptp(points.real) + 2 * _MARGIN, np.ptp(points.imag) + 1.7 * _MARGIN)


def _add_frame(graph: Any, digit: int, corner: complex, size: complex) -> None:
    sides = {"width": inches(size.real - 12), "height": inches(size.imag - 12)}
    middle = position(corner + size.conjugate() / 2)
    graph.node(f"panel{digit}", "", pos=middle, shape="box", style="rounded", color=FAINT, **sides)
    put_text(graph, corner + 50 - 26j, f"digit {digit}", 17)


def _add_nodes(
    graph: Any, form: LinearRepresentation, digit: int, panel: layout.Panel, looks: list[_Look]
) -> None:
    for place, (coordinate, point) in enumerate(zip(panel.coordinates, panel.points, strict=True)):
        name, first, last = f"d{digit}_{place}", form.left[coordinate], form.right[coordinate]
        graph.node(
            name,
            looks[coordinate].label + (f"\\n×{last}" if last > 1 else ""),
            pos=position(point),
            shape="doublecircle" if last else "circle",
            width=inches(2 * _RADIUS - 8 * bool(last)),
            fillcolor=looks[coordinate].fill,
        )
        if first and panel.coordinates.index(coordinate) == place:
            tail, tip = point - _RADIUS - 22, point - _RADIUS
            put_text(
                graph, tail + 6 + 9j, str(first) if first > 1 else "", 11, name=f"{name}_start"
            )
            graph.edge(
                f"{name}_start", name, pos=_spline([tail, tail, tip - 7, tip - 7], tip), color=INK
            )


def _add_edges(
    graph: Any,
    form: LinearRepresentation,
    digit: int,
    panel: layout.Panel,
    looks: list[_Look],
    active: Array,
) -> None:
    for ends, route in zip(
        panel.edges, route_edges(panel.points, panel.edges, _RADIUS), strict=True
    ):
        source, target = (panel.coordinates[place] for place in ends)
        names = [f"d{digit}_{place}" for place in ends]
        ink, pen = (ACCENT, "2.6") if active[source] else (looks[source].ink, "1")
        graph.edge(*names, pos=_spline(route.spline, route.tip), color=ink, penwidth=pen)
        if (weight := form.matrices[digit, source, target]) != 1:
            # A node, because an edge's own label cannot hide the line behind it.
            graph.node(
                "_".join(names),
                str(weight),
                pos=position(route.label),
                shape="ellipse",
                width=inches(7 + 6.5 * len(str(weight))),
                height=inches(14),
                fontcolor=ink,
                color="white",
                fillcolor="white",
            )


def _spline(points: list[complex], tip: complex) -> str:
    return " ".join([f"e,{position(tip)}", *map(position, points)])
