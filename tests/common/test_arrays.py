"""Numbers and matrices as Sage, python-flint and NumPy hold them."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq_mat, fmpz, fmpz_mat, nmod_mat
from helpers import compiled, defined

import ahauto
from ahauto import DFAO, LinearRepresentation

ONES = [[[1, 0], [0, 1]], [[1, 1], [0, 1]]]


class Index:
    """Nothing but `__index__`, so any use before conversion fails."""

    def __init__(self, number):
        self.number = number

    def __index__(self):
        return self.number


class Residue(Index):
    """What we use of an element of Sage's GF(3)."""

    def modulus(self):
        return Index(3)


class SageMatrix:
    def __init__(self, rows):
        self.rows = lambda: [tuple(map(Residue, row)) for row in rows]


@pytest.mark.parametrize("z", [Index, fmpz, np.int16])
def test_any_integer_type_serves(z):
    limits = ahauto.Limits(z(1_000))
    assert limits == ahauto.Limits(1_000)
    assert ahauto.count(z(3), z(12), value=z(2), limits=limits) == 3
    assert (
        ahauto.next_indices(z(3), z(6), z(2), value=z(2))
        == [k for k in range(6, 99) if defined(3)[k] == 2][:2]
    )
    assert ahauto.values(z(3), [z(1), z(2)]).tolist() == defined(3)[1:3]
    assert ahauto.value(z(7), z(12)) == 6
    assert ahauto.info(z(3)).states["msd"] == 19
    assert ahauto.compile(z(3))[z(1) : z(5) : z(3)].tolist() == defined(3)[1:5:3]
    assert ahauto.export(z(3)).name == "W3_msd"
    assert ahauto.draw(z(3), "w.dot", trace=z(5), depth=z(2)).path == Path("w.dot")
    assert ahauto.weighted_automaton(z(3)).coordinate(z(1), z(2), z(3)) == 23
    assert ahauto.verify_prime(z(3), terms=z(30)).ok
    assert DFAO([[z(0), z(1)], [z(1), z(0)]], [z(0), z(1)])[z(7)] == 1
    ones = LinearRepresentation(z(3), [z(1), z(0)], ONES, [z(0), z(1)])
    assert ones.value(z(3)) == ones.read([z(1), z(1)]) == 2


@pytest.mark.parametrize(
    "matrix",
    [
        lambda rows: nmod_mat(rows, 3),
        fmpz_mat,
        fmpq_mat,
        SageMatrix,
        lambda rows: np.array(rows, float),
    ],
)
def test_any_matrix_type_serves(matrix):
    form = LinearRepresentation(3, matrix([[1, 0]]), list(map(matrix, ONES)), matrix([[0], [1]]))
    assert [form.value(k) for k in range(40)] == [k.bit_count() % 3 for k in range(40)]
    assert DFAO(matrix([[0, 1], [1, 0]]), np.eye(2)[1]) == DFAO([[0, 1], [1, 0]], [0, 1])


@pytest.mark.parametrize(
    "left",
    [None, 1, "10", {1, 0}, [1.5, 0], [1e300, 0], [np.nan, 0], [Fraction(1, 2), 0], [1j, 0],
     [None, 0], [[1, 0], [0]], [True, False], iter([1, 0]), nmod_mat([[1, 0]], 5), object()],
    ids=lambda left: type(left).__name__,
)  # fmt: skip
def test_anything_else_is_an_input_error(left):
    with pytest.raises(ahauto.InputError, match="left must be a list of integers"):
        LinearRepresentation(3, left, ONES, [0, 1])


def test_words_are_any_case():
    assert ahauto.compile(3, "LSD", sequence="w", route="Fast") == compiled(3, "lsd")
