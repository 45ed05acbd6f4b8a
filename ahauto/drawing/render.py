"""DOT to SVG, PNG or PDF: by the system's `dot`, or else by the Graphviz inside pygraphviz."""

import importlib.util
import shutil
import subprocess
import sys
from typing import Any

from ahauto.common import processes
from ahauto.common.arguments import printable
from ahauto.errors import ToolError
from ahauto.limits import MAX_RENDER_SECONDS

# A separate process, so that a layout can be timed out and a crash cannot take us with it.
_PYGRAPHVIZ = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog=sys.argv[2]))
"""


def render(graph: Any, format: str) -> bytes:
    graph = graph.copy()
    if format == "png":
        is_for_print = "size" in graph.graph_attr
        graph.graph_attr.update({"dpi": "300"} if is_for_print else {"dpi": "144", "size": "40,40"})
    engine = graph.graph_attr.get("layout", "dot")
    if dot := shutil.which("dot"):
        command = [dot, f"-T{format}"]
    elif importlib.util.find_spec("pygraphviz"):
        command = [sys.executable, "-P", "-c", _PYGRAPHVIZ, format, engine]
    else:
        raise ToolError(
            "this picture needs Graphviz: install its `dot`, or run "
            "`pip install 'pygraphviz>=2'` (the extra `render`); .dot and .html need neither"
        )
    try:
        finished = processes.run(command, graph.source.encode(), MAX_RENDER_SECONDS)
    except subprocess.TimeoutExpired:
        raise ToolError(
            f"Graphviz took more than {MAX_RENDER_SECONDS} s; draw less, with --depth or --view"
        ) from None
    if finished.returncode or not finished.stdout:
        said = finished.stderr.decode(errors="replace").strip().splitlines() or ["no output"]
        raise ToolError(f"Graphviz failed: {printable(said[-1])[:200]}")
    return finished.stdout
