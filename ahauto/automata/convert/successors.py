"""All successors of a batch of vectors, as rows of 64-bit words that `VectorIndex` can number.

Both classes give, for the initial vector or for vectors · M[0], vectors · M[1], …, a key for each
and the scalar that was divided out of it. `vectors` turns keys back into vectors.
"""

import numpy as np

from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.ring.residues import exact_float, inverses, matmul, reduce_in_place
from ahauto.common.arrays import Array


class PlainSuccessors:
    """For a field of any size: a vector is its own key, and nothing is divided out."""

    def __init__(self, representation: LinearRepresentation) -> None:
        self._representation = representation

    def start_key(self) -> tuple[Array, Array]:
        return self._keys(self._representation.left[None])

    def successor_keys(self, vectors: Array) -> tuple[Array, Array]:
        return self._keys(np.vstack(list(self._representation.successors(vectors))))

    def vectors(self, keys: Array) -> Array:
        return keys.view(np.int64)

    def _keys(self, vectors: Array) -> tuple[Array, Array]:
        return np.ascontiguousarray(vectors, np.uint64), np.ones(len(vectors), np.uint8)


class ScaledSuccessors:
    """For a modulus below 256: each vector is divided by its first non-zero entry, and packed.

    The work follows the sparsity of a batch. Only the coordinates that a digit can reach from it
    are computed, as an array [slot, digit, vector] whose long axis is the last.
    """

    def __init__(self, representation: LinearRepresentation) -> None:
        self._modulus = modulus = representation.modulus
        self._left, dimension = representation.left, representation.dimension
        largest = max(2**8, dimension * (modulus - 1) ** 2)
        by_source = representation.matrices.transpose(1, 0, 2)
        self._entries = np.ascontiguousarray(by_source, exact_float(largest))
        self._reaches = self._entries != 0
        self._integer = np.min_scalar_type(
            max(2**8, (modulus - 1) * int(representation.matrices.sum(axis=1).max()))
        )
        self._inverses = inverses(np.arange(modulus), modulus).astype(np.uint16)

        # A word takes as many entries as a double holds exactly, so that BLAS can pack them.
        self._bits = (modulus - 1).bit_length()
        self._word, place = np.divmod(np.arange(dimension), 53 // self._bits)
        self._shift = place * self._bits
        self._packing = np.zeros((dimension, self._word[-1] + 1))
        self._packing[np.arange(dimension), self._word] = 2.0**self._shift

    def start_key(self) -> tuple[Array, Array]:
        return self._normalised_keys(self._left[:, None, None], np.arange(len(self._left))[None])

    def successor_keys(self, vectors: Array) -> tuple[Array, Array]:
        sources = np.flatnonzero(vectors.any(axis=0))
        coordinates = self._reached_coordinates(sources)
        base, width = coordinates.shape
        # One column for each slot and digit, of the matrices laid side by side.
        columns = (coordinates + len(self._left) * np.arange(base)[:, None]).T.ravel()
        side_by_side = self._entries[sources].reshape(len(sources), base * len(self._left))
        maps = side_by_side.take(columns, axis=1)
        images = matmul(maps.T, vectors[:, sources].T.astype(maps.dtype)).astype(self._integer)
        images = reduce_in_place(images, self._modulus).reshape(width, base, len(vectors))
        return self._normalised_keys(images, coordinates)

    def _reached_coordinates(self, sources: Array) -> Array:
        """[digit, slot]: the coordinates that the digit reaches from `sources`, in ascending order.

        Short rows are filled up with unreached coordinates, where every image is 0.
        """
        reached = self._reaches[sources].any(axis=0)
        width = max(1, int(reached.sum(axis=1).max()))
        return np.argsort(~reached, axis=1, kind="stable")[:, :width]

    def vectors(self, keys: Array) -> Array:
        words = keys.view(np.int64).take(self._word, axis=1)
        words >>= self._shift
        return words.astype(np.uint8) & np.uint8(2**self._bits - 1)

    def _normalised_keys(self, images: Array, coordinates: Array) -> tuple[Array, Array]:
        """images[slot, digit, vector] is that image's entry at coordinates[digit, slot].

        Slots ascend with the coordinates, so the first non-zero slot is the leading entry, and a
        line gets the same key from every batch.
        """
        leading = _first_non_zero(images.astype(np.uint8))
        images = images.astype(np.uint16, copy=False)
        images *= self._inverses.take(leading)
        units = reduce_in_place(images, self._modulus).astype(np.float64).transpose(1, 2, 0)
        keys = matmul(units, self._packing[coordinates]).astype(np.int64)
        return keys.reshape(-1, keys.shape[2]).view(np.uint64), leading.ravel()


def _first_non_zero(entries: Array) -> Array:
    """Along the first axis, in place. Of each pair the earlier entry stays, unless it is zero."""
    while len(entries) > 1:
        earlier, later = entries[::2], entries[1::2]
        earlier[: len(later)] += later * (earlier[: len(later)] == 0).view(np.uint8)
        entries = earlier
    return np.asarray(entries[0])
