"""The plain data of a deterministic automaton with output."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ahauto.automata.words import Order, word_of
from ahauto.common.arguments import brief, check_integer, warn
from ahauto.common.arrays import Array


class Table(NamedTuple):
    """`transitions[state, digit]` in int32 and `outputs[state]`. State 0 is the start.

    A table is *canonical* when it is minimal, unchanged by zero padding, and numbered breadth
    first with digits ascending. Two canonical tables of one sequence and order are identical.
    """

    transitions: Array
    outputs: Array
    order: Order

    @property
    def states(self) -> int:
        return len(self.outputs)

    @property
    def base(self) -> int:
        return int(self.transitions.shape[1])

    def same_as(self, other: "Table") -> bool:
        return (
            self.order == other.order
            and np.array_equal(self.outputs, other.outputs)
            and np.array_equal(self.transitions, other.transitions)
        )

    def walk(self, word: Iterable[int], state: int = 0) -> int:
        """The state in which a word ends."""
        step = self.transitions.item
        for digit in word:
            state = step(state, digit)
        return state

    def read(self, word: Iterable[int]) -> int:
        return int(self.outputs[self.walk(word)])

    def term(self, k: int) -> int:
        return self.read(word_of(k, self.base, self.order))

    def acceptor(self, value: int | None) -> "Table":
        """The same transitions, with output 1 for `value`, or for anything but 0 if it is None."""
        marked = self.outputs != 0 if value is None else self.outputs == value
        return self._replace(outputs=marked.astype(np.int32))

    def checked_value(self, value: object) -> int:
        """A value to look for, taken literally. Warns if it is no output."""
        wanted = check_integer("the value", value, least=None)
        if not (self.outputs == wanted).any():
            outputs = self.listed_outputs()
            warn(f"the automaton never outputs {brief(wanted)}; its outputs are {outputs}")
        return wanted

    def listed_outputs(self) -> str:
        values = np.unique(self.outputs).tolist()
        return ", ".join(map(str, values if len(values) <= 20 else [*values[:18], "…", values[-1]]))

    def zero_state(self) -> int | None:
        """The state that outputs 0 and is never left. A minimal table has at most one."""
        candidates = np.flatnonzero(self.outputs == 0)
        for column in self.transitions.T:
            candidates = candidates[column[candidates] == candidates]
        return int(candidates[0]) if len(candidates) else None
