"""A proof, for every word at once, that a table is the minimal automaton of a representation.

Each function returns None, or says what is wrong.
"""

import numpy as np

from ahauto.automata.convert.determinise import MAX_SCALED_MODULUS, Lines, periods_of
from ahauto.automata.linear import LinearRepresentation, to_inner
from ahauto.automata.representations.reduction import reachable_module
from ahauto.automata.ring.dense import Dense
from ahauto.automata.ring.residues import leading_entries, multiply, reduce_in_place
from ahauto.automata.table import Table
from ahauto.common.arrays import Array
from ahauto.common.progress import report
from ahauto.limits import DEFAULT_LIMITS

_BATCH = 2**10  # rows whose images stay in the processor's cache


def automaton_flaw(table: Table, representation: LinearRepresentation, lines: Lines) -> str | None:
    """Whether the table is the minimal automaton of a representation.

    Label the start with `left`. If every transition multiplies its label by the digit's matrix and
    every output is label · right, the two agree on all words, by induction. If, besides, the labels
    are distinct and the columns M[word] · right span everything, no two states are equivalent.
    A label is kept as scalar · line. `lines` is only a hint: all that it claims is checked.
    """
    inner = to_inner(representation, Dense(representation.modulus, DEFAULT_LIMITS))
    if not reachable_module(inner.transposed).is_everything:
        return "the representation is not minimal"
    return _lines_flaw(representation, lines) or _states_flaw(table, lines)


def _lines_flaw(representation: LinearRepresentation, lines: Lines) -> str | None:
    modulus, vectors = representation.modulus, lines.vectors()
    wide = np.int32 if modulus <= MAX_SCALED_MODULUS else np.int64
    if not np.array_equal(vectors[0].astype(int) * lines.start % modulus, representation.left):
        return "the first line is not the initial vector's"
    for first in range(0, len(vectors), _BATCH):
        batch = slice(first, first + _BATCH)
        outputs = multiply(vectors[batch], representation.right[:, None], modulus)[:, 0]
        if not np.array_equal(outputs, lines.table.outputs[batch]):
            return "a line has a wrong output"
        used = vectors[batch].any(axis=0)
        rows = vectors[batch][:, used]
        for digit, matrix in enumerate(representation.matrices):
            claimed: Array = vectors.take(lines.table.transitions[batch, digit], axis=0).astype(
                wide
            )
            claimed *= lines.multipliers[batch, digit, None]
            if (multiply(rows, matrix[used], modulus) != reduce_in_place(claimed, modulus)).any():
                return f"a line has a wrong successor on digit {digit}"
        report("checking lines", first, len(vectors))
    leading = leading_entries(vectors.T, modulus).astype(np.int64)
    is_normal = _scalars(lines) == 2 or not (modulus % leading[leading > 0]).any()
    if not is_normal or len({row.tobytes() for row in vectors}) < len(vectors):
        return "two lines may be the same"
    return None


def _scalars(lines: Lines) -> int:
    """A bound on the scalars. Where each vector is its own line, the only one is 1."""
    return lines.modulus if lines.modulus <= MAX_SCALED_MODULUS else 2


def _states_flaw(table: Table, lines: Lines) -> str | None:
    """Label each state with a vector, coded as line · radix + scalar, and check the labels.

    States below `labelled` have a label, taken from the first transition into them. For those below
    `done`, the output and every transition agree with the labels. Numbering breadth first is what
    keeps the labelled states an initial segment.
    """
    modulus, radix = lines.modulus, _scalars(lines)
    periods = np.minimum(periods_of(lines), radix)
    labels: Array = np.full(table.states, -1, np.int64)
    labels[0] = lines.start % periods[0]
    done, labelled = 0, 1
    while done < labelled:
        batch = slice(done, min(labelled, done + _BATCH))
        done = batch.stop
        line, scalar = np.divmod(labels[batch], radix)
        if (line < 0).any():
            return "the states are not numbered breadth first"
        if (lines.table.outputs[line] * scalar % modulus != table.outputs[batch]).any():
            return "a state has a wrong output"
        following = lines.table.transitions[line].astype(np.int64)
        scalars = lines.multipliers[line] * scalar[:, None]
        expected = following * radix + scalars % periods[following]
        targets = table.transitions[batch]
        new = targets >= labelled
        labels[targets[new]] = expected[new]
        if (labels.take(targets) != expected).any():
            return "a state has a wrong transition"
        labelled = max(labelled, int(targets.max()) + 1)
        report("checking states", done, table.states)
    if labelled < table.states:
        return "a state is unreachable"
    line, scalar = np.divmod(labels, radix)
    if (np.gcd(scalar, periods[line]) > 1).any() or not np.diff(np.sort(labels)).all():
        return "two states may be equivalent"  # only distinct units give distinct vectors
    return None
