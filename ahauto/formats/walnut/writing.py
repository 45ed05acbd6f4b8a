"""Automata in the one form that Walnut 6.2, 7.1 and 8 all read alike."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ahauto.automata.table import Table
from ahauto.errors import LimitError
from ahauto.formats.decimal_text import by_row, cells, side_by_side, state_batches, text_of


def write(table: Table) -> Iterator[bytes]:
    """For a canonical table: Walnut trusts it to be total, reachable and blind to padding."""
    if table.outputs.min() < -(2**31) or table.outputs.max() >= 2**31:
        raise LimitError("Walnut holds outputs in 32 bits, and this automaton has larger ones")
    yield f"{table.order}_{table.base}\n".encode()
    labels = cells(np.arange(table.states))
    arrows = np.array([b"\n%d -> " % digit for digit in range(table.base)])
    for batch in state_batches(table, "writing Walnut"):
        moves = by_row(side_by_side(arrows, labels.take(table.transitions[batch])))
        yield text_of(b"\n", labels[batch], b" ", cells(table.outputs[batch]), moves, b"\n")


def write_relation(table: Table, base: int, tracks: int) -> Iterator[bytes]:
    """A minimal acceptor as Walnut's `def` would write it, which is without its dead state.

    A digit of the table holds one digit for each track, the first as its least significant part.
    """
    yield f"{' '.join([f'{table.order}_{base}'] * tracks)}\n".encode()
    columns = [" ".join(map(str, each[::-1])) for each in product(range(base), repeat=tracks)]
    live = np.ones(table.states, bool)
    if dead := table.zero_state():  # the start, which is state 0, stays even if it is dead
        live[dead] = False
    numbers = np.cumsum(live) - 1
    for state in np.flatnonzero(live):
        row = table.transitions[state]
        moves = (f"{columns[code]} -> {numbers[row[code]]}\n" for code in np.flatnonzero(live[row]))
        yield f"\n{numbers[state]} {table.outputs[state]}\n{''.join(moves)}".encode()
