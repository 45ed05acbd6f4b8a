"""The sizes and the structure of a sequence: what `ahauto info` prints."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from ahauto.automata.growth import check_graph_size, growth_degree
from ahauto.automata.search import LeastWords
from ahauto.automata.table import Table
from ahauto.automata.words import Order, index_of, opposite
from ahauto.errors import InputError, LimitError
from ahauto.limits import INFO_LIMITS, Limits
from ahauto.sequences import SequenceName
from ahauto.sequences.constants import constants
from ahauto.sources import LinearSource, PrimeSource, Source, SourceLike, open_source

_MAX_ALL_LAMBDAS_PRIME = 2 * 10**7
_MAX_LISTED_VALUES = 10_000


@dataclass
class Info:
    """A field is None where it does not apply, or where `omitted` gives a reason."""

    sequence: str
    base: int
    ambient_dimension: int | None = None
    """Of Theorem 8.4's automaton for W, or of the representation in a file."""
    cartier_dimension: int | None = None
    minimal_dimension: int | None = None
    modulus: int | None = None
    states: dict[Order, int | None] = field(default_factory=lambda: {"msd": None, "lsd": None})
    lambdas: list[int] | None = None
    """λ_1 .. λ_{p−1}."""
    wilson_prime: bool | None = None
    irregular_prime: bool | None = None
    irregular_indices: list[int] | None = None
    """The even n < p − 1 with p | B_n."""
    least_index: dict[int, int] | None = None
    """For each value that occurs, the least k that has it."""
    support_states: int | None = None
    sparse: bool | None = None
    growth_degree: int | None = None
    """In a sparse support, about L^degree indices lie below base^L."""
    omitted: dict[str, str] = field(default_factory=dict)


def info(
    source: SourceLike, *, sequence: SequenceName | None = None, limits: Limits = INFO_LIMITS
) -> Info:
    """Everything about a source that fits within the limits.

    >>> facts = info(5)
    >>> facts.states, facts.wilson_prime, facts.growth_degree
    ({'msd': 83, 'lsd': 140}, True, 9)
    """
    opened = open_source(source, sequence, limits)
    facts = Info(opened.name, opened.base)
    if isinstance(opened, PrimeSource):
        _describe_prime(facts, opened.base)
    elif isinstance(opened, LinearSource):
        facts.ambient_dimension = opened.form.dimension
    with _unless_too_large(facts, "minimal dimension"):
        form = opened.linear()
        facts.minimal_dimension, facts.modulus = form.dimension, form.modulus
    for order in (opened.order, opposite(opened.order)):
        with _unless_too_large(facts, f"{order} states"):
            table = opened.automaton(order)._table
            facts.states[order] = table.states
            if facts.least_index is None:
                with _unless_too_large(facts, "least indices"):
                    facts.least_index = _least_indices(table)
    if facts.least_index is None and isinstance(opened, PrimeSource) and opened.sequence == "W":
        facts.least_index = _least_indices_by_scanning(opened)
    with _unless_too_large(facts, "support"):
        _describe_support(facts, opened)
    return facts


@contextmanager
def _unless_too_large(facts: Info, part: str) -> Iterator[None]:
    try:
        yield
    except (LimitError, InputError) as error:
        facts.omitted[part] = str(error.__cause__ or error)


def _describe_prime(facts: Info, p: int) -> None:
    if facts.sequence == "W":
        facts.ambient_dimension, facts.cartier_dimension = p * p * (p + 1), 3 * p + 1
    facts.wilson_prime = constants(p).lambda_(1) == 0
    if p > _MAX_ALL_LAMBDAS_PRIME:
        facts.omitted["lambdas"] = f"all λ_d are found for p below {_MAX_ALL_LAMBDAS_PRIME:,}"
        return
    lambdas, even = constants(p).lambdas, np.arange(2, p - 1, 2)
    facts.lambdas = lambdas[1:].tolist()
    facts.irregular_indices = even[lambdas[p - even] == 0].tolist()
    facts.irregular_prime = bool(facts.irregular_indices)


def _least_indices(table: Table) -> dict[int, int]:
    words = LeastWords(table)
    values, places = np.unique(table.outputs[words.states], return_index=True)
    if len(values) > _MAX_LISTED_VALUES:
        raise LimitError(f"the sequence takes more than {_MAX_LISTED_VALUES:,} values")
    return {
        int(value): index_of(words.word(state), table.base, table.order)
        for value, state in zip(values, words.states[places], strict=True)
    }


def _least_indices_by_scanning(source: PrimeSource) -> dict[int, int] | None:
    """With no table, the answer is known only if every residue turns up early."""
    p = source.base
    if p > _MAX_LISTED_VALUES:
        return None
    values, indices = np.unique(source.terms(range(40 * p)), return_index=True)
    return dict(enumerate(indices.tolist())) if len(values) == p else None


def _describe_support(facts: Info, source: Source) -> None:
    if isinstance(source, PrimeSource) and source.sequence in ("W", "support"):
        check_graph_size(source.base**4 // 5, source.limits)  # about its edges; spares compiling it
    table = source.support()._table
    facts.support_states = table.states
    facts.growth_degree = growth_degree(table, source.limits)
    facts.sparse = facts.growth_degree is not None
