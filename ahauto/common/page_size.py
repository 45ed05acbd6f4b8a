"""The part of a page that a figure or a table may fill."""

import re
from typing import NamedTuple

from ahauto.common.arguments import brief
from ahauto.errors import InputError

CENTIMETRE = 72 / 2.54

_UNITS = {"cm": CENTIMETRE, "mm": CENTIMETRE / 10, "in": 72, "pt": 72 / 72.27, "bp": 1}


class Page(NamedTuple):
    """In points. The default fits the text block of a plain `article`, with room for a caption."""

    width: float = 12 * CENTIMETRE
    height: float = 17 * CENTIMETRE

    def __str__(self) -> str:
        return f"{self.width / CENTIMETRE:.3g} × {self.height / CENTIMETRE:.3g} cm"


def page_of(width: object, height: object) -> Page:
    """A side that is None keeps its default, and a bare number is in centimetres."""
    sides = {"width": width, "height": height}
    return Page(**{name: _length(name, side) for name, side in sides.items() if side is not None})


def _length(name: str, given: object) -> float:
    found = re.fullmatch(r"\s*([0-9]*[.,]?[0-9]+)\s*(cm|mm|in|pt|bp|)\s*", str(given).lower())
    points = float(found[1].replace(",", ".")) * _UNITS[found[2] or "cm"] if found else 0
    if not 2 * CENTIMETRE <= points <= 200 * CENTIMETRE:
        raise InputError(
            f"the {name} must be a length from 2 to 200 cm, such as 12cm or 5in, not {brief(given)}"
        )
    return points
