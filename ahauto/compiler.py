"""The pipeline: sequence → linear representation → minimal DFAO."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from ahauto.automata.compare import PaddingFault
from ahauto.automata.determinise import determinise, determinise_lines, expand
from ahauto.automata.linear import LinearRepresentation
from ahauto.automata.minimise import minimise, minimise_with_automata_lib
from ahauto.automata.reduce import padding_witness, reachable_part, reduce
from ahauto.automata.reverse import linearise
from ahauto.automata.sparse import SparseRepresentation, check_dense_size
from ahauto.automata.table import Table
from ahauto.automata.words import Order, check_order, padded
from ahauto.checks import check_choice, check_odd_prime
from ahauto.dfao import DFAO
from ahauto.errors import InputError, LimitError
from ahauto.limits import DEFAULT_LIMITS, MAX_PAPER_ROUTE_PRIME, Limits
from ahauto.sequences import SequenceName, check_sequence, companions
from ahauto.sequences.cartier import cartier_form
from ahauto.sequences.weighted import paper_form

Route = Literal["auto", "paper", "fast"]
ROUTES: tuple[Route, ...] = ("auto", "paper", "fast")
LAST_AUTO_PAPER_PRIME = 7

Stages = dict[str, int]

_COMPANIONS = {"rho": companions.rho, "delta": companions.delta, "eta": companions.eta}


def compile(
    p: int,
    order: Order = "msd",
    *,
    sequence: SequenceName = "W",
    route: Route = "auto",
    limits: Limits = DEFAULT_LIMITS,
) -> DFAO:
    """The minimal DFAO of W modulo p, or of a companion sequence. Every route gives the same one.

    >>> dfao = compile(5, order="msd")
    >>> dfao.stages["reachable vectors"], len(dfao)
    (552, 83)
    """
    p, order, sequence = check_odd_prime(p), check_order(order), check_sequence(sequence)
    route = check_choice("the route", route, ROUTES)
    if route == "paper" and p > MAX_PAPER_ROUTE_PRIME:
        raise LimitError(
            f"the paper's route reaches p = {MAX_PAPER_ROUTE_PRIME}; --route fast gives the same "
            "automaton for larger primes"
        )
    with _offering_lookup(p):
        _refuse_the_hopeless(p, order, sequence, limits)
        if route == "paper" or (route == "auto" and p <= LAST_AUTO_PAPER_PRIME):
            table, stages = _paper_route(p, order, sequence, limits)
        else:
            form = _compact_form(p, sequence, limits).dense(limits)
            table, stages = _fast_route(form, order, sequence == "support", limits)
    return DFAO._from_canonical(table, sequence, stages | {"states": table.states})


def compile_linear(
    representation: LinearRepresentation,
    order: Order | None = None,
    *,
    sequence: str = "sequence",
    limits: Limits = DEFAULT_LIMITS,
) -> DFAO:
    """The minimal DFAO of any linear representation, by default in its own digit order."""
    order = representation.order if order is None else check_order(order)
    check_padding(representation)
    table, stages = _fast_route(representation, order, False, limits)
    return DFAO._from_canonical(table, sequence, stages | {"states": table.states})


def representation(
    p: int, order: Order = "msd", *, sequence: SequenceName = "W", limits: Limits = DEFAULT_LIMITS
) -> LinearRepresentation:
    """A minimal linear representation of W modulo p, or of a companion sequence.

    >>> representation(7).dimension
    20
    """
    p, order, sequence = check_odd_prime(p), check_order(order), check_sequence(sequence)
    if sequence == "support":
        return linearise(compile(p, order, sequence=sequence, limits=limits)._table, limits)
    with _offering_lookup(p):
        return reduce(_compact_form(p, sequence, limits).dense(limits)).in_order(order)


def check_padding(form: LinearRepresentation) -> None:
    """Refuse a representation that gives an index more than one value."""
    if (word := padding_witness(form)) is not None:
        values = form.read(word), form.read(padded(word, form.order))
        raise InputError(str(PaddingFault(word, form.base, form.order, *values)))


def _paper_route(
    p: int, order: Order, sequence: SequenceName, limits: Limits
) -> tuple[Table, Stages]:
    form = _COMPANIONS[sequence](p) if sequence in _COMPANIONS else paper_form(p, limits)
    reachable = reachable_part(form.in_order(order))
    vectors = determinise(reachable, limits)
    if sequence == "support":
        vectors = vectors.acceptor(None)
    return minimise_with_automata_lib(vectors, limits), {
        "ambient dimension": form.dimension,
        "reachable dimension": reachable.dimension,
        "reachable vectors": vectors.states,
    }


def _fast_route(
    form: LinearRepresentation, order: Order, only_support: bool, limits: Limits
) -> tuple[Table, Stages]:
    check_dense_size(form.base, form.dimension, limits)
    minimal = reduce(form).in_order(order)
    lines = determinise_lines(minimal, limits)
    # Whether an output is zero does not depend on the scalar.
    table = minimise(lines.table.acceptor(None), limits) if only_support else expand(lines, limits)
    return table, {
        "ambient dimension": form.dimension,
        "minimal dimension": minimal.dimension,
        "states up to a scalar": lines.table.states,
    }


def _compact_form(p: int, sequence: SequenceName, limits: Limits) -> SparseRepresentation:
    check_dense_size(p, p + 1 if sequence in _COMPANIONS else 3 * p + 1, limits)
    return _COMPANIONS.get(sequence, cartier_form)(p)


def _refuse_the_hopeless(p: int, order: Order, sequence: SequenceName, limits: Limits) -> None:
    """Refuse at once what the search would refuse after minutes.

    The bounds lie below every count observed (docs/limits.md). They only ever cause a refusal.
    """
    if sequence in _COMPANIONS:
        return
    lines = p**3 // 4 if order == "msd" else p**4 // 12
    limits.check_states(lines)
    limits.check_memory(30 * p * lines)
    if sequence == "W":
        states = p**3 * (p - 13) * 2 // 5 if order == "msd" else p**4 * (p - 8) // 16
        limits.check_states(states)
        limits.check_memory((4 * p + 16) * states)


@contextmanager
def _offering_lookup(p: int) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        raise LimitError(f"p = {p}: {error}; `ahauto value {p} K` needs no table") from error
