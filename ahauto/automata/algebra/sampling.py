"""Indices of many sizes at which a series is not zero. Random indices would nearly all miss."""

import numpy as np

from ahauto.automata.algebra.series import Series
from ahauto.automata.algebra.sparse_field import from_dense
from ahauto.automata.words import index_of

_WALKERS = 6


def sample_non_zero(operand: Series, length: int) -> list[int]:
    """A few words grow to this length, each by a random digit that does not make its row zero.

    Half of them prefer the digit 0, since a sparse sequence allows only a few other digits.
    """
    chance, base = np.random.default_rng(0), operand.base
    rows = from_dense(np.tile(operand.left, (_WALKERS, 1)))
    words: list[list[int]] = [[] for _ in range(_WALKERS)]
    found = set()
    for _ in range(length):
        images = operand.images(rows)
        scores = chance.random((_WALKERS, base))
        if len(hits := np.flatnonzero(operand.outputs(images))):
            walker, digit = divmod(int(chance.choice(hits)), base)
            found.add(index_of([*words[walker], digit], base, operand.order))
        scores[::2, 0] *= 4
        digits = (scores + 4 * (np.diff(images.indptr) > 0).reshape(-1, base)).argmax(axis=1)
        rows = images[np.arange(_WALKERS) * base + digits]
        words = [[*word, digit] for word, digit in zip(words, digits.tolist(), strict=True)]
    return sorted(found)
