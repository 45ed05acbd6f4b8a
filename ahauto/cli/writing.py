"""The commands that write files: export and draw."""

import sys
from typing import Any, BinaryIO

import click

import ahauto
from ahauto.cli import options
from ahauto.cli.terminal import opened, say
from ahauto.common.choices import FORMATS, ROUTES, VIEWS
from ahauto.formats.files import reporting
from ahauto.limits import Limits
from ahauto.sources import open_source


@click.command(cls=options.Command)
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@options.order
@options.sequence
@click.option(
    "--route",
    type=options.choice(ROUTES),
    default="auto",
    help="Theorem 8.4 and automata-lib, or the Cartier form; the bytes are the same. "
    "auto takes the paper's for p ≤ 7.",
)
@click.option("--format", type=options.choice(FORMATS), help="Only this.")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    default="exports",
    show_default=True,
    help="A .json, .txt (Walnut), .dot or .gv file, a folder for all three, or - to print.",
)
@options.limits()
def export(
    sources: tuple[str, ...],
    sequence: str | None,
    modulus: int | None,
    define: dict[str, str],
    output: str,
    limits: Limits,
    **choices: Any,
) -> None:
    """Compile to the minimal automaton and write it."""
    from ahauto.tasks.export import export_each

    chosen = [open_source(source, sequence, limits, modulus, define) for source in sources]
    for done in export_each(chosen, destination(output), **choices):
        report_export(done)


def destination(output: str) -> str | BinaryIO:
    with reporting("write", "the output"):
        return opened(sys.stdout).buffer if output == "-" else output


def report_export(done: "ahauto.Export") -> None:
    say(f"{done.name}: " + ", ".join(_stage(*stage) for stage in done.stages.items()))
    if done.paths:
        say("  wrote " + ", ".join(map(str, done.paths)))


def _stage(name: str, size: int) -> str:
    return f"{name} {size:,}" if name.endswith("dimension") else f"{size:,} {name}"


@click.command(cls=options.Command)
@click.argument("source")
@click.option(
    "--view",
    type=options.choice(VIEWS),
    help="[default: the most detailed one that stays legible]",
)
@click.option("--trace", type=options.INDEX, help="Highlight the run on this index.")
@click.option("--depth", metavar="N", type=options.INTEGER, help="Draw the first N digits' part.")
@click.option("--digits", metavar="N", type=options.INTEGER, help="Put base^N terms in the grid.")
@click.option(
    "-o",
    "--output",
    "path",
    metavar="PATH",
    required=True,
    help="A .svg, .png, .pdf or .dot picture, or the .html explorer.",
)
@options.order
@options.sequence
@options.limits()
def draw(**arguments: Any) -> None:
    """Draw a picture, or write the explorer page."""
    drawing = ahauto.draw(**arguments)
    explorer = " in the explorer" * (drawing.path.suffix.lower() == ".html")
    say(f"wrote {drawing.path}: the {drawing.view} view{explorer}")


COMMANDS = (export, draw)
