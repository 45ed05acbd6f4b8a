"""Moving each node in turn to its best place on a lattice.

`dot` counts on edges that wind between the nodes. Ours are nearly straight, so they need lanes.
"""

import math

import numpy as np

from ahauto.common.arrays import Array

_SWEEPS = 4
# What each fault costs, against about 1 for an edge that is twice as long as it need be.
_CROSSING, _THROUGH_NODE, _NARROW_ANGLE, _FORBIDDEN = 7, 12, 5, 1_000
_CLEARANCE, _LEAST_DISTANCE = 0.45, 0.85
_WIDE_ANGLE = math.radians(36)


def settled(points: Array, lattice: Array, links: dict[tuple[int, int], bool]) -> Array:
    """Neighbours should stand about 1 apart.

    A link that is True points to the right, and node 0 stays to the left of all the others.
    """
    pairs, points = np.array(list(links), int).reshape(-1, 2), points.copy()
    bridges = pairs[list(links.values())]
    for _ in range(_SWEEPS):
        before = points.copy()
        for node in range(len(points)):
            after = points[bridges[bridges[:, 1] == node, 0]].real.max(initial=-1)
            until = points[bridges[bridges[:, 0] == node, 1]].real.min(initial=np.inf)
            is_allowed = (lattice.real > after) & (lattice.real < until)
            is_allowed &= (lattice.real > 0) == (points[node].real > 0)
            options = np.append(points[node], lattice[is_allowed])
            points[node] = options[_costs(node, options, points, pairs).round(6).argmin()]
        if (points == before).all():
            break
    return points


def untidiness(points: Array, links: dict[tuple[int, int], bool]) -> float:
    pairs = np.array(list(links), int).reshape(-1, 2)
    costs = (_costs(node, points[node, None], points, pairs) for node in range(len(points)))
    return round(float(sum(map(np.sum, costs))), 6)


def _costs(node: int, options: Array, points: Array, pairs: Array) -> Array:
    """For each place that the node might take, with all edges straight."""
    touching = (pairs == node).any(axis=1)
    neighbours, rest = pairs[touching].sum(axis=1) - node, pairs[~touching]
    others = np.delete(np.arange(len(points)), node)
    here, ends = options[:, None], points[neighbours]
    starts, stops = points[rest.T]
    spokes = ends - here + 1e-9

    cost = (abs(spokes) ** 1.5).sum(axis=1) / 2
    cost += _FORBIDDEN * (abs(here - points[others]) < _LEAST_DISTANCE).sum(axis=1)
    cost += _THROUGH_NODE * _intrusion(here, starts, stops - starts).sum(axis=1)
    grazed = _intrusion(points[others], here[..., None], spokes[..., None])
    cost += _THROUGH_NODE * (grazed * (neighbours[:, None] != others)).sum(axis=(1, 2))

    shared = (rest[None] == neighbours[:, None, None]).any(axis=2)
    a, b = here[..., None], ends[:, None]
    straddled = _side(a, b, starts) * _side(a, b, stops) < 0
    straddling = _side(starts, stops, a) * _side(starts, stops, b) < 0
    cost += _CROSSING * (straddled & straddling & ~shared).sum(axis=(1, 2))

    among_own = _narrowness(spokes[..., None], spokes[:, None]).sum(axis=(1, 2)) - len(ends)
    spoke, edge = shared.nonzero()
    beyond = _narrowness(-spokes[:, spoke], (starts + stops)[edge] - 2 * ends[spoke])
    return np.asarray(cost + _NARROW_ANGLE * (among_own / 2 + beyond.sum(axis=1)))


def _side(start: Array, stop: Array, point: Array) -> Array:
    return np.asarray(((point - start) * np.conj(stop - start)).imag)


def _intrusion(points: Array, starts: Array, spans: Array) -> Array:
    """From 0 for a point that is clear of a segment, to 1 for one on it."""
    along = np.clip(((points - starts) / (spans + 1e-9)).real, 0, 1)
    return np.asarray(np.maximum(0, 1 - abs(starts + along * spans - points) / _CLEARANCE))


def _narrowness(one: Array, other: Array) -> Array:
    return np.asarray(np.maximum(0, 1 - abs(np.angle(one * np.conj(other))) / _WIDE_ANGLE))
