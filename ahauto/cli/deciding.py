"""The command that decides identities by linear algebra."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

import click

import ahauto
from ahauto.cli import options
from ahauto.cli.terminal import emit_lines, say, to_json
from ahauto.common.arguments import brief, printable
from ahauto.errors import InputError, LimitError
from ahauto.sources import prime_in, primes_in

_TERMS_SHOWN = 12


@click.command(cls=options.Command)
@click.argument("source", type=options.PATH)
@click.argument("statement", type=options.TEXT, required=False)
@click.option("--eventually", is_flag=True, help="For all but finitely many n.")
@options.definitions
@options.as_json
@options.limits()
def decide(source: str, statement: str | None, as_json: bool, **settings: Any) -> int:
    """Decide a statement for every n, or the bundled identities.

    SOURCE may be several primes: 3..101 or 3,5,7.
    """
    primes = primes_in(source)
    if statement is None:
        if primes is None and prime_in(source) is None:
            raise InputError("the bundled identities are about W for a prime; give a statement")
        if any(settings[name] for name in ("eventually", "define", "modulus")):
            raise InputError("--eventually, --define and --modulus need a statement")
    rows: list[dict[str, Any]] = []
    for label, line, row in _verdicts(primes or (source,), bool(primes), statement, settings):
        if statement is not None and "reading" in row and not any("reading" in x for x in rows):
            say(f"read as: {row['reading']}")
        rows.append(row)
        if not as_json:
            emit_lines([label + line])
        if statement is not None and row.get("terms"):
            terms = [f"{name} = {value}" for name, value in row["terms"].items()]
            more = ", … (--json gives all)" * (len(terms) > _TERMS_SHOWN)
            say(f"{label}there, {', '.join(terms[:_TERMS_SHOWN])}{more}")
    if as_json:
        emit_lines([to_json(rows if primes or statement is None else rows[0])])
    decided = [row for row in rows if row["verdict"] is not None]
    if decided:
        say(_arithmetic({each for row in decided for each in row["moduli"]}, bool(primes)))
    if any(row["verdict"] != row.get("expected", True) for row in decided):
        return 1
    return 2 if len(decided) < len(rows) else 0


def _verdicts(
    sources: Sequence[int | str], several: bool, statement: str | None, settings: dict[str, Any]
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """A label, a line and a JSON row for each verdict, and for each prime that gets none.

    A mistake that every prime shares lies in the statement, so it is raised once. Until a prime
    shows that it is not of that kind, the rows are held back.
    """
    held: list[tuple[str, str, dict[str, Any]]] = []
    shared: str | None = ""
    for each in sources:
        label = f"p = {each}: " * several
        try:
            for line, row in _settle(each, statement, settings):
                yield from (*held, (label, line, {"p": prime_in(each), **row}))
                held, shared = [], None
        except (LimitError, InputError) as error:
            if not several:
                raise
            row = {"p": each, "verdict": None, "error": str(error)}
            held.append((label, f"not decided: {printable(str(error))}", row))
            is_shared = isinstance(error, InputError) and shared in ("", str(error))
            if not (shared := str(error) if is_shared else None):
                yield from held
                held = []
    if shared:
        raise InputError(shared)


def _settle(
    source: int | str, statement: str | None, settings: dict[str, Any]
) -> Iterator[tuple[str, dict[str, Any]]]:
    if statement is not None:
        decision = ahauto.decide(source, statement, **settings)
        yield str(decision), dataclasses.asdict(decision)
        return
    p = prime_in(source) or 0
    for theorem, decision in ahauto.decide_theorems(p, limits=settings["limits"]):
        row = {"name": theorem.name, "expected": theorem.expected, **dataclasses.asdict(decision)}
        yield f"{decision!s:17} {theorem.statement}{remark(theorem, decision.verdict)}", row


def remark(theorem: "ahauto.Theorem", verdict: bool | None) -> str:
    if verdict != theorem.expected:
        return "  (UNEXPECTED)"
    return "" if theorem.expected else "  (false, as expected)"


def _arithmetic(moduli: set[int | None], several_primes: bool) -> str:
    if not moduli:
        return "no terms were compared; the statement is over the integers"
    ways = [f"modulo {brief(each)}" for each in sorted(filter(None, moduli))]
    ways = ["modulo p"] if several_primes and ways else ways
    ways += ["as they are, with no modulus"] * (None in moduli)
    return f"terms were compared {' and '.join(ways)}"


COMMANDS = (decide,)
