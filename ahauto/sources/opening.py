"""From what a user names to the source of the right kind."""

import os
import re
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ahauto.automata.linear import LinearRepresentation
from ahauto.common.arguments import brief, check_modulus, check_odd_prime
from ahauto.common.choices import SequenceName, check_sequence
from ahauto.errors import InputError
from ahauto.formats.files import PathLike, as_path, naming
from ahauto.formats.indices import parse_integer
from ahauto.limits import Limits
from ahauto.sources.prime import PrimeSource
from ahauto.sources.source import Source
from ahauto.sources.support import SupportSource

if TYPE_CHECKING:
    from ahauto.dfao import DFAO

SourceLike: TypeAlias = "int | PathLike | DFAO | LinearRepresentation"

_ARITHMETIC = re.compile(r"[-+(\s]*[0-9][-+*^().0-9_\s]*")
_NAMED_PRIME = re.compile(r"\s*[pP]\s*=(.*)")


def prime_text(source: str) -> str:
    """The 7 of `p=7`, unless that names a file."""
    named = _NAMED_PRIME.fullmatch(source)
    return named[1] if named and not os.path.lexists(source) else source


def prime_in(source: object) -> int | None:
    """The prime that a SOURCE names, if it is a number. Write `./7` for a file of that name."""
    if isinstance(source, str):
        text = prime_text(source)
        return check_odd_prime(parse_integer(text)) if _ARITHMETIC.fullmatch(text) else None
    is_number = hasattr(source, "__index__") or isinstance(source, float | np.number)
    return check_odd_prime(source) if is_number else None


def open_prime(p: object, sequence: SequenceName | None, limits: Limits) -> Source:
    return open_source(check_odd_prime(p), sequence, limits)


def open_source(
    source: SourceLike, sequence: SequenceName | None, limits: Limits, modulus: int | None = None
) -> Source:
    opened = _open(source, limits)
    if modulus is not None:
        opened = opened.modulo(check_modulus(modulus))
    if sequence is None or (sequence := check_sequence(sequence)) == opened.name:
        return opened
    if sequence in opened.family():
        return opened.family()[sequence]
    if sequence == "support":
        return SupportSource(opened, f"{opened.stem}_support")
    raise InputError(f"--sequence {sequence} needs a prime: a file holds its own sequence")


def _open(source: SourceLike, limits: Limits) -> Source:
    if (p := prime_in(source)) is not None:
        return PrimeSource(p, "W", limits)
    if isinstance(source, str | os.PathLike):
        return open_file(source, limits)
    from ahauto.compiler import Compiled
    from ahauto.dfao import DFAO, table_of
    from ahauto.sources.automaton import AutomatonSource
    from ahauto.sources.matrices import LinearSource

    if isinstance(source, DFAO):
        given = Compiled(table_of(source), source.stages)
        return AutomatonSource(given, source.sequence, source.sequence, limits)
    if isinstance(source, LinearRepresentation):
        return LinearSource(source, "sequence", "sequence", limits)
    raise InputError(f"a source is a prime, a path or an automaton, not {brief(source)}")


def open_file(path: PathLike, limits: Limits) -> Source:
    from ahauto.automata.tables.canonical import canonical
    from ahauto.compiler import Compiled
    from ahauto.formats.reader import read_file
    from ahauto.sources.automaton import AutomatonSource
    from ahauto.sources.matrices import LinearSource

    (machine, name), stem = read_file(path, limits), as_path(path).stem
    with naming(path):
        if isinstance(machine, LinearRepresentation):
            return LinearSource(machine, name, stem, limits)
        given = Compiled(canonical(machine, limits), {"states read": machine.states})
    return AutomatonSource(given, name, stem, limits)
