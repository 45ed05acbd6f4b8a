"""The arguments and options that several commands share."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from ahauto.automata.words import ORDERS
from ahauto.common.arguments import brief
from ahauto.common.choices import SEQUENCES
from ahauto.errors import InputError
from ahauto.formats.indices import parse_index, parse_integer, parse_span
from ahauto.limits import DEFAULT_LIMITS, Limits

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class Command(click.Command):
    """Takes `-3` for a number, which gets a proper message, and not for an unknown option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        paths = {
            place + 1 for place, each in enumerate(args) if each in ("-o", "--output", "--from")
        }
        shielded = [
            f" {each}" if re.match(r"-[0-9.(]", each) and place not in paths else each
            for place, each in enumerate(args)
        ]
        return super().parse_args(ctx, shielded)


class Parsed(click.ParamType):  # type: ignore[type-arg]  # generic only in newer click
    """A value read by one of the library's own parsers."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return self._parse(value) if isinstance(value, str) else value


def _parse_size(text: str) -> int:
    size = re.fullmatch(r"\s*([0-9]{1,18}(?:\.[0-9]{1,9})?)\s*([KMGT]?)(?:I?B)?", text.upper())
    if not size:
        raise InputError(f"--max-memory must be a size such as 512M or 8G, not {brief(text)}")
    return int(float(size[1]) * 1024 ** " KMGT".index(size[2] or " "))


INTEGER = Parsed("integer", parse_integer)
INDEX = Parsed("index", parse_index)
SPAN = Parsed("index", parse_span)

sequence = click.option(
    "--sequence", type=click.Choice(SEQUENCES), help="A companion of W to use in its place."
)
order = click.option(
    "--order",
    type=click.Choice(ORDERS),
    help="Which digit is read first.  [default: msd, or a file's own]",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def limits(defaults: Limits = DEFAULT_LIMITS) -> Decorator:
    """--max-states and --max-memory, which reach the command as one `limits` argument."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @click.option(
            "--max-states",
            type=INTEGER,
            default=defaults.max_states,
            show_default=True,
            help="Refuse a larger automaton.",
        )
        @click.option(
            "--max-memory",
            type=Parsed("size", _parse_size),
            default=f"{defaults.max_memory // 2**30}G",
            show_default=True,
            help="Refuse work that needs more.",
        )
        @functools.wraps(command)
        def with_limits(max_states: int, max_memory: int, **arguments: Any) -> Any:
            return command(limits=Limits(max_states, max_memory), **arguments)

        return with_limits

    return decorate
