"""Matrices as NumPy's arrays. They need no SciPy, which takes longer to load than a small job."""

import numpy as np

from ahauto.automata.ring.arithmetic import Arithmetic
from ahauto.automata.ring.residues import (
    multiply,
    prime_and_exponent,
    reduce_in_place,
    subtract,
    times,
)
from ahauto.common.arrays import Array

_ELIMINATED_AT_ONCE = 64  # rows; so few leave the bulk of the work to BLAS


class Dense(Arithmetic):
    is_sparse = False

    def from_array(self, array: Array) -> Array:
        return np.atleast_2d(array)

    def to_array(self, matrix: Array) -> Array:
        return matrix

    def from_entries(
        self, rows: Array, columns: Array, values: Array, shape: tuple[int, int]
    ) -> Array:
        self.limits.check_memory(16 * shape[0] * shape[1])
        sums = np.zeros(shape[0] * shape[1], np.int64 if self.modulus < 2**31 else object)
        np.add.at(sums, rows.astype(np.intp) * shape[1] + columns, values.astype(sums.dtype))
        return reduce_in_place(sums, self.modulus).astype(np.int64, copy=False).reshape(shape)

    def entries(self, matrix: Array) -> tuple[Array, Array, Array]:
        places = np.flatnonzero(matrix != 0)
        return *np.divmod(places, max(1, matrix.shape[1])), matrix.ravel()[places].astype(np.int64)

    def row_lengths(self, matrix: Array) -> Array:
        return np.asarray(np.count_nonzero(matrix, axis=1))

    def stacked(self, matrices: list[Array]) -> Array:
        return np.vstack(matrices)

    def product(self, first: Array, second: Array) -> Array:
        return multiply(first, second, self.modulus)

    def quotient(self, matrix: Array, divisor: int) -> Array:
        return matrix // divisor

    def echelon(self, width: int, scale: int) -> "DenseEchelon":
        return DenseEchelon(width, scale, self.modulus)


class DenseEchelon:
    """FLINT has no incremental echelon form, and converting each block to its matrices costs more
    than the one BLAS product that clears nearly all of a block here.
    """

    def __init__(self, width: int, scale: int, modulus: int) -> None:
        self.scale, self._modulus = scale, modulus
        self._next_scale = scale * prime_and_exponent(modulus)[0]
        self._store = np.zeros((0, width), np.int32 if modulus < 2**31 else np.int64)
        self.pivots: Array = np.zeros(0, np.int64)

    @property
    def rows(self) -> Array:
        return self._store[: len(self.pivots)]

    def cleared(self, rows: Array) -> Array:
        used = np.flatnonzero(rows[:, self.pivots].any(axis=0))
        return self._less(
            rows.astype(self._store.dtype, copy=False), self.rows[used], self.pivots[used]
        )

    def absorb(self, rows: Array) -> Array:
        rows = self.cleared(rows[rows.any(axis=1)])
        while len(rows := rows[rows.any(axis=1)]):
            if not len(
                head := np.flatnonzero(self._leading(rows).any(axis=1))[:_ELIMINATED_AT_ONCE]
            ):
                break
            rows = self._less(rows, *self._append(*self._eliminated(rows[head])))
        return rows

    def _leading(self, rows: Array) -> Array:
        """Not zero at the entries that could be pivots."""
        return rows if self._next_scale == self._modulus else rows % self._next_scale

    def _less(self, rows: Array, basis: Array, pivots: Array) -> Array:
        parts = multiply(rows[:, pivots] // self.scale, basis, self._modulus)
        return subtract(rows, parts.astype(rows.dtype, copy=False), self._modulus)

    def _eliminated(self, rows: Array) -> tuple[Array, Array]:
        kept, pivots = [], []
        for position, row in enumerate(rows):
            if len(support := self._leading(row).nonzero()[0]):
                inverse = pow(int(row[support[0]]) // self.scale, -1, self._modulus)
                unit = times(row, inverse, self._modulus)[None]
                touched = rows[:, support[0]].nonzero()[0]
                rows[touched] = self._less(rows[touched], unit, support[:1])
                rows[position] = unit
                kept.append(position)
                pivots.append(support[0])
        return rows[kept], np.array(pivots)

    def _append(self, rows: Array, pivots: Array) -> tuple[Array, Array]:
        touched = np.flatnonzero(self.rows[:, pivots].any(axis=1))
        self._store[touched] = self._less(self._store[touched], rows, pivots)
        size = len(self.pivots) + len(rows)
        if size > len(self._store):
            self._store = np.pad(self.rows, ((0, len(rows) + size // 4), (0, 0)))
        self._store[len(self.pivots) : size] = rows
        self.pivots = np.append(self.pivots, pivots)
        return rows, pivots
