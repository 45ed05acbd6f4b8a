"""A linear representation as a weighted automaton, with one panel a digit.

All digits in one diagram are a tangle from p = 5 on; one digit's edges run nearly parallel.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ahauto.automata.field import Array, multiply
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.words import Order, word_of
from ahauto.drawing.layout import panels as layout
from ahauto.drawing.layout.routing import route_edges
from ahauto.drawing.page_size import Page
from ahauto.drawing.scene import (
    NORMAL,
    SMALL,
    Edge,
    Label,
    Node,
    Route,
    Scene,
    Style,
    frame_of,
    maths,
    sentence,
)
from ahauto.drawing.style import FAINT, INK, RUN, reading_order, run_caption
from ahauto.errors import LimitError
from ahauto.limits import MAX_LINEAR_VIEW_PRIME, MAX_PANEL_EDGES
from ahauto.sequences import cartier
from ahauto.sources import Source

_DIAMETER = 35
_WHOLE_PANEL_PRIME = 7
_WHOLE_PANEL_DIMENSION = 6
_FAN_WIDTH = 840
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

_COORDINATE = Style("basis", line=INK, text=INK, pen=0.8, size=NORMAL, tex_size=14.4)
_PANEL = Style("panel", line=FAINT, pen=1)
_HEADING = Style("heading", text=INK, size=NORMAL)
_FILLS = ("#e8dcf0", "#c5e3b8", "#dbe7f6", "#fadc5a")
_INKS = ("#74399a", "#226428", "#244f8c", "#7d5600")


class _Subject(NamedTuple):
    title: str
    form: LinearRepresentation
    labels: list[Label]
    kinds: list[int]
    """Each has a fill, and an ink for the edges that leave it."""
    points: Callable[[layout.Spacing], list[complex]] | None
    """None if a panel with each coordinate once would be a tangle."""


def linear_scene(
    source: Source, order: Order | None, trace: int | None, page: Page | None
) -> Scene:
    if source.base > MAX_LINEAR_VIEW_PRIME:
        raise LimitError(f"it has a panel a digit, up to base {MAX_LINEAR_VIEW_PRIME}")
    form, basis = source.display(order)
    subject = _cartier_subject(form, basis) if basis else _numbered_subject(form)
    if np.count_nonzero(form.matrices, axis=(1, 2)).max() > MAX_PANEL_EDGES:
        raise LimitError(f"more than {MAX_PANEL_EDGES} edges a digit are too many to lay out")
    word = [] if trace is None else word_of(trace, form.base, form.order)
    legend = (
        f"{subject.title}: {reading_order(form.base, form.order)}. A term is the sum, over all "
        "paths from a start arrow to a double border, of the product of the weights. An edge with "
        "no number has weight 1."
    )
    run = [] if trace is None else [run_caption(trace, word, form.read(word))]
    painter = _Panels(subject, _active_rows(form, word))
    if subject.points:
        for spacing in (layout.ROOMY, layout.COMPACT):
            scene = Scene([sentence(legend, source.name), *run])
            if painter.whole(scene, subject.points(spacing), page):
                return scene
    scene = Scene([sentence(f"{legend} Nodes with one name are one state.", source.name), *run])
    painter.fanned(scene, page.room.real if page else _FAN_WIDTH)
    return scene


def _cartier_subject(form: LinearRepresentation, basis: list[cartier.Element]) -> _Subject:
    p = form.base

    def points(spacing: layout.Spacing) -> list[complex]:
        return [layout.cartier_point(each, p, spacing) for each in basis]

    return _Subject(
        f"The Cartier form of $W$ modulo {p}",
        form,
        list(map(_cartier_label, basis)),
        [layout.cartier_row(each, p) for each in basis],
        points if p <= _WHOLE_PANEL_PRIME else None,
    )


def _cartier_label(element: cartier.Element) -> Label:
    series, power = element
    if power < 0:  # as a fraction its parts would be too small
        return Label(f"{series}/q", rf"\fontsize{{10}}{{10}}\selectfont${series}\!/\!q$")
    if power == 0:
        return maths("1" if series == "q" else series)
    plain = "q" + str(power).translate(_SUPERSCRIPTS) * (power > 1)
    tex = "q" + f"^{{{power}}}" * (power > 1)
    return Label(plain, f"${tex}$") if series == "q" else Label(f"D·{plain}", f"$D{tex}$")


def _numbered_subject(form: LinearRepresentation) -> _Subject:
    if not (size := form.dimension):
        raise LimitError("the zero sequence has an empty linear representation")
    return _Subject(
        f"The minimal linear representation of NAME modulo {form.modulus}",
        form,
        [Label(f"e{each}", f"$e_{{{each}}}$") for each in range(size)],
        [each % len(_FILLS) for each in range(size)],
        (lambda spacing: layout.ring_points(size, spacing))
        if size <= _WHOLE_PANEL_DIMENSION
        else None,
    )


def _active_rows(form: LinearRepresentation, word: list[int]) -> Array:
    """For each digit, the coordinates that carry weight at some moment when it is read."""
    active, row = np.zeros((form.base, form.dimension), bool), form.left[None]
    for digit in word:
        active[digit] |= row[0] != 0
        row = multiply(row, form.matrices[digit], form.modulus)
    return active


class _Panels(NamedTuple):
    subject: _Subject
    active: Array

    def whole(self, scene: Scene, points: list[complex], page: Page | None) -> bool:
        """A grid of panels, each with every coordinate once. False if the page cannot hold it."""
        form, places = self.subject.form, np.array(points)
        corner = complex(places.real.min() - 42, places.imag.max() + 42)
        size = complex(np.ptp(places.real) + 82, np.ptp(places.imag) + 70)
        across = max(1, round(math.sqrt(form.base * size.imag / size.real) + 0.3))
        if page:
            across = max(1, int((page.room.real - 8) // size.real))
            if not page.holds(complex(size.real, -(-form.base // across) * size.imag)):
                return False
        for digit, matrix in enumerate(form.matrices):
            row, column = divmod(digit, across)
            origin = complex(column * size.real, -row * size.imag)
            panel = layout.whole_panel(matrix, (places - corner + origin).tolist())
            nodes, edges = self._nodes(digit, panel, False), self._edges(digit, panel)
            route_edges(nodes, edges, start_is_fixed=True)
            scene.nodes += [
                *_border(digit, origin, size, origin + 26 - size.imag * 1j + 15j),
                *nodes,
            ]
            scene.edges += edges
        return not page or page.holds(frame_of(scene, page.room).size)

    def fanned(self, scene: Scene, width: float) -> None:
        top, gutter = 0.0, 46
        for digit, matrix in enumerate(self.subject.form.matrices):
            panel = layout.fanned_panel(matrix, self.subject.form.left, width - gutter - 12)
            origin = complex(gutter + layout.FAN_NODE.real / 2, top - 16)
            height = 32 - min((point.imag for point in panel.points), default=0)
            panel = panel._replace(points=[point + origin for point in panel.points])
            edges = self._edges(digit, panel)
            for edge, (hub, leaf) in zip(edges, panel.edges, strict=True):
                rim = 1j * layout.FAN_NODE.imag / 2
                start, end = panel.points[hub] - rim, panel.points[leaf] + rim
                knee = complex(end.real, start.imag - 2)
                controls = [start, (start + knee) / 2, knee, end]
                edge.route = Route(controls, end + 13j + 3 + 3 * len(edge.label.plain))
                edge.label_on_line = False
            size = complex(width - 10, height)
            scene.nodes += _border(digit, 1j * top, size, 24 + 1j * (top - height + 16))
            scene.nodes += self._nodes(digit, panel, True)
            scene.edges += edges
            top -= height

    def _nodes(self, digit: int, panel: layout.Panel, is_fan: bool) -> list[Node]:
        form, nodes = self.subject.form, []
        hubs = {hub for hub, _ in panel.edges}
        for place, (coordinate, point) in enumerate(
            zip(panel.coordinates, panel.points, strict=True)
        ):
            first, last = int(form.left[coordinate]), int(form.right[coordinate])
            label, kind = self.subject.labels[coordinate], self.subject.kinds[coordinate]
            if last > 1:
                small = rf"\fontsize{{10}}{{10}}\selectfont${{\times}}{last}$"
                label = Label(f"{label.plain}×{last}", f"{label.tex}{small}")
            styles = (_COORDINATE, Style(f"kind {kind}", fill=_FILLS[kind]))
            size = layout.FAN_NODE if is_fan else _DIAMETER * (1 + 1j)
            node = Node(
                f"d{digit}_{place}", label, "box" if is_fan else "circle", size, styles, point
            )
            node.double = bool(last)
            if first and (not is_fan or place in hubs):
                node.start, node.start_weight = -1, str(first) * (first > 1)
            nodes.append(node)
        return nodes

    def _edges(self, digit: int, panel: layout.Panel) -> list[Edge]:
        edges = []
        for tail, head in panel.edges:
            source, target = panel.coordinates[tail], panel.coordinates[head]
            weight, kind = (
                self.subject.form.matrices[digit, source, target],
                self.subject.kinds[source],
            )
            ink = Style(
                f"from kind {kind}", line=_INKS[kind], text=_INKS[kind], pen=0.8, size=SMALL
            )
            styles = (ink, RUN) if self.active[digit, source] else (ink,)
            label = maths("" if weight == 1 else str(weight))
            edges.append(Edge(f"d{digit}_{tail}", f"d{digit}_{head}", label, styles, None, True))
        return edges


def _border(digit: int, corner: complex, size: complex, heading: complex) -> Iterator[Node]:
    """`corner` is at the top left."""
    middle = corner + size.conjugate() / 2
    yield Node(f"panel{digit}", maths(""), "box", size - (4 + 4j), (_PANEL,), middle)
    label = Label(f"digit {digit}", f"digit ${digit}$")
    yield Node(f"digit{digit}", label, "text", 44 + 14j, (_HEADING,), heading)
