"""The commands that write files: export, algebraic and draw."""

import re
import sys
import zlib
from collections.abc import Callable
from typing import Any, BinaryIO

import click

import ahauto
from ahauto.automata.words import Order
from ahauto.cli import options
from ahauto.cli.terminal import opened, say
from ahauto.common.choices import FORMATS, ROUTES, VIEWS, Format
from ahauto.formats.files import reporting
from ahauto.formats.indices.single import parse_rational
from ahauto.limits import Limits
from ahauto.sources import Opener


def format_and_output(command: Callable[..., Any]) -> Callable[..., Any]:
    command = click.option(
        "-o",
        "--output",
        type=options.PATH,
        metavar="PATH",
        default="exports",
        show_default=True,
        help="A .json, .txt (Walnut), .dot, .gv or .tex file, a folder for the first three, or - "
        "to print.",
    )(command)
    return click.option("--format", type=options.choice(FORMATS), help="Only this.")(command)


def page_options(fitted: str, captioned: str) -> Callable[..., Any]:
    """`fitted` names what has a size by default, and `captioned` says what has a caption."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        text = f"Print the caption, or leave it out.  [default: {captioned}]"
        command = click.option("--caption/--no-caption", default=None, help=text)(command)
        for side, length in (("height", "17cm"), ("width", "12cm")):
            text = f"Fit this {side}.  [default: {length} for {fitted}]"
            command = click.option(f"--{side}", metavar="LENGTH", help=text)(command)
        return command

    return decorate


@click.command(cls=options.Command)
@click.argument("sources", type=options.PATH, metavar="SOURCE...", nargs=-1, required=True)
@options.order
@options.sequence
@click.option(
    "--route",
    type=options.choice(ROUTES),
    default="auto",
    help="Choose how W is built: by Theorem 8.4 (paper), by the Cartier form (fast), from the "
    "equation of Corollary 8.3 (algebraic), or from its definition. All write the same file.",
)
@format_and_output
@page_options("a LaTeX table", "none; a comment offers its text")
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

    chosen = [Opener(limits, modulus, define).source(source, sequence) for source in sources]
    for done in export_each(chosen, destination(output), **choices):
        report_export(done)


def _parse_initial(text: str) -> list[Any]:
    listed = re.sub(r"(\.\.\.|…)$", "", text.strip().strip("[](){}"))
    return [parse_rational(each) for each in re.findall(r"[^\s,;]+", listed)]


@click.command(cls=options.Command)
@click.argument("p", type=options.PRIME)
@click.argument("equation", type=options.TEXT)
@click.option(
    "--initial",
    metavar="1,1,2",
    type=options.Parsed("terms", _parse_initial),
    default="",
    help="The first terms of the root that is meant.",
)
@options.order
@format_and_output
@options.limits()
def algebraic(
    p: int, order: Order | None, format: Format | None, output: str, limits: Limits, **problem: Any
) -> None:
    """Compile the power series y(x) over F_P that solves an equation."""
    from ahauto.expressions.parsing.printing import text_of
    from ahauto.expressions.reading.equations import parse_equation
    from ahauto.sources.matrices import LinearSource
    from ahauto.tasks.export import check_target, export_each

    check_target(target := destination(output), format)
    form = ahauto.algebraic(p, limits=limits, **problem)
    say(f"read as: {text_of(parse_equation(problem['equation']))}")
    # Two series must not be exported to one file.
    mark = zlib.crc32(
        ascii([each.tolist() for each in (form.left, form.matrices, form.right)]).encode()
    )
    source = LinearSource(form, "y", f"y{p}_{mark:08x}", limits)
    for done in export_each([source], target, order, "fast", format):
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
@click.argument("source", type=options.PATH)
@click.option(
    "--view",
    type=options.choice(VIEWS),
    help="[default: the most detailed one that stays legible]",
)
@click.option("--trace", type=options.INDEX, help="Highlight the run on this index.")
@click.option(
    "--depth",
    metavar="N",
    type=options.INTEGER,
    help="Draw only the edges that the first N digits can take.",
)
@click.option("--digits", metavar="N", type=options.INTEGER, help="Put base^N terms in the grid.")
@click.option(
    "-o",
    "--output",
    "path",
    type=options.PATH,
    metavar="PATH",
    required=True,
    help="A .svg, .png, .pdf, .tex (TikZ) or .dot picture, or the .html explorer.",
)
@page_options(".pdf and .tex", "a caption, except in .tex")
@click.option("--plain", is_flag=True, help="Draw in black on white.")
@click.option("--show-zero", is_flag=True, help="Draw the zero state, even in a large automaton.")
@click.option("--standalone", is_flag=True, help="Make the .tex a whole document.")
@options.order
@options.sequence
@options.limits()
def draw(**arguments: Any) -> None:
    """Draw a picture, or write the explorer page."""
    drawing = ahauto.draw(**arguments)
    explorer = " in the explorer" * (drawing.path.suffix.lower() == ".html")
    say(f"wrote {drawing.path}: the {drawing.view} view{explorer}")


COMMANDS = (export, algebraic, draw)
