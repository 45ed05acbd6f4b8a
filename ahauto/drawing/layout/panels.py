"""Where the nodes of one digit's panel stand. Points are complex numbers, in points."""

import math
from typing import NamedTuple

import numpy as np

from ahauto.automata.field import Array
from ahauto.sequences.cartier import Element

FAN_NODE = 33 + 18j
_FAN_COLUMN, _FAN_DROP, _FAN_ROW = 35, 48, 72


class Spacing(NamedTuple):
    """Of a panel in which each coordinate stands once."""

    column: float
    rows: tuple[float, ...]
    ring: float


ROOMY = Spacing(84, (0, 112, 290, 410), 34)
COMPACT = Spacing(64, (0, 74, 180, 246), 22)


class Panel(NamedTuple):
    """Nodes, each showing one coordinate, and edges as pairs of places in these lists."""

    coordinates: list[int]
    points: list[complex]
    edges: list[tuple[int, int]]


def cartier_row(element: Element, p: int) -> int:
    """High powers of q, then D times powers, then low powers: most edges join adjacent rows."""
    if element.series == "q":
        return 0 if element.power >= p else 2
    return 1 if element.series == "D" else 3


def cartier_point(element: Element, p: int, spacing: Spacing) -> complex:
    """Powers fall from left to right, so a digit r moves about r columns to the right."""
    row = cartier_row(element, p)
    if row == 3:
        column = p // 2 + (-0.5 if element.series == "W" else 1)
    else:  # the half step lets the top row's edges pass between the nodes of the next
        column = p - 1 - element.power % p - 0.5 * (row == 0)
    return complex(column * spacing.column, -spacing.rows[row])


def ring_points(count: int, spacing: Spacing) -> list[complex]:
    """For coordinates with no structure to show."""
    radius = spacing.ring * count if count > 1 else 0
    return [-radius * np.exp(-2j * math.pi * place / count) for place in range(count)]


def whole_panel(matrix: Array, points: list[complex]) -> Panel:
    edges = [(int(source), int(target)) for source, target in np.argwhere(matrix)]
    return Panel(list(range(len(points))), points, edges)


def fanned_panel(matrix: Array, starts: Array, width: float) -> Panel:
    """Each coordinate above its own copies of its successors, so that no edges cross."""
    panel, column, row = Panel([], [], []), 0.0, 0
    for source in np.flatnonzero(matrix.any(axis=1)).tolist():
        targets = np.flatnonzero(matrix[source]).tolist()
        column += 0.8 * bool(starts[source] and len(targets) < 3)  # room for its start arrow
        if column > 1 and (column + len(targets)) * _FAN_COLUMN > width:
            column, row = 0, row + 1
        corner, hub = complex(column * _FAN_COLUMN, -row * _FAN_ROW), len(panel.points)
        panel.coordinates.extend([source, *targets])
        panel.points.append(corner + (len(targets) - 1) / 2 * _FAN_COLUMN)
        panel.points.extend(corner + _FAN_COLUMN * np.arange(len(targets)) - 1j * _FAN_DROP)
        panel.edges.extend((hub, leaf) for leaf in range(hub + 1, len(panel.points)))
        column += len(targets) + 0.1
    return panel
