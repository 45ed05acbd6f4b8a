"""The whole automaton in Graphviz's DOT language. `drawing` makes the pictures meant for eyes."""

from collections.abc import Iterator
from typing import Any

import graphviz
import numpy as np

from ahauto.automata.table import Table
from ahauto.common.arguments import printable
from ahauto.common.arrays import Array
from ahauto.formats.decimal_text import cells, state_batches, text_of


def literal(text: str) -> str:
    """A label that Graphviz shows as it stands: no escapes, entities or HTML."""
    return str(graphviz.escape(printable(text)[:200].replace("&", "&amp;")))


def write(table: Table, name: str) -> Iterator[bytes]:
    *opening, closing = _empty_graph(table, name)
    yield "".join(opening).encode()
    yield from _statements(table)
    yield closing.encode()


def to_graphviz(table: Table, name: str) -> Any:
    graph = _empty_graph(table, name)
    for chunk in _statements(table):
        graph.body += chunk.decode().splitlines(keepends=True)
    return graph


def _empty_graph(table: Table, name: str) -> Any:
    graph = graphviz.Digraph("dfao", node_attr={"shape": "circle"})
    graph.attr(rankdir="LR", label=graphviz.nohtml(f"{literal(name)}, {table.order}_{table.base}"))
    graph.node("start", shape="point")
    graph.edge("start", "0")
    return graph


def _statements(table: Table) -> Iterator[bytes]:
    """One line a state and one for each pair of states joined, laid out as `graphviz` would."""
    labels = cells(np.arange(table.states))
    for batch in state_batches(table, "writing DOT"):
        states = labels[batch]
        yield text_of(
            b"\t", states, b' [label="', states, b"/", cells(table.outputs[batch]), b'"]\n'
        )
        targets, opens, closes, digits = merged_digits(table.transitions[batch])
        yield text_of(
            np.where(opens, b"\t", b""),
            np.where(opens, states[:, None], b""),
            np.where(opens, b" -> ", b""),
            np.where(opens, labels.take(targets), b""),
            np.where(opens, b' [label="', b""),
            digits,
            np.where(closes, b'"]\n', b""),
        )


def merged_digits(rows: Array) -> tuple[Array, Array, Array, Array]:
    """Group each row's digits by target, as ranges such as `0,2-5`.

    Returns arrays shaped like `rows`: the targets in ascending order, whether an entry opens its
    group, whether it closes it, and its share of the group's label.
    """
    digits = np.argsort(rows, axis=1, kind="stable")
    targets = np.take_along_axis(rows, digits, axis=1)
    opens = np.diff(targets, axis=1, prepend=-1) != 0
    continues = ~opens & (np.diff(digits, axis=1, prepend=-1) == 1)
    inside_range = continues & np.roll(continues, -1, axis=1)
    ends_range = continues & np.roll(continues, 1, axis=1)
    forms = np.array([[b"%d" % d, b",%d" % d, b"-%d" % d, b""] for d in range(rows.shape[1])])
    form = np.select([opens, inside_range, ends_range], [0, 3, 2], 1)
    return targets, opens, np.roll(opens, -1, axis=1), forms[digits, form]
