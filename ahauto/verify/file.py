"""Whether a file computes a sequence for every k."""

import re
from dataclasses import dataclass, replace

from ahauto.automata.convert.determinise import determinise
from ahauto.automata.linear import LinearRepresentation, to_inner, to_public
from ahauto.automata.representations.reduction import minimal
from ahauto.automata.ring.dense import Dense
from ahauto.automata.table import Table
from ahauto.automata.tables.compare import least_difference, padding_fault
from ahauto.automata.tables.minimise import minimise
from ahauto.automata.words import Order
from ahauto.common.arguments import is_prime
from ahauto.common.choices import SEQUENCES, SequenceName, check_sequence
from ahauto.errors import AhautoError, InputError
from ahauto.formats.files import PathLike, naming
from ahauto.formats.reader import read_file
from ahauto.limits import DEFAULT_LIMITS, Limits
from ahauto.sources import open_prime
from ahauto.verify.prime import table_flaw


@dataclass(frozen=True)
class FileVerdict:
    sequence: SequenceName
    p: int
    order: str
    states: int
    """After minimisation."""
    index: int | None = None
    """The least k at which the file is wrong, or a k at which padding makes it wrong."""
    found: int | None = None
    expected: int | None = None
    only_when_padded: bool = False

    @property
    def ok(self) -> bool:
        return self.index is None

    def __bool__(self) -> bool:
        return self.ok


def verify_file(
    path: PathLike, *, sequence: SequenceName | None = None, limits: Limits = DEFAULT_LIMITS
) -> FileVerdict:
    """Decide whether a file computes W, or the companion that it or `sequence` names.

    The prime is the file's base. Its numbering does not matter, nor whether it is minimal.
    """
    machine, name, _ = read_file(path, limits)
    sequence = _named_sequence(name) if sequence is None else check_sequence(sequence)
    p, order = machine.base, machine.order
    with naming(path):
        if p == 2 or not is_prime(p):
            raise InputError(f"its base is {p}, and {sequence} is defined for odd primes only")
    if isinstance(machine, LinearRepresentation):
        table = determinise(
            to_public(minimal(to_inner(machine, Dense(machine.modulus, limits)))), limits
        )
    else:
        table = minimise(machine, limits)

    truth = _certified_table(p, sequence, order, limits)
    verdict = FileVerdict(sequence, p, order, table.states)
    if table.same_as(truth):
        return verdict
    if (k := least_difference(table, truth, limits)) is not None:
        return replace(verdict, index=k, found=table.term(k), expected=truth.term(k))
    # Right on every unpadded word, yet not the canonical table: only padding is left.
    fault = padding_fault(table, limits)
    assert fault is not None
    expected = truth.term(fault.k)
    found = fault.padded_value if fault.value == expected else fault.value
    return replace(verdict, index=fault.k, found=found, expected=expected, only_when_padded=True)


def _certified_table(p: int, sequence: SequenceName, order: Order, limits: Limits) -> Table:
    source = open_prime(p, sequence, limits)
    table = source.table(order)
    # The support has no representation but its table's, so there is nothing to set it against.
    if sequence != "support" and (flaw := table_flaw(table, source)):
        raise AhautoError(f"ahauto's own automaton failed its proof ({flaw}); please report this")
    return table


def _named_sequence(name: str) -> SequenceName:
    """`rho` for "rho" or "rho5_msd"; W for any name that is not a companion's."""
    word = re.split(r"[^A-Za-z]", name)[0]
    return next((each for each in SEQUENCES if each == word), "W")
