"""From a linear representation to the automaton whose states are its reachable vectors.

Distinct reachable vectors of a *minimal* representation are inequivalent, so determinising one
gives the minimal automaton with no further work.
"""

from typing import NamedTuple

import numpy as np

from ahauto.automata.field import Array, exact_float, multiply, reduce_in_place
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.search import number_breadth_first, renumber
from ahauto.automata.table import Table
from ahauto.automata.vector_index import VectorIndex
from ahauto.limits import Limits

_BATCH_ENTRIES = 2**19

# `expand` keeps a cell for every multiple of every line, which is wasteful in a large field.
MAX_SCALED_MODULUS = 256


class Lines(NamedTuple):
    """An automaton on lines through the origin, each given by one vector on it.

    vectors[line] · M[digit] = multipliers[line, digit] · vectors[table.transitions[line, digit]],
    and left = start · vectors[0].
    The zero vector counts as a line, and is entered with multiplier 0.
    """

    table: Table
    vectors: Array
    multipliers: Array
    start: int
    modulus: int


def determinise(representation: LinearRepresentation, limits: Limits) -> Table:
    """The reachable vectors, numbered breadth first."""
    return expand(determinise_lines(representation, limits), limits)


def determinise_lines(representation: LinearRepresentation, limits: Limits) -> Lines:
    """The reachable vectors up to a scalar. In a large field, each vector is its own line."""
    base, modulus, order = representation.base, representation.modulus, representation.order
    if not representation.dimension:
        table = Table(np.zeros((1, base), np.int32), np.zeros(1, np.int32), order)
        return Lines(table, np.zeros((1, 0), np.uint8), np.zeros((1, base), np.uint8), 0, modulus)

    step, normalise = _Step(representation), _Normaliser(modulus)
    start, start_scalar = normalise(representation.left[:, None].astype(step.dtype))
    index = VectorIndex(start[:, 0], modulus, limits, bytes_per_state=10 * base)
    transitions, multipliers, outputs = [], [], []
    batch = _BATCH_ENTRIES // (base * representation.dimension)
    for block in index.batches(max(16, batch), "determinising"):
        outputs.append(multiply(representation.right[None], block, modulus)[0])
        images, scalars = normalise(step(block))
        transitions.append(index.add(images).reshape(base, -1).T)
        multipliers.append(scalars.reshape(base, -1).T)
    table = Table(_stack(transitions), np.concatenate(outputs), order)
    return Lines(table, index.vectors, _stack(multipliers), int(start_scalar[0]), modulus)


def expand(lines: Lines, limits: Limits) -> Table:
    """The automaton on pairs (line, scalar): array look-ups only, no vectors and no hashing."""
    table, modulus = lines.table, lines.modulus
    if modulus > MAX_SCALED_MODULUS:
        return renumber(table)
    first_cells = table.transitions.astype(np.intp) * modulus
    multipliers = lines.multipliers.astype(np.uint16)

    def successors(cells: Array) -> Array:
        line = cells // modulus
        scalars = multipliers.take(line, axis=0)
        scalars *= (cells - line * modulus).astype(np.uint16)[:, None]
        targets: Array = first_cells.take(line, axis=0)
        targets += reduce_in_place(scalars, modulus)
        return targets

    transitions, cells = number_breadth_first(
        lines.start, successors, table.states * modulus, table.base, limits
    )
    output_by_cell = np.outer(table.outputs.astype(np.uint16), np.arange(modulus, dtype=np.uint16))
    outputs = reduce_in_place(output_by_cell, modulus).take(cells).astype(np.int32)
    return Table(transitions, outputs, table.order)


def _stack(blocks: list[Array]) -> Array:
    return np.ascontiguousarray(np.concatenate(blocks))


class _Step:
    """Takes n column vectors to their base · n successors, digit by digit."""

    def __init__(self, representation: LinearRepresentation) -> None:
        self._modulus = modulus = representation.modulus
        self._dimension = representation.dimension
        # maps[source coordinate, (target coordinate, digit)]
        self._maps = representation.matrices.transpose(1, 2, 0).reshape(self._dimension, -1)
        self.dtype = np.dtype(np.int64)
        if modulus <= MAX_SCALED_MODULUS:
            largest = (modulus - 1) * max(modulus, int(self._maps.sum(axis=0).max()))
            self._maps = self._maps.astype(exact_float(largest))
            self.dtype = np.min_scalar_type(max(largest, 2**8))

    def __call__(self, block: Array) -> Array:
        used = block.any(axis=1)
        maps, block = self._maps[used].T, block[used]
        if self._modulus > MAX_SCALED_MODULUS:
            return multiply(maps, block, self._modulus).reshape(self._dimension, -1)
        images = (maps @ block.astype(maps.dtype)).astype(self.dtype)
        return reduce_in_place(images, self._modulus).reshape(self._dimension, -1)


class _Normaliser:
    """Divides each column by its first non-zero entry, and returns those entries too."""

    def __init__(self, modulus: int) -> None:
        self._modulus = modulus
        if modulus <= MAX_SCALED_MODULUS:
            inverses = [0, *(pow(unit, -1, modulus) for unit in range(1, modulus))]
            self._inverses = np.array(inverses, np.uint16)

    def __call__(self, block: Array) -> tuple[Array, Array]:
        if self._modulus > MAX_SCALED_MODULUS:
            return block, np.ones(block.shape[1], np.uint8)
        leading = block.astype(np.uint8)
        while len(leading) > 1:
            earlier, later = leading[::2], leading[1::2]
            earlier[: len(later)] += later * (earlier[: len(later)] == 0).view(np.uint8)
            leading = earlier
        block = block.astype(np.uint16, copy=False)
        block *= self._inverses.take(leading[0])
        return reduce_in_place(block, self._modulus), leading[0].copy()
