"""What a command's SOURCE stands for: a prime's sequence, an automaton, or a linear representation.

The compiler is imported only when it is needed, so that a look-up starts quickly.
"""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Self, TypeAlias

import numpy as np

from ahauto import lookup
from ahauto.automata.field import Array
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.terms import checked_indices, linear_terms
from ahauto.automata.words import Order, check_order
from ahauto.checks import brief, check_odd_prime
from ahauto.errors import InputError
from ahauto.formats.files import PathLike, as_path, naming
from ahauto.formats.indices import parse_integer
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sequences import SequenceName, check_sequence

if TYPE_CHECKING:
    from ahauto.compiler import Route
    from ahauto.dfao import DFAO

SourceLike: TypeAlias = "int | PathLike | DFAO | LinearRepresentation"

_ARITHMETIC = re.compile(r"[-+(\s]*[0-9][-+*^().0-9_\s]*")


class Source(ABC):
    name: str
    """The name of the sequence."""
    stem: str
    """What files made from it are called."""
    base: int
    order: Order
    limits: Limits

    @abstractmethod
    def term(self, k: int) -> int: ...

    @abstractmethod
    def terms(self, span: range) -> Array:
        """The terms in a range with step 1."""

    @abstractmethod
    def automaton(self, order: Order | None = None, route: "Route" = "fast") -> "DFAO": ...

    @abstractmethod
    def linear(self, order: Order | None = None) -> LinearRepresentation:
        """A minimal representation."""

    def scattered(self, indices: Array) -> Array:
        return np.array([self.term(int(k)) for k in indices.flat], np.int64).reshape(indices.shape)

    def support(self, order: Order | None = None) -> "DFAO":
        return self.automaton(order).support(limits=self.limits)

    def capped(self, states: int) -> Self:
        """The same source, which gives up on an automaton with more states than this."""
        capped = copy(self)
        capped.limits = replace(self.limits, max_states=min(states, self.limits.max_states))
        return capped

    def resolved(self, order: Order | None) -> Order:
        return self.order if order is None else check_order(order)


class PrimeSource(Source):
    def __init__(self, p: int, sequence: SequenceName, limits: Limits) -> None:
        self.base, self.order, self.limits = check_odd_prime(p), "msd", limits
        self.name = self.sequence = check_sequence(sequence)
        self.stem = f"{sequence}{p}"

    def term(self, k: int) -> int:
        return lookup.term_function(self.base, self.sequence)(k)

    def terms(self, span: range) -> Array:
        if self.base > 101 or len(span) < 1_000 + self.base**3 // 10:
            return np.array(
                list(map(lookup.term_function(self.base, self.sequence), span)), np.int64
            )
        terms = linear_terms(self._form_for_ranges, span.start, span.stop)
        return np.sign(terms) if self.sequence == "support" else terms

    @cached_property
    def _form_for_ranges(self) -> LinearRepresentation:
        from ahauto.compiler import representation

        return representation(self.base, sequence="W" if self.name == "support" else self.sequence)

    def automaton(self, order: Order | None = None, route: "Route" = "fast") -> "DFAO":
        from ahauto.compiler import compile

        order = self.resolved(order)
        return compile(self.base, order, sequence=self.sequence, route=route, limits=self.limits)

    def linear(self, order: Order | None = None) -> LinearRepresentation:
        from ahauto.compiler import representation

        order = self.resolved(order)
        return representation(self.base, order, sequence=self.sequence, limits=self.limits)

    def support(self, order: Order | None = None) -> "DFAO":
        if self.sequence == "W":  # much cheaper than by way of W's own table
            return PrimeSource(self.base, "support", self.limits).automaton(order)
        return super().support(order)


class AutomatonSource(Source):
    def __init__(self, dfao: "DFAO", stem: str, limits: Limits) -> None:
        self._dfao, self.name, self.stem, self.limits = dfao, dfao.sequence, stem, limits
        self.base, self.order = dfao.base, dfao.order

    def term(self, k: int) -> int:
        return self._dfao[k]

    def terms(self, span: range) -> Array:
        return self._dfao.values(span)

    def scattered(self, indices: Array) -> Array:
        return self._dfao.values(indices)

    def automaton(self, order: Order | None = None, route: "Route" = "fast") -> "DFAO":
        return self._dfao.in_order(self.resolved(order), limits=self.limits)

    def linear(self, order: Order | None = None) -> LinearRepresentation:
        from ahauto.automata.reverse import linearise

        return linearise(self._dfao._table, self.limits).in_order(self.resolved(order))


class LinearSource(Source):
    def __init__(self, form: LinearRepresentation, name: str, stem: str, limits: Limits) -> None:
        from ahauto.compiler import check_padding

        check_padding(form)
        self.form, self.name, self.stem, self.limits = form, name, stem, limits
        self.base, self.order = form.base, form.order

    def term(self, k: int) -> int:
        return self.form.value(k)

    def terms(self, span: range) -> Array:
        return linear_terms(self.form, span.start, span.stop)

    def automaton(self, order: Order | None = None, route: "Route" = "fast") -> "DFAO":
        from ahauto.compiler import compile_linear

        return compile_linear(self.form, order, sequence=self.name, limits=self.limits)

    def linear(self, order: Order | None = None) -> LinearRepresentation:
        from ahauto.automata.reduce import reduce

        return reduce(self.form).in_order(self.resolved(order))


def prime_in(source: object) -> int | None:
    """The prime that a SOURCE names, if it is a number. Write `./7` for a file of that name."""
    if isinstance(source, str):
        return check_odd_prime(parse_integer(source)) if _ARITHMETIC.fullmatch(source) else None
    return check_odd_prime(source) if isinstance(source, int | float | np.number) else None


def open_source(source: SourceLike, sequence: SequenceName | None, limits: Limits) -> Source:
    if (p := prime_in(source)) is not None:
        return PrimeSource(p, "W" if sequence is None else sequence, limits)
    from ahauto.dfao import DFAO

    opened: Source
    if isinstance(source, DFAO):
        opened = AutomatonSource(source, source.sequence, limits)
    elif isinstance(source, LinearRepresentation):
        opened = LinearSource(source, "sequence", "sequence", limits)
    elif isinstance(source, str | os.PathLike):
        opened = _open_file(source, limits)
    else:
        raise InputError(f"a source is a prime, a path or an automaton, not {brief(source)}")
    if sequence is None or check_sequence(sequence) == opened.name:
        return opened
    if sequence == "support":
        return AutomatonSource(opened.support(), f"{opened.stem}_support", limits)
    raise InputError(f"--sequence {sequence} needs a prime: a file holds its own sequence")


def _open_file(path: PathLike, limits: Limits) -> Source:
    from ahauto.automata.canonical import canonical
    from ahauto.dfao import DFAO
    from ahauto.formats.reader import read_file

    (machine, name), stem = read_file(path, limits), as_path(path).stem
    with naming(path):
        if isinstance(machine, LinearRepresentation):
            return LinearSource(machine, name, stem, limits)
        table = canonical(machine, limits)
    stages = {"states read": machine.states, "states": table.states}
    return AutomatonSource(DFAO._from_canonical(table, name, stages), stem, limits)


def load(path: PathLike, *, limits: Limits = DEFAULT_LIMITS) -> "DFAO":
    """The canonical DFAO of a file: a DFAO in JSON or Walnut form, or a linear representation."""
    return _open_file(path, limits).automaton()


def load_linear(path: PathLike, *, limits: Limits = DEFAULT_LIMITS) -> LinearRepresentation:
    """A minimal linear representation of any file that `load` reads."""
    return _open_file(path, limits).linear()


def values(
    source: SourceLike,
    indices: Iterable[int] | Array,
    *,
    sequence: SequenceName | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Array:
    """The terms of any source at these indices. No automaton is built for it.

    >>> values(3, range(12)).tolist()
    [0, 1, 2, 0, 2, 1, 0, 0, 0, 0, 2, 1]
    """
    opened, checked = open_source(source, sequence, limits), checked_indices(indices)
    return opened.terms(checked) if isinstance(checked, range) else opened.scattered(checked)
