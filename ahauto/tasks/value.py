"""Terms of a sequence."""

from collections.abc import Iterable

from ahauto.common.arguments import check_index
from ahauto.common.arrays import Array
from ahauto.common.index_arrays import checked_indices
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import Definitions, Opener, SourceLike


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
    return Opener(DEFAULT_LIMITS, modulus, define).source(p, sequence).term(check_index(k))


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
    return Opener(limits, modulus, define).source(source, sequence).terms(checked_indices(indices))
