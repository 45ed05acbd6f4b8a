"""The commands that report on a source: verify and info."""

import dataclasses
from collections import Counter
from typing import Any

import click

import ahauto
from ahauto.cli import options
from ahauto.cli.terminal import aligned, emit_lines, say, to_json
from ahauto.common.arguments import power_label, printable
from ahauto.common.choices import SEQUENCES, SequenceName
from ahauto.common.integers import to_decimal
from ahauto.errors import InputError
from ahauto.limits import INFO_LIMITS, Limits
from ahauto.sources import prime_in


@click.command(cls=options.Command)
@click.argument("source", type=options.PATH)
@click.option(
    "--terms",
    type=options.INTEGER,
    help="Compare this many terms, when SOURCE is a modulus. The default is up to 10,000 for a "
    "prime, and up to 2,000 for a higher power.",
)
@click.option(
    "--sequence",
    type=options.choice(SEQUENCES),
    help="Check a file against this sequence instead of W.",
)
@click.option(
    "--modulus",
    metavar="M",
    type=options.INTEGER,
    help="Check a file modulo this power of its base.",
)
@options.as_json
@options.limits()
def verify(
    source: str,
    terms: int | None,
    sequence: SequenceName | None,
    modulus: int | None,
    as_json: bool,
    limits: Limits,
) -> int:
    """Check the automata against independent methods, or a file against W.

    For a prime or a prime power, this prints a table with a row for each check. A file is checked
    at every index against W, unless its own name or --sequence names another of the paper's
    sequences.
    """
    result: ahauto.Report | ahauto.FileVerdict
    if (p := prime_in(source)) is None:
        if terms is not None:
            raise InputError("--terms applies to a prime; a file is checked for all k")
        result = ahauto.verify_file(source, sequence=sequence, modulus=modulus, limits=limits)
        lines = [_file_verdict(printable(source), result)]
    elif modulus not in (None, p):
        raise InputError(f"--modulus applies to a file; write `ahauto verify {modulus}`")
    else:
        result = ahauto.verify_prime(p, terms=terms, limits=limits)
        rows, notes = result.table()
        lines = [*aligned([result.HEADING, *rows], result.NUMBER_COLUMNS), *notes]
    emit_lines([to_json({"ok": result.ok, **dataclasses.asdict(result)})] if as_json else lines)
    if isinstance(result, ahauto.Report):
        tally = Counter(check.status for check in result.checks)
        say(
            f"{power_label(result.p**result.precision)}: "
            + ", ".join(f"{number} {status}" for status, number in tally.items())
        )
    elif result.precision == 1 and not result and (result.found or 0) >= result.p:
        say("note: that output is no residue modulo p; --modulus gives a higher power of it")
    return 0 if result else 1


@click.command(cls=options.Command)
@click.argument("source", type=options.PATH)
@options.sequence
@options.as_json
@options.limits(INFO_LIMITS)
def info(as_json: bool, **arguments: Any) -> None:
    """Show the sizes of a sequence's automata, and the growth of its support."""
    facts = ahauto.info(**arguments)
    emit_lines([to_json(vars(facts))] if as_json else aligned(list(facts.rows())))


def _file_verdict(path: str, verdict: "ahauto.FileVerdict") -> str:
    subject = f"{verdict.sequence} for {power_label(verdict.p**verdict.precision)}"
    if verdict.index is None:
        return f"{path} computes {subject} at every k ({verdict.order}, {verdict.states:,} states)"
    padding = " padded with zeros" * verdict.only_when_padded
    return (
        f"{path} differs from {subject} at k = {to_decimal(verdict.index)}{padding}: "
        f"the file gives {verdict.found}, and {verdict.sequence} is {verdict.expected}"
    )


COMMANDS = (verify, info)
