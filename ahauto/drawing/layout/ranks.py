"""Places in ranks, so that every edge between strongly connected components points to the right.

Graphviz's `dot` orders and spaces the ranks. A graph of a few nodes needs no such help, and any
graph does without it where Graphviz is missing.
"""

import json
import random
from collections import defaultdict
from contextlib import suppress
from statistics import fmean

import graphviz
import numpy as np

from ahauto.common.arrays import Array
from ahauto.drawing.render import render
from ahauto.drawing.scene import Scene
from ahauto.errors import ToolError

FEW_NODES = 4


def turned(point: complex) -> complex:
    """Where a point goes when ranks run downwards. The top of a rank is then its left."""
    return -1j * point.conjugate()


class Ranking:
    """Nodes are numbered as in the scene, and the first is the start. Loops play no part."""

    def __init__(self, scene: Scene) -> None:
        import networkx as nx

        numbers = {node.name: number for number, node in enumerate(scene.nodes)}
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(numbers.values())
        links = (edge for edge in scene.edges if edge.tail != edge.head)
        graph.add_edges_from((numbers[edge.tail], numbers[edge.head]) for edge in links)
        condensed, self._ranks = nx.condensation(graph), dict[int, int]()
        for component in nx.topological_sort(condensed):
            # Steps count along edges or against them, so a cycle folds in two.
            members = condensed.nodes[component]["members"]
            inside = graph.subgraph(members).to_undirected()
            steps = nx.single_source_shortest_path_length(inside, min(members))
            entries = [(x, y) for x, y in graph.in_edges(members) if x not in members]
            first = max((self._ranks[x] + 1 - steps[y] for x, y in entries), default=0)
            self._ranks |= {node: first + step for node, step in steps.items()}
        components = condensed.graph["mapping"]
        self.links = {(x, y): components[x] != components[y] for x, y in graph.edges}
        """Each edge, and whether it joins two components."""

    def placements(self, heights: list[float], tries: int = 1) -> list[Array]:
        """The real part of a point is its rank. `heights` has the space that each node needs."""
        if len(heights) > FEW_NODES:
            with suppress(ToolError):
                return self._by_dot(heights, tries)
        return [self._stacked(heights, seed) for seed in range(tries)]

    def _stacked(self, heights: list[float], seed: int) -> Array:
        """Each rank is a centred column, in the order of the nodes that lead into it.

        Every seed but 0 disturbs that order a little.
        """
        chance, noise = random.Random(seed), max(heights) * bool(seed)
        columns, points = defaultdict(list), dict[int, complex]()
        for node, rank in sorted(self._ranks.items()):
            columns[rank - min(self._ranks.values())].append(node)

        def depth(node: int) -> float:
            before = [points[x].imag for x, y in self.links if y == node and x in points]
            return chance.gauss(0, noise) - fmean(before or [0])

        for rank, nodes in sorted(columns.items()):
            top = sum(heights[node] for node in nodes) / 2
            for node in sorted(nodes, key=depth):
                points[node] = complex(rank, top - heights[node] / 2)
                top -= heights[node]
        return np.array([points[node] for node in range(len(heights))])

    def _by_dot(self, heights: list[float], tries: int) -> list[Array]:
        """What `dot` makes of a graph depends on the order of its edges, so each try has another.

        One run lays them all out, as the parts of one graph.
        """
        graph = graphviz.Digraph(
            graph_attr={"rankdir": "LR", "nodesep": "0.02", "splines": "none"},
            node_attr={"fixedsize": "true", "label": ""},
        )
        for seed in range(tries):
            links = list(self.links.items())
            for pair, is_bridge in random.Random(seed).sample(links, len(links)) if seed else links:
                tail, head = sorted(pair, key=self._ranks.__getitem__)
                span = 1 if is_bridge else self._ranks[head] - self._ranks[tail]
                graph.edge(f"{seed}_{tail}", f"{seed}_{head}", minlen=str(span))
            for node, height in enumerate(heights):
                graph.node(f"{seed}_{node}", height=f"{height / 72 - 0.02:.3f}")
        try:
            found = json.loads(render(graph, "json0"))["objects"]
        except ValueError:
            raise ToolError("Graphviz gave no layout") from None
        places = {each["name"]: each["pos"].split(",") for each in found}
        names = [[f"{seed}_{node}" for node in range(len(heights))] for seed in range(tries)]
        parts = np.array([[places[name] for name in part] for part in names], float)
        return [np.unique(x, return_inverse=True)[1] + 1j * y for x, y in parts.swapaxes(1, 2)]
