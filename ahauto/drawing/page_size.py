"""The page on which a picture must be legible."""

import math
import re
from typing import NamedTuple

from ahauto.common.arguments import brief
from ahauto.drawing.scene import SMALL
from ahauto.errors import InputError

CENTIMETRE = 72 / 2.54
DEFAULT_WIDTH, HEIGHT = 16 * CENTIMETRE, 22 * CENTIMETRE
SMALLEST_TYPE = 6

_UNITS = {"cm": CENTIMETRE, "mm": CENTIMETRE / 10, "in": 72, "pt": 72 / 72.27, "bp": 1}
_SLACK = 1.5  # points, for rounding and for the thickness of lines
_LEAST_SCALE = 1.01 * SMALLEST_TYPE / SMALL  # TeX's point is a little smaller than PDF's
_MOST_SCALE = 0.85  # at which the larger type matches a paper's


class Page(NamedTuple):
    width: float

    @property
    def room(self) -> complex:
        """The largest picture that stays legible when it is scaled to fit."""
        return complex(self.width - _SLACK, HEIGHT - _SLACK) / _LEAST_SCALE

    def scale_for(self, size: complex) -> float:
        fitting = _LEAST_SCALE * min(self.room.real / size.real, self.room.imag / size.imag)
        return math.floor(1e4 * min(fitting, _MOST_SCALE)) / 1e4

    def holds(self, size: complex) -> bool:
        return size.real <= self.room.real and size.imag <= self.room.imag

    def __str__(self) -> str:
        return f"{self.width / CENTIMETRE:.3g} × {HEIGHT / CENTIMETRE:.3g} cm"


def page_of(width: object) -> Page:
    """A bare number is in centimetres."""
    found = re.fullmatch(r"\s*([0-9]*[.,]?[0-9]+)\s*(cm|mm|in|pt|bp|)\s*", str(width).lower())
    points = float(found[1].replace(",", ".")) * _UNITS[found[2] or "cm"] if found else 0
    if not 2 * CENTIMETRE <= points <= 200 * CENTIMETRE:
        raise InputError(
            f"the width must be a length from 2 to 200 cm, such as 12cm or 5in, not {brief(width)}"
        )
    return Page(points)
