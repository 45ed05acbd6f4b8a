"""From nodes to a series or a table. It stays linear for as long as it can."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial, reduce

import numpy as np

from ahauto.automata.algebra import operations as algebra
from ahauto.automata.algebra.series import Series, TooWideError, minimal, series_terms
from ahauto.automata.algebra.sparse_field import Field
from ahauto.automata.convert.determinise import determinise, determinise_lines
from ahauto.automata.convert.embed import embed
from ahauto.automata.convert.reverse import reverse
from ahauto.automata.field import Array, times
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.table import Table
from ahauto.automata.tables import operations as tables
from ahauto.automata.tables.minimise import minimise
from ahauto.automata.words import Order
from ahauto.common.index_arrays import narrowed
from ahauto.expressions import nodes
from ahauto.expressions.integer_tables import integer_table
from ahauto.expressions.lookups import look_up
from ahauto.expressions.nodes import Expression, Node
from ahauto.limits import Limits

_HIGHEST_LINEAR_POWER = 6  # the rank grows with the exponent, and the table does not


class Builder:
    """Remembers what it has built, since definitions share their nodes."""

    def __init__(self, base: int, limits: Limits) -> None:
        self.base, self.limits = base, limits
        self.series: Callable[[Node, int], Series] = cache(self._series)
        self._table: Callable[[Node, int | None, Order], Table] = cache(self._find_table)
        self._given_orders: Callable[[Node], set[Order]] = cache(self._find_given_orders)
        self.is_tabular: Callable[[Node, int | None], bool] = cache(self._is_tabular)

    def look_up(self, expression: Expression, indices: list[int]) -> Array:
        return look_up(expression, narrowed(np.array(indices, object)), self.series_terms)

    def series_terms(self, expression: Expression, indices: Array) -> Array:
        return series_terms(self.series(expression.node, expression.modulus or 0), indices)

    def minimal(self, expression: Expression, order: Order) -> LinearRepresentation:
        series = self.series(expression.node, expression.modulus or 0)
        return minimal(series).in_order(order).dense()

    def table(self, expression: Expression, order: Order | None = None) -> Table:
        """By default in the order that comes most cheaply."""
        node, modulus = expression
        if order and modulus and not self.is_tabular(node, modulus):
            with suppress(TooWideError):
                return determinise(self.minimal(expression, order), self.limits)
        own: Order = "lsd" if self._given_orders(node) == {"lsd"} else "msd"
        return self._in_order(self._table(node, modulus, own), order or own)

    def _in_order(self, table: Table, order: Order) -> Table:
        return table if table.order == order else reverse(table, self.limits)

    def _find_given_orders(self, node: Node) -> set[Order]:
        """The orders of the tables that it reads. Reversing one can make it far larger."""
        if isinstance(node, nodes.Named):
            return {node.sequence.order} if node.sequence.is_tabular() else set()
        return set().union(*map(self._given_orders, nodes.children(node)))

    def _is_tabular(self, node: Node, modulus: int | None) -> bool:
        """Whether its table is the way to it: it is made from tables and nothing linear."""
        if not modulus or isinstance(node, nodes.Condition | nodes.Remainder):
            return True
        if isinstance(node, nodes.Named):
            return node.sequence.is_tabular()
        if isinstance(node, nodes.Power) and _exponent(node, modulus) > _HIGHEST_LINEAR_POWER:
            return True
        operands = [each for each in nodes.children(node) if not isinstance(each, nodes.Constant)]
        if isinstance(node, nodes.Convolution) or not operands:
            return False
        return all(self.is_tabular(each, modulus) for each in operands)

    def _series(self, node: Node, modulus: int) -> Series:
        field, base = Field(modulus, self.limits), self.base
        if self.is_tabular(node, modulus):
            return embed(self.table(Expression(node, modulus)), field)
        operands = [self.series(each, modulus) for each in nodes.children(node)]
        match node:
            case nodes.Named(sequence):
                return sequence.series()
            case nodes.Constant(value):
                return algebra.constant(value, field, base)
            case nodes.Index():
                return algebra.index(field, base)
            case nodes.Geometric(ratio):
                return algebra.geometric(ratio, field, base)
            case nodes.Shifted(_, 0, offset):
                return algebra.constant(
                    int(offset >= 0 and operands[0].terms([offset])[0]), field, base
                )
            case nodes.Shifted(_, step, offset):
                return algebra.reindex(operands[0], step, offset)
            case nodes.Sum(weights):
                return reduce(algebra.add, map(algebra.scaled, operands, weights))
            case nodes.Power():
                return algebra.power(operands[0], _exponent(node, modulus))
            case nodes.Convolution():
                return algebra.convolve(*operands)
        assert isinstance(node, nodes.Product)
        return algebra.multiply_all(operands)

    def _find_table(self, node: Node, modulus: int | None, order: Order) -> Table:
        if isinstance(node, nodes.Condition):
            return self._condition_table(node, order)
        if isinstance(node, nodes.Named):
            return node.sequence.table(order)
        if modulus and not self.is_tabular(node, modulus):
            try:
                return determinise(self.minimal(Expression(node, modulus), order), self.limits)
            except TooWideError:
                if isinstance(node, nodes.Leaf | nodes.Convolution):
                    raise
        return self._from_tables(node, modulus, order)

    def _from_tables(self, node: Node, modulus: int | None, order: Order) -> Table:
        base, limits = self.base, self.limits
        if isinstance(node, nodes.Constant):
            return tables.periodic([node.value], base, limits)._replace(order=order)
        if isinstance(node, nodes.Remainder):
            whole = self._in_order(integer_table(node, base, limits), order)
            return tables.mapped(whole, lambda x: x % modulus, limits) if modulus else whole
        operands = [self._table(each, modulus, order) for each in nodes.children(node)]
        if isinstance(node, nodes.Shifted):
            if node.step:
                return tables.reindexed(operands[0], node.step, node.offset, limits)
            value = operands[0].term(node.offset) if node.offset >= 0 else 0
            return self._table(nodes.Constant(value), None, order)
        assert modulus
        if isinstance(node, nodes.Power):
            raised = np.frompyfunc(cache(lambda x: pow(int(x), node.exponent, modulus)), 1, 1)
            return tables.mapped(operands[0], raised, limits)
        if isinstance(node, nodes.Product):
            return tables.folded(operands, partial(times, modulus=modulus), limits)
        assert isinstance(node, nodes.Sum)
        scaled = [
            tables.mapped(
                table, partial(times, np.array(weight % modulus), modulus=modulus), limits
            )
            for weight, table in zip(node.weights, operands, strict=True)
        ]
        return tables.folded(scaled, lambda x, y: (x - modulus + y) % modulus, limits)

    def _condition_table(self, node: nodes.Condition, order: Order) -> Table:
        limits = self.limits
        match node:
            case nodes.Not(operand):
                return tables.mapped(self._table(operand, None, order), np.logical_not, limits)
            case nodes.All(operands):
                each_table = [self._table(each, None, order) for each in operands]
                return tables.folded(each_table, np.multiply, limits)
            case nodes.Unequal(sides):
                return tables.combined(
                    [self._table(*x, order) for x in sides], np.not_equal, limits
                )
            case nodes.NonZero(operand, modulus):
                return self.support_table(Expression(operand, modulus), order)
        return self._in_order(integer_table(node, self.base, limits), order)

    def support_table(self, expression: Expression, order: Order) -> Table:
        node, modulus = expression
        if isinstance(node, nodes.Named):
            return node.sequence.support_table(order)
        if isinstance(node, nodes.Power):
            return self.support_table(Expression(node.operand, modulus), order)
        if modulus and not self.is_tabular(node, modulus):
            with suppress(TooWideError):  # being zero does not depend on a scalar
                lines = determinise_lines(self.minimal(expression, order), self.limits)
                return minimise(lines.table.acceptor(None), self.limits)
        return self._in_order(minimise(self.table(expression).acceptor(None), self.limits), order)


def _exponent(power: nodes.Power, modulus: int) -> int:
    """The least positive one with the same effect, by Fermat's little theorem."""
    return (power.exponent - 1) % (modulus - 1) + 1
