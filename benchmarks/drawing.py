"""Drawing: whole processes."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ahauto
from benchmarks.measure import Row, agree, in_time, quickest


def draw() -> Iterator[Row]:
    chance = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:

        def random_automaton(states: int, base: int) -> str:
            rows = chance.integers(0, states, (states, base))
            rows[0, 0], path = 0, Path(folder, f"{states}.json")
            ahauto.DFAO(rows, chance.integers(0, 5, states)).save(path)
            return str(path)

        tangle, largest = random_automaton(35, 2), random_automaton(200, 10)
        for work, name, *arguments in (
            ("`draw 3`, to SVG", "a.svg", "3"),
            ("`draw 7`, to TikZ", "a.tex", "7"),
            ("draw a random automaton with 70 edges, to PDF", "a.pdf", tangle),
            ("draw 200 states in base 10, to PNG", "a.png", largest, "--view", "dfao"),
            ("`draw 13 --view linear`, to PNG", "a.png", "13", "--view", "linear"),
            ("draw 65,536 random terms, to PDF", "a.pdf", tangle, "--digits", "16"),
            ("`draw 99999989`, to PNG", "a.png", "99999989"),
        ):
            run = quickest("draw", *arguments, "-o", str(path := Path(folder, name)))
            agree(path.stat().st_size)
            yield in_time(work, run, 2)


ROWS = (draw,)
