"""A table as a series, with a coordinate for each state."""

import numpy as np

from ahauto.automata.representations.representation import Moves, Series, check_dimension, series
from ahauto.automata.ring.sparse import Field
from ahauto.automata.table import Table


def embed(table: Table, field: Field) -> Series:
    """It is not reduced: that would only make its matrices denser."""
    check_dimension(table.states)
    sources, digits = np.nonzero(table.transitions != table.zero_state())
    moves = Moves(sources, digits, table.transitions[sources, digits], np.ones_like(sources))
    start, outputs = np.arange(table.states) == 0, table.outputs.astype(np.int64) % field.modulus
    return series(field, table.base, table.order, start, moves, outputs)
