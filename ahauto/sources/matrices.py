"""A sequence that was given as a linear representation."""

from typing import TYPE_CHECKING

from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.representations.many_terms import linear_terms
from ahauto.automata.representations.padding import padding_complaint
from ahauto.automata.representations.reduction import reduce
from ahauto.automata.words import Order, word_of
from ahauto.common.arguments import brief
from ahauto.common.arrays import Array
from ahauto.common.choices import Route
from ahauto.common.index_arrays import Indices
from ahauto.compiler import Compiled, compile_form
from ahauto.errors import InputError
from ahauto.limits import Limits
from ahauto.sources.source import Source

if TYPE_CHECKING:
    from ahauto.automata.representations.representation import Series


class LinearSource(Source):
    def __init__(self, form: LinearRepresentation, name: str, stem: str, limits: Limits) -> None:
        if not isinstance(form, LinearRepresentation):
            raise InputError(f"expected a LinearRepresentation, not {brief(form)}")
        if complaint := padding_complaint(form):
            raise InputError(complaint)
        self._form, self.name, self.stem, self.limits = form, name, stem, limits
        self.base, self.order, self.ambient_dimension = form.base, form.order, form.dimension
        self.modulus = form.modulus

    def term(self, k: int) -> int:
        return self._form.read(word_of(k, self.base, self.order))

    def terms(self, indices: Indices) -> Array:
        return linear_terms(self._form, indices)

    def compiled(self, order: Order, route: Route) -> Compiled:
        return compile_form(self._form, order, False, self.limits)

    def compiled_support(self, order: Order, route: Route) -> Compiled:
        return compile_form(self._form, order, True, self.limits)

    def series(self) -> "Series":
        from ahauto.automata.representations.representation import as_series

        return as_series(self._form, self.limits)

    def linear(self, order: Order | None = None) -> LinearRepresentation:
        return reduce(self._form).in_order(self.resolved(order))
