"""Testing likely indices one after another, before paying for a search that is exact."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ahauto.common.progress import report
from ahauto.errors import LimitError

LONG_WALK = 5_000  # candidates, in a few seconds
_LARGEST_BATCH = 256
_BITS_PER_CANDIDATE = 32


class Step(NamedTuple):
    """There is no solution between the step before and this index."""

    place: int
    is_solution: bool


def as_steps(solutions: Iterable[int]) -> Iterator[Step]:
    return (Step(index, True) for index in solutions)


def walk(
    candidates: Iterator[int],
    test: Callable[[list[int]], Iterable[object]],
    exact: Callable[[int], Iterator[Step]],
    patience: int,
) -> Iterator[Step]:
    """The candidates ascend, and every solution is among them.

    After `patience` of them, `exact` takes over from the next index. If that is past a limit, the
    walk goes on for as long as it keeps finding solutions. Sparse candidates soon grow long and
    costly, so one that is much longer than the first, or than the latest solution, counts as
    several.
    """
    taken, spent, latest_success, refusal = 0, 0, 0, None
    while batch := list(islice(candidates, min(1 + taken // 2, _LARGEST_BATCH))):
        if not taken:
            shortest = batch[0].bit_length()
        taken += len(batch)
        for index, holds in zip(batch, test(batch), strict=True):
            spent += 1 + (index.bit_length() - shortest) // _BITS_PER_CANDIDATE
            if holds:
                latest_success, shortest = spent, index.bit_length()
            yield Step(index, bool(holds))
        report("testing candidates", spent - latest_success, LONG_WALK)
        if spent >= patience and not refusal:
            try:
                steps = exact(batch[-1] + 1)
                first = list(islice(steps, 1))
            except LimitError as error:
                refusal = error
            else:
                yield from chain(first, steps)
                return
        if refusal and spent - latest_success >= LONG_WALK:
            raise refusal
