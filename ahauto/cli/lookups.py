"""The commands that print numbers: value, coeff, count and next."""

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import click

import ahauto
from ahauto.checks import brief, check_integer, check_range_length
from ahauto.cli import options
from ahauto.cli.terminal import emit, emit_lines, say
from ahauto.coeff import METHODS, Method
from ahauto.errors import InputError
from ahauto.formats import files
from ahauto.formats.indices import parse_list
from ahauto.integers import to_decimal
from ahauto.limits import Limits
from ahauto.progress import report
from ahauto.sequences import SequenceName
from ahauto.sources import open_source

_BLOCK_BITS = 2**22

listing_format = click.option(
    "--format",
    "layout",
    type=click.Choice(["plain", "csv", "json", "bfile"]),
    default="plain",
    help="Any but plain adds the indices; bfile is the OEIS's `index value`.",
)
wanted_value = click.option("--value", type=options.INTEGER, help="This value, not any but 0.")


@click.command(cls=options.Command)
@click.argument("source")
@click.argument("spans", metavar="INDEX...", type=options.SPAN, nargs=-1)
@click.option(
    "--from", "path", metavar="FILE", help="Read indices, one a line; - is standard input."
)
@listing_format
@options.sequence
@options.limits()
def value(
    source: str,
    spans: tuple[range, ...],
    path: str | None,
    layout: str,
    sequence: SequenceName | None,
    limits: Limits,
) -> None:
    """Print terms of the sequence, with no table.

    For example: ahauto value 7 12 7^100+5 0..20
    """
    opened = open_source(source, sequence, limits)
    if not spans and path is None:
        raise InputError("give an index, or a list of them with --from")

    def terms(span: range) -> list[int]:
        return [opened.term(span.start)] if len(span) == 1 else opened.terms(span).tolist()

    _print_terms([*spans, *_read_list(path)], terms, layout, "k")


@click.command(cls=options.Command)
@click.argument("p", type=options.INTEGER)
@click.argument("spans", metavar="INDEX...", type=options.SPAN, nargs=-1, required=True)
@click.option("--precision", metavar="T", type=options.INTEGER, default=1, help="Work modulo p^T.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="recurrence",
    show_default=True,
    help="The faster defining recurrence, or the paper's p-adic recovery.",
)
@listing_format
def coeff(p: int, spans: tuple[range, ...], precision: int, method: Method, layout: str) -> None:
    """Print Artin–Hasse coefficients u_n modulo p^T."""
    u = ahauto.coefficients(p, max(span.stop for span in spans), precision, method=method)
    _print_terms(spans, lambda span: u[span.start : span.stop], layout, "n")


@click.command(cls=options.Command)
@click.argument("source")
@click.argument("bound", metavar="N", type=options.INDEX)
@wanted_value
@options.sequence
@options.limits()
def count(
    source: str, bound: int, value: int | None, sequence: SequenceName | None, limits: Limits
) -> None:
    """Count the k < N whose term is not zero."""
    emit_lines(
        [to_decimal(ahauto.count(source, bound, value=value, sequence=sequence, limits=limits))]
    )


@click.command("next", cls=options.Command)
@click.argument("source")
@click.argument("start", metavar="K", type=options.INDEX)
@wanted_value
@click.option("-n", "wanted", metavar="COUNT", type=options.INTEGER, default=1, help="How many.")
@options.sequence
@options.limits()
def next_(
    source: str,
    start: int,
    value: int | None,
    wanted: int,
    sequence: SequenceName | None,
    limits: Limits,
) -> None:
    """Print the least k ≥ K whose term is not zero."""
    from ahauto.questions import indices_from

    check_range_length(check_integer("-n", wanted, least=1))
    for k in islice(indices_from(open_source(source, sequence, limits), start, value), wanted):
        emit_lines([to_decimal(k)])
        start, wanted = k + 1, wanted - 1
    if wanted:
        kind = "a non-zero value" if value is None else f"the value {brief(value)}"
        say(f"there is no further k with {kind} from {brief(start)} on")


def _read_list(path: str | None) -> list[range]:
    """All of it, so that a bad line is refused before anything is printed."""
    if path is None:
        return []
    if path != "-":
        with files.reading(path) as stream:
            return list(parse_list(files.pieces(stream)))
    with files.reporting("read", "standard input"), files.naming("standard input"):
        return list(parse_list(files.pieces(files.decoded(sys.stdin.buffer))))


def _print_terms(
    spans: Iterable[range], terms: Callable[[range], list[int]], layout: str, variable: str
) -> None:
    line = {"csv": "{},{}", "bfile": "{} {}", "json": f' {{{{"{variable}": {{}}, "value": {{}}}}}}'}
    opening, joint, closing = ("[\n", ",\n", "\n]\n") if layout == "json" else ("", "\n", "\n")
    if layout == "csv":
        emit_lines([f"{variable},value"])
    pending: list[str] = []
    for block in _blocks(list(spans)):
        texts = map(to_decimal, terms(block))
        if layout != "plain":
            texts = map(line[layout].format, map(to_decimal, block), texts)
        pending += [opening, joint.join(texts)]
        opening = joint
        if len(block) > 1 or len(pending) > 2_000:
            emit("".join(pending))
            pending.clear()
    if opening == joint:
        emit("".join(pending) + closing)
    elif layout == "json":
        emit("[]\n")


def _blocks(spans: list[range]) -> Iterator[range]:
    done, total = 0, sum(map(len, spans))
    for span in spans:
        size = 1 + _BLOCK_BITS // max(16, span.stop.bit_length())
        for first in range(0, len(span), size):
            yield (block := span[first : first + size])
            report("looking up", done := done + len(block), total)


COMMANDS = (value, coeff, count, next_)
