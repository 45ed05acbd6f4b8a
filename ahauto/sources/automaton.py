"""A sequence that was given as an automaton."""

from ahauto.automata.convert.reverse import linearise, reverse
from ahauto.automata.field import Array
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.tables.terms import terms_at
from ahauto.automata.words import Order
from ahauto.common.choices import Route
from ahauto.common.index_arrays import Indices
from ahauto.compiler import Compiled
from ahauto.limits import Limits
from ahauto.sources.source import Source


class AutomatonSource(Source):
    def __init__(self, given: Compiled, name: str, stem: str, limits: Limits) -> None:
        self._given, self.name, self.stem, self.limits = given, name, stem, limits
        self.base, self.order = given.table.base, given.table.order

    def term(self, k: int) -> int:
        return self._given.table.term(k)

    def terms(self, indices: Indices) -> Array:
        return terms_at(self._given.table, indices)

    def compiled(self, order: Order, route: Route) -> Compiled:
        if order == self.order:
            return self._given
        table = self._given.table
        return Compiled(
            reverse(table, self.limits), {f"states in {self.order} order": table.states}
        )

    def linear(self, order: Order | None = None) -> LinearRepresentation:
        return linearise(self._given.table, self.limits).in_order(self.resolved(order))
