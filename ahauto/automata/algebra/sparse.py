"""Linear representations too wide for dense matrices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.words import Order, opposite
from ahauto.common.arrays import Array
from ahauto.limits import Limits


class SparseMap(NamedTuple):
    """A matrix by its non-zero entries: M[sources[i], targets[i]] = weights[i].

    Entries at the same place add up.
    """

    sources: Array
    targets: Array
    weights: Array

    def apply(self, vector: Array, modulus: int) -> Array:
        """The row vector times this matrix."""
        used = np.flatnonzero((vector != 0).take(self.sources))
        terms = vector.take(self.sources[used]).astype(np.int64) * self.weights[used] % modulus
        image = np.zeros(len(vector), np.int64)
        np.add.at(image, self.targets[used], terms)
        return image % modulus


@dataclass(frozen=True, eq=False)
class SparseRepresentation:
    """A linear representation with one `SparseMap` a digit, for a modulus below 2^31."""

    modulus: int
    left: Array
    maps: tuple[SparseMap, ...]
    right: Array
    order: Order

    @property
    def base(self) -> int:
        return len(self.maps)

    @property
    def dimension(self) -> int:
        return len(self.left)

    def in_order(self, order: Order) -> Self:
        if order == self.order:
            return self
        maps = tuple(SparseMap(each.targets, each.sources, each.weights) for each in self.maps)
        return replace(
            self, left=self.right, maps=maps, right=self.left, order=opposite(self.order)
        )

    def images(self, rows: Array) -> Iterator[Array]:
        for each in self.maps:
            yield np.array([each.apply(row, self.modulus) for row in rows]).reshape(rows.shape)

    def dense(self, limits: Limits) -> LinearRepresentation:
        check_dense_size(self.base, self.dimension, limits)
        matrices = np.zeros((self.base, self.dimension, self.dimension), np.int64)
        for matrix, each in zip(matrices, self.maps, strict=True):
            np.add.at(matrix, (each.sources, each.targets), each.weights)
        return LinearRepresentation(self.modulus, self.left, matrices, self.right, self.order)


def as_sparse(dense: LinearRepresentation) -> SparseRepresentation:
    maps = []
    for matrix in dense.matrices:
        rows, columns = matrix.nonzero()
        maps.append(SparseMap(rows, columns, matrix[rows, columns]))
    return SparseRepresentation(dense.modulus, dense.left, tuple(maps), dense.right, dense.order)


def check_dense_size(base: int, dimension: int, limits: Limits) -> None:
    """Reducing a representation holds about six copies of its matrices."""
    limits.check_memory(6 * 8 * base * dimension**2)


def direct_sum(first: SparseRepresentation, second: SparseRepresentation) -> SparseRepresentation:
    """The termwise sum of two sequences that share a modulus, a base and an order."""
    shift = first.dimension
    maps = tuple(
        SparseMap(
            np.concatenate([one.sources, other.sources + shift]),
            np.concatenate([one.targets, other.targets + shift]),
            np.concatenate([one.weights, other.weights]),
        )
        for one, other in zip(first.maps, second.maps, strict=True)
    )
    left = np.concatenate([first.left, second.left])
    return replace(first, left=left, maps=maps, right=np.concatenate([first.right, second.right]))
