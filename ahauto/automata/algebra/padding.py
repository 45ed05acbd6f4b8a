"""Whether a representation gives an index one value, however many zeros pad it."""

from collections import deque

import numpy as np

from ahauto.automata.algebra.subspace import Subspace
from ahauto.automata.field import Array, multiply, subtract
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.words import PaddingFault, padded


def padding_complaint(form: LinearRepresentation) -> str | None:
    if (word := padding_witness(form)) is None:
        return None
    values = form.read(word), form.read(padded(word, form.order))
    return str(PaddingFault(word, form.base, form.order, *values))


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
