"""A weighted transducer that feeds its digits to a representation.

Termwise products, Cauchy products and changes of index are all of this form. A state is a matrix
X[transducer's state, representation's coordinate], flattened. The Kronecker product is never
formed: a step multiplies X by the representation's matrices on one side, and then by the
transducer's on the other.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ahauto.automata.representations.representation import Images, Moves, Representation, in_batches
from ahauto.automata.ring.arithmetic import Matrix
from ahauto.automata.ring.residues import times
from ahauto.common.arrays import Array

_CELL_BYTES = 48  # for each coordinate: the two vectors, and SciPy's scratch rows


class Transducer(NamedTuple):
    """In state `sources`, on `read`: go to `targets`, pass on `fed`, and weigh by `weights`."""

    start: Array
    sources: Array
    read: Array
    targets: Array
    fed: Array
    weights: Array


class Cascade:
    def __init__(
        self,
        transducer: Transducer,
        inner: Representation,
        ends: Array,
        scales: Array,
        letters: int = 0,
    ) -> None:
        """Ending in state u is worth scales[u] times the column ends[u], or ends[0] if alone.

        The transducer reads so many `letters`, by default as many as it feeds.
        """
        self.arithmetic, self.base, self.order = (
            inner.arithmetic,
            letters or inner.base,
            inner.order,
        )
        self._inner, self._states = inner, len(transducer.start)
        states, modulus = self._states, inner.modulus
        self.arithmetic.limits.check_memory(_CELL_BYTES * states * inner.dimension)
        self.left = times(transducer.start[:, None], inner.left, modulus).ravel()
        self.right = times(scales[:, None], ends, modulus).ravel()
        self._steps = self.arithmetic.from_entries(
            transducer.fed * states + transducer.sources,
            transducer.read * states + transducer.targets,
            transducer.weights,
            (inner.base * states, self.base * states),
        )
        steps = len(transducer.weights) / max(1, inner.base * states)
        self._fan_out = inner.size / max(1, inner.dimension) * (1 + steps)

    def images(self, rows: Matrix) -> Iterator[Images]:
        return in_batches(rows, self, self._fan_out, self._moved)

    def _moved(self, rows: Matrix) -> Moves:
        size, states = self._inner.dimension, self._states
        places, columns, values = self.arithmetic.entries(rows)
        state, coordinate = np.divmod(columns, size)
        keys, columns, values = self._apply(
            places * states + state, coordinate, values, self._inner.side_by_side
        )
        (places, state), (fed, coordinate) = np.divmod(keys, states), np.divmod(columns, size)
        keys, columns, values = self._apply(
            places * size + coordinate, fed * states + state, values, self._steps
        )
        (places, coordinate), (read, state) = np.divmod(keys, size), np.divmod(columns, states)
        return Moves(places, read, state * size + coordinate, values)

    def _apply(
        self, keys: Array, columns: Array, values: Array, matrix: Matrix
    ) -> tuple[Array, Array, Array]:
        """Entries with one key form a row. Multiply each row by the matrix."""
        if (count := int(keys.max(initial=0)) + 1) <= 8 * len(keys):
            distinct = np.arange(count)
        else:  # empty rows would cost more than sorting
            distinct, keys = np.unique(keys, return_inverse=True)
        rows = self.arithmetic.from_entries(keys, columns, values, (len(distinct), matrix.shape[0]))
        places, columns, values = self.arithmetic.entries(self.arithmetic.product(rows, matrix))
        return distinct[places], columns, values
