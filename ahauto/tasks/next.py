"""Where a sequence is not zero: exact answers for indices with hundreds of digits."""

import itertools
from collections.abc import Iterator
from itertools import islice

from ahauto.automata.tables.next_index import TableSearch
from ahauto.common.arguments import check_index, check_integer, check_range_length
from ahauto.common.progress import report
from ahauto.errors import LimitError
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import Definitions, Source, SourceLike, open_source

_WALK = 5_000  # candidates in a few seconds


def next_indices(
    source: SourceLike,
    start: int,
    count: int = 1,
    *,
    value: int | None = None,
    sequence: str | None = None,
    define: Definitions | None = None,
    modulus: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> list[int]:
    """The least `count` indices k ≥ start with a non-zero term, or the term `value`.

    The list is shorter when there are no more.

    >>> next_indices(3, 6, 2)
    [10, 11]
    """
    start = check_index(start)
    check_range_length(count := check_integer("the count", count))
    return list(
        islice(
            indices_from(open_source(source, sequence, limits, modulus, define), start, value),
            count,
        )
    )


def indices_from(source: Source, start: int, value: int | None) -> Iterator[int]:
    """Walk through the candidates, and pay for a table only once that has proved long."""
    wanted = source.checked_value(value)
    candidates = source.candidates(start, wanted)
    if candidates and wanted == 0:
        candidates = itertools.count(start)
    refusal: LimitError | None = None
    while True:
        steps = found = 0
        for k in islice(candidates or (), _WALK):
            report("walking", steps := steps + 1, _WALK)
            if wanted is None or source.term(k) == wanted:
                found += 1
                yield k
            start = k + 1
        if candidates and steps < _WALK:
            return
        if not refusal:
            try:
                table = source.acceptor(wanted)
                break
            except LimitError as error:
                refusal = error
        if not found:
            raise refusal
    yield from TableSearch(table).indices_from(start)
