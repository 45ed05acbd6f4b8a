"""What all views share: inks, and the phrases of captions."""

from dataclasses import replace

from ahauto.automata.words import spell
from ahauto.drawing.scene import Scene, Style

INK = "#1c2330"
MUTED = "#77808f"
FAINT = "#d5d9e0"
ACCENT = "#c8321e"
BLACK, WHITE = "#000000", "#ffffff"
RUN = Style("run", line=ACCENT, pen=2.2)


def in_black(scene: Scene) -> Scene:
    """The same scene with black lines and text, and with no fill that has a hue."""

    def plain(style: Style) -> Style:
        if style.fill and len(set(bytes.fromhex(style.fill[1:]))) == 1:
            return style._replace(text=WHITE if style.text == WHITE else BLACK)
        line, text = style.line and BLACK, style.text and BLACK
        return style._replace(line=line, fill=style.fill and WHITE, text=text)

    nodes = [replace(each, styles=tuple(map(plain, each.styles))) for each in scene.nodes]
    edges = [replace(each, styles=tuple(map(plain, each.styles))) for each in scene.edges]
    return replace(scene, nodes=nodes, edges=edges)


def reading_order(base: int, order: str) -> str:
    return f"base {base}, {'most' if order == 'msd' else 'least'} significant digit first"


def run_phrase(k: int, word: list[int], value: int) -> str:
    index = f"$k = {k}$" if k < 10**30 else f"an index of {len(word):,} digits"
    digits = " ".join(f"${each}$" for each in spell(word).split())
    return f"run on {index} reads {digits} and gives ${value}$."
