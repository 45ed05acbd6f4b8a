"""What all views share: type, colours and captions."""

import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple

import graphviz
import numpy as np

from ahauto.automata.words import spell
from ahauto.formats.dot import literal

FONT = "Helvetica"
INK = "#1c2330"
MUTED = "#77808f"
FAINT = "#d5d9e0"
ACCENT = "#c8321e"

# Lightness falls steadily from yellow to blue, so the order of the colours survives greyscale
# printing and every common colour blindness.
_RAMP = np.array([(250, 220, 90), (140, 200, 120), (50, 155, 160), (45, 95, 165), (35, 35, 95)])


class Colour(NamedTuple):
    fill: str
    text: str


def palette(values: Iterable[int]) -> dict[int, Colour]:
    """White for 0, and darker colours for greater values."""
    ranked = sorted(set(values) - {0})
    places = np.linspace(0, len(_RAMP) - 1, len(ranked)) if len(ranked) > 2 else [0, 3]
    colours = {0: Colour("#ffffff", INK)}
    for value, place in zip(ranked, [3] if len(ranked) == 1 else places, strict=False):
        channels = [round(np.interp(place, range(len(_RAMP)), column)) for column in _RAMP.T]
        colours[value] = Colour("#" + bytes(channels).hex(), INK if place < 2 else "#ffffff")
    return colours


def new_graph(caption: Iterable[str], width: int = 100, size: float = 13, **attributes: str) -> Any:
    """A graph with a caption beneath it, wrapped to `width` characters."""
    lines = [literal(line) for part in caption for line in textwrap.wrap(part[:600], width)]
    return graphviz.Digraph(
        graph_attr={
            "label": graphviz.nohtml("\\n".join([" ", *lines])),
            "fontname": FONT,
            "fontsize": f"{size:g}",
            "fontcolor": INK,
            "pad": "0.25",
            **attributes,
        },
        node_attr={"fontname": FONT, "fontcolor": INK, "color": INK},
        edge_attr={"fontname": FONT, "fontcolor": INK, "color": MUTED, "arrowsize": "0.7"},
    )


def reading_order(base: int, order: str) -> str:
    return f"base {base}, {'most' if order == 'msd' else 'least'} significant digit first"


def run_caption(k: int, word: list[int], value: int) -> str:
    index = f"k = {k}" if k < 10**30 else f"the index of {len(word):,} digits"
    return f"Bold: {index}, read as {spell(word)}, gives {value}."


def position(point: complex) -> str:
    """For the views that place everything themselves and leave Graphviz only the painting."""
    return f"{point.real:.1f},{point.imag:.1f}"


def inches(points: float) -> str:
    return f"{points / 72:.4f}"


def put_text(
    graph: Any, point: complex, text: str, size: float, colour: str = INK, name: str = ""
) -> None:
    graph.node(
        name or f"text{len(graph.body)}",
        literal(text),
        pos=position(point),
        shape="plain",
        style="solid",
        fixedsize="false",
        fontsize=f"{size:g}",
        fontcolor=colour,
    )
