"""Recognisable series: the sparse form in which sequences are combined and reduced.

Every series here is a sequence: zero padding does not change its values.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple, Protocol

import numpy as np

from ahauto.automata.algebra.span import Span
from ahauto.automata.algebra.sparse import SparseRepresentation, check_dense_size
from ahauto.automata.algebra.sparse_field import Field, Matrix, entries, from_dense
from ahauto.automata.algebra.terms import linear_terms
from ahauto.automata.field import Array
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.words import Order, opposite, word_of
from ahauto.common.progress import counted, report
from ahauto.errors import LimitError
from ahauto.limits import MAX_DIMENSION, MAX_SPARSE_DIMENSION, Limits

_BATCH_ENTRIES = 2**21  # of images held at once: 100 MB, and enough to amortise SciPy's calls


class TooWideError(LimitError):
    """The dimension is past its limit. A table may still be within its own."""


class Moves(NamedTuple):
    """The entries of all the matrices: M[digits[i]][sources[i], targets[i]] = weights[i]."""

    sources: Array
    digits: Array
    targets: Array
    weights: Array


class Action(Protocol):
    """What reduction needs. The matrices may be only implied."""

    @property
    def field(self) -> Field: ...
    @property
    def base(self) -> int: ...
    @property
    def order(self) -> Order: ...
    @property
    def left(self) -> Array: ...
    @property
    def right(self) -> Array: ...
    @property
    def fan_out(self) -> float:
        """About how many entries of the images one entry of a row gives rise to."""

    def images(self, rows: Matrix) -> Matrix:
        """Row i · base + digit is rows[i] · M[digit]."""


@dataclass(frozen=True, eq=False)
class Series:
    field: Field
    base: int
    order: Order
    left: Array
    side_by_side: Matrix
    """[M[0] M[1] ⋯]."""
    right: Array

    @property
    def dimension(self) -> int:
        return len(self.left)

    @property
    def fan_out(self) -> float:
        return float(self.side_by_side.nnz / max(1, self.dimension))

    @property
    def moves(self) -> Moves:
        sources, columns, weights = entries(self.side_by_side)
        return Moves(sources, *np.divmod(columns, max(1, self.dimension)), weights)

    def images(self, rows: Matrix) -> Matrix:
        places, columns, values = entries(self.field.product(rows, self.side_by_side))
        digits, targets = np.divmod(columns, max(1, self.dimension))
        shape = (rows.shape[0] * self.base, self.dimension)
        return self.field.matrix(places * self.base + digits, targets, values, shape)

    def in_order(self, order: Order) -> "Series":
        return self if order == self.order else self.transposed

    @cached_property
    def transposed(self) -> "Series":
        sources, digits, targets, weights = self.moves
        reverse = Moves(targets, digits, sources, weights)
        return series(self.field, self.base, opposite(self.order), self.right, reverse, self.left)

    def after(self, digit: int) -> "Series":
        """The series of the words that follow this digit."""
        return replace(self, left=self.images(from_dense(self.left))[[digit]].toarray()[0])

    def outputs(self, rows: Matrix) -> Array:
        return _outputs(self, rows)

    def terms(self, indices: list[int]) -> Array:
        """The rows of all the indices take each step together."""
        words = [word_of(k, self.base, "lsd") for k in indices]
        digits = np.array(list(zip_longest(*words, fillvalue=0)), np.int64).reshape(-1, len(words))
        rows = from_dense(np.tile(self.left, (len(words), 1)))
        for column in digits if self.order == "lsd" else digits[::-1]:
            if not (rows := self.images(rows)[np.arange(len(words)) * self.base + column]).nnz:
                break
        return self.outputs(rows)

    def dense(self) -> LinearRepresentation:
        check_dimension(self.dimension, MAX_DIMENSION)
        check_dense_size(self.base, self.dimension, self.field.limits)
        shape = (self.dimension, self.base, self.dimension)
        matrices = self.side_by_side.toarray().reshape(shape).swapaxes(0, 1)
        return LinearRepresentation(self.field.modulus, self.left, matrices, self.right, self.order)


def series(
    field: Field, base: int, order: Order, left: Array, moves: Moves, right: Array
) -> Series:
    size = len(left)
    columns = moves.digits.astype(np.int64) * size + moves.targets
    matrix = field.matrix(moves.sources, columns, moves.weights, (size, base * size))
    return Series(field, base, order, left.astype(np.int64), matrix, right.astype(np.int64))


def as_series(form: LinearRepresentation | SparseRepresentation, limits: Limits) -> Series:
    if isinstance(form, LinearRepresentation):
        digits, sources, targets = places = form.matrices.nonzero()
        weights = form.matrices[places]
    else:
        digits = np.repeat(np.arange(form.base), [len(each.sources) for each in form.maps])
        sources, targets, weights = map(np.concatenate, zip(*form.maps, strict=True))
    moves = Moves(sources, digits, targets, weights)
    return series(Field(form.modulus, limits), form.base, form.order, form.left, moves, form.right)


def series_terms(operand: Series, indices: Array) -> Array:
    cells = operand.base * operand.dimension**2
    if cells <= min(_BATCH_ENTRIES * indices.size // 16, 8 * _BATCH_ENTRIES):
        with suppress(LimitError):
            return linear_terms(operand.dense(), indices)
    flat, size = (
        indices.ravel().tolist(),
        1 + _BATCH_ENTRIES // (operand.base * (operand.dimension + 1)),
    )
    firsts = counted("looking up", range(0, len(flat), size))
    found = [operand.terms(flat[first : first + size]) for first in firsts]
    return np.concatenate([np.zeros(0, np.int64), *found]).reshape(indices.shape)


def minimal(action: Action) -> Series:
    """Schützenberger's two reductions. The result has dimension 0 exactly if every term is 0."""
    return reachable(reachable(action).transposed).transposed


def reachable(action: Action, most: int = MAX_SPARSE_DIMENSION) -> Series:
    """The restriction to the span of the vectors left · M[word]."""
    width = len(action.left)
    span, done = Span(width, action.field), 0
    span.extend(from_dense(action.left))
    while done < len(span) < width:  # the images of the first `done` rows lie in the span
        rows = next(batches(span.basis[done:], action))
        span.extend(action.images(rows))
        check_dimension(len(span), min(most, MAX_SPARSE_DIMENSION))
        report("reducing", done := done + rows.shape[0], len(span))
    if len(span) == width and isinstance(action, Series):
        return action

    pieces, done = [Moves(*np.zeros((4, 0), np.int64))], 0
    for rows in batches(span.basis, action):
        places, targets, weights = entries(action.images(rows)[:, span.pivots])
        pieces.append(Moves(done + places // action.base, places % action.base, targets, weights))
        action.field.limits.check_memory(96 * sum(len(piece.weights) for piece in pieces))
        report("restricting", done := done + rows.shape[0], len(span))
    moves = Moves(*map(np.concatenate, zip(*pieces, strict=True)))
    left, right = action.left[span.pivots], _outputs(action, span.basis)
    return series(action.field, action.base, action.order, left, moves, right)


def batches(rows: Matrix, action: Action) -> Iterator[Matrix]:
    """Consecutive rows, so few that their images fit in a batch."""
    most = action.base * len(action.left)
    costs = np.cumsum(np.minimum(np.diff(rows.indptr) * action.fan_out, most) + action.base)
    first = 0
    while first < len(costs):
        spent = costs[first - 1] if first else 0
        stop = max(first + 1, int(costs.searchsorted(spent + _BATCH_ENTRIES)))
        yield rows[first:stop]
        first = stop


def check_dimension(dimension: int, most: int = MAX_SPARSE_DIMENSION) -> None:
    if dimension > most:
        raise TooWideError(f"the representation's dimension is above the limit of {most:,}")


def _outputs(action: Action, rows: Matrix) -> Array:
    column = from_dense(action.right[:, None])
    return np.asarray(action.field.product(rows, column).toarray()[:, 0])
