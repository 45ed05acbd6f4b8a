"""Edges, loops, labels and start arrows between round nodes that already have their places.

Each in turn takes the bend, or the direction, and the spot for its label that disturb the rest
least. The curves are those of TikZ's `bend left`, so they follow a node that is moved by hand.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from ahauto.automata.field import Array
from ahauto.drawing.scene import (
    SMALL,
    START_ARROW,
    Edge,
    Node,
    Route,
    bezier,
    merged,
    text_size,
)

LOOP_SPREAD, LOOP_LOOSENESS = 24, 6.5

_TIKZ_REACH = 0.3915  # of a control point, as a share of the distance between the ends
_BENDS = (0, 12, -12, 22, -22, 34, -34, 48, -48, 65, -65)
_LOOP_DIRECTIONS = sorted(range(0, 360, 15), key=lambda angle: (angle % 45 > 0, angle % 90 > 0))
_START_DIRECTIONS = (-1, 1j, -1j, 1)
_SPOTS = np.array([0.5, 0.42, 0.58, 0.33, 0.67, 0.24, 0.76])
_STEP = 3.5  # between the samples of a curve
_OWN_GAP, _OTHER_GAP = 1.6, 6.5  # from a label to its own edge, and at least to any other
_FAULT = 200  # the cost of an overlap, against about 10 for a crossing
_PASSES = 4


class _Drawn(NamedTuple):
    curve: Array
    keeps_clear: bool
    """Nothing may cross a loop or a start arrow."""
    label: complex = 0j
    half: complex = 0j
    """Of the label's size. 0 if there is none."""
    faults: int = 0


def route_edges(nodes: list[Node], edges: list[Edge], start_is_fixed: bool = False) -> int:
    """Give each edge its route. Returns how many things overlap."""
    router = _Router(nodes)
    starts = [node for node in nodes if node.start]
    for _ in range(_PASSES):
        before = [edge.route for edge in edges]
        for edge in sorted(edges, key=lambda each: each.tail == each.head):
            router.route(edge)
        for node in starts:
            router.aim_start(node, _START_DIRECTIONS[: 1 if start_is_fixed else None])
        if before == [edge.route for edge in edges]:
            break
    return sum(each.faults for each in router.drawn.values())


def _controls(tail: Node, head: Node, bend: float) -> list[complex]:
    if tail is head:
        out, back = (cmath.rect(1, math.radians(bend + x)) for x in (LOOP_SPREAD, -LOOP_SPREAD))
    else:
        ahead, turn = (head.point - tail.point), cmath.rect(1, math.radians(bend))
        out, back = ahead / abs(ahead) * turn, -ahead / abs(ahead) / turn
    start, end = tail.point + out * tail.size.real / 2, head.point + back * head.size.real / 2
    reach = _TIKZ_REACH * abs(end - start) * (LOOP_LOOSENESS if tail is head else 1)
    return [start, start + reach * out, end + reach * back, end]


class _Router:
    def __init__(self, nodes: list[Node]) -> None:
        self._nodes = {node.name: node for node in nodes}
        self._centres: Array = np.array([node.point for node in nodes])
        self._radii: Array = np.array([node.size.real / 2 for node in nodes])
        self.drawn: dict[tuple[str, str], _Drawn] = {}

    def aim_start(self, node: Node, directions: tuple[complex, ...]) -> None:
        self.drawn.pop(key := ("", node.name), None)
        reach = node.size.real / 2 + np.linspace(0, START_ARROW + 4, 8)
        curves = node.point + np.outer(directions, reach)
        costs, faults = self._curve_costs(curves, (node, node), True)
        best = int(np.argmin(costs + 8 * np.arange(len(costs)) + _FAULT * faults))
        node.start, self.drawn[key] = (
            directions[best],
            _Drawn(curves[best], True, faults=faults[best]),
        )

    def route(self, edge: Edge) -> None:
        self.drawn.pop(key := (edge.tail, edge.head), None)
        tail, head = self._nodes[edge.tail], self._nodes[edge.head]
        is_loop = tail is head
        bends = _LOOP_DIRECTIONS if is_loop else _BENDS
        options = [_controls(tail, head, bend) for bend in bends]
        count = max(20, int(abs(head.point - tail.point) / _STEP)) | 1
        curves = np.array([bezier(each, count) for each in options])
        costs, faults = self._curve_costs(curves, (tail, head), is_loop)
        if is_loop:
            costs += np.linspace(0, 5, len(bends)) - np.sin(np.radians(bends))
        else:
            costs += np.abs(bends) / 3
            if (edge.head, edge.tail) in self.drawn:  # there and back: both keep to their left
                costs += 12 * (np.array(bends) <= 0)

        half, spots, along = 0j, curves[:, count // 2, None], _SPOTS[:1]
        totals, all_faults = costs[:, None], faults[:, None]
        if edge.label.plain:
            size = text_size(edge.label.plain, merged(edge.styles).size or SMALL)
            half = complex(size.real, size.imag - 3) / 2
            spots, along = _label_spots(curves, half, is_loop, edge.label_on_line)
            crowding, covered = self._label_costs(spots, half)
            if not edge.label_on_line:  # on the inside of a bend, a long label meets its own edge
                covered += _from_box(curves[:, None], spots[..., None], half).min(axis=2) < 0.3
            totals, all_faults = totals + crowding + 12 * abs(along - 0.5), all_faults + covered
        best, spot = np.unravel_index(np.argmin(totals + _FAULT * all_faults), totals.shape)
        label = complex(spots[best, spot])
        edge.route = Route(options[best], label, bends[best], float(along[spot]))
        self.drawn[key] = _Drawn(curves[best], is_loop, label, half, int(all_faults[best, spot]))

    def _around(self, points: Array, margin: float) -> tuple[Array, Array]:
        """The samples of other curves near these points, and which of them are to be kept clear."""
        drawn = self.drawn.values()
        samples = np.concatenate([np.zeros(0), *(each.curve for each in drawn)])
        guarded = np.repeat([x.keeps_clear for x in drawn], [len(x.curve) for x in drawn])
        low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
        near = _from_box(samples, (low + high) / 2, (high - low) / 2) < margin
        return samples[near], guarded[near].astype(bool)

    def _labels(self) -> tuple[Array, Array]:
        placed = [(each.label, each.half) for each in self.drawn.values() if each.half]
        middles, halves = np.array(placed, complex).reshape(-1, 2).T
        return middles, halves

    def _curve_costs(
        self, curves: Array, ends: tuple[Node, Node], keeps_clear: bool
    ) -> tuple[Array, Array]:
        foreign = ~np.isin(self._centres, [each.point for each in ends])
        gaps = (abs(curves[..., None] - self._centres[foreign]) - self._radii[foreign]).min(axis=1)
        costs, faults = 2 * np.maximum(0, 13 - gaps).sum(axis=1), (gaps < 7).sum(axis=1)

        samples, guarded = self._around(curves, 9)
        apart = abs(curves[..., None] - samples)
        nearest = apart.min(axis=2, initial=9)
        costs += (9 - nearest).sum(axis=1) / 2
        faults += (apart[..., guarded | keeps_clear] < 4).any(axis=(1, 2))
        faults += (nearest < 2.5).mean(axis=1) > 0.4  # it runs along another

        to_labels = _from_box(curves[..., None], *self._labels()).min(axis=1)
        costs += np.maximum(0, 10 - to_labels).sum(axis=1)
        return costs, faults + (to_labels < _OTHER_GAP).sum(axis=1)

    def _label_costs(self, spots: Array, half: complex) -> tuple[Array, Array]:
        samples, _ = self._around(spots, abs(half) + 12)
        middles, halves = self._labels()
        spots = spots[..., None]
        to_edges = _from_box(samples, spots, half).min(axis=2, initial=12)
        to_nodes = (_from_box(self._centres, spots, half) - self._radii).min(axis=2)
        to_labels = _from_box(middles, spots, half + halves).min(axis=2, initial=12)
        crowding = 1.5 * (12 - to_edges) + np.maximum(0, 6 - to_nodes) + 12 - to_labels
        return crowding, (to_edges < _OTHER_GAP) * 1 + (to_nodes < 1.5) + (to_labels < 4)


def _label_spots(curves: Array, half: complex, is_loop: bool, on_line: bool) -> tuple[Array, Array]:
    """For each curve, where the middle of its label could be; and how far along each spot is."""
    along = _SPOTS[:1] if is_loop else _SPOTS
    last = curves.shape[1] - 1
    places = np.rint(along * last).astype(int)
    points = curves[:, places]
    if on_line and not is_loop:
        return points, places / last
    normals = 1j * (curves[:, places + 1] - curves[:, places - 1])
    normals /= abs(normals)
    aside = normals * (abs(normals.real) * half.real + abs(normals.imag) * half.imag + _OWN_GAP)
    if is_loop:
        return points + aside, places / last
    spots = np.hstack([points + aside, points - aside])
    return spots, np.tile(places / last, 2)


def _from_box(points: Array, middles: Array | complex, halves: Array | complex) -> Array:
    """The distance of each point from a box."""
    offsets, halves = np.subtract(points, middles), np.asarray(halves)
    beyond = abs(offsets.real) - halves.real, abs(offsets.imag) - halves.imag
    return np.asarray(np.hypot(np.maximum(beyond[0], 0), np.maximum(beyond[1], 0)))
