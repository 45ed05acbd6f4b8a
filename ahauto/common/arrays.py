"""Arrays of integers from whatever a user holds: lists, NumPy, python-flint or Sage."""

import operator
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ahauto.common.arguments import brief
from ahauto.errors import InputError

Array = NDArray[Any]

_EXACT_FLOAT = 2**53


def integer_array(name: str, values: object, dimensions: int, modulus: int | None = None) -> Array:
    """Entries that pass 64 bits stay Python objects. Residues must belong to `modulus`, if given.

    A matrix with one row or one column passes for a list.
    """
    shape = "a list" if dimensions == 1 else "a rectangular array"
    requirement = f"{name} must be {shape} of integers"
    array: Array | None
    try:
        if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
            array = np.asarray(values)
        else:
            array = _plain(values) if isinstance(values, list) else None
            if array is None:
                array = _plain(_nested(values, dimensions + 1, modulus))
            if array is None:
                raise ValueError
    except InputError as error:
        raise InputError(f"{requirement}, but {error}") from None
    except (TypeError, ValueError):
        raise InputError(requirement) from None
    if dimensions == 1 and array.ndim == 2 and 1 in array.shape:
        array = array.reshape(-1)
    if array.ndim != dimensions and (array.size or array.ndim > dimensions):
        raise InputError(requirement)
    return array


def _plain(values: object) -> Array | None:
    """The array, if the values are Python integers in a rectangle."""
    try:
        array = np.array(values, object)
        return array if set(map(type, array.flat)) <= {int} else None
    except (TypeError, ValueError, RuntimeError):
        return None


def _nested(values: Any, depth: int, modulus: int | None) -> Any:
    if hasattr(values, "tolist"):
        values = values.tolist()
    elif hasattr(values, "rows"):  # a matrix of Sage's
        values = values.rows()
    elif isinstance(values, Mapping) and set(values) == set(range(len(values))):
        values = [values[digit] for digit in range(len(values))]
    is_sequence = hasattr(values, "__len__") and hasattr(values, "__getitem__")
    if not depth or not is_sequence or isinstance(values, str | bytes | Mapping):
        return _integer(values, modulus)
    return [_nested(each, depth - 1, modulus) for each in values]


def _integer(entry: Any, modulus: int | None) -> int:
    if isinstance(entry, bool | str | bytes):
        raise InputError(f"has the entry {brief(entry)}")
    if hasattr(entry, "modulus"):  # a residue, of python-flint or of Sage
        if modulus not in (None, own := int(entry.modulus())):
            raise InputError(f"has residues modulo {own}, not {modulus}")
        return int(entry)
    try:
        if hasattr(entry, "__index__"):
            return operator.index(entry)
        if int(entry) == entry and not (isinstance(entry, float) and abs(entry) > _EXACT_FLOAT):
            return int(entry)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"has the entry {brief(entry)}")


def frozen(array: Array) -> Array:
    """Make the array read-only, and return a view of it."""
    array.flags.writeable = False
    return array.view()
