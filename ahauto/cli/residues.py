"""The command that says which values a sequence takes."""

from typing import Any

import click

import ahauto
from ahauto.cli import options
from ahauto.cli.terminal import emit_lines, to_json


@click.command(cls=options.Command)
@click.argument("source", type=options.PATH)
@options.sequence
@options.as_json
@options.limits()
def residues(as_json: bool, **arguments: Any) -> None:
    """Show which values occur, where first, and how often.

    Densities are natural densities. The output shortens long lists and rounds long fractions, but
    --json gives them in full.
    """
    from ahauto.tasks.residues import fraction_text, table_lines

    found = ahauto.residues(**arguments)
    if not as_json:
        emit_lines(table_lines(found))
        return
    attained = [
        vars(each) | {"density": None if each.density is None else fraction_text(each.density)}
        for each in found.attained
    ]
    document = {"modulus": found.modulus, "missed": found.missed, "attained": attained}
    emit_lines([to_json(document | ({"omitted": found.omitted} if found.omitted else {}))])


COMMANDS = (residues,)
