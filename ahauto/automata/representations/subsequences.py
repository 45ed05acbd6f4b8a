"""The relations among the subsequences S[base^e · n + r] that define a sequence."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.ring.dense_echelon import Subspace
from ahauto.automata.ring.residues import multiply
from ahauto.common.arrays import Array


class Subsequence(NamedTuple):
    """n ↦ S[step · n + offset]."""

    step: int
    offset: int


Relation = tuple[Subsequence, list[tuple[int, Subsequence]]]
"""A subsequence, and the combination of earlier ones that it equals."""


def relations(minimal: LinearRepresentation) -> tuple[list[Subsequence], Iterator[Relation]]:
    """A basis of the subsequences, and a relation for each child of one that is not in it.

    In a minimal representation, subsequences are related exactly as their rows left · M[r] are. The
    basis is the earliest by step and then offset, so every relation refers to smaller indices. Its
    d members have d · base children, of which d − 1 are members: no relation can be spared.
    """
    lsd = minimal.in_order("lsd")
    space = Subspace(lsd.dimension, lsd.modulus)
    basis: list[Subsequence] = []
    basis_rows: list[Array] = []
    dependent: list[tuple[Subsequence, Array]] = []
    level, rows = [Subsequence(1, 0)], lsd.left[None]
    while level:
        kept = space.extend_in_order(rows)
        basis += [level[place] for place in kept]
        basis_rows += [rows[place] for place in kept]
        dependent += [
            (level[place], rows[place]) for place in sorted({*range(len(level))} - {*kept})
        ]
        parents, step = [level[place] for place in kept], level[0].step
        level = [
            Subsequence(step * lsd.base, digit * step + each.offset)
            for digit in range(lsd.base)
            for each in parents
        ]
        rows = np.vstack(list(lsd.images(rows[kept])))
    inverse = _inverse(np.array(basis_rows, np.int64).reshape(len(basis), len(basis)), lsd.modulus)
    weights = multiply(np.array([row for _, row in dependent]), inverse, lsd.modulus)
    return basis, (
        (subsequence, [(int(row[place]), basis[place]) for place in row.nonzero()[0][::-1]])
        for (subsequence, _), row in zip(dependent, weights, strict=True)
    )


def _inverse(matrix: Array, modulus: int) -> Array:
    """The echelon form of [A | I] is [I | A⁻¹], up to the order of its rows."""
    space = Subspace(2 * len(matrix), modulus)
    space.extend(np.hstack([matrix, np.eye(len(matrix), dtype=np.int64)]))
    return space.basis[np.argsort(space.pivots), len(matrix) :]
