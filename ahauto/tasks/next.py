"""Where a sequence is not zero: exact answers for indices with hundreds of digits."""

from collections.abc import Iterator
from itertools import islice

from ahauto.automata.tables.next_index import accepted_from
from ahauto.common.arguments import check_index, check_integer, check_range_length
from ahauto.common.choices import SequenceName
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import Source, SourceLike, open_source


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
    return accepted_from(source.acceptor(source.checked_value(value)), start)
