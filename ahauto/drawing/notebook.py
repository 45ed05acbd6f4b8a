"""The picture that a DFAO shows of itself in Jupyter."""

from ahauto.automata.table import Table
from ahauto.drawing.painters.painting import painted
from ahauto.drawing.sheet import Sheet
from ahauto.drawing.views.automaton import automaton_scene
from ahauto.drawing.views.excerpt import is_legible, legible_depth
from ahauto.errors import AhautoError


def inline_svg(table: Table, name: str, modulus: int | None) -> str | None:
    """The whole diagram if it is legible, or else as much as is, near the start."""
    try:
        depth = None if is_legible(table) else legible_depth(table)
        title = "The automaton of NAME" + f" modulo {modulus}" * bool(modulus)
        scene = automaton_scene(table, title, name, Sheet(), depth=depth)
        return painted(scene, Sheet(), ".svg").decode()
    except AhautoError:
        return None
