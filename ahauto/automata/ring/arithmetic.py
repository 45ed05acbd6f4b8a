"""What the algorithms need of matrices, whether those are dense or sparse."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, TypeAlias

import numpy as np

from ahauto.common.arrays import Array
from ahauto.limits import Limits

Matrix: TypeAlias = Any
"""Residues in a NumPy array, or in a `csr_array` that stores no zero."""


class Echelon(Protocol):
    """Rows in reduced echelon form, all of whose entries are multiples of `scale`, a power of p.

    A row's pivot is its first entry that `scale`·p does not divide. That entry is `scale`, and the
    other rows are zero there.
    """

    scale: int

    @property
    def rows(self) -> Matrix: ...
    @property
    def pivots(self) -> Array: ...

    def cleared(self, rows: Matrix) -> Matrix:
        """The rows less the combination that leaves their entries at the pivots below `scale`."""

    def absorb(self, rows: Matrix) -> Matrix:
        """Take in multiples of `scale`. Return what is left of them: multiples of `scale`·p."""


@dataclass(frozen=True)
class Arithmetic(ABC):
    """Matrices modulo a prime power, within a budget of memory."""

    modulus: int
    limits: Limits
    is_sparse: ClassVar[bool]

    @abstractmethod
    def from_array(self, array: Array) -> Matrix:
        """A vector becomes a matrix of one row."""

    @abstractmethod
    def to_array(self, matrix: Matrix) -> Array: ...

    @abstractmethod
    def from_entries(
        self, rows: Array, columns: Array, values: Array, shape: tuple[int, int]
    ) -> Matrix:
        """Residues at the same place add up."""

    @abstractmethod
    def entries(self, matrix: Matrix) -> tuple[Array, Array, Array]:
        """The rows, columns and values of the entries that are not zero."""

    @abstractmethod
    def row_lengths(self, matrix: Matrix) -> Array:
        """How many entries of each row are not zero."""

    @abstractmethod
    def stacked(self, matrices: list[Matrix]) -> Matrix: ...

    @abstractmethod
    def product(self, first: Matrix, second: Matrix) -> Matrix: ...

    @abstractmethod
    def quotient(self, matrix: Matrix, divisor: int) -> Matrix:
        """Each entry divided as an integer, and rounded down."""

    @abstractmethod
    def echelon(self, width: int, scale: int) -> Echelon:
        """One with no rows yet."""

    def outputs(self, rows: Matrix, column: Array) -> Array:
        product = self.product(rows, self.from_array(column[:, None]))
        return self.to_array(product)[:, 0].astype(np.int64)
