"""A linear representation as a weighted automaton, with one panel a digit.

All digits in one diagram are a tangle from p = 5 on; one digit's edges run nearly parallel.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ahauto.automata.field import multiply
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.words import Order, spell, word_of
from ahauto.checks import brief
from ahauto.drawing.routing import route_edges
from ahauto.drawing.style import ACCENT, INK, new_graph, position, put_text, reading_order
from ahauto.errors import LimitError
from ahauto.limits import MAX_LINEAR_VIEW_PRIME
from ahauto.sequences import cartier
from ahauto.sources import PrimeSource, Source

_RADIUS, _COLUMN, _ROW = 19, 68, 92
_MAX_PANEL_EDGES = 100
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FILLS = {"W": "#fadc5a", "XD": "#fadc5a", "D": "#c5e3b8", "q": "#dbe7f6"}


class _Node(NamedTuple):
    label: str
    place: complex
    fill: str


def linear_graph(source: Source, order: Order | None, trace: int | None) -> Any:
    if source.base > MAX_LINEAR_VIEW_PRIME:
        raise LimitError(f"the linear view has a panel a digit, up to base {MAX_LINEAR_VIEW_PRIME}")
    if isinstance(source, PrimeSource) and source.sequence == "W":
        p = source.base
        form = cartier.cartier_form(p).dense(source.limits).in_order(order or "lsd")
        nodes = [_cartier_node(element, p) for element in cartier.basis(p)]
        title = f"The Cartier form of W modulo {p}"
    else:
        form = source.linear(order)
        nodes = _numbered_nodes(form.dimension)
        title = f"The minimal linear representation of {source.name} modulo {form.modulus}"
    if not nodes:
        raise LimitError("the zero sequence has an empty linear representation")
    if np.count_nonzero(form.matrices, axis=(1, 2)).max() > _MAX_PANEL_EDGES or len(nodes) > 60:
        raise LimitError("the linear representation has too many edges to lay out")

    caption = [
        f"{title}: {reading_order(form.base, form.order)}. A term is the sum, over all paths from "
        "a start arrow to a double circle, of the product of the weights. An edge with no number "
        "has weight 1."
    ]
    active = np.zeros((form.base, form.dimension), bool)
    if trace is not None:
        word = word_of(trace, form.base, form.order)
        caption.append(f"Bold: k = {brief(trace)}, read as {spell(word)}, gives {form.read(word)}.")
        row = form.left[None]
        for digit in word:
            active[digit] |= row[0] != 0
            row = multiply(row, form.matrices[digit], form.modulus)

    width = max(node.place.real for node in nodes) + 2.1 * _COLUMN
    height = -min(node.place.imag for node in nodes) + 1.75 * _ROW
    across = min(form.base, math.ceil(math.sqrt(form.base * height / width)))
    size = max(13, across * width / 100)
    graph = new_graph(caption, int(1.8 * across * width / size), size, layout="nop2")
    graph.node_attr.update(style="filled", fixedsize="true", fontsize="12")
    for digit in range(form.base):
        corner = complex(digit % across * width, -(digit // across) * height)
        frame = corner + complex(width / 2 - 1.05 * _COLUMN, 0.75 * _ROW - height / 2)
        graph.node(
            f"panel{digit}",
            "",
            pos=position(frame),
            shape="box",
            style="rounded",
            color="#d5d9e0",
            width=f"{(width - 12) / 72:.3f}",
            height=f"{(height - 12) / 72:.3f}",
        )
        put_text(graph, corner + complex(width - 1.8 * _COLUMN, 0.45 * _ROW), f"digit {digit}", 17)
        placed = [node._replace(place=node.place + corner) for node in nodes]
        _add_panel(graph, form, digit, placed, active[digit])
    return graph


def _cartier_node(element: cartier.Element, p: int) -> _Node:
    """Powers fall from left to right, so that a digit r moves about r columns to the right."""
    series, power = element
    q = "q" + str(power).translate(_SUPERSCRIPTS) * (power > 1)
    if series == "q":
        row, column = (2, 2 * p - 1 - power) if power >= p else (3, p - 1 - power)
        label = q if power else "1"
    elif series == "D":
        row, column = 1, p - 1 - power % p
        label = {-1: "D/q", 0: "D"}.get(power, f"D·{q}")
    else:
        row, column, label = (0, 0, "W") if series == "W" else (0, 2, "XD/q")
    stagger = 0.5 * (row == 2)  # leaves a gap for the edges that cross this row
    return _Node(label, complex((column - stagger) * _COLUMN, -row * _ROW), _FILLS[series])


def _numbered_nodes(count: int) -> list[_Node]:
    columns = math.ceil(math.sqrt(2 * count))
    nodes = []
    for number in range(count):
        row, column = divmod(number, columns)
        place = complex((column + row % 2 / 2) * 1.3 * _COLUMN, -row * _ROW)
        nodes.append(_Node(f"e{number}", place, _FILLS["q"]))
    return nodes


def _add_panel(
    graph: Any, form: LinearRepresentation, digit: int, nodes: list[_Node], active: Any
) -> None:
    for number, node in enumerate(nodes):
        name, first, last = f"d{digit}_{number}", form.left[number], form.right[number]
        graph.node(
            name,
            node.label + (f"\\n×{last}" if last > 1 else ""),
            pos=position(node.place),
            shape="doublecircle" if last else "circle",
            width=f"{(2 * _RADIUS - 8 * bool(last)) / 72:.3f}",
            fillcolor=node.fill,
        )
        if first:
            tail, tip = node.place - _RADIUS - 26, node.place - _RADIUS
            graph.node(
                f"{name}_start",
                "",
                pos=position(tail),
                shape="none",
                style="solid",
                width="0.01",
                height="0.01",
            )
            graph.edge(
                f"{name}_start", name, pos=_spline([tail, tail, tip - 7, tip - 7], tip), color=INK
            )
            if first > 1:
                put_text(graph, tail + 8 + 9j, str(first), 11)

    matrix = form.matrices[digit]
    edges = [(int(source), int(target)) for source, target in np.argwhere(matrix)]
    routes = route_edges([node.place for node in nodes], edges, _RADIUS)
    for (source, target), route in zip(edges, routes, strict=True):
        look = {"color": ACCENT, "penwidth": "2.2"} if active[source] else {}
        ends = f"d{digit}_{source}", f"d{digit}_{target}"
        graph.edge(*ends, pos=_spline(route.spline, route.tip), **look)
        if (weight := matrix[source, target]) != 1:
            # A node, because an edge label cannot hide the line behind it.
            graph.node(
                f"{ends[0]}_{target}_weight",
                str(weight),
                pos=position(route.label),
                shape="ellipse",
                width=f"{0.1 + 0.09 * len(str(weight)):.2f}",
                height="0.2",
                color="white",
                fillcolor="white",
            )
    graph.graph_attr["outputorder"] = "edgesfirst"


def _spline(points: list[complex], tip: complex) -> str:
    return " ".join([f"e,{position(tip)}", *map(position, points)])
