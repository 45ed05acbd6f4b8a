"""The indices that an acceptor takes, in ascending order from any starting point.

An index is chosen from its top digit down, in either reading order. A *context* sums up the digits
chosen so far, and `_Slack` says whether the remaining ones can still lead to acceptance.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ahauto.automata.field import Array
from ahauto.automata.table import Table
from ahauto.automata.words import index_of, word_of
from ahauto.common.progress import counted
from ahauto.errors import LimitError
from ahauto.limits import MAX_QUERY_STEPS


class _Slack:
    """The sets of states that r free digits can join to acceptance (msd) or to the start (lsd).

    The sets are eventually periodic in r, so each is stored once.
    """

    def __init__(self, acceptor: Table) -> None:
        self._table = acceptor
        first = (
            acceptor.outputs != 0 if acceptor.order == "msd" else np.arange(acceptor.states) == 0
        )
        self._sets: list[Array] = [first]
        self._places = {first.tobytes(): 0}
        self._cycle_start: int | None = None

    def __getitem__(self, free: int) -> Array:
        while free >= len(self._sets) and self._cycle_start is None:
            self._advance()
        if self._cycle_start is not None and free >= len(self._sets):
            period = len(self._sets) - self._cycle_start
            free = self._cycle_start + (free - self._cycle_start) % period
        return self._sets[free]

    def exhausted(self, tries: int) -> bool:
        """Whether this many consecutive lengths without a solution rule out all longer ones."""
        return tries > (self._table.states if self._cycle_start is None else len(self._sets))

    def _advance(self) -> None:
        transitions, last = self._table.transitions, self._sets[-1]
        _check_steps(len(self._sets) * (transitions.size + 64 * len(last)))  # time, and memory
        if self._table.order == "msd":
            following = np.asarray(last[transitions].any(axis=1))
        else:
            following = np.zeros_like(last)
            following[transitions[last]] = True
        place = self._places.setdefault(following.tobytes(), len(self._sets))
        if place < len(self._sets):
            self._cycle_start = place
        else:
            self._sets.append(following)


class _Finder:
    """The context is the state reached (msd), or the set of states that accept the digits (lsd)."""

    def __init__(self, acceptor: Table) -> None:
        self._table, self._slack = acceptor, _Slack(acceptor)
        self._msd = acceptor.order == "msd"
        self._root = 0 if self._msd else acceptor.outputs != 0

    def at_least(self, start: int) -> int | None:
        digits = word_of(start, self._table.base, "msd")
        if not self._msd:
            _check_steps(len(digits) * self._table.transitions.size)
        # Keep the longest prefix of `start` after which a greater digit can succeed.
        context, branch = self._root, None
        for position in counted("searching", range(len(digits))):
            digit = digits[position]
            free = len(digits) - position - 1
            if (greater := self._least_digit(context, free, digit + 1)) is not None:
                branch = position, greater, context
            context = self._after(context, digit)
        if self._can_succeed(context, 0):
            return start
        if branch:
            position, greater, context = branch
            return self._complete(digits[:position], context, greater, len(digits))

        length = len(digits) + 1
        while (top := self._least_digit(self._root, length - 1, 1)) is None:
            if self._slack.exhausted(length - len(digits)):
                return None
            length += 1
        return self._complete([], self._root, top, length)

    def _complete(self, prefix: list[int], context: Any, digit: int | None, length: int) -> int:
        while digit is not None:
            prefix.append(digit)
            context = self._after(context, digit)
            free = length - len(prefix) - 1
            digit = self._least_digit(context, free, 0) if free >= 0 else None
        return index_of(prefix, self._table.base, "msd")

    def _least_digit(self, context: Any, free: int, least: int) -> int | None:
        transitions, slack = self._table.transitions, self._slack[free]
        if self._msd:
            viable = slack[transitions[context, least:]]
        else:
            viable = context[transitions[slack, least:]].any(axis=0)
        found = viable.nonzero()[0]
        return least + int(found[0]) if len(found) else None

    def _after(self, context: Any, digit: int) -> Any:
        transitions = self._table.transitions
        return transitions.item(context, digit) if self._msd else context[transitions[:, digit]]

    def _can_succeed(self, context: Any, free: int) -> bool:
        slack = self._slack[free]
        return bool(slack[context] if self._msd else (slack & context).any())


def accepted_from(acceptor: Table, start: int) -> Iterator[int]:
    """Every k ≥ start whose output is not 0."""
    finder = _Finder(acceptor)
    while (index := finder.at_least(start)) is not None:
        yield index
        start = index + 1


def _check_steps(steps: int) -> None:
    if steps > MAX_QUERY_STEPS:
        raise LimitError("the search would take too long for an index and an automaton this large")
