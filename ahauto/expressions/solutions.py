"""The indices at which a condition holds, by linear algebra wherever that can tell.

The condition is split into clauses, each a conjunction. Within one, `A != 0 & B != 0 & G` holds
where A·B·G is not zero, so only the literals such as `A = 0` need a table of terms. Before a
large table is built, the solutions of the clause's cheaper part are tested by look-ups.
"""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import groupby, product

from ahauto.automata.algebra.next_index import SeriesSearch
from ahauto.automata.algebra.operations import multiply, multiply_all
from ahauto.automata.algebra.series import Series, TooWideError, check_dimension
from ahauto.automata.convert.embed import embed
from ahauto.automata.search import Search
from ahauto.automata.tables.next_index import TableSearch
from ahauto.automata.walk import Step, as_steps, walk
from ahauto.expressions import nodes
from ahauto.expressions.building import Builder
from ahauto.expressions.integer_tables import is_about_size, stretches
from ahauto.expressions.nodes import Expression, Node

Clause = tuple[Node, ...]

_MOST_CLAUSES = 64  # that distributing may make; beyond, a part stays whole and gets a table
_MOST_EMBEDDED_STATES = 2_000  # beyond, a product of tables is the quicker
_MOST_GUARD_STATES = 500  # beyond, multiplying by a condition on n costs more than a walk
_PATIENCE = 200  # candidates, in about a tenth of a second


class Solutions:
    def __init__(self, condition: Node, builder: Builder) -> None:
        self._builder, self._clauses = builder, cache(self._find_clauses)
        self._is_termless, self._search = cache(self._find_termless), cache(self._find_search)
        self._open = [
            clause
            for clause in self._clauses(condition, True)
            if _stretches(clause) and {*clause}.isdisjoint(map(nodes.negation, clause))
        ]

    def indices_from(self, start: int) -> Iterator[int]:
        """The clauses advance together, so none builds a table for indices beyond the answer."""
        steps = heapq.merge(*(self._steps(x, self._relaxations(x), start) for x in self._open))
        return (index for index, _ in groupby(k for k, is_solution in steps if is_solution))

    def end(self) -> int | None:
        """The least index from which there are no more. None if there are infinitely many."""
        last = 0
        for clause in self._open:
            if (end := self._end(clause)) is None:
                return None
            last = max(last, end)
        return last

    def _end(self, clause: Clause) -> int | None:
        search, (first, stop) = self._search(_without_size(clause)), _stretches(clause)[-1]
        if search and stop is None and ((end := search.end()) is None or end > first):
            return end
        if next(_within(_stretches(clause), search, 0), None) is None:
            return 0
        exact = self._search(clause)
        assert exact
        return exact.end()

    def _relaxations(self, clause: Clause) -> list[Clause]:
        """Ever larger parts of the clause, whose solutions are ever dearer to search for."""
        whole = _without_size(clause)
        guard = tuple(filter(self._is_termless, whole))
        linear = tuple(each for each in whole if each in guard or self._is_linear(each))
        guard_states = self._builder.table(_conjunction(guard)).states if guard else 0
        return [*dict.fromkeys([guard] * (guard_states > _MOST_GUARD_STATES) + [linear, whole])]

    def _steps(self, clause: Clause, relaxations: list[Clause], start: int) -> Iterator[Step]:
        part, *larger = relaxations
        candidates = _within(_stretches(clause), self._search(part), start)
        if not larger:
            return as_steps(candidates)
        test = partial(self._builder.look_up, _conjunction(clause))
        return walk(candidates, test, partial(self._steps, clause, larger), _PATIENCE)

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

    def _is_linear(self, literal: Node) -> bool:
        return isinstance(literal, nodes.NonZero) and not self._builder.is_tabular(
            literal.operand, literal.modulus
        )

    def _find_search(self, clause: Clause) -> Search | None:
        """None if linear algebra shows that there is no solution."""
        linear = [x for x in clause if isinstance(x, nodes.NonZero) and self._is_linear(x)]
        if linear:
            with suppress(TooWideError):
                modulus = linear[0].modulus or 0
                linear = [each for each in linear if each.modulus == modulus]
                factors = [self._builder.series(each.operand, modulus) for each in linear]
                rest = [each for each in clause if each not in linear]
                witness = self._restricted(factors, rest)
                return SeriesSearch(witness) if witness.dimension else None
        return TableSearch(self._builder.table(_conjunction(clause)))

    def _restricted(self, factors: list[Series], conditions: list[Node]) -> Series:
        """The product of them all. The cheap factors come first, and may make it zero."""
        witness = multiply_all(factors)
        for condition in sorted(conditions, key=self._is_termless, reverse=True):
            if not witness.dimension:
                break
            table = self._builder.table(Expression(condition, None))
            if not self._is_termless(condition):
                check_dimension(table.states, _MOST_EMBEDDED_STATES)
            witness = multiply(witness, embed(table, witness.field))
        return witness


def _conjunction(clause: Clause) -> Expression:
    if len(clause) == 1:
        return Expression(clause[0], None)
    return Expression(nodes.All(clause) if clause else nodes.Constant(1), None)


def _stretches(clause: Clause) -> list[tuple[int, int | None]]:
    """Conditions such as n ≥ 10^100 only tell the search where to look, and cost no dimensions."""
    return stretches([each for each in clause if is_about_size(each)])


def _without_size(clause: Clause) -> Clause:
    return tuple(each for each in clause if not is_about_size(each))


def _within(
    allowed: list[tuple[int, int | None]], search: Search | None, start: int
) -> Iterator[int]:
    for first, stop in allowed:
        while search and (index := search.at_least(max(start, first))) is not None:
            if stop is not None and index >= stop:
                break
            yield index
            start = index + 1
