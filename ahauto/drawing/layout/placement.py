"""Places for the states of a small automaton, by simulated annealing on a lattice.

Edges count as straight here. `routing` then bends them round whatever is still in their way.
"""

import math
from functools import lru_cache

import numpy as np

from ahauto.automata.field import Array
from ahauto.common.progress import report

_TRIES, _SWEEPS = 6, 100
_NODES_IN_ALL_TRIES = 110  # which then take a few seconds
_TRIED = 24  # places for a node in one step, besides those next to it
_HOT, _COLD = 11, 0.5
_AREA_PER_NODE = 3  # in squares of the least distance between nodes

# What each fault costs, against 1 for an edge that is twice as long as it need be.
_CROSSING, _THROUGH_NODE, _NARROW_ANGLE, _BACKWARDS, _ASKEW = 5, 14, 5, 0.3, 0.25
_BEFORE_START = 2
_CLEARANCE = 0.5
_WIDE_ANGLE = math.radians(38)


@lru_cache(maxsize=16)  # one automaton is often drawn in several formats
def placements(count: int, edges: tuple[tuple[int, int], ...], widest: float) -> list[Array]:
    """Each has its points at least 1 apart, and the best comes first. Node 0 is the start."""
    pairs = np.array(sorted({(min(each), max(each)) for each in edges if each[0] != each[1]}), int)
    pairs, found = pairs.reshape(-1, 2), []
    tries = min(_TRIES, max(2, _NODES_IN_ALL_TRIES // count))
    for seed in range(tries):
        report("laying out", seed, tries)
        annealed = _anneal(count, pairs, widest, seed)
        turned = [each * 1j**turn for each in (annealed, annealed.conj()) for turn in range(4)]
        fitting = [each for each in turned if np.ptp(each.real) <= widest]
        points = min(fitting, key=lambda each: sum(_totals(each, pairs)))
        untidiness, obstruction = _totals(points, pairs)
        found.append((untidiness + obstruction, seed, points))
        if obstruction < _CROSSING and (seed or tries < _TRIES):  # nothing is in the way
            break
    return [points for _, _, points in sorted(found)]


def _totals(points: Array, pairs: Array) -> list[float]:
    costs = [_costs(node, points[node, None], points, pairs) for node in range(len(points))]
    return list(np.sum(costs, axis=(0, 2)).round(6))


def _anneal(count: int, pairs: Array, widest: float, seed: int) -> Array:
    rng, area = np.random.default_rng(seed), _AREA_PER_NODE * count + len(pairs) / 2
    width = min(widest, math.sqrt(1.6 * area))
    lattice = np.add.outer(np.arange(0, width, 0.5), 1j * np.arange(0, area / width, 0.5)).ravel()
    points = rng.choice(lattice, count, replace=False)
    for temperature in [*np.geomspace(_HOT, _COLD, min(_SWEEPS, 6 * count)), 0.2, 0, 0]:
        for node in range(count):
            nearby = lattice[abs(lattice - points[node]) < 1.2]
            options = np.concatenate([nearby, rng.choice(lattice, _TRIED)])
            costs = np.add(*_costs(node, options, points, pairs))
            points[node] = options[np.argmin(costs - temperature * rng.gumbel(size=len(costs)))]
    return points


def _costs(node: int, options: Array, points: Array, pairs: Array) -> tuple[Array, Array]:
    """For each place that the node might take: how untidy it is, and how much is in the way."""
    touching = (pairs == node).any(axis=1)
    neighbours, rest = pairs[touching].sum(axis=1) - node, pairs[~touching]
    others = np.delete(np.arange(len(points)), node)
    here, ends = options[:, None], points[neighbours]
    starts, stops = points[rest.T]
    spokes = ends - here + 1e-9

    untidy = (abs(spokes) ** 1.5).sum(axis=1) / 1.8
    untidy += _ASKEW * (abs(np.sin(4 * np.angle(spokes))) > 0.01).sum(axis=1)
    # States are numbered in the order of discovery, which should run from left to right.
    untidy += _BACKWARDS * (spokes.real * np.sign(neighbours - node) < 0.01).sum(axis=1)
    before_start = points[others].real < here.real if node == 0 else here.real < points[0].real
    untidy += _BEFORE_START * before_start.sum(axis=1)

    cost = 60.0 * (abs(here - points[others]) < 0.99).sum(axis=1)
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
    return untidy + _NARROW_ANGLE * (among_own / 2 + beyond.sum(axis=1)), cost


def _side(start: Array, stop: Array, point: Array) -> Array:
    return np.asarray(((point - start) * np.conj(stop - start)).imag)


def _intrusion(points: Array, starts: Array, spans: Array) -> Array:
    """From 0 for a point that is clear of a segment, to 1 for one on it."""
    along = np.clip(((points - starts) / (spans + 1e-9)).real, 0, 1)
    return np.asarray(np.maximum(0, 1 - abs(starts + along * spans - points) / _CLEARANCE))


def _narrowness(one: Array, other: Array) -> Array:
    return np.asarray(np.maximum(0, 1 - abs(np.angle(one * np.conj(other))) / _WIDE_ANGLE))
