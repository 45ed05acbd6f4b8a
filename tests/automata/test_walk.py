"""When a walk through candidates gives way to the exact search."""

from itertools import count, islice

import pytest

import ahauto
from ahauto.automata.walk import LONG_WALK, as_steps, walk


def failing(batch):
    return [False] * len(batch)


def refusing(start):
    raise ahauto.LimitError("too large")


@pytest.mark.parametrize(("growth", "least", "most"), [(0, 200, 300), (3_000, 2, 5)])
def test_candidates_that_grow_long_use_up_the_patience_sooner(growth, least, most):
    candidates = ((10**500 << growth * i) + i for i in count())
    *tested, found = walk(candidates, failing, lambda start: as_steps([start]), 200)
    assert least <= len(tested) <= most
    assert found == (tested[-1].place + 1, True)


def test_a_refused_walk_goes_on_while_it_finds_solutions():
    def every_fifth(batch):
        return [each.bit_length() // 1_000 % 5 == 0 for each in batch]

    steps = walk((1 << 1_000 * i for i in count()), every_fifth, refusing, 200)
    assert sum(step.is_solution for step in islice(steps, 500)) == 100


def test_a_refused_walk_ends_when_it_finds_none():
    seen = []
    with pytest.raises(ahauto.LimitError, match="too large"):
        seen.extend(walk(count(), failing, refusing, 200))
    assert LONG_WALK <= len(seen) < LONG_WALK + 256
