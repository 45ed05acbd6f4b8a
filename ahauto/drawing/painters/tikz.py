"""A placed scene as one `tikzpicture` that a person can edit."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from ahauto.drawing.layout.routing import LOOP_LOOSENESS, LOOP_SPREAD
from ahauto.drawing.scene import (
    LINE_SPACING,
    START_ARROW,
    Edge,
    Frame,
    Node,
    Scene,
    Style,
    bezier,
)
from ahauto.drawing.style import INK
from ahauto.errors import LimitError
from ahauto.limits import MAX_TIKZ_CELLS

_PREAMBLE = r"\usepackage{tikz} \usetikzlibrary{automata, arrows.meta}"
_START_SIDES = {-1: "left", 1: "right", 1j: "above", -1j: "below"}
_COLOUR_NAMES = {INK: "black", "#ffffff": "white"}
_CELLS_IN_A_PATH = 40  # TikZ is quadratic in the length of a path


def as_tikz(scene: Scene, frame: Frame, scale: float, standalone: bool) -> str:
    lines = [*_opening(scene, frame, scale), *_body(scene, frame), r"\end{tikzpicture}"]
    if standalone:
        size = frame.size * scale + (1 + 1j)
        paper = f"paperwidth={size.real:.2f}bp, paperheight={size.imag:.2f}bp, margin=0.4bp"
        opening = [r"\documentclass{article}", rf"\usepackage[{paper}]{{geometry}}", _PREAMBLE]
        opening += [r"\pagestyle{empty}", r"\begin{document}", r"\noindent"]
        lines = [*opening, *lines, r"\end{document}"]
    return "".join(f"{line}\n" for line in [f"% Needs {_PREAMBLE}", *lines])


def _opening(scene: Scene, frame: Frame, scale: float) -> Iterator[str]:
    things: list[Node | Edge] = [*scene.nodes, *scene.edges, frame.caption]
    yield r"\begin{tikzpicture}["
    yield f"  scale={scale:g}, transform shape, x=1bp, y=1bp,"
    yield f"  >={{Stealth[length={5 * scale:.1f}pt 2.5]}},"
    yield "  every node/.style={inner sep=0pt, outer sep=0pt, align=center},"
    if scene.edges:
        yield f"  initial text={{}}, initial distance={START_ARROW}pt,"
        loop = f"out=#1+{LOOP_SPREAD}, in=#1-{LOOP_SPREAD}, looseness={LOOP_LOOSENESS}"
        yield f"  loop at/.style={{{loop}}},"
    if any(edge.label_on_line for edge in scene.edges):
        yield "  on line/.style={fill=white, inner sep=1pt},"
    for style in dict.fromkeys(style for thing in things for style in thing.styles):
        yield f"  {style.name}/.style={{{', '.join(_keys(style, scale))}}},"
    yield "]"


def _keys(style: Style, scale: float) -> Iterator[str]:
    for key, colour in (("draw", style.line), ("fill", style.fill), ("text", style.text)):
        if colour:
            mixed = "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(colour[1:]))
            yield f"{key}={_COLOUR_NAMES.get(colour, mixed)}"
    if style.pen:
        yield f"line width={style.pen * scale:.2f}pt"
    if size := style.tex_size or style.size:
        yield rf"font=\fontsize{{{size:g}}}{{{(style.size or size) * LINE_SPACING:g}}}\selectfont"
    if style.dashed:
        yield "dashed"


def _body(scene: Scene, frame: Frame) -> Iterator[str]:
    yield rf"\useasboundingbox {_at(frame.corner)} rectangle +{_at(frame.size)};"
    blank = [node for node in scene.nodes if _is_blank_cell(node)]
    if sum(1 if _is_blank_cell(x) else 8 for x in scene.nodes) > MAX_TIKZ_CELLS:
        raise LimitError("so many cells would exhaust TeX's memory, unlike a .pdf")
    for names, cells in groupby(sorted(blank, key=_names), _names):
        boxes = [f"{_at(x.point - x.size / 2)} rectangle +{_at(x.size)}" for x in cells]
        for first in range(0, len(boxes), _CELLS_IN_A_PATH):
            yield rf"\path[{names}] {' '.join(boxes[first : first + _CELLS_IN_A_PATH])};"
    yield from (_node(node) for node in scene.nodes if not _is_blank_cell(node))
    yield from map(_edge, scene.edges)
    # After all the lines, so that none is drawn over a label.
    yield from (_patch(edge) for edge in scene.edges if edge.label_on_line and edge.label.plain)
    yield _node(frame.caption)


def _is_blank_cell(node: Node) -> bool:
    return node.shape == "cell" and not node.label.plain and not any(x.line for x in node.styles)


def _names(thing: Node | Edge) -> str:
    return ", ".join(style.name for style in thing.styles)


def _node(node: Node) -> str:
    width, height = f"{node.size.real:.1f}bp", f"{node.size.imag:.1f}bp"
    keys = [_names(node)]
    if node.shape == "circle":
        keys = ["state", *keys, f"minimum size={width}"]
    elif node.shape != "text":
        keys += ["rounded corners=2pt"] * (node.shape == "box")
        keys += [f"minimum width={width}", f"minimum height={height}"]
    keys += ["accepting"] * node.double
    if node.start:
        keys.append(f"initial {_START_SIDES[node.start]}")
        keys += [f"initial text={{${node.start_weight}$}}"] if node.start_weight else []
    place = f"({_named(node.name)}) at {_at(node.point)}"
    return rf"\node[{', '.join(keys)}] {place} {{{node.label.tex}}};"


def _edge(edge: Edge) -> str:
    assert edge.route
    controls, label, bend, along = edge.route
    tail, head = f"({_named(edge.tail)})", f"({_named(edge.head)})"
    is_beside = edge.label.plain and not edge.label_on_line
    if bend is None:
        curve = _curve(map(_at, controls[1:]))
        text = f" node at {_at(label)} {{{edge.label.tex}}}" if is_beside else ""
        return rf"\path[->, {_names(edge)}] {_at(controls[0])}{curve}{text}; % {tail} to {head}"
    shape = f"bend {'left' if bend > 0 else 'right'}={abs(bend):g}" * bool(bend)
    shape = f"loop at={bend:g}" if edge.tail == edge.head else shape
    text = ""
    if is_beside:
        shift = label - bezier(controls, 101)[round(100 * along)]
        text = f" node[pos={along:.2f}, shift={{{_at(shift)}}}] {{{edge.label.tex}}}"
    return rf"\path[->, {_names(edge)}] {tail} to{f'[{shape}]' * bool(shape)}{text} {head};"


def _curve(points: Iterable[str]) -> str:
    triples = zip(*[iter(points)] * 3, strict=True)
    return "".join(f" .. controls {one} and {other} .. {end}" for one, other, end in triples)


def _patch(edge: Edge) -> str:
    assert edge.route
    place = _at(edge.route.label)
    return rf"\node[{_names(edge)}, draw=none, on line] at {place} {{{edge.label.tex}}};"


def _named(name: str) -> str:
    return f"q{name}" if name.isdigit() else name


def _at(point: complex) -> str:
    return f"({round(point.real, 2) + 0:g},{round(point.imag, 2) + 0:g})"
