"""A tree of boxes, which grows to the right or downwards."""

import numpy as np

from ahauto.drawing.layout.curves import branch, lane_for
from ahauto.drawing.layout.ranks import Ranking, turned
from ahauto.drawing.scene import Route, Scene

_FAN = 14  # the width in which the edges from one box spread out
_BETWEEN = 3


def place_tree(scene: Scene, downwards: bool) -> None:
    """The boxes of a rank reach equally far, so that the edges between ranks meet none of them."""

    def turn(point: complex) -> complex:
        return turned(point) if downwards else point

    def flip(size: complex) -> complex:
        return complex(size.imag, size.real) if downwards else size

    labels = {edge.head: flip(edge.label_size) for edge in scene.edges}
    sizes, lane = np.array([flip(node.size) for node in scene.nodes]), lane_for([*labels.values()])
    heights = np.maximum(sizes.imag, [2 * labels.get(x.name, 0).imag + 3 for x in scene.nodes])
    (points,) = Ranking(scene).placements((heights + _BETWEEN).tolist())
    ranks = points.real.astype(int)
    widths = np.array([sizes.real[ranks == rank].max() for rank in range(ranks.max() + 1)])
    rights, ends = np.cumsum(widths + _FAN + lane), {}
    for node, rank, y, height in zip(scene.nodes, ranks, points.imag, sizes.imag, strict=True):
        left, right = ends[node.name] = rights[rank] + 1j * y - np.array([widths[rank], 0])
        node.point, node.size = turn(complex(left + right) / 2), flip(complex(widths[rank], height))
    for edge in scene.edges:
        start, end = complex(ends[edge.tail][1]), complex(ends[edge.head][0])
        controls, label, *_ = branch(start, end, lane, labels[edge.head])
        edge.route = Route(list(map(turn, controls)), turn(label))
