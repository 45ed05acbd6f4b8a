"""A chain of round nodes that runs from left to right, and wraps like text."""

from typing import NamedTuple

from ahauto.drawing.layout.curves import bent, level
from ahauto.drawing.scene import Edge, Node, Route, Scene, bezier

_ABOVE = 44  # from the top of a node to the edge that returns above its loop
_TURN = 14


class Chain(NamedTuple):
    diameter: float
    pitch: complex
    across: int
    down: int

    @classmethod
    def within(cls, room: complex, diameter: float, edges: list[Edge]) -> "Chain":
        widest = max((edge.label_size.real for edge in edges), default=0)
        pitch = complex(max(diameter + 36, widest + 12), diameter + _ABOVE + _TURN)
        across = max(2, int((room.real - _TURN - max(0, widest - diameter)) // pitch.real))
        return cls(diameter, pitch, across, max(1, int((room.imag + _TURN) // pitch.imag)))

    def place(self, scene: Scene) -> None:
        for place, node in enumerate(scene.nodes):
            row, column = divmod(place, self.across)
            node.point = complex(column * self.pitch.real, -row * self.pitch.imag)
        nodes = {node.name: node for node in scene.nodes}
        for edge in scene.edges:
            tail, head = nodes[edge.tail], nodes[edge.head]
            lift = 1j * (edge.label_size.imag / 2 + 2)
            if tail.point.imag == head.point.imag:
                bend = 90 if tail is head else 0
                controls = bent(tail, head, bend)
                edge.route = Route(controls, bezier(controls, 3)[1] + lift, bend)
            else:
                controls = self._returning(tail, head)
                edge.route = Route(controls, (controls[-4] + controls[-1]) / 2 - 5 + lift)

    def _returning(self, tail: Node, head: Node) -> list[complex]:
        """Round the end of one row, back between the rows, and round into the next."""
        start, end = tail.point + tail.size.real / 2, head.point - head.size.real / 2
        height, run_up = 1j * (head.point.imag + self.diameter / 2 + _ABOVE), end - _TURN
        right, left = start.real + height, run_up.real + height
        turn = 1.6 * _TURN
        back = [start + turn, right + turn, right, *level(right, left)]
        return [start, *back, left - turn, run_up - turn, run_up, *level(run_up, end)]
