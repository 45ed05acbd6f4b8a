"""A scene as one `tikzpicture` that a person can edit."""

from collections.abc import Iterable, Iterator

from ahauto.drawing.layout.curves import LOOP_LOOSENESS, LOOP_SPREAD
from ahauto.drawing.scene import START_ARROW, Edge, Grid, Node, Scene, Style, bezier
from ahauto.drawing.style import BLACK, INK, WHITE
from ahauto.drawing.text import LINE_SPACING, SMALL
from ahauto.errors import LimitError
from ahauto.formats.tex import offered_caption

_PREAMBLE = r"\usepackage{tikz} \usetikzlibrary{automata, arrows.meta}"
_START_SIDES = {-1: "left", 1: "right", 1j: "above", -1j: "below"}
_COLOUR_NAMES = {INK: "black", BLACK: "black", WHITE: "white"}
_RUNS_IN_A_LINE = 8
_LONGEST_SIDE = 16_000  # points, before scaling

# TeX's own rules take a tenth of the memory of TikZ's rectangles, and far less time.
_GRID_MACROS = (
    r"% \cells moves #1 cells to the right, and fills #3 cells of row #2, counted from the bottom.",
    r"\def\cells#1,#2,#3;{\kern#1\side",
    r"  \vrule width#3\side height\dimexpr#2\side+\side\relax depth-#2\side}",
    r"% \term moves likewise, and writes #3 in one cell.",
    r"\def\term#1,#2,#3;{\kern#1\side",
    r"  \raise\dimexpr#2\side+.5\side-3.2pt\relax\hbox to\side{\hss$#3$\hss}}",
)
_SMALL_TYPE = rf"\fontsize{{{SMALL}}}{{{SMALL}}}\selectfont"


def as_tikz(scene: Scene, size: complex, scale: float, standalone: bool) -> str:
    """The scene lies between the origin and `size`. Its caption is offered in a comment."""
    if max(size.real, size.imag) > _LONGEST_SIDE:
        raise LimitError("it is larger than TeX can measure, unlike a .pdf")
    lines = [*_opening(scene, scale), *_body(scene, size), r"\end{tikzpicture}%"]
    if standalone:
        sheet = size * scale + (1 + 1j)
        paper = f"paperwidth={sheet.real:.2f}bp, paperheight={sheet.imag:.2f}bp, margin=0.4bp"
        opening = [r"\documentclass{article}", rf"\usepackage[{paper}]{{geometry}}", _PREAMBLE]
        lines = [*opening, r"\pagestyle{empty}", r"\begin{document}", *lines, r"\end{document}"]
    offer = offered_caption([word.tex for word in scene.caption]) if scene.caption else []
    return "".join(f"{line}\n" for line in [f"% Needs {_PREAMBLE}", *offer, *lines])


def _opening(scene: Scene, scale: float) -> Iterator[str]:
    things: list[Node | Edge] = [*scene.nodes, *scene.edges]
    yield r"\noindent\begin{tikzpicture}["
    yield f"  scale={scale:g}, transform shape, x=1bp, y=1bp,"
    yield f"  >={{Stealth[length={4.5 * scale:.1f}pt 2.5]}},"
    yield "  every node/.style={inner sep=0pt, outer sep=0pt, align=center},"
    if scene.grid:
        yield "  layer/.style={anchor=base west, align=none, overlay},"
    else:
        yield f"  initial text={{}}, initial distance={START_ARROW}pt,"
        yield f"  accepting/.style={{double, double distance={1.5 * scale:.1f}pt}},"
        loop = f"out=#1+{LOOP_SPREAD}, in=#1-{LOOP_SPREAD}, looseness={LOOP_LOOSENESS}"
        yield f"  loop at/.style={{{loop}}},"
    if any(edge.label_on_line for edge in scene.edges):
        yield "  on line/.style={fill=white, inner xsep=1pt, inner ysep=2pt},"
    for style in dict.fromkeys(style for thing in things for style in thing.styles):
        yield f"  {style.name}/.style={{{', '.join(_keys(style, scale))}}},"
    yield "]"


def _keys(style: Style, scale: float) -> Iterator[str]:
    for key, colour in (("draw", style.line), ("fill", style.fill), ("text", style.text)):
        if colour:
            yield f"{key}={_colour(colour)}"
    if style.pen:
        yield f"line width={style.pen * scale:.2f}pt"
    if size := style.tex_size or style.size:
        yield rf"font=\fontsize{{{size:g}}}{{{(style.size or size) * LINE_SPACING:g}}}\selectfont"
    if style.dashed:
        yield "dashed"


def _colour(colour: str) -> str:
    mixed = "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(colour[1:]))
    return _COLOUR_NAMES.get(colour, mixed)


def _body(scene: Scene, size: complex) -> Iterator[str]:
    yield rf"\useasboundingbox (0,0) rectangle {_at(size)};"
    if scene.grid:
        yield from _grid(scene.grid)
    yield from map(_node, scene.nodes)
    yield from map(_edge, scene.edges)
    # After all the lines, so that none is drawn over a label.
    yield from (_patch(edge) for edge in scene.edges if edge.label_on_line and edge.label.plain)


def _grid(grid: Grid) -> Iterator[str]:
    """One layer for the cells of each colour, and one for their numbers."""
    yield rf"\def\side{{\dimexpr{grid.side:.4f}bp\relax}}"
    yield from _GRID_MACROS
    for style, runs in grid.runs().items():
        ends = [0, *(column + length for _, column, length, _ in runs)]
        steps = [(run[1] - end, *run) for run, end in zip(runs, ends, strict=False)]
        if style.fill and style.fill != WHITE:
            cells = [rf"\cells{skip},{row},{length};" for skip, row, _, length, _ in steps]
            yield from _layer(grid, f"text={_colour(style.fill)}", cells)
        if style.text and grid.is_numbered:
            terms = [rf"\term{skip},{row},{value};" for skip, row, _, _, value in steps]
            yield from _layer(grid, f"text={_colour(style.text)}, font={_SMALL_TYPE}", terms)


def _layer(grid: Grid, keys: str, parts: list[str]) -> Iterator[str]:
    yield rf"\node[layer, {keys}] at {_at(grid.corner)} {{%"
    for first in range(0, len(parts), _RUNS_IN_A_LINE):
        yield "".join(parts[first : first + _RUNS_IN_A_LINE]) + "%"
    yield "};"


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
        weight = f"initial text={{{_SMALL_TYPE}${node.start_weight}$}}"
        keys += [weight] * bool(node.start_weight)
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
