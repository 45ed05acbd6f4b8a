"""Schützenberger's reduction to a minimal linear representation."""

from collections import deque
from collections.abc import Callable, Iterable

import numpy as np

from ahauto.automata.field import Array, multiply, subtract
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.sparse import SparseRepresentation
from ahauto.automata.subspace import Subspace
from ahauto.errors import LimitError
from ahauto.limits import MAX_DIMENSION
from ahauto.progress import report

Representation = LinearRepresentation | SparseRepresentation


def closure(
    start: Array,
    images: Callable[[Array], Iterable[Array]],
    modulus: int,
    max_dimension: int = MAX_DIMENSION,
) -> Subspace:
    """The least subspace that holds `start` and is mapped into itself."""
    space = Subspace(len(start), modulus)
    frontier = space.extend(start[None])
    while len(frontier) and len(space) < len(start):
        added = []
        for block in images(frontier):
            added.append(space.extend(block))
            if len(space) > max_dimension:
                raise LimitError(f"the linear representation has dimension above {max_dimension:,}")
        report("reducing", len(space), len(start))
        frontier = np.vstack(added)
    return space


def reachable_part(representation: Representation) -> LinearRepresentation:
    """The restriction to the span of the vectors left · M[word].

    Only the coordinates change: distinct reachable vectors stay distinct.
    """
    modulus = representation.modulus
    space = closure(representation.left, representation.images, modulus)
    size = len(space)
    blocks = [block[:, space.pivots] for block in representation.images(space.basis)] if size else []
    matrices = np.array(np.vstack(blocks) if size else [], np.int64)
    return LinearRepresentation(
        modulus,
        representation.left[space.pivots],
        matrices.reshape(representation.base, size, size),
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
