"""Many terms of a sparse representation at once."""

from contextlib import suppress
from itertools import zip_longest

import numpy as np

from ahauto.automata.linear import to_public
from ahauto.automata.representations import representation as inner
from ahauto.automata.representations.many_terms import linear_terms
from ahauto.automata.words import word_of
from ahauto.common.arrays import Array
from ahauto.common.index_arrays import Indices
from ahauto.common.progress import counted
from ahauto.errors import LimitError


def sparse_terms(form: inner.Representation, indices: Indices) -> Array:
    """By dense matrices, where there are enough indices to repay making them."""
    batch, count = inner.BATCH_ENTRIES, len(indices) if isinstance(indices, range) else indices.size
    if form.base * form.dimension**2 <= min(batch * count // 16, 8 * batch):
        with suppress(LimitError):
            return linear_terms(to_public(form), indices)
    indices = np.array(indices, object)
    flat, size = indices.ravel().tolist(), 1 + batch // (8 * form.dimension + 1)
    firsts = counted("looking up", range(0, len(flat), size))
    found = [_stepped_together(form, flat[first : first + size]) for first in firsts]
    return np.concatenate([np.zeros(0, np.int64), *found]).reshape(indices.shape)


def _stepped_together(form: inner.Representation, indices: list[int]) -> Array:
    words = [word_of(k, form.base, "lsd") for k in indices]
    digits = np.array(list(zip_longest(*words, fillvalue=0)), np.int64).reshape(-1, len(words))
    rows = form.start(len(words))
    for column in digits if form.order == "lsd" else digits[::-1]:
        rows = form.stepped(rows, column)
        if not form.arithmetic.row_lengths(rows).any():
            break
    return form.outputs(rows)
