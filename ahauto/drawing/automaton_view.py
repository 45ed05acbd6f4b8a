"""The state diagram of a DFAO.

Past a few dozen edges, arrows make a tangle. Then only a spanning tree is drawn with arrows, and
each state lists its other edges as text.
"""

import re
import textwrap
from collections import defaultdict
from typing import Any

import numpy as np

from ahauto.automata.table import Table
from ahauto.automata.words import word_of
from ahauto.drawing.excerpt import LEGIBLE_EDGES, Edges, Excerpt
from ahauto.drawing.style import ACCENT, INK, MUTED, new_graph, palette, reading_order, run_caption

# An edge and its label share a colour, which shows what belongs together where edges cross.
_DIGIT_INKS = ("#5c6472", "#1f66b8", "#b35900", "#1d7a4c", "#8a4fae", "#a8325e", "#6b6b00")


def automaton_graph(
    table: Table, name: str, trace: int | None = None, depth: int | None = None
) -> Any:
    word = None if trace is None else word_of(trace, table.base, table.order)
    excerpt = Excerpt(table, word, depth)
    arrows = excerpt.edges if len(excerpt.edges) <= LEGIBLE_EDGES else excerpt.backbone()

    caption = [f"{name}: {table.states:,} states, {reading_order(table.base, table.order)}."]
    if depth is not None:
        caption[0] += f" Shown: the edges of the first {depth} digit{'s' * (depth != 1)}."
    elif excerpt.run_only:
        caption[0] += f" Shown: one run{' and its neighbours' * (excerpt.edges != excerpt.run)}."
    if trace is not None and word is not None:
        caption.append(run_caption(trace, word, table.read(word)))
    caption.append(_legend(excerpt, arrows))

    graph = new_graph(caption, rankdir="LR", nodesep="0.2", ranksep="0.55", mclimit="8")
    graph.node_attr.update(
        shape="ellipse", fontsize="13", margin="0.04", width="0.6", height="0.42"
    )
    if arrows != excerpt.edges:
        graph.graph_attr.update(nodesep="0.08")
        graph.node_attr.update(shape="box", margin="0.08,0.03", height="0.3")
    graph.edge_attr.update(fontsize="13")
    graph.node("start", "", shape="none", width="0.01", height="0.01")
    graph.edge("start", "0", color=INK, penwidth="1.5")
    _add_states(graph, excerpt, arrows)
    for edge, label in sorted(arrows.items()):
        ink = MUTED if excerpt.path else _DIGIT_INKS[_least_digit(label) % len(_DIGIT_INKS)]
        look = {"color": ink, "fontcolor": ink}
        if edge in excerpt.run:
            look = {"color": ACCENT, "fontcolor": ACCENT, "penwidth": "2.6", "weight": "8"}
        graph.edge(*map(str, edge), "\\n".join(textwrap.wrap(label, 30)), **look)
    return graph


def _legend(excerpt: Excerpt, arrows: Edges) -> str:
    notes = ["A state is labelled state/output."]
    if arrows != excerpt.edges:
        notes.append("Edges with no arrow are listed in it as digits→state.")
    if excerpt.zero in excerpt.states:
        notes.append(f"Other edges into the zero state ({excerpt.zero}) are hidden.")
    elif excerpt.zero is not None:
        notes.append(f"The zero state ({excerpt.zero}) is hidden, with every edge into it.")
    if excerpt.cut_off():
        notes.append("Dashed states have edges that are not shown.")
    return " ".join(notes)


def _add_states(graph: Any, excerpt: Excerpt, arrows: Edges) -> None:
    outputs, cut_off, on_run = excerpt.table.outputs, excerpt.cut_off(), set(excerpt.path)
    colours = palette(np.unique(outputs).tolist())
    listed, width = defaultdict(list), 16 if excerpt.run_only else 48
    for (state, target), label in excerpt.edges.items():
        if (state, target) not in arrows:
            listed[state].append(f"{label}→{target}")
    for state in excerpt.states:
        look = {"color": ACCENT, "penwidth": "3"} if state in on_run else {}
        if excerpt.path[-1:] == [state]:
            look["peripheries"] = "2"
        elif excerpt.run_only and state not in on_run:
            look = {"color": MUTED, "fontsize": "11", "height": "0.3"}
        rest = textwrap.wrap("  ".join(sorted(listed[state], key=_least_digit)), width)
        colour = colours[int(outputs[state])]
        graph.node(
            str(state),
            "\\n".join([f"{state}/{outputs[state]}", *rest]),
            style="filled,rounded" + ",dashed" * (state in cut_off),
            fillcolor=colour.fill,
            fontcolor=colour.text,
            **look,
        )


def _least_digit(label: str) -> int:
    return int(re.split(r"\D", label)[0])
