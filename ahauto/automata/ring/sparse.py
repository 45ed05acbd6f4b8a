"""Exact arithmetic on SciPy's sparse matrices, modulo any prime below 2^63."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import coo_array, csr_array

from ahauto.automata.ring.residues import multiply, reduce_in_place, times
from ahauto.common.arrays import Array
from ahauto.limits import Limits

Matrix: TypeAlias = Any
"""A `csr_array` of int64 residues, with no stored zero."""

ENTRY_BYTES = 48  # an entry, and its copies while it is sorted into place
_BLAS_ADVANTAGE = 40  # dense multiplications in the time of a sparse one
_DENSE_CELLS = 2**24  # the largest matrix that is made dense for BLAS
_LIMB_BITS = 21  # 2^21 products of two limbs fit in 63 bits


def entries(matrix: Matrix) -> tuple[Array, Array, Array]:
    """Rows, columns and values."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return rows, matrix.indices.astype(np.int64), matrix.data


def from_dense(array: Array) -> Matrix:
    return csr_array(np.atleast_2d(array).astype(np.int64, copy=False))


def without_empty_rows(matrix: Matrix) -> Matrix:
    starts = np.append(matrix.indptr[:-1][np.diff(matrix.indptr) > 0], matrix.indptr[-1])
    return csr_array((matrix.data, matrix.indices, starts), (len(starts) - 1, matrix.shape[1]))


class Field(NamedTuple):
    """F_modulus, and the limits within which its matrices must stay."""

    modulus: int
    limits: Limits

    def matrix(self, rows: Array, columns: Array, values: Array, shape: tuple[int, int]) -> Matrix:
        """Residues at the same place add up."""
        self.limits.check_memory(ENTRY_BYTES * len(values) + 8 * shape[0])

        def summed(data: Array) -> Matrix:
            return coo_array((data.astype(np.int64, copy=False), (rows, columns)), shape).tocsr()

        if self.modulus < 2**31:
            return self._reduced(summed(values))
        high, low = summed(values >> 32), summed(values & 2**32 - 1)
        exact = (high.data.astype(object) << 32) + low.data.astype(object)
        low.data = (exact % self.modulus).astype(np.int64)
        return self._reduced(low)

    def minus(self, first: Matrix, second: Matrix) -> Matrix:
        difference = first - second
        difference.data[difference.data < 0] += self.modulus
        return difference

    def product(self, first: Matrix, second: Matrix) -> Matrix:
        (rows, inner), columns = first.shape, second.shape[1]
        steps = int(np.diff(second.indptr).take(first.indices).sum())
        self.limits.check_memory(ENTRY_BYTES * min(steps, rows * columns) // 2 + 16 * columns)
        longest_sum = int(np.diff(first.indptr).max(initial=0))
        if longest_sum * (self.modulus - 1) ** 2 >= 2**63:
            return self._product_by_limbs(first, second)
        fits = max(rows * inner, inner * columns, rows * columns) <= _DENSE_CELLS
        if fits and self.modulus < 2**16 and rows * inner * columns < _BLAS_ADVANTAGE * steps:
            return from_dense(multiply(first.toarray(), second.toarray(), self.modulus))
        return self._reduced(first @ second)

    def _product_by_limbs(self, first: Matrix, second: Matrix) -> Matrix:
        shifts = range(0, self.modulus.bit_length(), _LIMB_BITS)
        pieces = []
        for one in shifts:
            for other in shifts:
                rows, columns, sums = entries(_limb(first, one) @ _limb(second, other))
                weight = np.array(pow(2, one + other, self.modulus))
                pieces.append((rows, columns, times(sums % self.modulus, weight, self.modulus)))
        rows, columns, values = map(np.concatenate, zip(*pieces, strict=True))
        return self.matrix(rows, columns, values, (first.shape[0], second.shape[1]))

    def _reduced(self, matrix: Matrix) -> Matrix:
        reduce_in_place(matrix.data, self.modulus)
        matrix.eliminate_zeros()
        return matrix


def _limb(matrix: Matrix, shift: int) -> Matrix:
    data = matrix.data >> shift & 2**_LIMB_BITS - 1
    return csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
