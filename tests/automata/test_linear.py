import pickle
import warnings

import numpy as np
import pytest
from helpers import defined

import ahauto
from ahauto import LinearRepresentation
from ahauto.automata.ring.residues import matmul

K_MOD_5_IN_LSD = (5, [1, 0], [[[2, 0], [0, 1]], [[2, 1], [0, 1]]], [0, 1])


def test_matrices_in_the_wrong_order_warn_once():
    form = LinearRepresentation(*K_MOD_5_IN_LSD)
    with pytest.warns(ahauto.AhautoWarning, match='sound with order "lsd", which is Sage') as heard:
        assert [form.value(k) for k in range(6)] == [0, 1, 1, 3, 1, 0]
    assert [each.filename for each in heard] == [__file__]
    with pytest.raises(ahauto.InputError, match='sound with order "lsd"'):
        ahauto.compile_linear(form)
    assert [LinearRepresentation(*K_MOD_5_IN_LSD, "lsd").value(k) for k in range(6)] == [
        0,
        1,
        2,
        3,
        4,
        0,
    ]
    with pytest.raises(ahauto.InputError, match=r"as \[0\]$"):
        ahauto.compile_linear(LinearRepresentation(5, [1], [[[2]], [[1]]], [1]))


@pytest.mark.parametrize(
    "word", [[-1], [3], [0, 0, 0, 0, 0, 0, 9], [1.5], "12", 5, [[1, 2], [1, 2]]]
)
def test_a_word_holds_only_digits(word):
    with pytest.raises(ahauto.InputError, match=r"digit|integers"):
        ahauto.representation(3).read(word)


def test_it_stays_read_only_through_pickle():
    form = pickle.loads(pickle.dumps(ahauto.representation(3)))
    assert not any(array.flags.writeable for array in (form.left, form.matrices, form.right))


@pytest.mark.parametrize("step", [1, 7, 99, -3])
@pytest.mark.parametrize(
    "source", [7, ahauto.representation(7), ahauto.compile(7, "lsd", route="fast")]
)
def test_arrays_and_stepped_ranges(source, step):
    span = range(10_000)[::step]
    for indices in (span, np.array(span), list(span)):
        assert ahauto.values(source, indices).tolist() == defined(7)[::step]


def test_floating_point_flags_of_a_product_are_not_warnings():
    with warnings.catch_warnings(action="error"):
        assert np.isnan(matmul(np.array([[np.inf]]), np.zeros((1, 1))))


def test_its_ring_is_named():
    rings = [repr(LinearRepresentation(m, [1], [[[1]], [[1]]], [1])).split()[5] for m in (3, 9)]
    assert rings == ["F_3,", "Z/9,"]
