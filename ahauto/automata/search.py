"""The indices at which a sequence is not zero, in ascending order from any starting point.

An index is chosen from its top digit down. A *context* sums up the digits chosen so far, and the
*slack* of r sums up what r further digits can do. Slacks are eventually periodic in r, so each is
stored once. Tables and representations each say what the two are.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from ahauto.automata.words import index_of, word_of
from ahauto.common.arrays import Array
from ahauto.common.progress import counted, report


class Search(ABC):
    def __init__(self, base: int, size: int, root: Any, no_slack: Any) -> None:
        """A solution with more than `size` digits can be pumped into infinitely many."""
        self._base, self._size, self._root = base, size, root
        self._slacks = [no_slack]
        self._places = {self._fingerprint(no_slack): 0}
        self._cycle_start: int | None = None

    @abstractmethod
    def _after(self, context: Any, digit: int) -> Any: ...

    @abstractmethod
    def _accepts(self, context: Any) -> bool: ...

    @abstractmethod
    def _viable_digits(self, context: Any, slack: Any) -> Array:
        """In ascending order, the digits after which the slack can still lead to a solution."""

    @abstractmethod
    def _widened(self, slack: Any) -> Any:
        """The slack of one more digit."""

    @abstractmethod
    def _fingerprint(self, slack: Any) -> bytes: ...

    def indices_from(self, start: int) -> Iterator[int]:
        while (index := self.at_least(start)) is not None:
            yield index
            start = index + 1

    def at_least(self, start: int) -> int | None:
        digits = word_of(start, self._base, "msd")
        # Keep the longest prefix of `start` after which a greater digit can succeed.
        context, branch = self._root, None
        for position in counted("searching", range(len(digits))):
            viable = self._viable(context, len(digits) - position - 1)
            if len(viable) and viable[-1] > digits[position]:
                branch = position, int(viable[viable > digits[position]][0]), context
            context = self._after(context, digits[position])
        if self._accepts(context):
            return start
        if branch:
            position, greater, context = branch
            return self._complete(digits[:position], context, greater, len(digits))

        length = len(digits) + 1
        while not len(tops := self._top_digits(length)):
            if length - len(digits) > (
                self._size if self._cycle_start is None else len(self._slacks)
            ):
                return None
            length += 1
        return self._complete([], self._root, int(tops[0]), length)

    def end(self) -> int | None:
        """The least index from which there are no more solutions. None if there never is."""
        longest = 0
        for length in range(1, 2 * self._size + 2):
            if len(self._top_digits(length)):
                longest = length
            if self._cycle_start is not None:
                break
        if longest > (self._size if self._cycle_start is None else self._cycle_start):
            return None
        if not longest:
            return int(self._accepts(self._root))
        return 1 + self._complete([], self._root, int(self._top_digits(longest)[-1]), longest, -1)

    def _top_digits(self, length: int) -> Array:
        viable = self._viable(self._root, length - 1)
        return viable[viable > 0]

    def _complete(
        self, prefix: list[int], context: Any, digit: int, length: int, pick: int = 0
    ) -> int:
        """Go on with the least viable digit each time, or for `pick` = −1 with the greatest."""
        prefix.append(digit)
        while len(prefix) < length:
            context = self._after(context, prefix[-1])
            prefix.append(int(self._viable(context, length - len(prefix) - 1)[pick]))
            report("searching", len(prefix), length)
        return index_of(prefix, self._base, "msd")

    def _viable(self, context: Any, free: int) -> Array:
        slacks = self._slacks
        while free >= len(slacks) and self._cycle_start is None:
            report("searching", len(slacks), free + 1)
            slack = self._widened(slacks[-1])
            if (place := self._places.setdefault(self._fingerprint(slack), len(slacks))) < len(
                slacks
            ):
                self._cycle_start = place
            else:
                slacks.append(slack)
        if self._cycle_start is not None and free >= len(slacks):
            free = self._cycle_start + (free - self._cycle_start) % (
                len(slacks) - self._cycle_start
            )
        return self._viable_digits(context, slacks[free])
