"""Terms of a sequence."""

from collections.abc import Iterable

from ahauto.common.arguments import check_index
from ahauto.common.arrays import Array
from ahauto.common.index_arrays import checked_indices
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import Definitions, SourceLike, open_source


def value(
    p: SourceLike,
    k: int,
    *,
    sequence: str = "W",
    define: Definitions | None = None,
    modulus: int | None = None,
) -> int:
    """W_k modulo the odd prime p, or the k-th term of another source or of a derived sequence.

    >>> value(7, 7**100 + 5)
    6
    """
    return open_source(p, sequence, DEFAULT_LIMITS, modulus, define).term(check_index(k))


def values(
    source: SourceLike,
    indices: Iterable[int] | Array,
    *,
    sequence: str | None = None,
    define: Definitions | None = None,
    modulus: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Array:
    """The terms of any source at these indices.

    >>> values(3, range(12)).tolist()
    [0, 1, 2, 0, 2, 1, 0, 0, 0, 0, 2, 1]
    """
    return open_source(source, sequence, limits, modulus, define).terms(checked_indices(indices))
