"""The commands that report on a source: verify and info."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import click

import ahauto
from ahauto.automata.ring.residues import ring_name
from ahauto.cli import options
from ahauto.cli.terminal import aligned, emit_lines, say, to_json
from ahauto.common.arguments import power_label, printable
from ahauto.common.choices import SEQUENCES, SequenceName
from ahauto.common.integers import to_decimal
from ahauto.errors import InputError
from ahauto.limits import INFO_LIMITS, Limits
from ahauto.sources import prime_in

_LISTED = 64


@click.command(cls=options.Command)
@click.argument("source", type=options.PATH)
@click.option("--terms", type=options.INTEGER, help="How many terms to compare, for a prime.")
@click.option("--sequence", type=options.choice(SEQUENCES), help="Check a file against this.")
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
    """Cross-validate a prime, or check a file for all k.

    A prime's table covers W and every companion. A file is checked against W, unless its own name
    or --sequence names a companion.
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
        lines = list(_report_table(result))
    emit_lines([to_json({"ok": result.ok, **dataclasses.asdict(result)})] if as_json else lines)
    if isinstance(result, ahauto.Report):
        tally = Counter(check.status for check in result.checks)
        say(
            f"{power_label(result.p**result.precision)}: "
            + ", ".join(f"{number} {status}" for status, number in tally.items())
        )
    return 0 if result else 1


@click.command(cls=options.Command)
@click.argument("source", type=options.PATH)
@options.sequence
@options.as_json
@options.limits(INFO_LIMITS)
def info(as_json: bool, **arguments: Any) -> None:
    """Show sizes and structure."""
    facts = ahauto.info(**arguments)
    emit_lines([to_json(vars(facts))] if as_json else aligned(list(_info_rows(facts))))


def _file_verdict(path: str, verdict: "ahauto.FileVerdict") -> str:
    subject = f"{verdict.sequence} for {power_label(verdict.p**verdict.precision)}"
    if verdict.index is None:
        return f"{path} computes {subject} at every k ({verdict.order}, {verdict.states:,} states)"
    padding = " padded with zeros" * verdict.only_when_padded
    return (
        f"{path} differs from {subject} at k = {to_decimal(verdict.index)}{padding}: "
        f"the file gives {verdict.found}, and {verdict.sequence} is {verdict.expected}"
    )


def _report_table(report: "ahauto.Report") -> Iterator[str]:
    notes = list(dict.fromkeys(check.detail for check in report.checks if check.detail))
    rows = [("check", "kind", "range", "values", "non-zero", "result")]
    for check in report.checks:
        kind = "proof" if check.kind == "proof" else "finite"
        result: str = "FAILED" if check.status == "failed" else check.status
        result += f" [{notes.index(check.detail) + 1}]" if check.detail else ""
        values, nonzero = ("-" if n is None else f"{n:,}" for n in (check.compared, check.nonzero))
        covered = "-" if check.status == "not run" else check.range
        rows.append((check.name, kind, covered, values, nonzero, result))
    yield from aligned(rows, right=(3, 4))
    yield from (f"[{number}] {note}" for number, note in enumerate(notes, 1))


def _info_rows(facts: "ahauto.Info") -> Iterator[tuple[str, str]]:
    yield "sequence", f"{printable(facts.sequence)}, in base {facts.base}"
    sizes = {
        "ambient dimension": facts.ambient_dimension,
        "Cartier form dimension": facts.cartier_dimension,
        f"minimal dimension over {ring_name(facts.modulus or 2)}": facts.minimal_dimension,
        **{f"states, {order}": states for order, states in facts.states.items()},
        "states of the support": facts.support_states,
    }
    yield from ((name, f"{size:,}") for name, size in sizes.items() if size is not None)
    if facts.lambdas is not None:
        yield "λ_1, λ_2, …", _listed(map(str, facts.lambdas), " ")
    if facts.wilson_prime is not None:
        yield "Wilson prime", "yes" if facts.wilson_prime else "no"
    if facts.irregular_indices is not None:
        divided = ", ".join(f"B_{n}" for n in facts.irregular_indices)
        yield "irregular prime", f"yes, it divides {divided}" if divided else "no"
    if facts.least_index is not None:
        pairs = (f"{value} at {to_decimal(k)}" for value, k in facts.least_index.items())
        yield "least k for each value", _listed(pairs, ", ")
    if facts.sparse is not None:
        below = f"non-zero terms below {facts.base}^L"
        sparse = f"sparse, of degree {facts.growth_degree}: about L^{facts.growth_degree} {below}"
        yield "support", sparse if facts.sparse else f"not sparse: exponentially many {below}"
    yield from ((part, f"not computed: {reason}") for part, reason in facts.omitted.items())


def _listed(items: Iterable[str], joint: str) -> str:
    shown = list(islice(items, _LISTED + 1))
    return joint.join(shown[:_LISTED]) + " … (--json gives all)" * (len(shown) > _LISTED)


COMMANDS = (verify, info)
