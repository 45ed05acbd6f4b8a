"""Exact arithmetic on NumPy arrays of residues modulo a prime."""

from typing import Any

import numpy as np

from ahauto.common.arrays import Array
from ahauto.limits import DEFAULT_LIMITS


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


def matmul(left: Array, right: Array) -> Array:
    """`@` for floats that hold integers exactly. Apple's Accelerate raises flags for no cause."""
    with np.errstate(all="ignore"):
        return np.asarray(left @ right)


def multiply(left: Array, right: Array, modulus: int) -> Array:
    """The product of two matrices of residues, as signed integers."""
    carrier = exact_float(max(1, left.shape[1]) * (modulus - 1) ** 2)
    if carrier is not None:
        product = matmul(left.astype(carrier, copy=False), right.astype(carrier, copy=False))
        integer = np.int32 if carrier is np.float32 else np.int64
        return reduce_in_place(product.astype(integer), modulus)
    if modulus < 2**31 and left.shape[1] < 2**15:  # in halves, the sums fit in 63 bits
        high, low = (half @ right.astype(np.int64) for half in np.divmod(left, 2**16, dtype=int))
        return reduce_in_place((reduce_in_place(high, modulus) << 16) + low, modulus)
    DEFAULT_LIMITS.check_room(100 * (left.size + right.size + len(left) * right.shape[1]))
    entries = (_to_flint(left, modulus) * _to_flint(right, modulus)).entries()
    return np.array([int(entry) for entry in entries], np.int64).reshape(len(left), right.shape[1])


def times(left: Array, right: Array, modulus: int) -> Array:
    """The entrywise product of residues, with broadcasting."""
    exact = np.int64 if modulus < 2**31 else object
    return np.asarray(left.astype(exact) * right.astype(exact) % modulus, np.int64)


def inverses(modulus: int) -> Array:
    """Of every residue of a small prime, with 0 for 0."""
    return np.array([0, *(pow(n, -1, modulus) for n in range(1, modulus))])


def subtract(left: Array, right: Array, modulus: int) -> Array:
    return reduce_in_place(left - right, modulus)


def _to_flint(matrix: Array, modulus: int) -> Any:
    import flint

    return flint.nmod_mat(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist(), modulus)
