"""Edges between nodes that already have their places. Points are complex numbers, in points.

Graphviz cannot keep nodes in fixed rows and also route labelled edges within a row. So each edge
is the straightest arc that clears the other nodes, and each label takes the emptiest spot on it.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ahauto.automata.field import Array

_TIMES = np.linspace(0, 1, 121)
_BENDS = [0, *(sign * bend for bend in range(12, 150, 8) for sign in (1, -1))]
_ARROW = 7


class Route(NamedTuple):
    spline: list[complex]
    """A start point, then three control points for each cubic piece."""
    tip: complex
    label: complex


def route_edges(nodes: list[complex], edges: list[tuple[int, int]], radius: float) -> list[Route]:
    places = np.array(nodes)
    curves: list[Array] = []
    for source, target in edges:
        others = np.delete(places, [source, target])
        if source == target:
            curves.append(_loop(places[source], radius))
            continue
        drawn = np.concatenate([np.zeros(0), *(curve[::6] for curve in curves)])
        best, least = np.zeros(0), np.inf
        for bend in _BENDS:
            if abs(bend) >= least:
                break
            curve = _arc(places[source], places[target], bend, radius)
            on_nodes = _intrusion(curve[::3], others, radius + 9).max(initial=0)
            cost = abs(bend) + 40 * on_nodes + 4 * _intrusion(curve[::6], drawn, 6).sum()
            if cost < least:
                best, least = curve, cost
        curves.append(best)

    labels: list[complex] = []
    for index, curve in enumerate(curves):
        spots = curve[len(curve) // 6 : -len(curve) // 5]
        rest = np.concatenate([np.zeros(0), *curves[:index], *curves[index + 1 :]])
        costs = list(
            3 * _intrusion(spots, np.array(labels), 19)
            + 3 * _intrusion(spots, places, radius + 11)
            + _intrusion(spots, rest, 13)
            + np.abs(np.linspace(-2, 2, len(spots)))
        )
        labels.append(spots[int(np.argmin(costs))])
    return [_as_route(curve, label) for curve, label in zip(curves, labels, strict=True)]


def _intrusion(points: Array, obstacles: Array, clearance: float) -> Array:
    """How far each point lies within `clearance` of the nearest obstacle."""
    nearest = np.abs(points[:, None] - obstacles).min(axis=1, initial=clearance)
    return np.asarray(clearance - nearest)


def _bezier(controls: list[complex], radius: float) -> Array:
    """The part of a cubic curve that lies outside the nodes at its two ends."""
    a, b, c, d = controls
    t = _TIMES
    curve = (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d
    return np.asarray(curve[(abs(curve - a) >= radius) & (abs(curve - d) >= radius)])


def _arc(start: complex, end: complex, bend: float, radius: float) -> Array:
    chord = end - start
    aside = 1j * chord / abs(chord) * bend
    return _bezier([start, start + chord / 4 + aside, end - chord / 4 + aside, end], radius)


def _loop(node: complex, radius: float) -> Array:
    return _bezier([node, node + radius * (0.2 + 3.4j), node + radius * (3.2 + 1.2j), node], radius)


def _as_route(curve: Array, label: complex) -> Route:
    """Back from samples to cubic pieces, stopping short for the arrowhead."""
    shaft = curve[: np.flatnonzero(abs(curve - curve[-1]) >= _ARROW)[-1] + 1]
    knots = np.linspace(0, len(shaft) - 1, 5).round().astype(int)
    slopes = np.gradient(shaft)
    spline = [shaft[0]]
    for first, last in pairwise(knots):
        reach = (last - first) / 3
        spline += [shaft[first] + slopes[first] * reach, shaft[last] - slopes[last] * reach]
        spline.append(shaft[last])
    return Route(spline, curve[-1], label)
