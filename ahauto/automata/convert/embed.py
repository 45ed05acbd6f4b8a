"""A table as a representation, with a coordinate for each state."""

import numpy as np

from ahauto.automata.representations.representation import Moves, Representation, check_dimension
from ahauto.automata.ring.arithmetic import Arithmetic
from ahauto.automata.table import Table


def embed(table: Table, arithmetic: Arithmetic) -> Representation:
    """It is not reduced: that would only make its matrices denser."""
    check_dimension(table.states)
    sources, digits = np.nonzero(table.transitions != table.zero_state())
    moves = Moves(sources, digits, table.transitions[sources, digits], np.ones_like(sources))
    start, outputs = (
        np.arange(table.states) == 0,
        table.outputs.astype(np.int64) % arithmetic.modulus,
    )
    return Representation.of(arithmetic, table.base, table.order, start, moves, outputs)
