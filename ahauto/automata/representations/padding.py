"""Whether a representation gives an index one value, however many zeros pad it."""

from collections import deque

import numpy as np

from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.ring.dense_echelon import Subspace
from ahauto.automata.ring.residues import multiply, subtract
from ahauto.automata.words import PaddingFault, opposite, padded
from ahauto.common.arrays import Array


def padding_complaint(form: LinearRepresentation) -> str | None:
    if (word := padding_witness(form)) is None:
        return None
    values = form.read(word), form.read(padded(word, form.order))
    complaint, other = str(PaddingFault(word, form.base, form.order, *values)), opposite(form.order)
    reread = LinearRepresentation(form.modulus, form.left, form.matrices, form.right, other)
    if padding_witness(reread) is None:
        sage = ", which is Sage's convention" * (other == "lsd")
        complaint += f'; the same matrices are sound with order "{other}"{sage}'
    return complaint


def padding_witness(representation: LinearRepresentation) -> list[int] | None:
    """A shortest word whose value changes when it is padded with a zero, if there is one."""
    msd = representation.in_order("msd")
    change = subtract(msd.row_after([0])[0], msd.left, msd.modulus)
    word = _nonzero_word(change, msd)
    return word if word is None or representation.order == "msd" else word[::-1]


def _nonzero_word(start: Array, representation: LinearRepresentation) -> list[int] | None:
    """A shortest word with start · M[word] · right ≠ 0. A spanning set of words must hold one."""
    modulus, right = representation.modulus, representation.right[:, None]
    space = Subspace(len(start), modulus)
    queue: deque[tuple[list[int], Array]] = deque([([], start[None])])
    if multiply(start[None], right, modulus).any():
        return []
    space.extend(start[None])
    while queue:
        word, row = queue.popleft()
        successors = np.vstack(list(representation.images(row)))
        if len(digits := multiply(successors, right, modulus).nonzero()[0]):
            return [*word, int(digits[0])]
        queue.extend(([*word, d], successors[d, None]) for d in space.extend_in_order(successors))
    return None
