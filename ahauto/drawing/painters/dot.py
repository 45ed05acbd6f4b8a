"""A scene as a Graphviz graph in which everything has its place, so that Graphviz only paints."""

from collections.abc import Iterator
from typing import Any

import graphviz
import numpy as np

from ahauto.drawing.layout.curves import ARROWHEAD, level
from ahauto.drawing.scene import Edge, Grid, Node, Scene, Style, bezier, merged
from ahauto.drawing.style import WHITE
from ahauto.drawing.text import SMALL, Label, maths, text_size
from ahauto.formats.dot import literal

_FONT = "Helvetica"
_SECOND_RING = {True: 8 + 8j, False: 8 + 4j}  # Graphviz draws it outside; a box has less to spare
_LIFT = 1j  # Graphviz sets digits above the middle of their box
_SHAPES = {"circle": "circle", "box": "box", "cell": "box", "text": "none"}
_STRING_LINES = 200  # older releases read no quoted string longer than 16 KB


def as_graph(scene: Scene, size: complex, scale: float | None) -> Any:
    """The scene lies between the origin and `size`."""
    graph = graphviz.Digraph(
        graph_attr={"layout": "nop2", "outputorder": "edgesfirst", "pad": "0", "margin": "0"},
        node_attr={"fontname": _FONT, "fixedsize": "true", "style": "filled"},
        edge_attr={"fontname": _FONT, "arrowsize": f"{ARROWHEAD / 10}"},
    )
    graph.node("frame", "", pos=_position(size / 2), **_sides(size), shape="box", style="invis")
    if scale:
        inches = size * scale / 72
        graph.graph_attr.update(size=f"{inches.real:.4f},{inches.imag:.4f}")
    if scene.grid:
        _add_grid(graph, scene.grid)
    for node in scene.nodes:
        _add_node(graph, node)
    for edge in scene.edges:
        _add_edge(graph, edge)
    return graph


def _add_grid(graph: Any, grid: Grid) -> None:
    """As polygons on the background, cells cost Graphviz far less than as nodes."""
    runs, (rows, columns) = grid.runs(), grid.values.shape
    xs = [f"{grid.corner.real + grid.side * column:.2f}" for column in range(columns + 1)]
    ys = [f"{grid.corner.imag + grid.side * row:.2f}" for row in range(rows + 1)]

    def operations() -> Iterator[str]:
        yield "c 9 -#00000000"
        for style, cells in runs.items():
            yield f"C 7 -{style.fill}"
            for row, column, length, _ in cells:
                left, right, low, high = xs[column], xs[column + length], ys[row], ys[row + 1]
                yield f"P 4 {left} {low} {right} {low} {right} {high} {left} {high}"

    lines = list(operations())
    parts = (" ".join(lines[i : i + _STRING_LINES]) for i in range(0, len(lines), _STRING_LINES))
    graph.body.append('\t_background="' + ' "\n\t\t+ "'.join(parts) + '"\n')
    for style, cells in runs.items() if grid.is_numbered else ():
        ink, size = (Style("", text=style.text, size=SMALL),), grid.side * (1 + 1j)
        for row, column, _, value in cells:
            k = (rows - 1 - row) * columns + column
            point = grid.corner + grid.side * complex(column + 0.5, row + 0.5)
            _add_node(graph, Node(f"k{k}", maths(str(value)), "text", size, ink, point))


def _add_node(graph: Any, node: Node) -> None:
    style = merged(node.styles)
    inner = node.size - _SECOND_RING[node.shape == "circle"] * node.double
    looks = ["filled"] * bool(style.fill) + ["rounded"] * (node.shape == "box")
    attributes = {
        "shape": _SHAPES[node.shape],
        "style": ",".join([*looks, "dashed" if style.dashed else "solid"]),
        "fillcolor": style.fill,
        "color": style.line,
        "penwidth": f"{style.pen or 1:g}" if style.line else "0",
        "peripheries": "2" if node.double else None,
        "pos": _position(node.point),
    }
    if node.label.plain:
        attributes |= {"fontcolor": style.text, "fontsize": f"{style.size:g}"}
    graph.node(node.name, _text(node.label), **_sides(inner), **attributes)
    if node.start:
        tip, tail, end = node.start_arrow(node.start)
        name, ink = "start" if node.name == "0" else f"{node.name}_start", node.styles[0].line
        size = text_size(node.start_weight, SMALL) if node.start_weight else 1 + 1j
        label, styles = maths(node.start_weight), (Style("", text=ink, size=SMALL),)
        _add_node(graph, Node(name, label, "text", size, styles, (tail + end) / 2))
        graph.edge(name, node.name, color=ink, pos=_spline([tail, *level(tail, tip)]))


def _add_edge(graph: Any, edge: Edge) -> None:
    assert edge.route
    style, (controls, place, *_) = merged(edge.styles), edge.route
    attributes = {"color": style.line, "penwidth": f"{style.pen or 1:g}", "pos": _spline(controls)}
    if not edge.label_on_line:
        attributes |= {"label": _text(edge.label), "lp": _position(place - _LIFT)}
        attributes |= {"fontcolor": style.text, "fontsize": f"{style.size:g}"}
    elif edge.label.plain:  # as a node, because an edge's own label cannot hide the line behind it
        patch = Style("", fill=WHITE, text=style.text, size=style.size)
        name, size = f"{edge.tail}_{edge.head}", edge.label_size + (1 + 3j)
        _add_node(graph, Node(name, edge.label, "cell", size, (patch,), place))
    graph.edge(edge.tail, edge.head, **attributes)


def _spline(controls: list[complex]) -> str:
    """The curve is cut short for the arrowhead, by de Casteljau's construction."""
    samples = 100
    clear = np.flatnonzero(abs(bezier(controls, samples) - controls[-1]) >= ARROWHEAD)
    piece, step = divmod(int(clear.max(initial=1)), samples)
    *earlier, a, b, c, d = controls[: 3 * piece + 4]
    t = step / (samples - 1)
    ab, bc, cd = a + t * (b - a), b + t * (c - b), c + t * (d - c)
    abc, bcd = ab + t * (bc - ab), bc + t * (cd - bc)
    shaft = [*earlier, a, ab, abc, abc + t * (bcd - abc)]
    return " ".join([f"e,{_position(controls[-1])}", *map(_position, shaft)])


def _text(label: Label) -> str:
    return str(graphviz.nohtml("\\n".join(map(literal, label.plain.split("\n")))))


def _sides(size: complex) -> dict[str, str]:
    return {"width": f"{size.real / 72:.4f}", "height": f"{size.imag / 72:.4f}"}


def _position(point: complex) -> str:
    return f"{point.real:.2f},{point.imag:.2f}"
