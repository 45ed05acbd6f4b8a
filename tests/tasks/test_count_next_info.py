import json
from math import comb

import numpy as np
import pytest
from helpers import (
    ORDERS,
    PRIMES,
    THUE_MORSE,
    command,
    compiled,
    defined,
    sequence_tables,
    term,
    written,
)
from hypothesis import given, strategies as st

import ahauto
from ahauto import DFAO, evaluator

POWERS_OF_TWO = DFAO([[0, 1], [1, 2], [2, 2]], [0, 1, 0])


@pytest.mark.filterwarnings("ignore:the automaton never outputs")
@given(sequence_tables(), st.integers(0, 300), st.sampled_from([None, 0, 1, -1, 9]))
def test_count_and_next_against_brute_force(table, bound, value):
    terms = [term(table, k) for k in range(2_500)]
    hits = [k for k, each in enumerate(terms) if (each != 0 if value is None else each == value)]
    dfao = DFAO(*table)
    assert ahauto.count(dfao, bound, value=value) == sum(k < bound for k in hits)
    found = ahauto.next_indices(dfao, bound, 5, value=value)
    assert [k for k in found if k < 2_500] == [k for k in hits if k >= bound][:5]
    if len(found) < 5:
        assert ahauto.count(dfao, 10**20, value=value) == sum(k < bound for k in hits) + len(found)


@pytest.mark.parametrize("p", PRIMES)
def test_questions_about_w(p):
    w = np.array(defined(p))
    for source in (p, compiled(p, "lsd")):
        assert ahauto.count(source, 9_999) == np.count_nonzero(w[:9_999])
        assert ahauto.count(source, 9_999, value=0) == np.sum(w[:9_999] == 0)
        assert ahauto.next_indices(source, 0, 60, value=2) == np.flatnonzero(w == 2)[:60].tolist()


@pytest.mark.parametrize("order", ORDERS)
def test_hundreds_of_digits(order):
    dfao, start = compiled(5, order), 10**300
    first, second = ahauto.next_indices(dfao, start, 2)
    assert start <= first < second
    assert 0 not in (evaluator.evaluate(5, first), evaluator.evaluate(5, second))
    assert ahauto.count(dfao, second + 1) - ahauto.count(dfao, start) == 2
    # η_k is not 0 at k = 0 and where the digits of k sum to p − 1 (Lemma 6.1).
    eta = ahauto.compile(5, order, sequence="eta")
    assert ahauto.count(eta, 5**400) == 1 + comb(403, 4)


@pytest.mark.parametrize("order", ORDERS)
def test_counts_as_long_as_the_bound(order):
    digit_sum_is_odd = DFAO([[0, 1] * 500, [1, 0] * 500], [0, 1], order)
    assert ahauto.count(digit_sum_is_odd, 2 * 7**900) == 7**900


@pytest.mark.parametrize("value", [-1, 6, 13])
def test_a_value_is_a_residue(value):
    ahauto.export(7, "linear.json", format="linear")
    for source in (7, "linear.json"):
        assert command("count", source, 100, "--value", value) == (0, "7\n", "")
        assert command("next", source, 0, "--value", value) == (0, "12\n", "")
    assert ahauto.count(7, 100, value=7) == defined(7)[:100].count(0)


def test_a_value_of_an_automaton_is_literal():
    compiled(3).save("w.txt")
    warning = "warning: the automaton never outputs -1; its outputs are 0, 1, 2\n"
    assert command("count", "w.txt", 100, "--value", -1) == (0, "0\n", warning)
    assert command("next", "w.txt", 0, "--value", -1).err.startswith(warning)
    with pytest.warns(ahauto.AhautoWarning, match="never outputs"):
        compiled(3).to_automata_lib(value=-1)
    assert ahauto.count(DFAO([[0, 1], [1, 0]], [1, -1]), 8, value=-1) == 4


def test_next_says_when_there_is_no_more():
    DFAO([[0, 1], [2, 2], [2, 2]], [0, 1, 0]).save("one.txt")
    status, out, err = command("next", "one.txt", 0, "-n", 3)
    assert (status, out) == (0, "1\n")
    assert "no further k" in err


def test_answers_longer_than_pythons_cap():
    POWERS_OF_TWO.save("powers.txt")
    assert len(command("next", "powers.txt", "10^5000").out) == 5_002
    assert command("count", "powers.txt", "2^20000").out == "20000\n"


@pytest.mark.parametrize("p", PRIMES)
def test_info_on_w(p):
    facts = json.loads(command("info", p, "--json").out)
    assert facts["ambient_dimension"] == p * p * (p + 1)
    assert facts["minimal_dimension"] == 3 * p - 1
    assert (facts["sparse"], facts["growth_degree"]) == (True, 2 * p - 1)
    assert facts["lambdas"] == defined(p)[1:p]
    assert facts["least_index"] == {str(value): defined(p).index(value) for value in range(p)}
    assert (facts["wilson_prime"], facts["irregular_prime"]) == (p in (5, 13), False)


@pytest.mark.parametrize(
    ("p", "wilson", "irregular"),
    [(37, False, [32]), (59, False, [44]), (157, False, [62, 110]), (563, True, [])],
)
def test_info_without_a_table(p, wilson, irregular):
    facts = ahauto.info(p, limits=ahauto.Limits(1_000, 2**20))
    assert (facts.wilson_prime, facts.irregular_indices) == (wilson, irregular)
    assert facts.states == {"msd": None, "lsd": None}
    assert "--max-states" in facts.omitted["msd states"]
    if p < 100:
        assert facts.least_index == {value: defined(p).index(value) for value in range(p)}


def test_info_on_files():
    assert "not sparse" in command("info", written("t.txt", THUE_MORSE)).out
    assert ahauto.info(POWERS_OF_TWO).growth_degree == 1
    assert ahauto.info(DFAO([[0, 0]], [0])).growth_degree == 0
    assert ahauto.info(DFAO([[0, 0]], [5])).sparse is False
    assert ahauto.info(compiled(7, "lsd")).least_index == {v: defined(7).index(v) for v in range(7)}
