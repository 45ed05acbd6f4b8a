"""The state diagram of a DFAO: all of it, the part near the start, or the part around one run."""

from itertools import pairwise
from typing import Any

import numpy as np

from ahauto.automata.search import LeastWords
from ahauto.automata.table import Table
from ahauto.automata.words import spell, word_of
from ahauto.checks import brief
from ahauto.drawing.style import ACCENT, FAINT, INK, MUTED, new_graph, palette, reading_order
from ahauto.errors import LimitError
from ahauto.formats.decimal_text import text_of
from ahauto.formats.dot import merged_digits
from ahauto.limits import MAX_LAYOUT_EDGES

_LEGIBLE_EDGES = 60
_MAX_NEIGHBOUR_EDGES = 150

Edges = dict[tuple[int, int], str]


def is_legible(table: Table) -> bool:
    return (
        table.states <= _LEGIBLE_EDGES and _edge_count(table, range(table.states)) <= _LEGIBLE_EDGES
    )


def legible_depth(table: Table) -> int:
    """The greatest `depth` that stays legible, and at least 1."""
    edges = 0
    for depth, level in enumerate(LeastWords(table).levels):
        edges += _edge_count(table, level[: _LEGIBLE_EDGES + 2])
        if edges > _LEGIBLE_EDGES:
            return max(1, depth)
    return table.states


def _edge_count(table: Table, states: Any) -> int:
    hidden = {table.zero_state()}
    return sum(len(set(table.transitions[state].tolist()) - hidden) for state in states)


def automaton_graph(
    table: Table, name: str, trace: int | None = None, depth: int | None = None
) -> Any:
    diagram = _Diagram(table, None if trace is None else word_of(trace, table.base, table.order))
    caption = [f"{name}: {table.states:,} states, {reading_order(table.base, table.order)}."]
    if depth is not None:
        edges = diagram.near_start(depth)
        caption.append(f"Shown: the transitions on the first {depth} digit{'s' * (depth != 1)}.")
    elif trace is None or is_legible(table):
        edges = diagram.whole()
    else:
        edges = diagram.around_run()
        caption.append(f"Shown: one run{' and its neighbours' * diagram.has_neighbours}.")
    if diagram.word is not None:
        output = table.read(diagram.word)
        caption.append(f"Bold: k = {brief(trace)}, read as {spell(diagram.word)}, gives {output}.")
    legend = "A state is labelled state/output."
    if diagram.hidden is not None:
        legend += f" The zero state ({diagram.hidden}) is hidden, with every edge into it."
    if diagram.cut_off(edges):
        legend += " Dashed states have edges that are not shown."
    return diagram.graph(edges, [" ".join(caption), legend])


class _Diagram:
    def __init__(self, table: Table, word: list[int] | None = None) -> None:
        self._table, self.word = table, word
        self._path = [] if word is None else [0]
        for digit in word or []:
            self._path.append(table.walk([digit], self._path[-1]))
        self._run = dict.fromkeys(pairwise(self._path))
        self._zero = table.zero_state()
        self.hidden = None if self._zero in (0, *self._path[-1:]) else self._zero
        self.has_neighbours = False
        self._focused = False

    def whole(self) -> Edges:
        return self._leaving(range(self._table.states))

    def near_start(self, depth: int) -> Edges:
        levels = LeastWords(self._table).levels[:depth]
        return self._leaving(np.concatenate([[], *levels]).astype(int)) | self._run_edges()

    def around_run(self) -> Edges:
        self._focused = True
        run = self._run_edges()
        around: Edges = {}
        for state in dict.fromkeys(self._path):
            around |= self._leaving([state])
            if len(around) > _MAX_NEIGHBOUR_EDGES:
                return run
        self.has_neighbours = True
        return run | around

    def cut_off(self, edges: Edges) -> set[int]:
        """The states shown whose edges are not all shown."""
        return {
            state
            for state in self._shown(edges)
            for target in set(self._table.transitions[state].tolist()) - {self._zero}
            if (state, target) not in edges
        }

    def _shown(self, edges: Edges) -> list[int]:
        return sorted({0, *(state for edge in edges for state in edge)})

    def _run_edges(self) -> Edges:
        _check_size(len(self._run))
        return {edge: self._labels(edge[0])[edge[1]] for edge in self._run}

    def _leaving(self, states: Any) -> Edges:
        edges: Edges = {}
        for state in map(int, states):
            labels = self._labels(state)
            edges |= {(state, target): labels[target] for target in labels if target != self._zero}
            _check_size(len(edges))
        return edges | self._run_edges()

    def _labels(self, state: int) -> dict[int, str]:
        targets, _, closes, digits = merged_digits(self._table.transitions[state, None])
        labels = text_of(digits, np.where(closes, b"\n", b"")).decode().replace("-", "–").split()
        return dict(zip(targets[closes].tolist(), labels, strict=True))

    def graph(self, edges: Edges, caption: list[str]) -> Any:
        outputs = self._table.outputs
        shown, cut_off, on_run = self._shown(edges), self.cut_off(edges), set(self._path)
        colours = palette(np.unique(outputs).tolist())
        graph = new_graph(caption, rankdir="LR", nodesep="0.16", ranksep="0.4", mclimit="4")
        graph.node_attr.update(
            shape="ellipse", fontsize="13", margin="0.04", width="0.6", height="0.42"
        )
        graph.edge_attr.update(fontsize="13")
        graph.node("start", "", shape="none", width="0.01", height="0.01")
        graph.edge("start", "0", color=INK, penwidth="1.5")
        for state in shown:
            colour = colours[int(outputs[state])]
            look = {"color": ACCENT, "penwidth": "3"} if state in on_run else {}
            if self._path[-1:] == [state]:
                look["peripheries"] = "2"
            elif self._focused and state not in on_run:
                look = {"color": MUTED, "fontsize": "11", "height": "0.3"}
            style = "filled,dashed" if state in cut_off else "filled"
            label = f"{state}/{outputs[state]}"
            graph.node(
                str(state), label, style=style, fillcolor=colour.fill, fontcolor=colour.text, **look
            )
        for (state, target), label in edges.items():
            look = {}
            if (state, target) in self._run:
                look = {"color": ACCENT, "fontcolor": ACCENT, "penwidth": "2.6", "weight": "8"}
            elif self.word is not None and not self._focused:
                look = {"color": FAINT, "fontcolor": MUTED}
            graph.edge(
                str(state), str(target), label if len(label) < 40 else label[:36] + "…", **look
            )
        return graph


def _check_size(edges: int) -> None:
    if edges > MAX_LAYOUT_EDGES:
        raise LimitError(f"more than {MAX_LAYOUT_EDGES} edges are too many to lay out")
