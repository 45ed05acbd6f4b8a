"""Matrices as SciPy's sparse ones, for widths at which no dense matrix would fit."""

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array, vstack

from ahauto.automata.ring.arithmetic import Arithmetic, Matrix
from ahauto.automata.ring.dense import DenseEchelon
from ahauto.automata.ring.residues import (
    inverses,
    multiply,
    plus,
    prime_and_exponent,
    reduce_in_place,
    times,
)
from ahauto.common.arrays import Array
from ahauto.limits import ENTRY_BYTES

_BLAS_ADVANTAGE = 40  # dense multiplications in the time of a sparse one
_DENSE_CELLS = 2**24  # the largest matrix that is made dense for BLAS
_LIMB_BITS = 21  # 2^21 products of two limbs fit in 63 bits
_DENSE_ROWS = 128  # eliminated at once, where too few rows begin in different columns


class Sparse(Arithmetic):
    is_sparse = True

    def from_array(self, array: Array) -> Matrix:
        array = np.atleast_2d(array)
        rows, columns = array.nonzero()
        kind = np.int32 if array.size < 2**31 else np.int64
        starts = rows.searchsorted(np.arange(len(array) + 1)).astype(kind)
        values = array[rows, columns].astype(np.int64)
        return csr_array((values, columns.astype(kind), starts), array.shape)

    def to_array(self, matrix: Matrix) -> Array:
        return np.asarray(matrix.toarray())

    def from_entries(
        self, rows: Array, columns: Array, values: Array, shape: tuple[int, int]
    ) -> Matrix:
        self.limits.check_memory(ENTRY_BYTES * len(values) + 8 * shape[0])

        def summed(data: Array) -> Matrix:
            return coo_array((data.astype(np.int64, copy=False), (rows, columns)), shape).tocsr()

        if self.modulus < 2**31:
            return self._reduced(summed(values))
        high, low = summed(values >> 32), summed(values & 2**32 - 1)
        shifted = times(high.data % self.modulus, 2**32 % self.modulus, self.modulus)
        low.data = plus(shifted, low.data % self.modulus, self.modulus)
        return self._reduced(low)

    def entries(self, matrix: Matrix) -> tuple[Array, Array, Array]:
        rows = np.repeat(np.arange(matrix.shape[0]), self.row_lengths(matrix))
        return rows, matrix.indices.astype(np.int64), matrix.data

    def row_lengths(self, matrix: Matrix) -> Array:
        return np.asarray(np.diff(matrix.indptr))

    def stacked(self, matrices: list[Matrix]) -> Matrix:
        return matrices[0] if len(matrices) == 1 else vstack(matrices, format="csr")

    def product(self, first: Matrix, second: Matrix) -> Matrix:
        (rows, inner), columns = first.shape, second.shape[1]
        steps = int(self.row_lengths(second).take(first.indices).sum())
        self.limits.check_memory(ENTRY_BYTES * min(steps, rows * columns) // 2 + 16 * columns)
        fits = max(rows * inner, inner * columns, rows * columns) <= _DENSE_CELLS
        if fits and rows * inner * columns < _BLAS_ADVANTAGE * steps:
            return self.from_array(multiply(first.toarray(), second.toarray(), self.modulus))
        longest_sum = int(self.row_lengths(first).max(initial=0))
        if longest_sum * (self.modulus - 1) ** 2 >= 2**63:
            return self._product_by_limbs(first, second, longest_sum)
        return self._reduced(first @ second)

    def quotient(self, matrix: Matrix, divisor: int) -> Matrix:
        return matrix if divisor == 1 else self.with_data(matrix, matrix.data // divisor)

    def echelon(self, width: int, scale: int) -> "SparseEchelon":
        return SparseEchelon(width, scale, self)

    def minus(self, first: Matrix, second: Matrix) -> Matrix:
        difference = first - second
        difference.data[difference.data < 0] += self.modulus
        return difference

    def with_data(self, matrix: Matrix, data: Array) -> Matrix:
        """A matrix with other values in the same places."""
        return self._reduced(
            csr_array((data, matrix.indices, matrix.indptr), matrix.shape, copy=True)
        )

    def _product_by_limbs(self, first: Matrix, second: Matrix, longest_sum: int) -> Matrix:
        """The first is split into small pieces, and so is the second if that is not enough."""
        is_enough = (longest_sum * self.modulus) << _LIMB_BITS < 2**63
        others = {0: second} if is_enough else self._limbs(second)
        total = csr_array((first.shape[0], second.shape[1]), dtype=np.int64)
        for shift, one in self._limbs(first).items():
            for other_shift, other in others.items():
                piece, weight = self._reduced(one @ other), -(1 << shift + other_shift)
                piece.data = times(piece.data, weight % self.modulus, self.modulus)
                total = self.minus(total, piece)  # a sum of two residues could overflow
        return total

    def _limbs(self, matrix: Matrix) -> dict[int, Matrix]:
        return {
            shift: self.with_data(matrix, matrix.data >> shift & 2**_LIMB_BITS - 1)
            for shift in range(0, self.modulus.bit_length(), _LIMB_BITS)
        }

    def _reduced(self, matrix: Matrix) -> Matrix:
        reduce_in_place(matrix.data, self.modulus)
        matrix.eliminate_zeros()
        return matrix


class SparseEchelon:
    def __init__(self, width: int, scale: int, arithmetic: Sparse) -> None:
        self.scale, self._arithmetic = scale, arithmetic
        self._next_scale = scale * prime_and_exponent(arithmetic.modulus)[0]
        self.rows: Matrix = csr_array((0, width), dtype=np.int64)
        self.pivots: Array = np.zeros(0, np.int64)

    def cleared(self, rows: Matrix) -> Matrix:
        return self._less(rows, self.rows, self.pivots)

    def absorb(self, rows: Matrix) -> Matrix:
        rows = _without_empty_rows(self.cleared(_without_empty_rows(rows)))
        while rows.shape[0] and (found := self._some_echelon_rows(rows)):
            older = [self._less(self.rows, *found)] if len(self.pivots) else []
            self.rows = self._arithmetic.stacked([*older, found[0]])
            self.pivots = np.concatenate([self.pivots, found[1]])
            self._arithmetic.limits.check_memory(ENTRY_BYTES * self.rows.nnz)
            rows = _without_empty_rows(self._less(rows, *found))
        return rows

    def _less(self, rows: Matrix, basis: Matrix, pivots: Array) -> Matrix:
        arithmetic = self._arithmetic
        if not (len(pivots) and rows.nnz):  # even an empty call to SciPy takes long
            return rows
        if not (coordinates := arithmetic.quotient(rows[:, pivots], self.scale)).nnz:
            return rows
        return arithmetic.minus(rows, arithmetic.product(coordinates, basis))

    def _some_echelon_rows(self, rows: Matrix) -> tuple[Matrix, Array] | None:
        """Rows for as many new pivots as come cheaply, with those. None if there is no pivot."""
        width, columns = rows.shape[1], rows.indices
        if self._next_scale < self._arithmetic.modulus:
            columns = np.where(rows.data % self._next_scale, columns, width)
        leads = np.minimum.reduceat(columns, rows.indptr[:-1])
        if not len(usable := np.flatnonzero(leads < width)):
            return None
        sparsest_first = usable[np.argsort(np.diff(rows.indptr)[usable], kind="stable")]
        pivots, firsts = np.unique(leads[sparsest_first], return_index=True)
        chosen = sparsest_first[firsts]
        if 4 * len(chosen) >= min(len(usable), _DENSE_ROWS):
            return self._solve_triangle(rows[chosen], pivots), pivots
        spread = usable[np.linspace(0, len(usable) - 1, _DENSE_ROWS).astype(np.intp)]
        return self._eliminate_densely(rows[np.union1d(chosen, spread)])

    def _solve_triangle(self, rows: Matrix, pivots: Array) -> Matrix:
        """At the pivots the scaled rows are I + N, with N nilpotent. A step leaves I − N²."""
        arithmetic, modulus = self._arithmetic, self._arithmetic.modulus
        factors = inverses((square := rows[:, pivots]).diagonal(), modulus)
        rows.data = times(rows.data, np.repeat(factors, np.diff(rows.indptr)), modulus)
        if square.nnz == len(pivots):
            return rows
        identity = eye_array(len(pivots), dtype=np.int64, format="csr")
        while (above := arithmetic.quotient(rows[:, pivots], self.scale) - identity).nnz:
            rows = arithmetic.minus(rows, arithmetic.product(above, rows))
        return rows

    def _eliminate_densely(self, rows: Matrix) -> tuple[Matrix, Array]:
        arithmetic, used = self._arithmetic, np.unique(rows.indices)
        arithmetic.limits.check_memory(ENTRY_BYTES * rows.shape[0] * len(used))
        dense = DenseEchelon(len(used), self.scale, arithmetic.modulus)
        dense.absorb(rows[:, used].toarray())
        places, columns, values = arithmetic.entries(arithmetic.from_array(dense.rows))
        shape = (len(dense.pivots), rows.shape[1])
        return arithmetic.from_entries(places, used[columns], values, shape), used[dense.pivots]


def _without_empty_rows(matrix: Matrix) -> Matrix:
    if (is_used := np.diff(matrix.indptr) > 0).all():
        return matrix
    starts = np.append(matrix.indptr[:-1][is_used], matrix.indptr[-1])
    return csr_array((matrix.data, matrix.indices, starts), (len(starts) - 1, matrix.shape[1]))
