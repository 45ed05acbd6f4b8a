"""A subspace of F_p^n for a very large n, spanned by sparse vectors."""

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from ahauto.automata.ring.dense_echelon import Subspace
from ahauto.automata.ring.residues import times
from ahauto.automata.ring.sparse import (
    ENTRY_BYTES,
    Field,
    Matrix,
    entries,
    from_dense,
    without_empty_rows,
)
from ahauto.common.arrays import Array

_DENSE_ROWS = 128  # eliminated at once, where too few rows begin in different columns


class Span:
    """Kept in reduced echelon form, so a member's coordinates are its entries at `pivots`.

    A pivot is its row's first entry. That makes the basis unique, up to the order of its rows.
    """

    def __init__(self, width: int, field: Field) -> None:
        self._field = field
        self.basis: Matrix = csr_array((0, width), dtype=np.int64)
        self.pivots: Array = np.zeros(0, np.int64)

    def __len__(self) -> int:
        return len(self.pivots)

    def extend(self, rows: Matrix) -> None:
        rows = without_empty_rows(self._cleared(without_empty_rows(rows), self.basis, self.pivots))
        while rows.shape[0]:
            units, pivots = self._some_echelon_rows(rows)
            self.basis = vstack([self._cleared(self.basis, units, pivots), units], format="csr")
            self.pivots = np.concatenate([self.pivots, pivots])
            self._field.limits.check_memory(ENTRY_BYTES * self.basis.nnz)
            rows = without_empty_rows(self._cleared(rows, units, pivots))

    def fingerprint(self) -> bytes:
        """Equal exactly for equal subspaces."""
        ordered = self.basis[np.argsort(self.pivots)].sorted_indices()
        parts = (ordered.indptr, ordered.indices, ordered.data)
        return b"".join(part.astype(np.int64).tobytes() for part in parts)

    def _cleared(self, rows: Matrix, units: Matrix, pivots: Array) -> Matrix:
        coordinates = rows[:, pivots]
        if not coordinates.nnz:
            return rows
        return self._field.minus(rows, self._field.product(coordinates, units))

    def _some_echelon_rows(self, rows: Matrix) -> tuple[Matrix, Array]:
        """A reduced echelon basis of part of what the rows span: as much as comes cheaply."""
        leads = np.minimum.reduceat(rows.indices, rows.indptr[:-1])
        sparsest_first = np.argsort(np.diff(rows.indptr), kind="stable")
        pivots, firsts = np.unique(leads[sparsest_first], return_index=True)
        chosen = sparsest_first[firsts]
        if 4 * len(chosen) >= min(len(leads), _DENSE_ROWS):
            return self._solve_triangle(rows[chosen], pivots), pivots
        spread = np.linspace(0, len(leads) - 1, _DENSE_ROWS).astype(np.intp)
        return self._eliminate_densely(rows[np.union1d(chosen, spread)])

    def _solve_triangle(self, rows: Matrix, pivots: Array) -> Matrix:
        """At the pivots the scaled rows are I + N, with N nilpotent. A step leaves I − N²."""
        field = self._field
        inverses = np.array(
            [pow(int(each), -1, field.modulus) for each in rows[:, pivots].diagonal()]
        )
        rows.data = times(rows.data, np.repeat(inverses, np.diff(rows.indptr)), field.modulus)
        identity = eye_array(len(pivots), dtype=np.int64, format="csr")
        while (above := rows[:, pivots] - identity).nnz:
            rows = field.minus(rows, field.product(above, rows))
        return rows

    def _eliminate_densely(self, rows: Matrix) -> tuple[Matrix, Array]:
        used = np.unique(rows.indices)
        self._field.limits.check_memory(ENTRY_BYTES * rows.shape[0] * len(used))
        space = Subspace(len(used), self._field.modulus)
        places, columns, values = entries(from_dense(space.extend(rows[:, used].toarray())))
        units = self._field.matrix(places, used[columns], values, (len(space), rows.shape[1]))
        return units, used[space.pivots]
