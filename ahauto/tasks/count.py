"""How many terms are not zero: exact answers for bounds with hundreds of digits."""

from ahauto.common.arguments import check_index
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import Definitions, Opener, SourceLike


def count(
    source: SourceLike,
    bound: int,
    *,
    value: int | None = None,
    sequence: str | None = None,
    define: Definitions | None = None,
    modulus: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> int:
    """How many k < bound have a non-zero term, or the term `value`.

    >>> count(3, 12), count(3, 12, value=2)
    (6, 3)
    """
    bound = check_index(bound, "the bound")
    opened = Opener(limits, modulus, define).source(source, sequence)
    return opened.count_below(bound, opened.checked_value(value))
