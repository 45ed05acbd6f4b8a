"""The form in which sequences are combined and reduced, with dense or sparse matrices.

Only the public `LinearRepresentation` can depend on zero padding; what is built here does not.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from ahauto.automata.ring.arithmetic import Arithmetic, Matrix
from ahauto.automata.words import Order, opposite
from ahauto.common.arrays import Array
from ahauto.errors import LimitError
from ahauto.limits import MAX_SPARSE_DIMENSION

BATCH_ENTRIES = 2**21  # of sparse images held at once: 100 MB, and enough to amortise SciPy's calls
_BLOCK_CELLS = 2**20  # of dense matrices multiplied at once: large for BLAS, yet a few MB


class TooWideError(LimitError):
    """The dimension is past its limit. A table may still be within its own."""


class Moves(NamedTuple):
    """The entries of all the matrices: M[digits[i]][sources[i], targets[i]] = weights[i]."""

    sources: Array
    digits: Array
    targets: Array
    weights: Array


class Images(NamedTuple):
    """Row i of `rows` is the given row number sources[i], times M[digits[i]]."""

    sources: Array
    digits: Array
    rows: Matrix


class Action(Protocol):
    """What reduction needs of a representation. The matrices may be only implied."""

    @property
    def arithmetic(self) -> Arithmetic: ...
    @property
    def base(self) -> int: ...
    @property
    def order(self) -> Order: ...
    @property
    def left(self) -> Array: ...
    @property
    def right(self) -> Array: ...

    def images(self, rows: Matrix) -> Iterator[Images]:
        """Each row times each matrix, in blocks of any size and order."""


@dataclass(frozen=True, eq=False)
class Representation:
    arithmetic: Arithmetic
    base: int
    order: Order
    left: Array
    side_by_side: Matrix
    """[M[0] M[1] ⋯]."""
    right: Array

    @classmethod
    def of(
        cls,
        arithmetic: Arithmetic,
        base: int,
        order: Order,
        left: Array,
        moves: Moves,
        right: Array,
    ) -> "Representation":
        size = len(left)
        columns = moves.digits.astype(np.int64) * size + moves.targets
        matrix = arithmetic.from_entries(moves.sources, columns, moves.weights, (size, base * size))
        return cls(arithmetic, base, order, left.astype(np.int64), matrix, right.astype(np.int64))

    @property
    def dimension(self) -> int:
        return len(self.left)

    @property
    def modulus(self) -> int:
        return self.arithmetic.modulus

    @cached_property
    def size(self) -> int:
        """How many entries of the matrices are not zero."""
        return int(self.arithmetic.row_lengths(self.side_by_side).sum())

    @property
    def moves(self) -> Moves:
        sources, columns, weights = self.arithmetic.entries(self.side_by_side)
        return Moves(sources, *np.divmod(columns, max(1, self.dimension)), weights)

    def using(self, arithmetic: Arithmetic) -> "Representation":
        """The same entries in another arithmetic. The terms agree modulo the smaller modulus."""
        if arithmetic == self.arithmetic:
            return self
        moves, modulus = self.moves, arithmetic.modulus
        moves = moves._replace(weights=moves.weights % modulus)
        return self.of(
            arithmetic, self.base, self.order, self.left % modulus, moves, self.right % modulus
        )

    def in_order(self, order: Order) -> "Representation":
        return self if order == self.order else self.transposed

    @cached_property
    def transposed(self) -> "Representation":
        sources, digits, targets, weights = self.moves
        moves = Moves(targets, digits, sources, weights)
        return self.of(
            self.arithmetic, self.base, opposite(self.order), self.right, moves, self.left
        )

    def images(self, rows: Matrix) -> Iterator[Images]:
        if self.arithmetic.is_sparse:
            yield from in_batches(rows, self, self.size / max(1, self.dimension), self._moved)
            return
        size, step = self.dimension, max(1, _BLOCK_CELLS // max(1, self.dimension**2))
        for first in range(0, self.base, step):
            count = min(step, self.base - first)
            matrices = self.side_by_side[:, first * size : (first + count) * size]
            product = self.arithmetic.product(rows, matrices).reshape(len(rows), count, size)
            yield by_digit(product.swapaxes(0, 1), first)

    def successors(self, rows: Matrix) -> Matrix:
        """Row i · base + digit is rows[i] · M[digit]."""
        sources, digits, targets, weights = self._moved(rows)
        shape = (rows.shape[0] * self.base, self.dimension)
        return self.arithmetic.from_entries(sources * self.base + digits, targets, weights, shape)

    def stepped(self, rows: Matrix, digits: Array) -> Matrix:
        """Each row times the matrix of its own digit."""
        places, columns, values = self.arithmetic.entries(rows)
        shape = (rows.shape[0], self.base * self.dimension)
        spread = self.arithmetic.from_entries(
            places, digits[places] * self.dimension + columns, values, shape
        )
        return self.arithmetic.product(spread, self._one_above_another)

    @cached_property
    def _one_above_another(self) -> Matrix:
        sources, digits, targets, weights = self.moves
        shape = (self.base * self.dimension, self.dimension)
        return self.arithmetic.from_entries(
            digits * self.dimension + sources, targets, weights, shape
        )

    def _moved(self, rows: Matrix) -> Moves:
        sources, columns, weights = self.arithmetic.entries(
            self.arithmetic.product(rows, self.side_by_side)
        )
        return Moves(sources, *np.divmod(columns, max(1, self.dimension)), weights)

    def start(self, copies: int = 1) -> Matrix:
        return self.arithmetic.from_array(np.tile(self.left, (copies, 1)))

    def after(self, digit: int) -> "Representation":
        """The representation of the words that follow this digit."""
        return replace(
            self, left=self.arithmetic.to_array(self.successors(self.start())[[digit]])[0]
        )

    def outputs(self, rows: Matrix) -> Array:
        return self.arithmetic.outputs(rows, self.right)


def by_digit(images: Array, first_digit: int = 0) -> Images:
    """From a dense array [digit, given row, coordinate]."""
    digits, sources = np.indices(images.shape[:2]).reshape(2, -1)
    return Images(sources, first_digit + digits, images.reshape(len(digits), images.shape[2]))


def in_batches(
    rows: Matrix, action: Action, fan_out: float, move: Callable[[Matrix], Moves]
) -> Iterator[Images]:
    """The images of sparse rows, so few at a time that they fit in a batch.

    `move` gives the entries of the images of some rows, about `fan_out` for each entry of theirs.
    """
    arithmetic, base, width = action.arithmetic, action.base, len(action.left)
    costs = np.cumsum(np.minimum(arithmetic.row_lengths(rows) * fan_out, base * width) + base)
    first = 0
    while first < len(costs):
        spent = costs[first - 1] if first else 0
        stop = max(first + 1, int(costs.searchsorted(spent + BATCH_ENTRIES)))
        sources, digits, targets, weights = move(rows[first:stop])
        places, digits_of = np.divmod(np.arange((stop - first) * base), base)
        block = arithmetic.from_entries(
            sources * base + digits, targets, weights, (len(places), width)
        )
        yield Images(first + places, digits_of, block)
        first = stop


def check_dimension(dimension: int, most: int = MAX_SPARSE_DIMENSION) -> None:
    if dimension > most:
        raise TooWideError(f"the representation's dimension is above the limit of {most:,}")
