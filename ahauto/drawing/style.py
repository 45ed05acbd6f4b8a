"""What all views share: colours, and the phrases of captions."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ahauto.automata.words import spell
from ahauto.drawing.scene import Label, Style, sentence

INK = "#1c2330"
MUTED = "#77808f"
FAINT = "#d5d9e0"
ACCENT = "#c8321e"
RUN = Style("run", line=ACCENT, pen=2.4)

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


def value_styles(values: Iterable[int]) -> dict[int, Style]:
    return {
        value: Style(f"value {value}", fill=colour.fill, text=colour.text)
        for value, colour in palette(values).items()
    }


def reading_order(base: int, order: str) -> str:
    return f"base {base}, {'most' if order == 'msd' else 'least'} significant digit first"


def run_caption(k: int, word: list[int], value: int) -> list[Label]:
    index = f"$k = {k}$" if k < 10**30 else f"the index of {len(word):,} digits"
    digits = " ".join(f"${each}$" for each in spell(word).split())
    return sentence(f"Bold: {index}, read as {digits}, gives ${value}$.")
