"""From what a user names to the source of the right kind."""

import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ahauto.automata.linear import LinearRepresentation
from ahauto.common.arguments import brief, check_modulus, check_odd_prime, is_prime
from ahauto.common.choices import SEQUENCES
from ahauto.errors import InputError, LimitError
from ahauto.formats.files import PathLike, as_path, naming
from ahauto.formats.indices.single import parse_integer, parse_span
from ahauto.limits import MAX_PRIME, MAX_PRIME_RANGE, Limits
from ahauto.sources.prime import PrimeSource
from ahauto.sources.source import Source
from ahauto.sources.support import SupportSource

if TYPE_CHECKING:
    from ahauto.dfao import DFAO
    from ahauto.sources.names import Names

SourceLike: TypeAlias = "int | PathLike | DFAO | LinearRepresentation"
Definitions: TypeAlias = Mapping[str, "PathLike | DFAO | LinearRepresentation"]
"""A string is an expression, or the name of a file."""

_ARITHMETIC = re.compile(r"[-+(\s]*[0-9][-+*^().0-9_\s]*")
_SEVERAL = re.compile(r"(?=.*(,|\.\.))[\[{]?[0-9][-+*^().,0-9_\s]*[\]}]?")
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


def primes_in(source: str) -> list[int] | None:
    """The odd primes of `3..101` or `3,5,7`. None if the SOURCE is no such list."""
    text = prime_text(source).strip()
    if os.path.lexists(source) or not _SEVERAL.fullmatch(text):
        return None
    primes = []
    for item in re.split(r"\s*,\s*", text.strip("[]{}, ")):
        span = parse_span(item)
        if ".." not in item:
            primes.append(check_odd_prime(span.start))
        elif len(span) > MAX_PRIME_RANGE or span.stop > MAX_PRIME:
            raise LimitError(
                f"a range of primes spans at most {MAX_PRIME_RANGE:,} numbers below {MAX_PRIME:,}"
            )
        else:
            primes += [p for p in span if p > 2 and is_prime(p)]
    if not primes:
        raise InputError(f"there is no odd prime in {brief(text)}")
    return list(dict.fromkeys(primes))


def open_prime(p: object, sequence: str | None, limits: Limits) -> Source:
    return open_source(check_odd_prime(p), sequence, limits)


def open_source(
    source: SourceLike,
    sequence: str | None,
    limits: Limits,
    modulus: int | None = None,
    define: Definitions | None = None,
) -> Source:
    """`sequence` is an expression. A plain name is found without loading the grammar."""
    opened = _open_modulo(source, limits, modulus)
    if isinstance(sequence, str) and not define:
        name = next((x for x in SEQUENCES if x.lower() == sequence.strip().lower()), "")
        if name in opened.family():
            return opened.family()[name]
        if name in ("W", opened.name):
            return opened
        if name == "support":
            return SupportSource(opened)
        if name and name != opened.stem:
            raise InputError(f"--sequence {name} needs a prime: a file holds its own sequence")
    if sequence is None and not define:
        return opened
    return _names(opened, modulus, define).sequence("W" if sequence is None else sequence)


def open_names(
    source: SourceLike, limits: Limits, modulus: int | None, define: Definitions | None
) -> "Names":
    return _names(_open_modulo(source, limits, modulus), modulus, define)


def _names(opened: Source, modulus: int | None, define: Definitions | None) -> "Names":
    from ahauto.sources.names import Names

    def open_other(other: SourceLike) -> Source:
        if prime_in(other) is not None:
            raise InputError(f"a definition is an expression, a file or an automaton, not {other}")
        return _open_modulo(other, opened.limits, modulus)

    return Names(opened, {} if define is None else define, open_other)


def _open_modulo(source: SourceLike, limits: Limits, modulus: int | None) -> Source:
    opened = _open(source, limits)
    return opened if modulus is None else opened.modulo(check_modulus(modulus))


def _open(source: SourceLike, limits: Limits) -> Source:
    if (p := prime_in(source)) is not None:
        return PrimeSource(p, "W", limits)
    if isinstance(source, str | os.PathLike):
        return open_file(source, limits)
    from ahauto.compiler import Compiled
    from ahauto.dfao import DFAO, given_modulus, table_of
    from ahauto.sources.automaton import AutomatonSource
    from ahauto.sources.matrices import LinearSource

    if isinstance(source, DFAO):
        given = Compiled(table_of(source), source.stages)
        return AutomatonSource(
            given, source.sequence, source.sequence, limits, given_modulus(source)
        )
    if isinstance(source, LinearRepresentation):
        return LinearSource(source, "sequence", "sequence", limits)
    raise InputError(f"a source is a prime, a path or an automaton, not {brief(source)}")


def open_file(path: PathLike, limits: Limits) -> Source:
    from ahauto.automata.tables.canonical import canonical
    from ahauto.compiler import Compiled
    from ahauto.formats.reader import read_file
    from ahauto.sources.automaton import AutomatonSource
    from ahauto.sources.matrices import LinearSource

    (machine, name, modulus), stem = read_file(path, limits), as_path(path).stem
    with naming(path):
        if isinstance(machine, LinearRepresentation):
            return LinearSource(machine, name, stem, limits)
        given = Compiled(canonical(machine, limits), {"states read": machine.states})
    return AutomatonSource(given, name, stem, limits, modulus)
