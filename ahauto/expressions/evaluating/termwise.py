"""The terms of an expression from the terms of its operands, with no representation or table."""

from collections.abc import Callable
from functools import reduce
from typing import assert_never

import numpy as np

from ahauto.common.arguments import MAX_INDEX_BITS
from ahauto.common.arrays import Array
from ahauto.common.index_arrays import Indices, narrowed
from ahauto.errors import LimitError
from ahauto.expressions import nodes
from ahauto.expressions.nodes import Expression, Node
from ahauto.limits import DEFAULT_LIMITS, MAX_EXPANDED_PARTS, MAX_INDEX_DIGITS

_LONGEST_SUM = 200_000  # is added up within a second

Fallback = Callable[[Expression, Array], Array]
"""The terms of a sum that is too long to add up."""


def look_up(expression: Expression, indices: Indices, fallback: Fallback) -> Array:
    shape = (len(indices),) if isinstance(indices, range) else indices.shape
    flat = np.array(indices, object).ravel()
    values = _Lookup(flat, fallback).values(expression.node, expression.modulus, 1, 0)
    return values.astype(np.int64).reshape(shape)


class _Lookup:
    """Values are arrays of Python integers, one for each index."""

    def __init__(self, indices: Array, fallback: Fallback) -> None:
        self._indices, self._fallback = indices, fallback
        self._known: dict[tuple[Node, int | None, int, int], Array] = {}

    def values(self, node: Node, modulus: int | None, step: int, offset: int) -> Array:
        """At step · n + offset. Where that is negative they mean nothing, and are masked."""
        key = node, modulus, step, offset
        if key not in self._known:
            if len(self._known) > MAX_EXPANDED_PARTS:
                raise LimitError(f"a term needs more than {MAX_EXPANDED_PARTS:,} look-ups")
            DEFAULT_LIMITS.check_memory(16 * len(self._known) * len(self._indices))
            values = self._evaluate(*key)
            self._known[key] = values % modulus if modulus else values
        return self._known[key]

    def _at(self, step: int, offset: int) -> Array:
        return np.asarray(np.maximum(self._indices * step + offset, 0))

    def _evaluate(self, node: Node, modulus: int | None, step: int, offset: int) -> Array:
        def of(operand: Node, within: int | None = modulus) -> Array:
            return self.values(operand, within, step, offset)

        match node:
            case nodes.Named(sequence):
                return sequence.terms(narrowed(self._at(step, offset))).astype(object)
            case nodes.Constant(value):
                return np.full(len(self._indices), value, object)
            case nodes.Index():
                return self._at(step, offset)
            case nodes.Geometric(ratio):
                return _powers(ratio, self._at(step, offset), modulus)
            case nodes.Shifted(operand, factor, shift):
                step, offset = factor * step, factor * offset + shift
                return np.where(self._indices * step + offset >= 0, of(operand), 0)
            case nodes.Sum(weights, operands):
                return reduce(np.add, (of(x) * w for w, x in zip(weights, operands, strict=True)))
            case nodes.Product(operands) | nodes.All(operands):
                return reduce(np.multiply, map(of, operands))
            case nodes.Power(operand, exponent):
                return _powers(of(operand), exponent, modulus)
            case nodes.Convolution():
                return self._convolution(node, modulus or 0, self._at(step, offset))
            case nodes.Remainder(operand, divisor):
                return of(operand, divisor)
            case nodes.Quotient(operand, divisor):
                return of(operand, modulus and modulus * divisor) // divisor
            case nodes.HasSign(operand, signs):
                return _ones(np.isin(np.sign(of(operand, None)).astype(int), signs))
            case nodes.NonZero(operand, within):
                return _ones(of(operand, within) != 0)
            case nodes.Unequal((first, second)):
                return _ones(of(*first) != of(*second))
            case nodes.Not(operand):
                return 1 - of(operand)
            case _:
                assert_never(node)

    def _convolution(self, node: nodes.Convolution, modulus: int, indices: Array) -> Array:
        if (length := indices.max(initial=0) + 1) > _LONGEST_SUM:
            return self._fallback(Expression(node, modulus), narrowed(indices)).astype(object)
        from flint import nmod_poly

        prefix = _Lookup(np.arange(length).astype(object), self._fallback)
        first, second = (
            nmod_poly(prefix.values(each, modulus, 1, 0).tolist(), modulus)
            for each in node.operands
        )
        sums = first.mul_low(second, length)
        return np.array([int(sums[k]) for k in indices], object)


def _powers(bases: Array | int, exponents: Array | int, modulus: int | None) -> Array:
    if modulus is None:
        bits = int(abs(np.asarray(bases)).max(initial=0)).bit_length() * int(np.max(exponents))
        if bits > MAX_INDEX_BITS:
            raise LimitError(f"a power has more than {MAX_INDEX_DIGITS:,} digits")
    return np.asarray(np.frompyfunc(lambda x, e: pow(x, e, modulus), 2, 1)(bases, exponents))


def _ones(flags: Array) -> Array:
    return flags.astype(np.int8).astype(object)
