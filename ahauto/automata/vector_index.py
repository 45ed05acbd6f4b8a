"""A hash table that numbers vectors, many at a time."""

from collections.abc import Iterator

import numpy as np

from ahauto.automata.field import Array
from ahauto.limits import Limits
from ahauto.progress import report

_EMPTY = -1


def scramble(values: Array) -> Array:
    """A fixed bijection of 64-bit words that spreads every input bit."""
    for multiplier in (0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93):
        values = values * np.uint64(multiplier)
        values ^= values >> np.uint64(32)
    return values


def hash_factors(count: int) -> Array:
    return scramble(np.arange(1, count + 1, dtype=np.uint64)) | np.uint64(1)


class VectorIndex:
    """Numbers the distinct vectors it is shown, and queues each for one visit.

    Vectors are the *columns* of a block, so that every NumPy loop runs along the long axis. A hash
    only picks the slot; vectors are always compared in full, so the numbering is exact.
    """

    def __init__(self, start: Array, bound: int, limits: Limits, bytes_per_state: int) -> None:
        """Entries lie in range(bound). The caller keeps `bytes_per_state` more for each vector."""
        self._bits = max(1, (bound - 1).bit_length())
        self._limits = limits
        self._count = 0
        self._vectors = np.empty((0, len(start)), np.min_scalar_type(bound - 1))
        words = len(self._pack(start[:, None]))
        self._keys = np.empty((0, words), np.uint64)
        self._factors = hash_factors(words)
        self._slots = np.empty(0, np.int32)
        self._bytes_per_state = bytes_per_state + 2 * (
            self._vectors.itemsize * len(start) + 8 * words + 16
        )
        self.add(start[:, None])

    def __len__(self) -> int:
        return self._count

    @property
    def vectors(self) -> Array:
        """One row for each number."""
        return self._vectors[: self._count]

    def batches(self, size: int, task: str) -> Iterator[Array]:
        """Blocks of vectors not yet visited, in the order of their numbers, until none is left."""
        done = level_end = levels = 0
        while done < self._count:
            if done >= level_end:
                level_end, levels = self._count, levels + 1
                self._limits.check_depth(levels)
            first, done = done, min(self._count, done + max(1, size))
            yield self._vectors[first:done].T
            report(task, done, self._count)

    def add(self, block: Array) -> Array:
        """The number of each column."""
        keys = self._pack(block)
        self._reserve(self._count + keys.shape[1])
        numbers = np.empty(keys.shape[1], np.int32)
        pending = np.arange(keys.shape[1])
        slots = self._home_slots(keys)
        while len(pending):
            held = self._slots.take(slots)
            if len(free := (held == _EMPTY).nonzero()[0]):
                winners = free[self._claim(slots[free])]
                self._store(block[:, pending[winners]], keys[:, winners], slots[winners])
                held = self._slots.take(slots)
            numbers[pending] = held
            other = (keys != self._keys.take(held, axis=0).T).any(axis=0).nonzero()[0]
            pending, keys = pending[other], keys[:, other]
            slots = (slots[other] + 1) % len(self._slots)
        self._limits.check_states(self._count)
        return numbers

    def _pack(self, block: Array) -> Array:
        """Fold the rows in half until each fills a 64-bit word."""
        bits = self._bits
        while bits <= 32 and len(block) > 1:
            half = (len(block) + 1) // 2
            folded = block[:half].astype(np.min_scalar_type(4**bits - 1))
            folded <<= bits
            lower = folded[: len(block) - half]
            np.bitwise_or(lower, block[half:], out=lower, dtype=lower.dtype, casting="unsafe")
            block, bits = folded, 2 * bits
        return block.astype(np.uint64, copy=False)

    def _home_slots(self, keys: Array) -> Array:
        hashes = scramble(np.einsum("w,wn->n", self._factors, keys))
        return (hashes & np.uint64(len(self._slots) - 1)).astype(np.intp)

    def _claim(self, slots: Array) -> Array:
        """Which contenders get these empty slots: exactly one for each."""
        tickets = np.arange(len(slots), dtype=np.int32)
        self._slots[slots] = tickets
        won: Array = self._slots[slots] == tickets
        return won

    def _store(self, block: Array, keys: Array, slots: Array) -> None:
        first, self._count = self._count, self._count + len(slots)
        self._vectors[first : self._count] = block.T
        self._keys[first : self._count] = keys.T
        self._slots[slots] = np.arange(first, self._count)

    def _reserve(self, count: int) -> None:
        if count <= len(self._keys):
            return
        capacity = 1 << count.bit_length()
        self._limits.check_memory(self._count * self._bytes_per_state * 2)
        self._vectors = self._grown(self._vectors, capacity)
        self._keys = self._grown(self._keys, capacity)
        self._slots = np.full(4 * capacity, _EMPTY, np.int32)
        pending = np.arange(self._count, dtype=np.int32)
        slots = self._home_slots(self._keys[: self._count].T)
        while len(pending):
            free = self._slots[slots] == _EMPTY
            self._slots[slots[free]] = pending[free]
            lost = self._slots[slots] != pending
            pending, slots = pending[lost], (slots[lost] + 1) % len(self._slots)

    def _grown(self, rows: Array, capacity: int) -> Array:
        larger = np.empty((capacity, rows.shape[1]), rows.dtype)
        larger[: self._count] = rows[: self._count]
        return larger
