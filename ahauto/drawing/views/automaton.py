"""The state diagram of a DFAO.

Past a few dozen edges, arrows make a tangle. Then only a spanning tree is drawn with arrows, and
each state lists its other edges as text.
"""

import re
import textwrap
from collections import defaultdict
from copy import deepcopy
from typing import Literal

import numpy as np

from ahauto.automata.table import Table
from ahauto.automata.words import word_of
from ahauto.drawing.layout.placement import placements
from ahauto.drawing.layout.routing import route_edges
from ahauto.drawing.page_size import DEFAULT_WIDTH, Page
from ahauto.drawing.scene import (
    NORMAL,
    SMALL,
    Edge,
    Label,
    Node,
    Scene,
    Style,
    maths,
    sentence,
    text_size,
)
from ahauto.drawing.style import INK, MUTED, RUN, reading_order, run_caption, value_styles
from ahauto.drawing.views.excerpt import LEGIBLE_EDGES, Edges, Excerpt

_STATE = Style("vertex", line=INK, pen=0.8, size=NORMAL)
_LISTING = Style("listing", line=INK, pen=0.8, size=SMALL)
_CUT_OFF = Style("cut off", dashed=True)
_ARROW = Style("move", line=INK, text=INK, pen=0.8, size=NORMAL)
_ASIDE = Style("aside", line=MUTED)

_SPACINGS = (1, 1.2, 1.45)  # each is tried only if the one before leaves an overlap


def automaton_scene(
    table: Table,
    title: str,
    name: str,
    trace: int | None = None,
    depth: int | None = None,
    room: complex | None = None,
) -> Scene:
    """`title` is prose about NAME. Only a scene in which every edge is an arrow comes placed."""
    word = None if trace is None else word_of(trace, table.base, table.order)
    excerpt = Excerpt(table, word, depth)
    heading = f"{title}: {table.states:,} states, {reading_order(table.base, table.order)}."
    if depth is not None:
        heading += f" Shown: the edges of the first {depth} digit{'s' * (depth != 1)}."
    elif excerpt.run_only:
        heading += f" Shown: one run{' and its neighbours' * (excerpt.edges != excerpt.run)}."
    caption = [sentence(heading, name)]
    if trace is not None and word is not None:
        caption.append(run_caption(trace, word, table.read(word)))

    def scene(arrows: Edges, is_round: bool) -> Scene:
        states = _states(excerpt, arrows, is_round)
        return Scene([*caption, _legend(excerpt, arrows)], states, _arrows(excerpt, arrows))

    if len(excerpt.edges) <= LEGIBLE_EDGES:
        width = (room or Page(DEFAULT_WIDTH).room).real
        if placed := _without_overlaps(scene(excerpt.edges, True), width):
            return placed
    return scene(excerpt.backbone(), False)


def _without_overlaps(scene: Scene, width: float) -> Scene | None:
    numbers = {node.name: number for number, node in enumerate(scene.nodes)}
    pairs = [(numbers[edge.tail], numbers[edge.head]) for edge in scene.edges]
    longest = max((text_size(edge.label.plain, NORMAL).real for edge in scene.edges), default=0)
    unit = scene.nodes[0].size.real + max(40, longest + 16)
    best = placements(len(numbers), tuple(pairs), max(2, (width - 90) / unit))[:2]
    for spacing in _SPACINGS:
        for points in best:
            trial = deepcopy(scene)
            for node, point in zip(trial.nodes, points.tolist(), strict=True):
                node.point = point * unit * spacing
            if not route_edges(trial.nodes, trial.edges):
                return trial
    return None


def _legend(excerpt: Excerpt, arrows: Edges) -> list[Label]:
    notes = ["A state is labelled state/output."]
    if arrows != excerpt.edges:
        notes.append("Edges with no arrow are listed in it as digits$→$state.")
    if excerpt.zero in excerpt.states:
        notes.append(f"Other edges into the zero state ({excerpt.zero}) are hidden.")
    elif excerpt.zero is not None:
        notes.append(f"The zero state ({excerpt.zero}) is hidden, with every edge into it.")
    if excerpt.cut_off():
        notes.append("Dashed states have edges that are not shown.")
    return sentence(" ".join(notes))


def _states(excerpt: Excerpt, arrows: Edges, is_round: bool) -> list[Node]:
    outputs, cut_off, on_run = excerpt.table.outputs, excerpt.cut_off(), set(excerpt.path)
    colours, listed = value_styles(np.unique(outputs).tolist()), defaultdict(list)
    for (state, target), digits in excerpt.edges.items():
        if (state, target) not in arrows:
            listed[state].append(f"{digits}→{target}")
    nodes = []
    for state in excerpt.states:
        rest = textwrap.wrap("  ".join(sorted(listed[state], key=_least_digit)), 16)
        label = maths("\n".join([f"{state}/{outputs[state]}", *rest]))
        styles: tuple[Style, ...] = (_STATE if is_round else _LISTING, colours[int(outputs[state])])
        styles += (_CUT_OFF,) * (state in cut_off) + (RUN,) * (state in on_run)
        is_last = excerpt.path[-1:] == [state]
        size = text_size(label.plain, styles[0].size or 0) + (8 + 3j) + (8 + 8j) * is_last
        shape: Literal["circle", "box"] = "circle" if is_round else "box"
        nodes.append(Node(str(state), label, shape, size, styles, double=is_last))
    if is_round:
        diameter = max(30, *(node.size.real - 8 * node.double for node in nodes))
        for node in nodes:
            node.size = (diameter + 6 * node.double) * (1 + 1j)
    nodes[0].start = -1
    return nodes


def _arrows(excerpt: Excerpt, arrows: Edges) -> list[Edge]:
    edges = []
    for (state, target), digits in sorted(arrows.items()):
        styles = (_ARROW, RUN if (state, target) in excerpt.run else _ASIDE)[
            : 1 + bool(excerpt.path)
        ]
        lines = textwrap.wrap(digits.replace(",", ", "), 18)
        edges.append(
            Edge(str(state), str(target), maths("\n".join(lines).replace(" ", "")), styles)
        )
    return edges


def _least_digit(label: str) -> int:
    return int(re.split(r"\D", label)[0])
