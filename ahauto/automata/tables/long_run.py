"""Where a table is after many random digits, as exact fractions.

The table is a Markov chain. Its equations are solved one component at a time, so the cost is that
of the largest components and not of the whole.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from ahauto.automata.tables.components import Components
from ahauto.common.arrays import Array
from ahauto.common.progress import report
from ahauto.errors import LimitError
from ahauto.limits import MAX_DENSITY_STEPS, Limits

FRACTION_STEPS = 1_000  # one sum of short fractions, with the Python around it
_BIT_STEPS = 20  # what each further bit of a fraction adds to that
_CELL_BYTES = 100  # an entry of a matrix of fractions, and FLINT's copies of it


class Budget:
    """The work on one table's densities. Each part is paid for before it is done."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self._spent = limits, 0

    def spend(self, steps: int) -> None:
        self._spent += steps
        if self._spent > MAX_DENSITY_STEPS:
            raise LimitError(f"exact densities need more than {MAX_DENSITY_STEPS:,} steps")
        report("finding densities", self._spent, MAX_DENSITY_STEPS)

    def spend_on(self, fractions: list[Any], uses: int) -> None:
        """Pay for the length of fractions that will each be used so many times."""
        self.spend(_BIT_STEPS * uses * sum(each.height_bits() for each in fractions))


def stationary(components: Components, closed: int, budget: Budget) -> list[Any]:
    """The share of the time that a walk in a closed component spends in each of its states."""
    states = components.members(closed)
    rows = np.searchsorted(states, components.transitions[states])
    size, base = rows.shape
    budget.spend(FRACTION_STEPS * size)
    if (np.bincount(rows.ravel()) == base).all():  # as many ways into each state as out of it
        return [fmpq(1, size)] * size
    # The shares are in proportion to the visits from the first state until the next return to it.
    budget.spend(size**3)
    visits = _visits(rows, rows != 0, [fmpq(1)] + [fmpq(0)] * (size - 1), budget)
    budget.spend_on(visits, 4)
    total = sum(visits)
    return [each / total for each in visits]


def absorption(components: Components, budget: Budget) -> dict[int, Any]:
    """For each closed component, the chance of ending in it. The start must reach every state."""
    transitions, of_state = components.transitions, components.of_state
    closed = np.flatnonzero(components.is_closed).tolist()
    if len(closed) == 1:
        return {closed[0]: fmpq(1)}
    sizes, base = components.sizes[~components.is_closed].tolist(), transitions.shape[1]
    budget.spend(sum(size**3 + FRACTION_STEPS * (10 + size * base) for size in sizes))
    waiting = np.bincount(of_state[transitions[~components.stays]], minlength=len(components.sizes))
    arrivals, chances = defaultdict(fmpq, {0: fmpq(1)}), {}
    ready = [int(of_state[0])]
    while ready:  # a component is ready when every transition into it has been followed
        states = components.members(component := ready.pop())
        entering = [arrivals.pop(state, fmpq(0)) for state in states.tolist()]
        if components.is_closed[component]:
            chances[component] = sum(entering)
            continue
        rows, stays = transitions[states], components.stays[states]
        visits = _visits(np.searchsorted(states, rows), stays, entering, budget)
        budget.spend_on(visits, base)
        for each, row, leaves in zip(visits, rows, ~stays, strict=True):
            share = each / base
            for target in row[leaves].tolist():
                arrivals[target] += share
                waiting[later := of_state.item(target)] -= 1
                if not waiting[later]:
                    ready.append(later)
    return chances


def _visits(rows: Array, followed: Array, entering: list[Any], budget: Budget) -> list[Any]:
    """The expected visits x to each state: x = entering + x·Q, for the followed transitions Q."""
    size, base = rows.shape
    if size == 1:
        return [entering[0] * base / (base - int(np.count_nonzero(followed)))]
    budget.limits.check_room(_CELL_BYTES * size**2)
    budget.spend_on(entering, size)
    matrix = fmpq_mat(size, size)
    for state in range(size):
        matrix[state, state] = base
        for target in rows[state, followed[state]].tolist():
            matrix[target, state] -= 1
    return list(matrix.solve(fmpq_mat(size, 1, [each * base for each in entering])).entries())
