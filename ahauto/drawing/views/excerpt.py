"""Which part of a DFAO a diagram shows: all, the part near the start, or that around one run."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ahauto.automata.table import Table
from ahauto.automata.tables.breadth_first import LeastWords
from ahauto.errors import LimitError
from ahauto.formats.decimal_text import text_of
from ahauto.formats.dot import merged_digits
from ahauto.limits import MAX_DRAWN_EDGES, MAX_DRAWN_STATES

LEGIBLE_EDGES = 70
_MAX_NEIGHBOUR_EDGES = 150

Edges = dict[tuple[int, int], str]
"""The digits, as ranges, that lead from one state to another."""


def is_legible(table: Table) -> bool:
    """Whether every edge can be drawn as an arrow."""
    few_states = table.states <= LEGIBLE_EDGES
    return few_states and _edge_count(table, range(table.states)) <= LEGIBLE_EDGES


def legible_depth(table: Table) -> int:
    """The greatest depth that stays legible, and at least 1."""
    edges = 0
    for depth, level in enumerate(LeastWords(table).levels):
        edges += _edge_count(table, level[: LEGIBLE_EDGES + 2])
        if edges > LEGIBLE_EDGES:
            return max(1, depth)
    return table.states


def _edge_count(table: Table, states: Iterable[int]) -> int:
    hidden = {table.zero_state()}
    return sum(len(set(table.transitions[state].tolist()) - hidden) for state in states)


class Excerpt:
    """Edges into the zero state are left out, unless the run takes them."""

    def __init__(self, table: Table, word: list[int] | None, depth: int | None) -> None:
        self.table, self.zero = table, table.zero_state()
        self.path = [] if word is None else [0]
        for digit in word or []:
            self.path.append(table.walk([digit], self.path[-1]))
        _check_size(len(set(self.path)), 0)
        steps = dict.fromkeys(pairwise(self.path))
        self.run = {(state, target): self._labels(state)[target] for state, target in steps}
        self.run_only = word is not None and depth is None and not is_legible(table)

        if self.run_only:
            on_run = dict.fromkeys(self.path)
            expanded = list(on_run) if _edge_count(table, on_run) <= _MAX_NEIGHBOUR_EDGES else []
        elif depth is None:
            _check_size(table.states, 0)
            expanded = list(range(table.states))
        else:
            expanded = np.concatenate([[], *LeastWords(table).levels[:depth]]).astype(int).tolist()
        self.edges = self.run | self._leaving(expanded)
        self.states = sorted({0, *(state for edge in self.edges for state in edge)})
        _check_size(len(self.states), len(self.edges))

    def cut_off(self) -> set[int]:
        """The states shown whose edges are not all shown."""
        return {
            state
            for state in self.states
            for target in set(self.table.transitions[state].tolist()) - {self.zero}
            if (state, target) not in self.edges
        }

    def backbone(self) -> Edges:
        """The run, and one edge into each other state: a tree, whose edges never cross."""
        reached, kept = {0, *self.path}, dict(self.run)
        for (state, target), label in sorted(self.edges.items()):
            if target not in reached:
                reached.add(target)
                kept[state, target] = label
        return kept

    def _leaving(self, states: list[int]) -> Edges:
        edges: Edges = {}
        for state in states:
            labels = self._labels(state)
            edges |= {(state, target): labels[target] for target in labels if target != self.zero}
            _check_size(0, len(edges))
        return edges

    def _labels(self, state: int) -> dict[int, str]:
        targets, _, closes, digits = merged_digits(self.table.transitions[state, None])
        labels = text_of(digits, np.where(closes, b"\n", b"")).decode().replace("-", "–").split()
        return dict(zip(targets[closes].tolist(), labels, strict=True))


def _check_size(states: int, edges: int) -> None:
    if states > MAX_DRAWN_STATES:
        raise LimitError(f"more than {MAX_DRAWN_STATES} states are too many to lay out")
    if edges > MAX_DRAWN_EDGES:
        raise LimitError(f"more than {MAX_DRAWN_EDGES:,} edges are too many to lay out")
