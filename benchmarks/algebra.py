"""Deciding, searching and compiling equations: whole processes."""

import tempfile
from collections.abc import Iterator
from math import comb
from pathlib import Path

import ahauto
from ahauto import evaluator
from benchmarks.measure import Row, agree, faster, in_time, quickest

GUARDED = "n%(p-1)!=0 => W[p*n+1]=W[n+1]"


def decide_against_walnut() -> Iterator[Row]:
    ours = quickest("decide", "7", GUARDED, repeats=10)
    theirs = quickest("prove", "7", "An (~(Ej n=6*j)) => W[7*n+1]=W[n+1]", repeats=1)
    agree(ours.output == theirs.output == "TRUE\n")
    work = "decide the guarded statement, p = 7"
    yield faster(work, "Walnut 6.2", ours.seconds, theirs.seconds, 100, ours.peak_mib)


def decide() -> Iterator[Row]:
    for work, source, statement, *allowed in (
        ("the guarded statement, p = 101", "101", GUARDED, 5),
        ("the guarded statement, p = 211", "211", GUARDED, 60, 1_900),
        ("the guarded statement, `3..101`", "3..101", GUARDED, 30),
    ):
        run = quickest("decide", source, statement)
        agree(run.output and all(line.endswith("TRUE") for line in run.output.splitlines()))
        yield in_time(f"decide {work}", run, *allowed)


def next_terms() -> Iterator[Row]:
    for line, seconds in (("101 10^100", 5), ("211 10^100", 30), ("61 10^50 --value 3", 5)):
        p, start, *options = line.split()
        run = quickest("next", *line.split())
        term = evaluator.evaluate(int(p), k := int(run.output))
        agree(k >= ahauto.parse_index(start) and (term == 3 if options else term))
        yield in_time(f"`next {line}`", run, seconds)


def equations() -> Iterator[Row]:
    for p, *allowed in (("7", 5), ("13", 60, 1_900)):
        run = quickest("export", p, "--route", "algebraic", "-o", "-", repeats=2)
        agree(run.output == quickest("export", p, "-o", "-", repeats=1).output)
        yield in_time(f"`export {p} --route algebraic`", run, *allowed)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "M.json"))
        run = quickest("algebraic", "101", "x^2*y^2+(x-1)*y+1", "--format", "linear", "-o", path)
        motzkin = sum(comb(500, 2 * k) * comb(2 * k, k) // (k + 1) for k in range(251))
        agree(ahauto.load_linear(path).value(500) == motzkin % 101)
    yield in_time("the Motzkin numbers modulo 101, from their equation to a representation", run, 2)


ROWS = (decide_against_walnut, decide, next_terms, equations)
