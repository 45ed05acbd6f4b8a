"""From a scene to the bytes of a file."""

from ahauto.drawing.page_size import Page
from ahauto.drawing.painters.dot import as_graph, place_by_dot
from ahauto.drawing.painters.tikz import as_tikz
from ahauto.drawing.render import render
from ahauto.drawing.scene import Frame, Scene, frame_of


def framed(scene: Scene, page: Page | None) -> Frame:
    if not scene.is_placed:
        place_by_dot(scene)
    return frame_of(scene, page.room if page else None)


def painted(scene: Scene, suffix: str, page: Page | None = None, standalone: bool = False) -> bytes:
    if suffix in (".dot", ".gv") and not (scene.is_placed or page):
        return bytes(as_graph(scene).source.encode())  # which needs no Graphviz here
    frame = framed(scene, page)
    scale = page.scale_for(frame.size) if page else None
    if suffix == ".tex":
        return as_tikz(scene, frame, scale or 1, standalone).encode()
    graph = as_graph(scene, frame, scale)
    return graph.source.encode() if suffix in (".dot", ".gv") else render(graph, suffix[1:])
