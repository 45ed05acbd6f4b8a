"""Schützenberger's reduction to a minimal linear representation."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.ring.dense_echelon import Subspace
from ahauto.automata.ring.residues import multiply
from ahauto.automata.words import Order
from ahauto.common.arrays import Array
from ahauto.common.progress import report
from ahauto.errors import LimitError
from ahauto.limits import MAX_DIMENSION


class Representation(Protocol):
    """What reduction needs: the matrices may be dense, sparse or only implied."""

    @property
    def modulus(self) -> int: ...
    @property
    def order(self) -> Order: ...
    @property
    def left(self) -> Array: ...
    @property
    def right(self) -> Array: ...
    @property
    def base(self) -> int: ...

    def images(self, rows: Array) -> Iterable[Array]:
        """rows · M[0], rows · M[1], …, in blocks of any size."""


def reachable_span(representation: Representation, max_dimension: int = MAX_DIMENSION) -> Subspace:
    """The span of the vectors left · M[word]."""
    width = len(representation.left)
    space = Subspace(width, representation.modulus)
    frontier = space.extend(representation.left[None])
    while len(frontier) and len(space) < width:
        added = []
        for block in representation.images(frontier):
            added.append(space.extend(block))
            if len(space) > max_dimension:
                raise LimitError(
                    f"the representation's dimension is above the limit of {max_dimension:,}"
                )
        report("reducing", len(space), width)
        frontier = np.vstack(added)
    return space


def reachable_part(
    representation: Representation, max_dimension: int = MAX_DIMENSION
) -> LinearRepresentation:
    """The restriction to the reachable span. Distinct reachable vectors stay distinct."""
    modulus = representation.modulus
    space = reachable_span(representation, max_dimension)
    matrices = np.vstack([block[:, space.pivots] for block in representation.images(space.basis)])
    return LinearRepresentation(
        modulus,
        representation.left[space.pivots],
        matrices.reshape(representation.base, len(space), len(space)),
        multiply(space.basis, representation.right[:, None], modulus)[:, 0],
        representation.order,
    )


def reduce(representation: Representation) -> LinearRepresentation:
    """A representation of least dimension with the same value on every word."""
    return reachable_part(reachable_part(representation).transposed()).transposed()
