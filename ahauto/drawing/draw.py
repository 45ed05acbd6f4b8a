"""Choosing a view and writing it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from ahauto.automata.table import Table
from ahauto.automata.words import Order, check_order
from ahauto.common.arguments import check_choice, check_index, check_integer, printable, warn
from ahauto.common.choices import VIEWS, View
from ahauto.common.integers import to_decimal
from ahauto.drawing.page.explorer import explorer_page
from ahauto.drawing.page_size import DEFAULT_WIDTH, SMALLEST_TYPE, Page, page_of
from ahauto.drawing.painters.painting import framed, painted
from ahauto.drawing.scene import SMALL, Scene
from ahauto.drawing.views.automaton import automaton_scene
from ahauto.drawing.views.excerpt import is_legible
from ahauto.drawing.views.linear import linear_scene
from ahauto.drawing.views.sequence import sequence_scene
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

_SUFFIXES = (".svg", ".png", ".pdf", ".tex", ".dot", ".gv", ".html")
_LEGIBLE_LINEAR_PRIME = 7
_LEGIBLE_DIMENSION = 6
_EXPLORER_SUPPORT_EDGES = 31**4 // 5  # those of W for the last prime that the explorer holds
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
    width: float | str | None = None,
    standalone: bool = False,
    order: Order | None = None,
    sequence: str | None = None,
    define: Definitions | None = None,
    modulus: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Drawing:
    """Write a picture as .svg, .png, .pdf, .tex or .dot, or the explorer as .html.

    With no `view`, the most detailed one that stays legible is chosen. `trace` marks the run on one
    index, `depth` keeps the part near the start, and the sequence view shows base^`digits` terms.
    The picture is fitted to `width`, in centimetres or with a unit: by default 16 cm for .pdf and
    .tex. `standalone` makes the .tex a whole document.
    """
    path = as_path(path)
    if (suffix := path.suffix.lower()) not in _SUFFIXES:
        raise InputError(f"{printable(str(path))} must end in one of {', '.join(_SUFFIXES)}")
    check_destination(path)
    if standalone and suffix != ".tex":
        raise InputError("--standalone applies only to a .tex file")
    if width is not None and suffix == ".html":
        raise InputError("--width applies only to pictures; the explorer suits any window")
    default_page = Page(DEFAULT_WIDTH) if suffix in (".pdf", ".tex") else None
    request = _Request(
        open_source(source, sequence, limits, modulus, define),
        None if order is None else check_order(order),
        None if trace is None else check_index(trace),
        None if depth is None else check_integer("the depth", depth),
        None if digits is None else check_integer("the number of digits", digits, least=1),
        default_page if width is None else page_of(width),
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
            content = request.explorer(view)
        else:
            content = painted(request.scene(view), suffix, request.page, standalone)
    except LimitError as error:
        raise LimitError(f"cannot draw the {view} view: {error}; {request.advice(view)}") from None
    write_whole(path, [content])
    request.warn_unless_it_fits(view)
    return Drawing(path, view)


@dataclass(frozen=True)
class _Request:
    source: Source
    order: Order | None
    trace: int | None = None
    depth: int | None = None
    digits: int | None = None
    page: Page | None = None
    _scenes: dict[View, Scene] = field(default_factory=dict, init=False)

    def best_view(self, suffix: str) -> View:
        if self.digits is not None:
            return "sequence"
        if suffix == ".html" or self.trace is not None or self.depth is not None:
            return "dfao"
        return next(filter(self._fits, self._legible_views()), "sequence")

    def scene(self, view: View) -> Scene:
        if view not in self._scenes:
            self._scenes[view] = self._new_scene(view)
        return self._scenes[view]

    def warn_unless_it_fits(self, view: View) -> None:
        if not self.page or self._fits(view):
            return
        type_size = SMALL * self.page.scale_for(framed(self.scene(view), self.page).size)
        plain = replace(self, trace=None, depth=None, digits=None)
        fitting = next(filter(plain._fits, plain._legible_views()), None)
        advice = f"--view {fitting} fits" if fitting else "no view fits so small a --width"
        if fitting and (self.trace, self.depth, self.digits) != (None, None, None):
            advice += ", with no --trace, --depth or --digits"
        warn(
            f"to fit {self.page}, the {view} view has type of {math.floor(10 * type_size) / 10} "
            f"pt, below {SMALLEST_TYPE} pt; {advice}"
        )

    def _legible_views(self) -> Iterator[View]:
        """The most detailed comes first."""
        if self._is_legible("dfao"):
            yield "dfao"
        if self.source.base <= _LEGIBLE_LINEAR_PRIME and self._has_legible_matrices():
            yield "linear"
        if self._is_legible("support"):
            yield "support"
        yield "sequence"

    def _fits(self, view: View) -> bool:
        return not self.page or self.page.holds(framed(self.scene(view), self.page).size)

    def _new_scene(self, view: View) -> Scene:
        room = self.page.room if self.page else None
        if view == "linear":
            return linear_scene(self.source, self.order, self.trace, self.page)
        if view == "sequence":
            return sequence_scene(self.source, self.digits, self.trace, room)
        whole = self.trace is None and self.depth is None
        table = self._table(view, _WHOLE_DIAGRAM_SEARCH if whole else None)
        return automaton_scene(table, _title(view), self.source.name, self.trace, self.depth, room)

    def explorer(self, view: View) -> bytes:
        table = self._table(view, MAX_EXPLORER_TRANSITIONS // self.source.base + 1)
        first_index = None if self.trace is None else to_decimal(self.trace)
        return explorer_page(table, _title(view).replace("NAME", self.source.name), first_index)

    def advice(self, refused: View) -> str:
        """The views that would work in place of a refused one."""
        base, options = self.source.base, []
        if refused != "linear" and base <= MAX_LINEAR_VIEW_PRIME and self._has_legible_matrices():
            options.append("--view linear")
        if refused == "dfao" and self._small_table("support"):
            options.append("--view support")
        options.append("--view sequence" + " without --digits" * (self.digits is not None))
        if self.source.least_support_edges() <= _EXPLORER_SUPPORT_EDGES:
            options += ["--depth 1", "--trace INDEX", "the explorer (-o FILE.html)"]
        return f"try {', '.join(options)}"

    def _has_legible_matrices(self) -> bool:
        if self.source.ambient_dimension is None:
            return False
        try:
            form, basis = self.source.display(None)
        except LimitError:
            return False
        return bool(basis) or form.dimension <= _LEGIBLE_DIMENSION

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


def _title(view: View) -> str:
    return "The support of NAME" if view == "support" else "NAME"
