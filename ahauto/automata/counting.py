"""How many indices below a bound an acceptor takes, exactly, for bounds of any length."""

import numpy as np

from ahauto.automata.field import Array
from ahauto.automata.table import Table
from ahauto.automata.words import word_of
from ahauto.errors import LimitError
from ahauto.limits import MAX_QUERY_STEPS
from ahauto.progress import report


def count_below(acceptor: Table, bound: int) -> int:
    """The number of k < bound with output 1, in a canonical table whose outputs are 0 and 1."""
    digits = word_of(bound, acceptor.base, "msd")
    add_successors = _SuccessorSums(acceptor)
    # A step costs a few hundred additions by itself, and the counts may be as long as the bound.
    work = len(digits) * (add_successors.edges + 500) * (8 + bound.bit_length() // 512)
    if work > MAX_QUERY_STEPS:
        raise LimitError(
            f"counting below a bound of {len(digits):,} digits on {acceptor.states:,} states "
            "would take too long"
        )
    count = _count_msd if acceptor.order == "msd" else _count_lsd
    return count(acceptor, digits, add_successors)


class _SuccessorSums:
    """Takes a count for each state to the sum of the counts of its successors."""

    def __init__(self, acceptor: Table) -> None:
        dead = acceptor.zero_state()
        useful = acceptor.transitions != (-1 if dead is None else dead)
        useful[:, 0] = True  # `reduceat` has no empty sums
        self._targets = acceptor.transitions[useful]
        self._starts = np.concatenate([[0], useful.sum(axis=1).cumsum()[:-1]])
        self.edges = len(self._targets)

    def __call__(self, counts: Array) -> Array:
        return np.add.reduceat(counts.take(self._targets), self._starts)


def _count_msd(acceptor: Table, digits: list[int], add_successors: _SuccessorSums) -> int:
    """A smaller index follows the bound, leaves it by a smaller digit, and then is free."""
    path = [0]
    for digit in digits[:-1]:
        path.append(acceptor.walk([digit], path[-1]))
    total, completions = 0, acceptor.outputs.astype(object)
    for position in reversed(range(len(digits))):
        total += sum(completions[acceptor.transitions[path[position], : digits[position]]])
        completions = add_successors(completions)
        report("counting", len(digits) - position, len(digits))
    return total


def _count_lsd(acceptor: Table, digits: list[int], add_successors: _SuccessorSums) -> int:
    """From the top down: how many endings below the bound's, and whether its own, are accepted."""
    below, equal = np.zeros(acceptor.states, object), acceptor.outputs
    for position, digit in enumerate(digits):
        leaving = equal[acceptor.transitions[:, :digit]].sum(axis=1)
        below = add_successors(below) + leaving.astype(object)
        equal = equal[acceptor.transitions[:, digit]]
        report("counting", position + 1, len(digits))
    return int(below[0])
