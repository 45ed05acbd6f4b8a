"""A proof, for every word at once, that a table is the minimal automaton of a representation.

Each function returns None, or says what is wrong.
"""

import numpy as np

from ahauto.automata.convert.determinise import Lines
from ahauto.automata.linear import LinearRepresentation, to_inner
from ahauto.automata.representations.reduction import reachable_module
from ahauto.automata.ring.dense import Dense
from ahauto.automata.ring.residues import multiply, reduce_in_place
from ahauto.automata.table import Table
from ahauto.common.arrays import Array
from ahauto.common.progress import report
from ahauto.limits import DEFAULT_LIMITS

_BATCH = 2**10  # rows whose images stay in the processor's cache


def automaton_flaw(table: Table, representation: LinearRepresentation, lines: Lines) -> str | None:
    """Whether the table is the minimal automaton of a representation with a small modulus.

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
    if not np.array_equal(vectors[0].astype(int) * lines.start % modulus, representation.left):
        return "the first line is not the initial vector's"
    for first in range(0, len(vectors), _BATCH):
        batch = slice(first, first + _BATCH)
        outputs = multiply(vectors[batch], representation.right[:, None], modulus)[:, 0]
        if not np.array_equal(outputs, lines.table.outputs[batch]):
            return "a line has a wrong output"
        used = vectors[batch].any(axis=0)
        rows = vectors[batch][:, used].astype(np.float32)
        for digit, matrix in enumerate(representation.matrices):
            claimed = vectors.take(lines.table.transitions[batch, digit], axis=0).astype(np.int32)
            claimed *= lines.multipliers[batch, digit, None]
            if (multiply(rows, matrix[used], modulus) != reduce_in_place(claimed, modulus)).any():
                return f"a line has a wrong successor on digit {digit}"
        report("checking lines", first, len(vectors))
    leading = vectors[np.arange(len(vectors)), (vectors != 0).argmax(axis=1)]
    if leading.max() > 1 or len({row.tobytes() for row in vectors}) < len(vectors):
        return "two lines may be the same"
    return None


def _states_flaw(table: Table, lines: Lines) -> str | None:
    """Label each state with a vector, coded as line · modulus + scalar, and check the labels.

    States below `labelled` have a label, taken from the first transition into them. For those below
    `done`, the output and every transition agree with the labels. Numbering breadth first is what
    keeps the labelled states an initial segment.
    """
    modulus = lines.modulus
    labels: Array = np.full(table.states, -1, np.int64)
    labels[0] = lines.start
    done, labelled = 0, 1
    while done < labelled:
        batch = slice(done, min(labelled, done + _BATCH))
        done = batch.stop
        line, scalar = np.divmod(labels[batch], modulus)
        if (line < 0).any():
            return "the states are not numbered breadth first"
        if (lines.table.outputs[line] * scalar % modulus != table.outputs[batch]).any():
            return "a state has a wrong output"
        expected = lines.table.transitions[line].astype(np.int64) * modulus
        expected += reduce_in_place(lines.multipliers[line] * scalar[:, None], modulus)
        targets = table.transitions[batch]
        new = targets >= labelled
        labels[targets[new]] = expected[new]
        if (labels.take(targets) != expected).any():
            return "a state has a wrong transition"
        labelled = max(labelled, int(targets.max()) + 1)
        report("checking states", done, table.states)
    if labelled < table.states:
        return "a state is unreachable"
    return _repeated_label_flaw(labels, lines)


def _repeated_label_flaw(labels: Array, lines: Lines) -> str | None:
    """Different codes are different vectors, except that the zero vector has many codes."""
    line, scalar = np.divmod(labels, lines.modulus)
    zeros = np.count_nonzero((scalar == 0) | (lines.vectors().max(axis=1)[line] == 0))
    if zeros > 1 or not np.diff(np.sort(labels)).all():
        return "two states are equivalent"
    return None
