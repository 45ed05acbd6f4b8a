"""Diagrams of round nodes and arrows in which nothing overlaps: ranked, settled, then routed."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ahauto.common.arrays import Array
from ahauto.drawing.layout.ranks import FEW_NODES, Ranking, turned
from ahauto.drawing.layout.routing import route_edges
from ahauto.drawing.layout.settling import settled, untidiness
from ahauto.drawing.scene import Edge, Node, Scene, corners

_AROUND = 46 + 60j  # for the start arrow, and for the loops and labels of the outermost nodes
_LEAST_GAP, _EASE = 26, 16  # between two nodes, and what is added where there is room
_TRIES, _LOOSER = 12, 1.3
# Each of these takes under a second: the nodes settled, and the edges routed, in all tries.
_MOST_SETTLED, _MOST_ROUTED = 150, 200


def arrangements(
    nodes: list[Node], panels: list[list[Edge]], room: complex
) -> Iterator[list[Scene]]:
    """Ways to draw each list of edges between the same nodes, the most pleasing first.

    The last ways have their labels on the edges, which is less handsome but more compact.
    """
    edges = [edge for panel in panels for edge in panel]
    placements = _placements(Scene([], nodes, edges), room, max(map(len, panels)))[:2]
    placements.append(_loosened(placements[0], room - nodes[0].size - _AROUND))
    most = _MOST_ROUTED // max(1, len(edges))
    trials = [(points, False) for points in placements[: most - 1]]
    for points, on_line in [*trials, *((points, True) for points in placements)][:most]:
        low, high = corners(points)
        needed, scenes = high - low + nodes[0].size + _AROUND, []
        box = complex(max(room.real, needed.real) - 1, max(room.imag, needed.imag) - 1)
        for panel in panels:
            scene = Scene(
                [],
                [replace(x, point=point) for x, point in zip(nodes, points.tolist(), strict=True)],
                [replace(edge, label_on_line=on_line) for edge in panel],
            )
            if route_edges(scene, box):
                break
            scenes.append(scene)
        else:
            yield scenes


def _placements(scene: Scene, room: complex, edges: int) -> list[Array]:
    """Ranks run from left to right, or downwards where only that leaves them room enough."""
    count, diameter = len(scene.nodes), max(node.size.real for node in scene.nodes)
    label = max((edge.label_size.real for edge in scene.edges), default=0)
    least = diameter + max(_LEAST_GAP, label + 16)
    # Many edges, in all or at each node, need the nodes further apart.
    unit = least + _EASE * max(1, edges / 24, min(6 * (edges / count - 2.4), 8))
    ranking = Ranking(scene)
    starts = ranking.placements([unit] * count, _TRIES)
    inside = room - _AROUND - diameter * (1 + 1j)
    depth = max(points.real.max() for points in starts)
    downwards = depth * least > inside.real < inside.imag
    across, along = (inside.imag, inside.real) if downwards else (inside.real, inside.imag)
    step = max(least, min(unit, across / max(1, depth)))
    if count <= FEW_NODES:
        found = [step * starts[0].real + 1j * starts[0].imag]
    else:
        columns = 1 + max(depth, min(across // step, math.isqrt(2 * count)))
        fullest = max(np.bincount(points.real.astype(int)).max() for points in starts)
        rows = 1 + int(2 * max(fullest - 1, min(along / unit, count**0.65)))
        lattice = np.add.outer(np.arange(columns) * step / unit, 0.5j * np.arange(rows))
        chosen = _tidiest((_spread(points, lattice) for points in starts), ranking)
        chosen = chosen[: _MOST_SETTLED // count]
        tried = (settled(points, lattice.ravel(), ranking.links) for points in chosen)
        found = [unit * points for points in _tidiest(tried, ranking)]
    return [np.array([*map(turned, points)]) if downwards else points for points in found]


def _loosened(points: Array, inside: complex) -> Array:
    """Stretched as far as the room allows, or beyond it if that would gain little."""
    x = np.clip(inside.real / (np.ptp(points.real) + 1), 1, _LOOSER)
    y = np.clip(inside.imag / (np.ptp(points.imag) + 1), 1, _LOOSER)
    return np.asarray(x * points.real + 1j * y * points.imag if x * y > 1.1 else _LOOSER * points)


def _tidiest(placements: Iterable[Array], ranking: Ranking) -> list[Array]:
    distinct = {points.tobytes(): points for points in placements}.values()
    return sorted(distinct, key=lambda points: untidiness(points, ranking.links))


def _spread(points: Array, lattice: Array) -> Array:
    """The nearest places, once the points are stretched to the height of the lattice."""
    heights = (points.imag - points.imag.min()) / (np.ptp(points.imag) or 1)
    rows = np.rint(heights * (lattice.shape[1] - 1))
    return np.asarray(lattice[points.real.astype(int), rows.astype(int)])
