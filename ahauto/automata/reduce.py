"""Schützenberger's reduction to a minimal linear representation."""

from collections import deque
from collections.abc import Iterable
from typing import Protocol

import numpy as np

from ahauto.automata.field import Array, multiply, subtract
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.subspace import Subspace
from ahauto.automata.words import Order
from ahauto.errors import LimitError
from ahauto.limits import MAX_DIMENSION
from ahauto.progress import report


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


def padding_witness(representation: LinearRepresentation) -> list[int] | None:
    """A shortest word whose value changes when it is padded with a zero, if there is one."""
    msd = representation.in_order("msd")
    change = subtract(msd.row_after([0])[0], msd.left, msd.modulus)
    word = _nonzero_word(change, msd)
    return word if word is None or representation.order == "msd" else word[::-1]


def _nonzero_word(start: Array, representation: LinearRepresentation) -> list[int] | None:
    """A shortest word with start · M[word] · right ≠ 0. A spanning set of words must hold one."""
    modulus = representation.modulus
    space = Subspace(len(start), modulus)
    queue: deque[tuple[list[int], Array]] = deque([([], start[None])])
    while queue:
        word, row = queue.popleft()
        if multiply(row, representation.right[:, None], modulus).any():
            return word
        if len(space.extend(row)):
            successors = np.vstack(list(representation.images(row)))
            queue.extend(([*word, digit], each[None]) for digit, each in enumerate(successors))
    return None
