"""Terms of a sequence."""

from collections.abc import Iterable

from ahauto.automata.field import Array
from ahauto.common.arguments import check_index
from ahauto.common.choices import SequenceName
from ahauto.common.index_arrays import checked_indices
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import SourceLike, open_prime, open_source


def value(p: int, k: int, *, sequence: SequenceName = "W") -> int:
    """W_k modulo the odd prime p, or the k-th term of a companion sequence.

    >>> value(7, 7**100 + 5)
    6
    """
    return open_prime(p, sequence, DEFAULT_LIMITS).term(check_index(k))


def values(
    source: SourceLike,
    indices: Iterable[int] | Array,
    *,
    sequence: SequenceName | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Array:
    """The terms of any source at these indices.

    >>> values(3, range(12)).tolist()
    [0, 1, 2, 0, 2, 1, 0, 0, 0, 0, 2, 1]
    """
    return open_source(source, sequence, limits).terms(checked_indices(indices))
