"""Each view says what is true of its sequence."""

import re
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pygraphviz
import pytest
from drawing.pictures import caption_of, counter, drawn, label_of, numbers, place, texts
from helpers import THUE_MORSE, command, compiled, defined, dfao_document, digits_of, written

import ahauto
from ahauto.drawing.style import ACCENT


def path_of(dfao, k):
    states = [0]
    for digit in digits_of(k, dfao.base, dfao.order):
        states.append(int(dfao.transitions[states[-1], digit]))
    return states


@pytest.mark.parametrize(("p", "sequence"), [(3, "W"), (5, "W"), (7, "support"), (7, "eta")])
def test_a_diagram_holds_the_whole_automaton(p, sequence):
    dfao, graph = ahauto.compile(p, sequence=sequence), drawn(p, view="dfao", sequence=sequence)
    zero = int(re.search(r"zero state \((\d+)\) is hidden", caption_of(graph))[1])
    moves = [(*edge, label_of(graph, edge)) for edge in graph.edges() if edge[0] != "start"]
    for node in filter(str.isdigit, graph.nodes()):
        assert node.attr["label"].startswith(f"{node}/{dfao.outputs[int(node)]}")
        listed = re.findall(r"([\d,–]+)→(\d+)", node.attr["label"].replace(",\\n", ","))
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
            weight = int(label_of(graph, graph.get_edge(tail, head)) or 1)
            moves.append(
                (int(tail[1:].split("_")[0]), tail.attr["label"], head.attr["label"], weight)
            )
    assert "has weight 1." in caption_of(graph)
    assert {"W", "D/q", "Dq", "q²", "1"} <= {move[1] for move in moves}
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


@pytest.mark.parametrize(
    ("base", "digits", "step"), [(2, 10, 4), (7, 4, 7), (23, 3, 52), (13, 2, 1)]
)
def test_the_margins_add_up_to_the_index_of_a_cell(base, digits, step):
    graph = drawn(counter(5, base), digits=digits)
    tops, lefts = ([x for x in graph if x.startswith(side)] for side in ("top", "left"))
    assert int(tops[1].attr["label"]) == step
    for top, left in product(tops, lefts):
        cell = f"k{int(top.attr['label']) + int(left.attr['label'])}"
        if graph.has_node(cell):
            assert (
                abs(place(graph.get_node(cell)) - complex(place(top).real, place(left).imag)) < 0.1
            )


def test_a_grid_of_colours_has_a_key_to_every_value():
    graph = drawn(counter(49, 49), digits=2, width=12)
    assert [int(node.attr["label"]) for node in graph if node.startswith("key")] == [*range(49)]


def test_a_large_prime_shows_fewer_terms_unless_the_trace_needs_more():
    assert "the first 10,000 terms" in caption_of(drawn(10_007))
    assert "the first 10,007 terms" in caption_of(drawn(10_007, view="sequence", trace=10_000))
    assert "the first 100 terms" in caption_of(drawn(200_003))
    assert "at k = 100." in caption_of(drawn(200_003, view="sequence", trace=100))


def test_the_zero_state_is_shown_in_a_small_automaton_or_on_request():
    for dfao, options, hidden in [
        (numbers("C", 2), {}, 0),
        (numbers("M", 3), {}, 0),
        (numbers("C", 3), {}, 1),
        (numbers("C", 3), {"show_zero": True}, 0),
    ]:
        graph = drawn(dfao, **options)
        assert sum(map(str.isdigit, graph)) == len(dfao) - hidden
        assert caption_of(graph).count("hidden") == hidden


@pytest.mark.parametrize("k", [100, 8])
def test_a_trace_marks_exactly_the_run(k):
    graph = drawn(3, trace=k)
    marked = {tuple(map(int, edge)) for edge in graph.edges() if edge.attr["color"] == ACCENT}
    assert marked == set(pairwise(path_of(compiled(3), k)))


@pytest.mark.parametrize("order", ["msd", "lsd"])
@pytest.mark.parametrize(
    ("p", "k"), [(7, 0), (7, 85), (13, 13**90 + 11 * 13**3 + 1), (7, 7**9 * 3)]
)
def test_a_run_by_itself_spells_its_index(p, k, order):
    graph, word, states = drawn(p, trace=k, order=order), [], []
    for stop in (node for node in graph if re.fullmatch(r"stop\d+", node)):
        states.append(int(stop.attr["label"].split("/")[0]))
        for edge in sorted(graph.out_edges(stop), key=lambda each: each[1] != stop):
            for digit, count in re.findall(r"(\d+)(?:×(\d+))?", edge.attr["label"]):
                word += [int(digit)] * int(count or 1)
                states += states[-1:] * int(count or 1) * (edge[1] == stop)
    assert word == digits_of(k, p, order)
    assert states == path_of(compiled(p, order), k)
    assert stop.attr["peripheries"] == "2"


def test_a_long_run_loses_only_its_middle():
    dfao = counter(300, 3)
    k = int("12" * 45 + "1", 3)
    graph = drawn(dfao, trace=k, width=12, height=7)
    stops = [node for node in graph if re.fullmatch(r"stop\d+", node)]
    labels = [stop.attr["label"] for stop in stops]
    digits = [int(graph.get_edge(*pair).attr["label"]) for pair in pairwise(stops)]
    gap, expected = labels.index("⋯"), [f"{x}/{dfao.outputs[x]}" for x in path_of(dfao, k)]
    after, word = len(labels) - gap - 1, digits_of(k, 3, "msd")
    assert min(gap, after) > 3
    assert labels == [*expected[:gap], "⋯", *expected[-after:]]
    assert digits == word[:gap] + word[-after:]
    assert "The dots stand for" in caption_of(graph)


def test_depth_keeps_the_states_near_the_start():
    rows = compiled(5).transitions
    assert {*filter(str.isdigit, drawn(5, depth=2))} == {*map(str, rows[rows[0]].ravel())}


@pytest.mark.parametrize("name", ['"]; x [URL="y', "<<b>bold</b>>", "\\N \\l &amp; \\", "</text>"])
def test_a_name_stays_text(name):
    written("t.json", dfao_document([[0, 1], [1, 0]], [0, 1], sequence=name))
    for view in ("dfao", "linear", "support", "sequence"):
        assert name in " ".join(texts(ahauto.draw("t.json", "t.svg", view=view).path.read_text()))
    assert command("export", "t.json", "-o", "out").status == 0
    assert name in " ".join(texts(pygraphviz.AGraph("out/t_msd.dot").draw(None, "svg", "dot")))
    assert Path("out/t_msd.txt").read_text() == THUE_MORSE
    assert ahauto.load("out/t_msd.json").sequence == name
