"""A scene as a Graphviz graph. Graphviz only paints one that is placed, and lays out any other."""

import json
from typing import Any

import graphviz
import numpy as np

from ahauto.drawing.render import render
from ahauto.drawing.scene import (
    SMALL,
    START_ARROW,
    Edge,
    Frame,
    Label,
    Node,
    Route,
    Scene,
    Style,
    merged,
    text_size,
    wrapped,
)
from ahauto.drawing.style import INK
from ahauto.formats.dot import literal

_FONT = "Helvetica"
_ARROW = 7
_SECOND_RING = {True: 8 + 8j, False: 8 + 4j}  # Graphviz draws it outside; a box has less to spare
_LIFT = 1j  # Graphviz sets digits above the middle of their box
_SHAPES = {"circle": "circle", "box": "box", "cell": "box", "text": "none"}


def as_graph(scene: Scene, frame: Frame | None = None, scale: float | None = None) -> Any:
    """`frame` is None for a scene that is not placed."""
    graph = graphviz.Digraph(
        graph_attr={"fontname": _FONT},
        node_attr={"fontname": _FONT, "fixedsize": "true", "style": "filled"},
        edge_attr={"fontname": _FONT, "arrowsize": f"{_ARROW / 10}"},
    )
    if frame:
        graph.graph_attr.update(layout="nop2", outputorder="edgesfirst", pad="0", margin="0")
        graph.node(
            "frame",
            "",
            pos=_position(frame.corner + frame.size / 2),
            **_sides(frame.size),
            shape="box",
            style="invis",
        )
        _add_node(graph, frame.caption, True)
        if scale:
            size = frame.size * scale / 72
            graph.graph_attr.update(size=f"{size.real:.4f},{size.imag:.4f}")
    else:
        graph.graph_attr.update(rankdir="LR", nodesep="0.08", ranksep="0.3", mclimit="8")
        graph.graph_attr.update(label=_text(wrapped(scene.caption, 700)), fontsize=str(SMALL))
    for node in scene.nodes:
        _add_node(graph, node, frame is not None)
    for edge in scene.edges:
        _add_edge(graph, edge)
        if edge.route and edge.label_on_line and edge.label.plain:
            # A node, because an edge's own label cannot hide the line behind it.
            style = merged(edge.styles)
            patch = Style("", "#ffffff", "#ffffff", style.text, 0, style.size)
            size = text_size(edge.label.plain, style.size or SMALL) + 1 - 2j
            name = f"{edge.tail}_{edge.head}"
            _add_node(graph, Node(name, edge.label, "box", size, (patch,), edge.route.label), True)
    return graph


def place_by_dot(scene: Scene) -> None:
    laid_out = json.loads(render(as_graph(scene), "json0"), strict=False)
    found = {each["name"]: each for each in laid_out["objects"]}
    for node in scene.nodes:
        node.point = _point(found[node.name]["pos"])
    edges = {(each["tail"], each["head"]): each for each in laid_out["edges"]}
    for edge in scene.edges:
        drawn = edges[found[edge.tail]["_gvid"], found[edge.head]["_gvid"]]
        tip, *controls = map(_point, drawn["pos"].split())
        edge.route = Route([*controls[:-1], tip], _point(drawn["lp"]))


def _add_node(graph: Any, node: Node, is_placed: bool) -> None:
    style = merged(node.styles)
    inner = node.size - _SECOND_RING[node.shape == "circle"] * node.double
    looks = ["filled"] * bool(style.fill) + ["rounded"] * (node.shape == "box")
    attributes = {
        "shape": _SHAPES[node.shape],
        "style": ",".join([*looks, "dashed" if style.dashed else "solid"]),
        "fillcolor": style.fill,
        "color": style.line,
        "penwidth": f"{style.pen or 1:g}" if style.line and style.pen != 0 else "0",
        "peripheries": "2" if node.double else None,
        "pos": _position(node.point) if is_placed else None,
    }
    if node.label.plain:
        attributes |= {"fontcolor": style.text, "fontsize": f"{style.size:g}"}
    graph.node(node.name, _text(node.label), **_sides(inner), **attributes)
    if node.start:
        tip = node.point + node.start * node.size.real / 2
        tail, name = (
            tip + node.start * START_ARROW,
            "start" if node.name == "0" else f"{node.name}_start",
        )
        width = 7 * len(node.start_weight)
        origin = Node(
            name,
            Label(node.start_weight, ""),
            "text",
            complex(width, 1),
            (Style("", text=INK, size=SMALL),),
        )
        origin.point = tail + node.start * width / 2
        _add_node(graph, origin, is_placed)
        spline = _spline([tail, tail, (tail + tip) / 2, tip]) if is_placed else None
        graph.edge(name, node.name, color=INK, pos=spline)


def _add_edge(graph: Any, edge: Edge) -> None:
    style, route = merged(edge.styles), edge.route
    attributes = {"color": style.line, "penwidth": f"{style.pen or 1:g}"}
    if route:
        attributes["pos"] = _spline(route.controls)
    if not edge.label_on_line:
        attributes |= {"label": _text(edge.label), "fontcolor": style.text}
        attributes |= {
            "fontsize": f"{style.size:g}",
            "lp": route and _position(route.label - _LIFT),
        }
    graph.edge(edge.tail, edge.head, **attributes)


def _spline(controls: list[complex]) -> str:
    """The last piece is cut short for the arrowhead, by de Casteljau's construction."""
    *earlier, a, b, c, d = controls
    for t in np.linspace(1, 0.05, 200):
        ab, bc, cd = a + t * (b - a), b + t * (c - b), c + t * (d - c)
        abc, bcd = ab + t * (bc - ab), bc + t * (cd - bc)
        if abs((end := abc + t * (bcd - abc)) - d) >= _ARROW:
            break
    return " ".join([f"e,{_position(d)}", *map(_position, [*earlier, a, ab, abc, end])])


def _text(label: Label) -> str:
    return str(graphviz.nohtml("\\n".join(map(literal, label.plain.split("\n")))))


def _sides(size: complex) -> dict[str, str]:
    return {"width": f"{size.real / 72:.4f}", "height": f"{size.imag / 72:.4f}"}


def _position(point: complex) -> str:
    return f"{point.real:.2f},{point.imag:.2f}"


def _point(text: str) -> complex:
    return complex(*map(float, text.removeprefix("e,").split(",")))
