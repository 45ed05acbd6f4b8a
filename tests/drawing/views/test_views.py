import importlib.util
import re
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pygraphviz
import pytest
from helpers import (
    THUE_MORSE,
    command,
    compiled,
    defined,
    dfao_document,
    digits_of,
    refusal,
    written,
)

import ahauto
from ahauto.drawing.style import ACCENT, palette

SIGNATURES = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF", "dot": b"digraph"}


def drawn(source, **options):
    ahauto.draw(source, "picture.dot", **options)
    return pygraphviz.AGraph("picture.dot")


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iter() if each.tag.endswith("}text")]


@pytest.mark.parametrize("suffix", SIGNATURES)
@pytest.mark.parametrize("view", ["dfao", "linear", "support", "sequence"])
def test_every_view_renders_with_no_system_graphviz(monkeypatch, view, suffix):
    monkeypatch.setenv("PATH", "")
    assert command("draw", 3, "--view", view, "-o", f"w.{suffix}").status == 0
    assert Path(f"w.{suffix}").read_bytes().startswith(SIGNATURES[suffix])


def test_the_systems_dot_comes_first_and_its_absence_is_explained(monkeypatch):
    Path(written("dot", '#!/bin/sh\necho "from dot $1"\n')).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()))
    assert ahauto.draw(3, "w.svg").path.read_text() == "from dot -Tsvg\n"
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    assert "pygraphviz" in refusal("draw", 3, "-o", "w.svg")
    assert compiled(3)._repr_svg_() is None


@pytest.mark.parametrize(
    ("p", "view"), [(3, "dfao"), (5, "linear"), (7, "linear"), (13, "sequence"), (1009, "sequence")]
)
def test_the_default_view_is_announced(p, view):
    assert command("draw", p, "-o", "w.dot").err == f"wrote w.dot: the {view} view\n"


@pytest.mark.parametrize(("p", "sequence"), [(3, "W"), (5, "W"), (7, "support"), (7, "eta")])
def test_a_diagram_holds_the_whole_automaton(p, sequence):
    dfao, graph = ahauto.compile(p, sequence=sequence), drawn(p, view="dfao", sequence=sequence)
    caption = (graph.get_node("caption").attr if "caption" in graph else graph.graph_attr)["label"]
    zero = int(re.search(r"zero state \((\d+)\) is hidden", caption.replace("\\n", " "))[1])
    moves = [(*edge, edge.attr["label"]) for edge in graph.edges() if edge[0] != "start"]
    for node in filter(str.isdigit, graph.nodes()):
        assert node.attr["label"].startswith(f"{node}/{dfao.outputs[int(node)]}")
        listed = re.findall(r"([\d,–]+)→(\d+)", node.attr["label"])
        moves += [(node, target, digits) for digits, target in listed]
    found = np.full(dfao.transitions.shape, zero)
    for state, target, digits in moves:
        for part in digits.split(","):
            low, _, high = part.partition("–")
            found[int(state), int(low) : int(high or low) + 1] = int(target)
    assert found.tolist() == dfao.transitions.tolist()
    assert graph.has_edge("start", "0")
    assert not graph.has_node(str(zero))


@pytest.mark.parametrize("p", [3, 7, 13])
def test_the_linear_picture_computes_w(p):
    graph, moves = drawn(p, view="linear"), []
    for tail, head in graph.edges():
        if not tail.endswith("start"):
            weight = f"{tail}_{head}"
            labelled = (
                graph.get_node(weight) if graph.has_node(weight) else graph.get_edge(tail, head)
            )
            weight = int(labelled.attr["label"] or 1)
            moves.append(
                (int(tail[1:].split("_")[0]), tail.attr["label"], head.attr["label"], weight)
            )
    assert "has weight 1." in graph.get_node("caption").attr["label"].replace("\\n", " ")
    assert {"W", "D/q", "D·q", "q²", "1"} <= {move[1] for move in moves}
    for k in range(400):
        vector = {"W": 1}
        for digit in digits_of(k, p, "lsd"):
            vector, earlier = {}, vector
            for on, tail, head, weight in moves:
                if on == digit and tail in earlier:
                    vector[head] = vector.get(head, 0) + earlier[tail] * weight
        assert vector.get("1", 0) % p == defined(p)[k]


def test_the_grid_shows_the_terms():
    graph = drawn(7, view="sequence")
    cells = {int(node[1:]): int(node.attr["label"]) for node in graph.nodes() if node[0] == "k"}
    assert cells == {k: value for k, value in enumerate(defined(7)[: 7**4]) if value}


@pytest.mark.parametrize(("p", "k"), [(3, 100), (3, 8), (13, 13**90 + 11 * 13**3 + 1), (7, 10**40)])
def test_a_trace_marks_exactly_the_run(p, k):
    graph, states = drawn(p, trace=k), [0]
    for digit in digits_of(k, p, "msd"):
        states.append(int(compiled(p).transitions[states[-1], digit]))
    marked = {
        (int(edge[0]), int(edge[1])) for edge in graph.edges() if edge.attr["color"] == ACCENT
    }
    assert marked == set(pairwise(states))
    assert len(graph) <= 3 + p * len(set(states)) or p == 3


def test_depth_keeps_the_states_near_the_start():
    rows = compiled(5).transitions
    assert {*filter(str.isdigit, drawn(5, depth=2))} == {*map(str, rows[rows[0]].ravel())}


@pytest.mark.parametrize(
    "line", ["7 --view dfao", "13 --view support", "31 --view linear", "61 --view dfao"]
)
def test_too_large_a_drawing_offers_views_that_work(line):
    message = refusal("draw", *line.split(), "-o", "w.dot")
    offers = re.findall(r"--view \w+|--depth 1", message)
    assert "--view sequence" in offers
    for offer in offers:
        assert command("draw", line.split()[0], *offer.split(), "-o", "w.dot").status == 0


def test_colours_keep_their_order_in_greyscale():
    def luminance(colour):
        return np.dot(list(bytes.fromhex(colour.fill[1:])), [0.2126, 0.7152, 0.0722])

    for p in (3, 5, 7, 13):
        greys = [luminance(colour) for _, colour in sorted(palette(range(p)).items())]
        assert min(-np.diff(greys)) > 100 / p


@pytest.mark.parametrize("name", ['"]; x [URL="y', "<<b>bold</b>>", "\\N \\l &amp; \\", "</text>"])
def test_a_name_stays_text(name):
    written("t.json", dfao_document([[0, 1], [1, 0]], [0, 1], sequence=name))
    for view in ("dfao", "linear", "support", "sequence"):
        assert name in " ".join(texts(ahauto.draw("t.json", "t.svg", view=view).path.read_text()))
    assert command("export", "t.json", "-o", "out").status == 0
    assert name in " ".join(texts(pygraphviz.AGraph("out/t_msd.dot").draw(None, "svg", "dot")))
    assert Path("out/t_msd.txt").read_text() == THUE_MORSE
    assert ahauto.load("out/t_msd.json").sequence == name


def test_jupyter():
    assert "18/2" in texts(compiled(3)._repr_svg_())
    assert "4,800 states" in compiled(13)._repr_svg_()


def geometry(graph):
    """As Graphviz paints them: each state's circle, and each edge's curve and label's box."""

    def point(text):
        return complex(*map(float, text.removeprefix("e,").split(",")))

    states = {x: (point(x.attr["pos"]), 36 * float(x.attr["width"])) for x in graph if x.isdigit()}
    t, curves, labels = np.linspace(0, 1, 300), {}, {}
    for edge in graph.edges():
        tip, a, b, c, d = map(point, edge.attr["pos"].split())
        shaft = (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d
        curves[edge] = np.append(shaft, np.linspace(d, tip, 8))
        if text := edge.attr["label"]:
            box = np.add.outer(np.linspace(-3, 3, 9) * len(text), 1j * np.linspace(-4, 4, 5))
            labels[edge] = point(edge.attr["lp"]) + 1j + box.ravel()
    return states, curves, labels


@pytest.mark.parametrize(
    ("source", "sequence"),
    [(3, "W"), (3, "W[3n+1]^2"), (5, "delta"), (3, "n%5=1"), ("T.txt", "T[n]+T[3n+1]")],
)
def test_nothing_overlaps_and_each_label_is_nearest_to_its_own_edge(source, sequence):
    def gap(one, other):
        return abs(np.subtract.outer(one, other)).min()

    written("T.txt", THUE_MORSE)
    states, curves, labels = geometry(drawn(source, view="dfao", sequence=sequence))
    assert len(labels) == len(curves) - 1 > len(states)
    for edge, curve in curves.items():
        for name, (centre, radius) in states.items():
            assert name in edge or gap(curve, centre) > radius + 2, (edge, name)
        for other in curves.keys() - {edge}:
            assert other[0] != other[1] or gap(curve, curves[other]) > 1, (edge, other)
    for edge, box in labels.items():
        nearest_other = min(gap(box, curves[other]) for other in curves.keys() - {edge})
        assert 0 < 1.5 * gap(box, curves[edge]) < nearest_other, edge
        assert all(gap(box, centre) > radius for centre, radius in states.values())
        assert all(gap(box, labels[other]) > 3 for other in labels.keys() - {edge})
