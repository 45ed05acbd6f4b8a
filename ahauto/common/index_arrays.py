"""Many indices at once."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ahauto.common.arguments import brief, check_index, check_range_length
from ahauto.errors import InputError

Indices: TypeAlias = range | NDArray[Any]
"""A range with step 1, or an array: of uint64 if all fit, and otherwise of Python integers."""


def checked_indices(indices: Iterable[int] | NDArray[Any]) -> Indices:
    if isinstance(indices, range) and indices:
        check_range_length((indices[-1] - indices[0]) // indices.step + 1)
        if indices.step == 1:
            return range(check_index(indices.start), indices.stop)
    if isinstance(indices, np.ndarray) and indices.dtype.kind in "iu":
        check_index(indices.min(initial=0))
        return indices.astype(np.uint64, copy=False)
    if isinstance(indices, str | bytes) or not isinstance(indices, Iterable):
        raise InputError(f"indices must be an array or a list of integers, not {brief(indices)}")
    given = np.array(indices if isinstance(indices, np.ndarray) else list(indices), object)
    checked = [check_index(k) for k in given.flat]
    dtype = np.uint64 if max(checked, default=0) < 2**64 else object
    return np.array(checked, dtype).reshape(given.shape)


def one_by_one(term: Callable[[int], int], indices: Indices, dtype: DTypeLike) -> NDArray[Any]:
    if isinstance(indices, range):
        return np.array([term(k) for k in indices], dtype)
    return np.array([term(int(k)) for k in indices.flat], dtype).reshape(indices.shape)
