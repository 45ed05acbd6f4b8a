"""The first solutions of a formula with free variables, from the automaton that Walnut gives."""

from itertools import islice

import numpy as np

from ahauto.automata.table import Table
from ahauto.automata.tables.canonical import canonical
from ahauto.automata.tables.next_index import TableSearch
from ahauto.automata.words import Order
from ahauto.common.integers import from_digits, to_digits
from ahauto.errors import InputError, ToolError
from ahauto.limits import Limits


def solution_table(text: str, base: int, order: Order, limits: Limits) -> Table:
    """A column of digits, one from each track, is taken as a single digit in base^tracks."""
    header, *lines = text.strip().splitlines()
    tracks = len(header.split())
    try:
        if set(header.split()) != {f"{order}_{base}"}:
            raise InputError(f"it is not in {order}_{base}")
        return canonical(_joined_tracks(lines, base, tracks, order, limits), limits)
    except (ValueError, IndexError) as error:
        raise ToolError(f"cannot read the automaton that Walnut gave: {error}") from None


def first_solutions(table: Table, base: int, tracks: int, count: int) -> list[tuple[int, ...]]:
    """Those with the fewest digits come first; for one variable that is ascending order."""
    solutions = []
    for index in islice(TableSearch(table).indices_from(0), count):
        digits = to_digits(index, base)
        solutions.append(
            tuple(from_digits(digits[t::tracks], base) for t in reversed(range(tracks)))
        )
    return solutions


def _joined_tracks(lines: list[str], base: int, tracks: int, order: Order, limits: Limits) -> Table:
    """Walnut numbers the states from 0, and leaves out the transitions to rejection."""
    states = sum(1 for line in lines if line.strip() and "->" not in line)
    limits.check_memory(32 * (states + 1) * base**tracks)
    transitions = np.full((states + 1, base**tracks), states, np.int32)
    outputs, state = np.zeros(states + 1, np.int32), 0
    for line in filter(str.strip, lines):
        left, arrow, target = line.partition("->")
        numbers = [int(word) for word in left.split()]
        if arrow:
            transitions[state, from_digits(numbers[::-1], base)] = int(target)
        else:
            state, output = numbers
            outputs[state] = output != 0
    return Table(transitions, outputs, order)
