import random
import subprocess
import sys
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from helpers import ORDERS, PRIMES, ROOT, command, compiled, defined, digits_of, term

import ahauto
from ahauto import evaluator, reference

STATES = {
    "msd": {3: 19, 5: 83, 7: 334, 11: 1_840, 13: 4_800, 31: 239_384},
    "lsd": {3: 26, 5: 140, 7: 688, 11: 4_613, 13: 15_519, 31: 1_727_307},
}
LINES = {
    "msd": {3: 14, 5: 45, 7: 115, 11: 428, 13: 742, 31: 11_674},
    "lsd": {3: 21, 5: 93, 7: 304, 11: 1_288, 13: 2_951, 31: 94_814},
}
REACHABLE_MSD = {3: 79, 5: 552, 7: 3_006, 11: 25_138}


@cache
def support_sample(p):
    indices = ahauto.sample_support(p, 30, 150 if p < 20 else 40, seed=p)
    expected = [evaluator.evaluate(p, k) for k in indices]
    assert np.count_nonzero(expected) > 0.7 * len(indices)
    return indices, expected


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("p", [*PRIMES, 31])
@pytest.mark.usefixtures("both_paths")
def test_fast_route(p, order):
    dfao = ahauto.compile(p, order, route="fast")
    assert len(dfao) == STATES[order][p]
    assert dfao.stages["states up to a scalar"] == LINES[order][p]
    assert dfao.stages["minimal dimension"] == 3 * p - 1
    assert dfao[0:10_000].tolist() == defined(p)
    indices, expected = support_sample(p)
    assert [term(dfao, k) for k in indices] == expected


@pytest.mark.parametrize(
    ("both_paths", "p", "order"),
    [
        *product(("never", "always"), (3, 5, 7), ORDERS),
        *(("never", 11, "msd"), ("always", 11, "lsd"), ("never", 13, "lsd")),
    ],
    indirect=["both_paths"],
)
def test_paper_route_writes_the_same_bytes(both_paths, p, order):
    dfao = ahauto.compile(p, order, route="paper")
    assert (
        dfao.stages["reachable vectors"] == (REACHABLE_MSD if order == "msd" else STATES["lsd"])[p]
    )
    assert dfao[0:10_000].tolist() == defined(p)
    indices, expected = support_sample(p)
    assert dfao.values(indices).tolist() == expected
    for suffix in ("json", "txt", "dot"):
        dfao.save(f"paper.{suffix}")
        compiled(p, order).save(f"fast.{suffix}")
        assert Path(f"paper.{suffix}").read_bytes() == Path(f"fast.{suffix}").read_bytes()


def test_auto_changes_route_above_seven():
    assert "reachable vectors" in ahauto.compile(7).stages
    assert "states up to a scalar" in ahauto.compile(11).stages


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.usefixtures("both_paths")
def test_numbering_is_breadth_first(order):
    rows, queue = compiled(7, order).transitions.tolist(), [0]
    for state in queue:
        queue += [target for target in dict.fromkeys(rows[state]) if target not in queue]
    assert queue == list(range(len(rows)))


@pytest.mark.parametrize("p", [3, 5, 7])
def test_theorem_maps_as_printed(p):
    automaton, rho = ahauto.weighted_automaton(p), reference.rho_terms(p, 400)
    assert (automaton.dimension, len(automaton.maps)) == (p * p * (p + 1), p)
    assert automaton.initial.nonzero()[0].tolist() == [automaton.coordinate(0, p - 1, 0)]
    for k in range(p - 1, 400):
        v = automaton.initial
        for kappa in digits_of(k - (p - 1), p, "lsd") or [0]:
            v = automaton.maps[kappa].apply(v, p)
        assert (rho[k] - v @ automaton.final) % p == defined(p)[k]


@pytest.mark.parametrize("sequence", ["rho", "delta", "eta", "support"])
@pytest.mark.parametrize("p", PRIMES)
def test_companions_match_their_definitions(p, sequence):
    if sequence == "support":
        expected = [int(value != 0) for value in defined(p)[:2_500]]
    else:
        expected = getattr(reference, f"{sequence}_terms")(p, 2_500)
    assert np.count_nonzero(expected) > 20
    for order in ORDERS:
        for route in ("fast", "paper")[: 1 + (p <= 7)]:
            dfao = ahauto.compile(p, order, sequence=sequence, route=route)
            assert dfao[0:2_500].tolist() == expected
            assert dfao == ahauto.compile(p, order, sequence=sequence, route="fast")
    assert [ahauto.value(p, k, sequence=sequence) for k in range(2_500)] == expected
    assert ahauto.values(p, range(2_500), sequence=sequence).tolist() == expected


@pytest.mark.usefixtures("both_paths")
def test_support_state_counts():
    assert [len(ahauto.compile(p, sequence="support")) for p in PRIMES] == [11, 26, 58, 218, 410]


@pytest.mark.parametrize("order", ORDERS)
def test_minimal_representation_gives_w(order):
    form = ahauto.representation(7, order)
    for k in random.Random(0).sample(np.flatnonzero(defined(7)).tolist(), 50):
        row = form.left
        for digit in digits_of(k, 7, order):
            row = row @ form.matrices[digit] % 7
        assert row @ form.right % 7 == defined(7)[k]


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("p", [*PRIMES, 17, 19, 23])
@pytest.mark.usefixtures("both_paths")
def test_the_early_refusal_spares_what_fits(p, order):
    states = len(compiled(p, order))
    assert len(ahauto.compile(p, order, route="fast", limits=ahauto.Limits(states))) == states
    with pytest.raises(ahauto.LimitError, match="--max-states"):
        ahauto.compile(p, order, route="fast", limits=ahauto.Limits(states - 1))


@pytest.mark.parametrize("order", ORDERS)
def test_committed_exports_are_fresh(order):
    assert command("export", 3, 5, 7, 9, "--order", order).status == 0
    ahauto.draw(7, "exports/W7.html")
    fresh = sorted(Path("exports").iterdir())
    assert len(fresh) == 13
    for path in fresh:
        assert (ROOT / path).read_bytes() == path.read_bytes(), "run: python3 bootstrap.py"


def test_a_thread_may_outlive_the_main_one():
    script = (
        "import threading, ahauto; main = threading.main_thread(); "
        "threading.Thread(target=lambda: (main.join(), print(len(ahauto.compile(31))))).start()"
    )
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (finished.stdout, finished.stderr) == (f"{STATES['msd'][31]}\n", "")
