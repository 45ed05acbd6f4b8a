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
    sources: Sequence[int | str] = primes or (source,)
    for each in sources:
        label = f"p = {each}: " if primes else ""
        try:
            for line, row in _settle(each, statement, label, settings):
                rows.append({"p": prime_in(each), **row})
                if not as_json:
                    emit_lines([label + line])
        except (LimitError, InputError) as error:
            if not primes or (isinstance(error, InputError) and not rows):
                raise
            rows.append({"p": each, "verdict": None, "error": str(error)})
            if not as_json:
                emit_lines([f"{label}not decided: {printable(str(error))}"])
    if as_json:
        emit_lines([to_json(rows if primes or statement is None else rows[0])])
    decided = [row for row in rows if row["verdict"] is not None]
    if decided:
        say(_arithmetic({each for row in decided for each in row["moduli"]}, bool(primes)))
    if any(row["verdict"] != row.get("expected", True) for row in decided):
        return 1
    return 2 if len(decided) < len(rows) else 0


def _settle(
    source: int | str, statement: str | None, label: str, settings: dict[str, Any]
) -> Iterator[tuple[str, dict[str, Any]]]:
    if statement is not None:
        decision = ahauto.decide(source, statement, **settings)
        yield str(decision), dataclasses.asdict(decision)
        if terms := [f"{name} = {value}" for name, value in decision.terms.items()]:
            more = ", … (--json gives all)" * (len(terms) > _TERMS_SHOWN)
            say(f"{label}there, {', '.join(terms[:_TERMS_SHOWN])}{more}")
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
