"""Where a sequence is not zero: exact answers for indices with hundreds of digits."""

from collections.abc import Iterator
from itertools import islice

from ahauto.automata.counting import count_below
from ahauto.automata.next_index import accepted_from
from ahauto.automata.table import Table
from ahauto.checks import check_index, check_integer, check_range_length
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sequences import SequenceName
from ahauto.sources import Source, SourceLike, open_source


def count(
    source: SourceLike,
    bound: int,
    *,
    value: int | None = None,
    sequence: SequenceName | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> int:
    """How many k < bound have a non-zero term, or the term `value`.

    >>> count(3, 12), count(3, 12, value=2)
    (6, 3)
    """
    bound = check_index(bound, "the bound")
    return count_below(_acceptor(open_source(source, sequence, limits), value), bound)


def next_indices(
    source: SourceLike,
    start: int,
    count: int = 1,
    *,
    value: int | None = None,
    sequence: SequenceName | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> list[int]:
    """The least `count` indices k ≥ start with a non-zero term, or the term `value`.

    The list is shorter when there are no more.

    >>> next_indices(3, 6, 2)
    [10, 11]
    """
    start = check_index(start)
    check_range_length(count := check_integer("the count", count))
    return list(islice(indices_from(open_source(source, sequence, limits), start, value), count))


def indices_from(source: Source, start: int, value: int | None) -> Iterator[int]:
    return accepted_from(_acceptor(source, value), start)


def _acceptor(source: Source, value: int | None) -> Table:
    """A table that gives 1 at the indices in question. Minimising it costs more than it saves."""
    wanted = None if value is None else check_integer("the value", value, least=None)
    # Zero and non-zero are both told by the support, whose automaton is much smaller.
    table = (source.automaton() if wanted else source.support())._table
    return table.acceptor(wanted)
