"""Exact arithmetic on NumPy arrays of residues modulo a prime."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ahauto.errors import InputError

Array = NDArray[Any]


def reduce_in_place(values: Array, modulus: int) -> Array:
    """`values %= modulus`, several times faster: NumPy vectorises `//` but not `%`."""
    multiples = values // modulus
    multiples *= modulus
    values -= multiples
    return values


def exact_float(largest: int) -> type[np.floating[Any]] | None:
    """The narrowest float that holds every integer up to `largest`, so that BLAS is exact."""
    if largest <= 2**24:
        return np.float32
    return np.float64 if largest <= 2**53 else None


def multiply(left: Array, right: Array, modulus: int) -> Array:
    """The product of two matrices of residues, as signed integers."""
    carrier = exact_float(max(1, left.shape[1]) * (modulus - 1) ** 2)
    if carrier is not None:
        product = left.astype(carrier, copy=False) @ right.astype(carrier, copy=False)
        integer = np.int32 if carrier is np.float32 else np.int64
        return reduce_in_place(product.astype(integer), modulus)
    if modulus < 2**31 and left.shape[1] < 2**15:  # in halves, the sums fit in 63 bits
        high, low = (half @ right.astype(np.int64) for half in np.divmod(left, 2**16, dtype=int))
        return reduce_in_place((reduce_in_place(high, modulus) << 16) + low, modulus)
    entries = (_to_flint(left, modulus) * _to_flint(right, modulus)).entries()
    return np.array([int(entry) for entry in entries], np.int64).reshape(len(left), right.shape[1])


def subtract(left: Array, right: Array, modulus: int) -> Array:
    return reduce_in_place(left - right, modulus)


def _to_flint(matrix: Array, modulus: int) -> Any:
    import flint

    return flint.nmod_mat(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist(), modulus)


def frozen(array: Array) -> Array:
    """Make the array read-only, and return a view of it."""
    array.flags.writeable = False
    return array.view()


def integer_array(name: str, values: object, dimensions: int) -> Array:
    """The values as an array of integers, which may be Python objects if they pass 64 bits."""
    shape = "a list" if dimensions == 1 else "a rectangular array"
    problem = InputError(f"{name} must be {shape} of integers")
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        array = values
    else:
        try:
            array = np.array(values, dtype=object)
        except ValueError:
            raise problem from None
        if array.ndim > dimensions:
            raise problem
        kinds = set(map(type, array.flat))
        if bool in kinds or not all(issubclass(kind, int | np.integer) for kind in kinds):
            raise problem
    if array.ndim != dimensions and array.size:
        raise problem
    return array
