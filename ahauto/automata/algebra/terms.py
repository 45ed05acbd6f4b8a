"""Many terms of a representation at once. Zero padding must not change its values."""

import numpy as np

from ahauto.automata.field import Array, multiply
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.words import word_of

_ROW_CELLS = 2**22  # 16 MB of rows for the low digits; more would leave the cache for no gain


def linear_terms(representation: LinearRepresentation, start: int, stop: int) -> Array:
    """Consecutive terms, as rows for the low digits times one column for the high digits."""
    lsd, msd = representation.in_order("lsd"), representation.in_order("msd")
    rows = lsd.left[None]
    while len(rows) * lsd.base <= min(stop - start, _ROW_CELLS // max(1, lsd.dimension)):
        rows = np.vstack(list(lsd.images(rows)))
    blocks = [np.zeros(0, np.int64)]
    for high in range(start // len(rows), (stop - 1) // len(rows) + 1):
        column = msd.row_after(word_of(high, lsd.base, "msd")).T
        offset = high * len(rows)
        wanted = rows[max(0, start - offset) : min(len(rows), stop - offset)]
        blocks.append(multiply(wanted, column, lsd.modulus)[:, 0])
    return np.concatenate(blocks)
