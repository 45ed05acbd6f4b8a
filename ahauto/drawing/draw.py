"""Choosing a view and writing it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ahauto.automata.table import Table
from ahauto.automata.words import Order, check_order
from ahauto.common.arguments import check_choice, check_index, check_integer, printable
from ahauto.common.choices import VIEWS, View
from ahauto.common.integers import to_decimal
from ahauto.drawing.automaton_view import automaton_graph
from ahauto.drawing.excerpt import is_legible
from ahauto.drawing.explorer import explorer_page
from ahauto.drawing.linear_view import linear_graph
from ahauto.drawing.render import render
from ahauto.drawing.sequence_view import sequence_graph
from ahauto.errors import InputError, LimitError
from ahauto.formats.files import PathLike, as_path, check_destination, write_whole
from ahauto.limits import (
    DEFAULT_LIMITS,
    MAX_DRAWN_STATES,
    MAX_EXPLORER_TRANSITIONS,
    MAX_LINEAR_VIEW_PRIME,
    Limits,
)
from ahauto.sources import Definitions, Source, SourceLike, open_source

_SUFFIXES = (".svg", ".png", ".pdf", ".dot", ".gv", ".html")
_LEGIBLE_LINEAR_PRIME = 7
_LEGIBLE_DIMENSION = 6
_EXPLORER_PRIME = 31
# Far more than a diagram holds, as minimising may shrink it; few enough to be refused at once.
_WHOLE_DIAGRAM_SEARCH = 20_000


@dataclass(frozen=True)
class Drawing:
    path: Path
    view: View


def draw(
    source: SourceLike,
    path: PathLike,
    *,
    view: View | None = None,
    trace: int | None = None,
    depth: int | None = None,
    digits: int | None = None,
    order: Order | None = None,
    sequence: str | None = None,
    define: Definitions | None = None,
    modulus: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Drawing:
    """Write a picture as .svg, .png, .pdf or .dot, or the explorer as .html.

    With no `view`, the most detailed one that stays legible is chosen. `trace` marks the run on one
    index, `depth` keeps the part near the start, and the sequence view shows base^`digits` terms.
    """
    path = as_path(path)
    if (suffix := path.suffix.lower()) not in _SUFFIXES:
        raise InputError(f"{printable(str(path))} must end in one of {', '.join(_SUFFIXES)}")
    check_destination(path)
    request = _Request(
        open_source(source, sequence, limits, modulus, define),
        None if order is None else check_order(order),
        None if trace is None else check_index(trace),
        None if depth is None else check_integer("the depth", depth),
        None if digits is None else check_integer("the number of digits", digits, least=1),
    )
    view = request.best_view(suffix) if view is None else check_choice("the view", view, VIEWS)
    if depth is not None and (view in ("linear", "sequence") or suffix == ".html"):
        raise InputError("--depth applies only to pictures of the dfao and support views")
    if digits is not None and view != "sequence":
        raise InputError("--digits applies only to the sequence view")
    if suffix == ".html" and view in ("linear", "sequence"):
        raise InputError(f"the explorer shows the dfao or the support view, not the {view} view")

    try:
        if suffix == ".html":
            content = request.page(view)
        else:
            graph = request.graph(view)
            content = (
                graph.source.encode() if suffix in (".dot", ".gv") else render(graph, suffix[1:])
            )
    except LimitError as error:
        raise LimitError(f"cannot draw the {view} view: {error}; {request.advice(view)}") from None
    write_whole(path, [content])
    return Drawing(path, view)


@dataclass(frozen=True)
class _Request:
    source: Source
    order: Order | None
    trace: int | None = None
    depth: int | None = None
    digits: int | None = None

    def best_view(self, suffix: str) -> View:
        if self.digits is not None:
            return "sequence"
        if suffix == ".html" or self.trace is not None or self.depth is not None:
            return "dfao"
        if self._is_legible("dfao"):
            return "dfao"
        if self.source.base <= _LEGIBLE_LINEAR_PRIME and self._has_legible_matrices():
            return "linear"
        return "support" if self._is_legible("support") else "sequence"

    def graph(self, view: View) -> Any:
        if view == "linear":
            return linear_graph(self.source, self.order, self.trace)
        if view == "sequence":
            return sequence_graph(self.source, self.digits, self.trace)
        whole = self.trace is None and self.depth is None
        table = self._table(view, _WHOLE_DIAGRAM_SEARCH if whole else None)
        return automaton_graph(table, self._title(view), self.trace, self.depth)

    def page(self, view: View) -> bytes:
        table = self._table(view, MAX_EXPLORER_TRANSITIONS // self.source.base + 1)
        first_index = None if self.trace is None else to_decimal(self.trace)
        return explorer_page(table, self._title(view), first_index)

    def advice(self, refused: View) -> str:
        """The views that would work in place of a refused one."""
        base, options = self.source.base, []
        if self.source.cartier_dimension and base <= MAX_LINEAR_VIEW_PRIME:
            options.append("--view linear")
        if refused == "dfao" and self._small_table("support"):
            options.append("--view support")
        options.append("--view sequence" + " without --digits" * (self.digits is not None))
        if base <= _EXPLORER_PRIME or not self.source.prime:
            options += ["--depth 1", "--trace INDEX", "the explorer (-o FILE.html)"]
        return f"try {', '.join(options)}"

    def _has_legible_matrices(self) -> bool:
        if self.source.cartier_dimension:
            return True
        given_as_matrices = self.source.ambient_dimension is not None
        return given_as_matrices and self.source.linear().dimension <= _LEGIBLE_DIMENSION

    def _title(self, view: View) -> str:
        return f"The support of {self.source.name}" if view == "support" else self.source.name

    def _table(self, view: View, most_states: int | None) -> Table:
        source = self.source if most_states is None else self.source.capped(most_states)
        try:
            return (source.support_table if view == "support" else source.table)(self.order)
        except LimitError:
            if source.limits == self.source.limits:
                raise
            raise LimitError("it has too many states") from None

    def _small_table(self, view: View) -> Table | None:
        try:
            table = self._table(view, _WHOLE_DIAGRAM_SEARCH)
        except LimitError:
            return None
        return table if table.states <= MAX_DRAWN_STATES else None

    def _is_legible(self, view: View) -> bool:
        table = self._small_table(view)
        return table is not None and is_legible(table)
