"""A picture as plain data, which Graphviz or TikZ then paints.

Points are complex numbers, with y upwards. Lengths are typographic points, before any scaling.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ahauto.formats.tex import name_in_tex, shortened

SMALL, NORMAL = 10, 12
"""The two sizes of type."""
START_ARROW = 22
LINE_SPACING = 1.2

_MARGIN = 4
_NARROWEST_CAPTION, _WIDEST_CAPTION = 400, 740


class Label(NamedTuple):
    plain: str
    tex: str


def maths(text: str) -> Label:
    """Numbers and the signs between them, on one line or more."""
    spelled = text.replace("→", r"{\to}").replace("–", r"\mbox{--}").replace("×", r"{\times}")
    lines = spelled.replace(",", "{,}").replace("…", r"\ldots").replace(" ", "\\ ").split("\n")
    return Label(text, r"\\".join(f"${line}$" for line in lines if line))


def sentence(text: str, name: str = "") -> list[Label]:
    """The words of our own prose. NAME stands for the user's text, and $…$ is mathematics."""
    words = []
    for word in re.findall(r"(?:\$[^$]*\$|\S)+", text):
        plain = word.replace("$", "").replace("NAME", shortened(name))
        tex = re.sub(r"\$([^$]*)\$", lambda inside: maths(inside[1]).tex, word)
        words.append(Label(plain, tex.replace("NAME", name_in_tex(name))))
    return words


def text_size(text: str, size: float) -> complex:
    """An estimate that is large enough for Helvetica and for Computer Modern."""

    def width(character: str) -> float:
        if character in " ,./:;[]()ijlt·":
            return 0.34
        if character in "mwMW@%→×" or ord(character) > 0x2100:
            return 1
        return 0.75 if character.isupper() else 0.58

    lines = text.split("\n")
    return size * complex(max(sum(map(width, line)) for line in lines), LINE_SPACING * len(lines))


class Style(NamedTuple):
    """A field that is None is left to the styles before this one."""

    name: str
    line: str | None = None
    fill: str | None = None
    text: str | None = None
    pen: float | None = None
    size: float | None = None
    dashed: bool | None = None
    tex_size: float | None = None
    """Where TeX needs larger type, as it makes exponents smaller."""


def merged(styles: tuple[Style, ...]) -> Style:
    fields = zip(*styles, strict=True)
    return Style(*(next((x for x in values[::-1] if x is not None), None) for values in fields))  # type: ignore[arg-type]


@dataclass
class Node:
    name: str
    label: Label
    shape: Literal["circle", "box", "cell", "text"]
    size: complex
    styles: tuple[Style, ...]
    point: complex = 0j
    double: bool = False
    start: complex | None = None
    """The direction in which the start arrow's tail lies."""
    start_weight: str = ""


class Route(NamedTuple):
    controls: list[complex]
    """A point on the tail, then three for each cubic piece, ending on the head."""
    label: complex
    bend: float | None = None
    """In degrees to the left; for a loop, its direction. None if only `controls` can tell."""
    along: float = 0.5
    """Where on a single piece the label belongs."""


@dataclass
class Edge:
    tail: str
    head: str
    label: Label
    styles: tuple[Style, ...]
    route: Route | None = None
    label_on_line: bool = False


@dataclass
class Scene:
    caption: list[list[Label]]
    """Paragraphs of words."""
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)

    @property
    def is_placed(self) -> bool:
        return all(edge.route for edge in self.edges)


class Frame(NamedTuple):
    """What a placed scene covers, with its caption beneath it."""

    corner: complex
    """Bottom left."""
    size: complex
    caption: Node


def frame_of(scene: Scene, room: complex | None) -> Frame:
    """`room` keeps the caption from making a picture too wide."""
    points = np.array(list(_extremes(scene)))
    low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
    width = max((high - low).real, min(_NARROWEST_CAPTION, room.real - 9 if room else np.inf))
    label = wrapped(scene.caption, min(width, _WIDEST_CAPTION))
    size = text_size(label.plain, SMALL)
    middle = complex((low + high).real / 2, low.imag - 8 - size.imag / 2)
    caption = Node("caption", label, "text", size, (CAPTION,), middle)
    whole = complex(max(size.real, (high - low).real), (high - low).imag + 8 + size.imag)
    corner = middle - complex(whole.real, size.imag) / 2
    return Frame(corner - _MARGIN * (1 + 1j), whole + 2 * _MARGIN * (1 + 1j), caption)


CAPTION = Style("caption", text="#1c2330", size=SMALL)


def wrapped(paragraphs: list[list[Label]], width: float) -> Label:
    lines: list[Label] = []
    for first, *words in paragraphs:
        lines.append(first)
        for word in words:
            longer = Label(f"{lines[-1].plain} {word.plain}", f"{lines[-1].tex} {word.tex}")
            lines[-1:] = (
                [longer] if text_size(longer.plain, SMALL).real <= width else [lines[-1], word]
            )
    return Label("\n".join(x.plain for x in lines), "\\\\{}\n  ".join(x.tex for x in lines))


def bezier(controls: list[complex], count: int) -> np.ndarray[tuple[int], np.dtype[np.complex128]]:
    """`count` points on each cubic piece."""
    t, ends = np.linspace(0, 1, count), np.array(controls)[:, None]
    a, b, c, d = ends[:-1:3], ends[1::3], ends[2::3], ends[3::3]
    return np.ravel((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d)


def _extremes(scene: Scene) -> Iterator[complex]:
    for node in scene.nodes:
        yield from (node.point - node.size / 2, node.point + node.size / 2)
        if node.start:
            reach = node.size.real / 2 + START_ARROW + 7 * len(node.start_weight)
            yield node.point + node.start * reach
    for edge in scene.edges:
        assert edge.route
        yield from bezier(edge.route.controls, 9)
        if edge.label.plain:
            half = text_size(edge.label.plain, merged(edge.styles).size or SMALL) / 2
            yield from (edge.route.label - half, edge.route.label + half)
