"""From a scene to the bytes of a file."""

from dataclasses import replace

from ahauto.drawing.painters.dot import as_graph
from ahauto.drawing.painters.tikz import as_tikz
from ahauto.drawing.render import render
from ahauto.drawing.scene import Scene
from ahauto.drawing.sheet import Sheet
from ahauto.drawing.style import in_black


def painted(scene: Scene, sheet: Sheet, suffix: str, standalone: bool = False) -> bytes:
    frame, scale = sheet.frame(scene), sheet.scale(scene)
    if frame.caption:
        scene = replace(scene, caption=[], nodes=[*scene.nodes, frame.caption])
    scene = scene.shifted(-frame.corner)
    if sheet.plain:
        scene = in_black(scene)
    if suffix == ".tex":
        return as_tikz(scene, frame.size, scale, standalone).encode()
    graph = as_graph(scene, frame.size, scale if sheet.page else None)
    return graph.source.encode() if suffix in (".dot", ".gv") else render(graph, suffix[1:])
