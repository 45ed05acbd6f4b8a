"""From nodes to a representation or a table. It stays linear for as long as it can."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial, reduce
from typing import TypeGuard

import numpy as np

from ahauto.automata.convert.determinise import determinise, determinise_lines
from ahauto.automata.convert.embed import embed
from ahauto.automata.convert.reverse import reverse
from ahauto.automata.linear import LinearRepresentation, to_public
from ahauto.automata.representations import operations as algebra
from ahauto.automata.representations.many_terms import sparse_terms
from ahauto.automata.representations.reduction import minimal
from ahauto.automata.representations.representation import Representation, TooWideError
from ahauto.automata.ring.residues import is_field, least_exponent, plus, power, times
from ahauto.automata.table import Table
from ahauto.automata.tables import combining as tables
from ahauto.automata.tables.either_order import in_either_order
from ahauto.automata.tables.minimise import minimise
from ahauto.automata.words import Order
from ahauto.common.arrays import Array
from ahauto.common.index_arrays import narrowed
from ahauto.expressions import nodes
from ahauto.expressions.evaluating.integer_tables import integer_table
from ahauto.expressions.evaluating.termwise import look_up
from ahauto.expressions.nodes import Expression, Node
from ahauto.limits import Limits

_HIGHEST_LINEAR_POWER = 6  # the rank grows with the exponent, and the table does not


class Builder:
    """Remembers what it has built, since definitions share their nodes."""

    def __init__(self, base: int, limits: Limits) -> None:
        self.base, self.limits = base, limits
        self.form: Callable[[Node, int], Representation] = cache(self._form)
        self._table: Callable[[Node, int | None, Order], Table] = cache(self._find_table)
        self._given_orders: Callable[[Node], set[Order]] = cache(self._find_given_orders)
        self.has_terms: Callable[[Node], bool] = cache(self._has_terms)
        self.is_tabular: Callable[[Node, int | None], bool] = cache(self._is_tabular)

    def look_up(self, expression: Expression, indices: list[int]) -> Array:
        return look_up(expression, narrowed(np.array(indices, object)), self.linear_terms)

    def linear_terms(self, expression: Expression, indices: Array) -> Array:
        return sparse_terms(self.form(expression.node, expression.modulus or 0), indices)

    def minimal(self, expression: Expression, order: Order) -> LinearRepresentation:
        series = self.form(expression.node, expression.modulus or 0)
        return to_public(minimal(series, order))

    def table(self, expression: Expression, order: Order | None = None) -> Table:
        """By default in the order that comes most cheaply."""
        node, modulus = expression
        if order and _is_whole(node, modulus):
            return self._sequence(node).table(order)
        if order and modulus and not self.is_tabular(node, modulus):
            with suppress(TooWideError):
                return determinise(self.minimal(expression, order), self.limits)
        orders: Sequence[Order] = [*self._given_orders(node)]
        if not orders and (open_orders := nodes.cheap_orders(node)):
            orders = [order] if order else open_orders
        elif len(orders) != 1:
            orders = ["msd"]
        table = in_either_order(
            lambda each, cap: self._capped(cap)._table(node, modulus, each), orders, self.limits
        )
        return self._in_order(table, order or table.order, modulus)

    def _capped(self, states: int) -> "Builder":
        if states == self.limits.max_states:
            return self
        capped = Builder(self.base, replace(self.limits, max_states=states))
        capped.form = self.form
        return capped

    def _sequence(self, node: nodes.Named) -> nodes.Operand:
        return (
            node.sequence.capped(self.limits.max_states)
            if node.sequence.cheap_orders
            else node.sequence
        )

    def _in_order(self, table: Table, order: Order, modulus: int | None = None) -> Table:
        return table if table.order == order else reverse(table, self.limits, modulus)

    def _find_given_orders(self, node: Node) -> set[Order]:
        """The orders of the tables that it reads. Reversing one can make it far larger."""
        if isinstance(node, nodes.Named):
            return {node.sequence.order} if node.sequence.is_tabular() else set()
        return set().union(*map(self._given_orders, nodes.children(node)))

    def _has_terms(self, node: Node) -> bool:
        return isinstance(node, nodes.Named) or any(map(self.has_terms, nodes.children(node)))

    def _is_tabular(self, node: Node, modulus: int | None) -> bool:
        """True if this node is best built as a table, and not by linear algebra."""
        if not modulus or isinstance(node, nodes.Condition | nodes.Remainder):
            return True
        if isinstance(node, nodes.Named):
            return node.sequence.is_tabular()
        if (
            isinstance(node, nodes.Power)
            and least_exponent(node.exponent, modulus) > _HIGHEST_LINEAR_POWER
        ):
            return True
        operands = [each for each in nodes.children(node) if not isinstance(each, nodes.Constant)]
        if isinstance(node, nodes.Convolution) or not operands:
            return False
        return all(self.is_tabular(each, modulus) for each in operands)

    def _form(self, node: Node, modulus: int) -> Representation:
        from ahauto.automata.ring.sparse import Sparse

        arithmetic, base = Sparse(modulus, self.limits), self.base
        if self.is_tabular(node, modulus):
            return embed(self.table(Expression(node, modulus)), arithmetic)
        operands = [self.form(each, modulus) for each in nodes.children(node)]
        match node:
            case nodes.Named(sequence):
                return sequence.sparse_form().using(arithmetic)
            case nodes.Constant(value):
                return algebra.constant(value, arithmetic, base)
            case nodes.Index():
                return algebra.index(arithmetic, base)
            case nodes.Geometric(ratio):
                return algebra.geometric(ratio, arithmetic, base)
            case nodes.Shifted(_, 0, offset):
                at = np.array([max(0, offset)], object)
                return algebra.constant(
                    int(offset >= 0 and sparse_terms(operands[0], at)[0]), arithmetic, base
                )
            case nodes.Shifted(_, step, offset):
                return algebra.reindex(operands[0], step, offset)
            case nodes.Sum(weights):
                return reduce(algebra.add, map(algebra.scaled, operands, weights))
            case nodes.Power():
                return algebra.power(operands[0], least_exponent(node.exponent, modulus))
            case nodes.Convolution():
                return algebra.convolve(*operands)
        assert isinstance(node, nodes.Product)
        return algebra.multiply_all(operands)

    def _find_table(self, node: Node, modulus: int | None, order: Order) -> Table:
        if isinstance(node, nodes.Condition):
            return self._condition_table(node, order)
        if _is_whole(node, modulus):
            return self._sequence(node).table(order)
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
        if isinstance(node, nodes.Named | nodes.Remainder):
            if isinstance(node, nodes.Named):
                whole = self._sequence(node).table(order)
            elif self.has_terms(node):
                whole = self._table(node.operand, node.divisor, order)
            else:
                whole = self._integer_table(node, order)
            return tables.mapped(whole, lambda x: x % modulus, limits) if modulus else whole
        operands = [self._table(each, modulus, order) for each in nodes.children(node)]
        if isinstance(node, nodes.Shifted):
            if node.step:
                return tables.reindexed(operands[0], node.step, node.offset, limits)
            value = operands[0].term(node.offset) if node.offset >= 0 else 0
            return self._table(nodes.Constant(value), None, order)
        assert modulus
        if isinstance(node, nodes.Power):
            return tables.mapped(operands[0], lambda x: power(x, node.exponent, modulus), limits)
        if isinstance(node, nodes.Product):
            return tables.folded(operands, partial(times, modulus=modulus), limits)
        assert isinstance(node, nodes.Sum)
        scaled = [
            tables.mapped(table, partial(times, weight % modulus, modulus=modulus), limits)
            for weight, table in zip(node.weights, operands, strict=True)
        ]
        return tables.folded(scaled, partial(plus, modulus=modulus), limits)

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
        return self._integer_table(node, order)

    def _integer_table(self, node: nodes.Remainder | nodes.HasSign, order: Order) -> Table:
        table = integer_table(node, lambda x: self._table(x, None, "msd"), self.base, self.limits)
        return self._in_order(table, order)

    def support_table(self, expression: Expression, order: Order) -> Table:
        node, modulus = expression
        if _is_whole(node, modulus):
            return self._sequence(node).support_table(order)
        if isinstance(node, nodes.Power) and modulus and is_field(modulus):
            return self.support_table(Expression(node.operand, modulus), order)
        if modulus and not self.is_tabular(node, modulus):
            with suppress(TooWideError):  # being zero does not depend on a unit
                lines = determinise_lines(
                    self.minimal(expression, order), self.limits, only_support=True
                )
                return minimise(lines.table.acceptor(None), self.limits)
        return self._in_order(minimise(self.table(expression).acceptor(None), self.limits), order)


def _is_whole(node: Node, modulus: int | None) -> TypeGuard[nodes.Named]:
    """True for a named sequence that is not taken modulo a smaller power than its own."""
    return isinstance(node, nodes.Named) and modulus in (None, node.sequence.modulus)
