"""A subspace of F_p^n that grows as vectors are offered to it."""

import numpy as np

from ahauto.automata.ring.residues import multiply, subtract
from ahauto.common.arrays import Array

_ELIMINATED_AT_ONCE = 64  # rows; so few leave the bulk of the work to BLAS


class Subspace:
    """Kept in reduced echelon form, so a member's coordinates are its entries at `pivots`.

    FLINT has no incremental echelon form, and converting each block to its matrices costs more
    than the one BLAS product that clears nearly all of a block here.
    """

    def __init__(self, width: int, modulus: int) -> None:
        self.modulus = modulus
        self._rows = np.zeros((0, width), np.int32 if modulus < 2**31 else np.int64)
        self.pivots: list[int] = []

    def __len__(self) -> int:
        return len(self.pivots)

    @property
    def basis(self) -> Array:
        return self._rows[: len(self)]

    def extend(self, rows: Array) -> Array:
        """Take in the rows; return a basis of what they add."""
        before = len(self)
        rows = rows.astype(self.basis.dtype, copy=False)
        while len(rows := self._remainders(rows)):
            head, rows = rows[:_ELIMINATED_AT_ONCE], rows[_ELIMINATED_AT_ONCE:]
            self._append(*self._echelon(head))
        return self.basis[before:].copy()

    def extend_in_order(self, rows: Array) -> list[int]:
        """Take in the rows; return the places of those that no earlier ones span."""
        places: list[int] = []
        rows = self._cleared(rows.astype(self.basis.dtype), self.basis, self.pivots)
        while len(outside := np.flatnonzero(rows.any(axis=1))):
            places.append(int(outside[0]))
            unit = self.extend(rows[outside[:1]])
            rows[outside] = self._cleared(rows[outside], unit, self.pivots[-1:])
        return places

    def _remainders(self, rows: Array) -> Array:
        """The rows that lie outside the subspace, less their part inside it."""
        used = np.flatnonzero(rows[:, self.pivots].any(axis=0))
        pivots = [self.pivots[each] for each in used]
        rows = self._cleared(rows[rows.any(axis=1)], self.basis[used], pivots)
        outside: Array = rows[rows.any(axis=1)]
        return outside

    def _cleared(self, rows: Array, basis: Array, pivots: list[int]) -> Array:
        return subtract(rows, multiply(rows[:, pivots], basis, self.modulus), self.modulus)

    def _echelon(self, rows: Array) -> tuple[Array, list[int]]:
        kept, pivots = [], []
        for position, row in enumerate(rows):
            if len(support := row.nonzero()[0]):
                pivot = int(support[0])
                inverse = np.array([[pow(int(row[pivot]), -1, self.modulus)]])
                unit = multiply(inverse, row[None], self.modulus)
                touched = rows[:, pivot].nonzero()[0]
                rows[touched] = self._cleared(rows[touched], unit, [pivot])
                rows[position] = unit
                kept.append(position)
                pivots.append(pivot)
        return rows[kept], pivots

    def _append(self, rows: Array, pivots: list[int]) -> None:
        touched = np.flatnonzero(self.basis[:, pivots].any(axis=1))
        self._rows[touched] = self._cleared(self._rows[touched], rows, pivots)
        size = len(self) + len(rows)
        if size > len(self._rows):
            self._rows = np.pad(self.basis, ((0, len(rows) + size // 4), (0, 0)))
        self._rows[len(self) : size] = rows
        self.pivots += pivots
