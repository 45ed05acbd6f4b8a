"""The indices at which a condition holds, by linear algebra wherever that can tell.

The condition is split into clauses, each a conjunction. Within one, `A != 0 & B != 0 & G` holds
where A·B·G is not zero, so only the literals such as `A = 0` need a table of terms.
"""

import heapq
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import groupby, product

from ahauto.automata.algebra.next_index import SeriesSearch
from ahauto.automata.algebra.operations import multiply, multiply_all
from ahauto.automata.algebra.series import Series, TooWideError, check_dimension
from ahauto.automata.convert.embed import embed
from ahauto.automata.search import Search
from ahauto.automata.tables.next_index import TableSearch
from ahauto.expressions import nodes
from ahauto.expressions.building import Builder
from ahauto.expressions.integer_tables import is_about_size, stretches
from ahauto.expressions.nodes import Node

Clause = tuple[Node, ...]

_MOST_CLAUSES = 64  # that distributing may make; beyond, a part stays whole and gets a table
_MOST_EMBEDDED_STATES = 2_000  # beyond, a product of tables is the quicker


class _Clause:
    """Conditions such as n ≥ 10^100 only tell the search where to look, and cost no dimensions."""

    def __init__(self, literals: Clause, searcher: Callable[[Clause], Search | None]) -> None:
        self._literals, self._searcher = literals, searcher
        self._stretches = stretches([each for each in literals if is_about_size(each)])
        rest = tuple(each for each in literals if not is_about_size(each))
        self.search = searcher(rest) if self._stretches else None

    def indices_from(self, start: int) -> Iterator[int]:
        assert self.search
        for first, stop in self._stretches:
            if stop is None or start < stop:
                for index in self.search.indices_from(max(start, first)):
                    if stop is not None and index >= stop:
                        start = index
                        break
                    yield index
                else:
                    return

    def end(self) -> int | None:
        assert self.search
        first, stop = self._stretches[-1]
        if stop is None and ((end := self.search.end()) is None or end > first):
            return end
        if next(self.indices_from(0), None) is None:
            return 0
        exact = self._searcher(self._literals)
        return exact.end() if exact else 0


class Solutions:
    def __init__(self, condition: Node, builder: Builder) -> None:
        self._builder, self._clauses = builder, cache(self._find_clauses)
        self._is_termless = cache(self._find_termless)
        found = (_Clause(each, self._search) for each in self._clauses(condition, True))
        self._open = [each for each in found if each.search]

    def indices_from(self, start: int) -> Iterator[int]:
        merged = heapq.merge(*(each.indices_from(start) for each in self._open))
        return (index for index, _ in groupby(merged))

    def end(self) -> int | None:
        """The least index from which there are no more. None if there are infinitely many."""
        last = 0
        for clause in self._open:
            if (end := clause.end()) is None:
                return None
            last = max(last, end)
        return last

    def _find_clauses(self, node: Node, truth: bool) -> list[Clause]:
        whole: list[Clause] = [(node if truth else nodes.negation(node),)]
        match node:
            case nodes.Not(operand):
                return self._clauses(operand, not truth)
            case nodes.NonZero(nodes.Power(operand), modulus):
                return self._clauses(nodes.NonZero(operand, modulus), truth)
            case nodes.All(_) if not truth and self._is_termless(node):
                return whole
            case nodes.All(operands) if not truth:
                return [*dict.fromkeys(x for each in operands for x in self._clauses(each, False))]
            case nodes.All(operands):
                clauses: list[Clause] = [()]
                for each in operands:
                    options = self._clauses(each, True)
                    if min(len(options), len(clauses)) > 1 and (
                        len(options) * len(clauses) > _MOST_CLAUSES
                    ):
                        options = [(each,)]
                    clauses = [tuple(dict.fromkeys(a + b)) for a, b in product(clauses, options)]
                return clauses
        return whole

    def _find_termless(self, node: Node) -> bool:
        return not isinstance(node, nodes.Named) and all(
            map(self._is_termless, nodes.children(node))
        )

    def _search(self, clause: Clause) -> Search | None:
        """None if linear algebra shows that there is no solution."""
        builder, literals = self._builder, set(clause)
        if any(nodes.negation(each) in literals for each in clause):
            return None
        linear = [
            each
            for each in clause
            if isinstance(each, nodes.NonZero)
            and not builder.is_tabular(each.operand, each.modulus)
        ]
        if linear:
            with suppress(TooWideError):
                modulus = linear[0].modulus or 0
                linear = [each for each in linear if each.modulus == modulus]
                factors = [builder.series(each.operand, modulus) for each in linear]
                rest = [each for each in clause if each not in linear]
                witness = self._restricted(factors, rest)
                return SeriesSearch(witness) if witness.dimension else None
        everything = nodes.All(clause) if clause else nodes.Constant(1)
        return TableSearch(builder.msd_table(everything, None))

    def _restricted(self, factors: list[Series], conditions: list[Node]) -> Series:
        """The product of them all. The cheap factors come first, and may make it zero."""
        witness = multiply_all(factors)
        for condition in sorted(conditions, key=self._is_termless, reverse=True):
            if not witness.dimension:
                break
            table = self._builder.msd_table(condition, None)
            if not self._is_termless(condition):
                check_dimension(table.states, _MOST_EMBEDDED_STATES)
            witness = multiply(witness, embed(table, witness.field))
        return witness
