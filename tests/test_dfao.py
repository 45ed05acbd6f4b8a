import pickle
import random

import numpy as np
import pytest
from helpers import ORDERS, compiled, defined, digits_of, sequence_tables, term
from hypothesis import given, strategies as st

import ahauto
from ahauto import DFAO


@given(
    sequence_tables(),
    st.integers(0, 500) | st.integers(0, 10**30),
    st.integers(-3, 300),
    st.sampled_from([1, 1, 1, 2, 7]),
)
def test_slices(table, start, length, step):
    stop = max(0, start + length)
    expected = [term(table, k) for k in range(start, stop, step)]
    assert DFAO(*table)[start:stop:step].tolist() == expected


@pytest.mark.parametrize("order", ORDERS)
def test_arrays_of_indices(order):
    dfao, chance = compiled(7, order), random.Random(0)
    indices = [*ahauto.sample_support(7, 22, 20_000), 0, 2**64 - 1, 2**63]
    chance.shuffle(indices)
    expected = [term(dfao, k) for k in indices]
    assert np.count_nonzero(expected) > 15_000
    assert dfao.values(np.array(indices, np.uint64)).tolist() == expected
    grid = np.arange(120, dtype=np.int8).reshape(4, 30)
    assert dfao[grid].tolist() == np.reshape(defined(7)[:120], (4, 30)).tolist()
    assert dfao.values([7**100 + 5, 12]).tolist() == [6, 6]
    assert dfao.values([]).shape == (0,)
    assert dfao[15:0:-1].tolist() == defined(7)[15:0:-1]
    assert type(dfao[np.int64(12)]) is int


@pytest.mark.parametrize(
    "key",
    [
        -1,
        1.5,
        "3",
        True,
        None,
        slice(None),
        slice(-1, 4),
        slice(0, 9, 0),
        slice(0, 10**30),
        [1, -1],
        [[1], [2, 3]],
        np.array([-1]),
        np.array([1.0]),
    ],
)
def test_bad_keys(key):
    with pytest.raises(ahauto.AhautoError):
        compiled(3)[key]


def test_it_is_immutable_and_not_iterable():
    rows = np.array([[0, 1], [1, 0]], np.int32)
    dfao = DFAO(rows, [0, 1])
    rows[0, 1] = 0
    assert dfao[1] == 1
    for array in (dfao.transitions, dfao.outputs, pickle.loads(pickle.dumps(dfao)).transitions):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    with pytest.raises(TypeError, match="infinite"):
        list(dfao)


def test_equality_is_that_of_sequences():
    renamed = DFAO(compiled(5).transitions, compiled(5).outputs, sequence="other")
    assert {renamed, compiled(5), compiled(5, "lsd")} == {compiled(5), compiled(5, "lsd")}
    assert renamed != compiled(5, "lsd")


def test_conversions_compute_w():
    dfao = compiled(11)
    graph, acceptor = dfao.to_networkx(), dfao.to_automata_lib(value=3)
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (1_840, 11 * 1_840)
    for k, expected in enumerate(defined(11)[:1_500]):
        state, word = 0, digits_of(k, 11, "msd")
        for digit in word:
            (state,) = (v for _, v, d in graph.out_edges(state, data="digit") if d == digit)
        assert graph.nodes[state]["output"] == expected
        assert acceptor.accepts_input([str(digit) for digit in word]) == (expected == 3)
