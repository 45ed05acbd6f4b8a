import math
import subprocess
import sys

import numpy as np
import pytest
from flint import fmpq, fmpz
from helpers import PRIMES, command, compiled, defined, digits_of
from hypothesis import given, strategies as st

import ahauto
from ahauto import evaluator
from ahauto.common import integers
from ahauto.sequences.constants import Constants


def residue(fraction, p):
    return int(fraction.p) * pow(int(fraction.q), -1, p) % p


@pytest.mark.parametrize("p", [*PRIMES, 37, 59, 101, 563])
def test_lookup_matches_the_definition(p):
    expected = defined(p) if p < 100 else defined(p, 2_000)
    assert [ahauto.value(p, k) for k in range(len(expected))] == expected
    assert ahauto.values(p, range(5, len(expected))).tolist() == expected[5:]


@pytest.mark.parametrize(
    ("p", "digits", "count"), [(3, 300, 50), (13, 60, 50), (59, 20, 20), (563, 4, 5)]
)
def test_lookup_matches_the_evaluator_on_the_support(p, digits, count):
    indices = ahauto.sample_support(p, digits, count)
    expected = [evaluator.evaluate(p, k) for k in indices]
    assert np.count_nonzero(expected) > count / 2
    assert [ahauto.value(p, k) for k in indices] == expected


@pytest.mark.parametrize("p", [3, 5, 7, 37, 563, 691])
def test_lambdas_singly_and_all_at_once(p):
    expected = [(math.factorial(p - 1) + 1) // p % p]
    expected += [residue(fmpq.bernoulli(p - d) / d, p) for d in range(2, p)]
    assert Constants(p).all_lambdas(ahauto.Limits())[1:].tolist() == expected
    assert [Constants(p).lambda_(d) for d in range(1, p)] == expected
    assert list(map(Constants(p).lambda_, range(1, p))) == expected
    assert list(map(Constants(p).lambda_, range(p - 1, 0, -1))) == expected[::-1]


def test_a_range_at_a_large_prime_takes_one_pass(monkeypatch):
    runs, voronoi, p = [], Constants._voronoi, 300_007
    monkeypatch.setattr(
        Constants, "_voronoi", lambda self, run: runs.append(run) or voronoi(self, run)
    )
    monkeypatch.setattr(Constants, "_lambdas_by_series", None)
    expected = [residue(fmpq.bernoulli(n) / (p - n), p) for n in range(200, 0, -1)]
    assert ahauto.values(p, range(p - 200, p)).tolist() == expected
    assert len(runs) == 1


@pytest.mark.parametrize("p", [1_000_003, 10_000_019])
def test_large_primes_against_the_papers_closed_forms(p):
    for n in (2, 12, 100):
        assert ahauto.value(p, p - n) == residue(fmpq.bernoulli(n) / (p - n), p)
    assert ahauto.value(p, 2 * p - 1) == 1
    assert ahauto.value(p, 3 * p - 2) == residue(fmpq(-3, 2), p)
    j = 200_000  # Theorem 1.4, with d = 1
    assert ahauto.value(p, 1 + j * (p - 1)) == sum(pow(r, -1, p) for r in range(1, j)) % p


def test_wilson_quotient_of_a_large_prime():
    p = 200_003
    assert ahauto.value(p, 1) == (fmpz.fac_ui(p - 1) + 1) // p % p


def test_a_million_digits():
    (k,) = ahauto.sample_support(7, 1_183_300, 1, seed=3)
    text = str(fmpz(k))
    assert len(text) > 10**6
    expected = compiled(7)[k]
    assert expected != 0
    assert command("value", 7, text, "--format", "bfile").out == f"{text} {expected}\n"
    assert ahauto.value(7, int(fmpz(7) ** 1_200_000) + 5) == 6


def test_a_long_range_far_out():
    start = 7**60 - 1_500
    expected = [evaluator.evaluate(7, k) for k in range(start + 1_490, start + 1_600)]
    assert np.count_nonzero(expected) > 20
    assert ahauto.values(7, range(start, start + 3_000))[1_490:1_600].tolist() == expected


@given(st.integers(0, 6_000), st.integers(-1, 1), st.sampled_from([2, 3, 7, 10, 10_000_019]))
def test_radix_conversion(exponent, offset, base):
    for number in (base ** (exponent // base.bit_length()) + offset, 11 ** (exponent // 3)):
        digits = digits_of(number, base, "lsd")
        assert integers.to_digits(number, base) == digits
        assert integers.from_digits(digits, base) == number
        assert integers.from_decimal(integers.to_decimal(number)) == number


def test_a_lookup_imports_nothing_heavy():
    script = (
        "import sys, ahauto.cli; ahauto.cli.run('value 7 7^100+5'.split()); print(*sys.modules)"
    )
    answer, *modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert answer == "6"
    heavy = {"flint", "networkx", "graphviz", "automata", "tqdm", "lark", "scipy", "numba"}
    assert not {*heavy, "ahauto.compiler"} & {*modules}
