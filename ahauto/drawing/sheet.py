"""The space that a scene is drawn for, and how well the scene fits it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ahauto.common.page_size import Page
from ahauto.drawing.scene import Node, Scene, Style
from ahauto.drawing.style import INK
from ahauto.drawing.text import SMALL, Label, text_size, wrapped

SMALLEST_TYPE = 6

_LEAST_SCALE = 1.01 * SMALLEST_TYPE / SMALL  # TeX's point is a little smaller than PDF's
_MOST_SCALE = 0.85  # at which the larger type matches a paper's
_SCREEN = 900 + 900j
_SLACK = 1.5 + 1.5j  # for rounding and for the thickness of lines
_MARGIN = 3 + 3j
_ABOVE_CAPTION = 10
_NARROWEST_CAPTION, _WIDEST_CAPTION = 400, 740
# A line of a caption in `article`, as `text_size` measures it, and how many fit beneath a figure.
_ARTICLE_LINE, _ARTICLE_LEADING, _ARTICLE_SPARE_LINES = 350, 12, 4
_CAPTION = Style("caption", text=INK, size=SMALL)


class Frame(NamedTuple):
    """What a scene covers, with its caption beneath it."""

    corner: complex
    """Bottom left."""
    size: complex
    caption: Node | None


class Sheet(NamedTuple):
    page: Page | None = None
    """None for a screen, on which nothing is scaled."""
    captioned: bool = True
    plain: bool = False

    def room(self, caption: list[Label]) -> complex:
        """The largest scene that stays legible above this caption, once it is scaled to fit."""
        inside = self._whole_room(caption) - 2 * _MARGIN
        if self.captioned:
            label = wrapped(caption, min(inside.real, _WIDEST_CAPTION))
            inside -= 1j * (text_size(label.plain, SMALL).imag + _ABOVE_CAPTION)
        return complex(inside.real, max(inside.imag, 1))

    def frame(self, scene: Scene) -> Frame:
        low, high = scene.bounds()
        if not self.captioned:
            return Frame(low - _MARGIN, high - low + 2 * _MARGIN, None)
        width, room = (high - low).real, self.room(scene.caption)
        # A caption is only as wide as the picture, unless that would make the two too tall.
        for least in (min(_NARROWEST_CAPTION, room.real), room.real):
            label = wrapped(scene.caption, min(max(width, least), _WIDEST_CAPTION))
            height = (high - low).imag + _ABOVE_CAPTION + text_size(label.plain, SMALL).imag
            if height <= (self._whole_room(scene.caption) - 2 * _MARGIN).imag:
                break
        size = text_size(label.plain, SMALL)
        middle = complex((low + high).real / 2, low.imag - _ABOVE_CAPTION - size.imag / 2)
        whole = complex(max(size.real, width), height)
        corner = middle - complex(whole.real, size.imag) / 2
        caption = Node("caption", label, "text", size, (_CAPTION,), middle)
        return Frame(corner - _MARGIN, whole + 2 * _MARGIN, caption)

    def fit(self, scene: Scene) -> float:
        """At least 1 if the scene stays legible."""
        return share(self._whole_room(scene.caption), self.frame(scene).size)

    def best(self, scenes: Iterable[Scene]) -> Scene | None:
        """The first that stays legible, or else the one that comes nearest."""
        tried = []
        for scene in scenes:
            if not self.page or self.fit(scene) >= 1:
                return scene
            tried.append(scene)
        return max(tried, key=self.fit, default=None)

    def scale(self, scene: Scene) -> float:
        if not self.page:
            return 1
        return math.floor(1e4 * min(_LEAST_SCALE * self.fit(scene), _MOST_SCALE)) / 1e4

    def _whole_room(self, caption: list[Label]) -> complex:
        if not self.page:
            return _SCREEN
        size = complex(*self.page) - _SLACK
        if self.page == Page() and not self.captioned:  # the author will set the caption beneath
            lines = wrapped(caption, _ARTICLE_LINE).plain.count("\n") + 1
            size -= 1j * _ARTICLE_LEADING * max(0, lines - _ARTICLE_SPARE_LINES)
        return size / _LEAST_SCALE


def share(room: complex, size: complex) -> float:
    """The largest factor by which something of this size can be scaled within the room."""
    return min(room.real / size.real, room.imag / size.imag)
