"""What results show of themselves in Jupyter."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import command, defined

import ahauto
from ahauto import DFAO, LinearRepresentation


def lines_of(result):
    page = ElementTree.fromstring(result._repr_html_())
    parts = [part for part in page.iter() if part.tag in ("tr", "p")]
    return [" ".join(part.itertext()).split() for part in parts]


def printed(*arguments):
    return [line.split() for line in command(*arguments).out.splitlines()]


def test_a_report_and_an_info_show_the_commands_tables():
    assert lines_of(ahauto.info(5)) == printed("info", 5)
    shown = lines_of(ahauto.verify_prime(3, terms=2))
    assert shown == printed("verify", 3, "--terms", 2)
    assert shown[-1][0] == "[1]"


def test_a_name_stays_text_in_a_table():
    name = "<b>&amp;</td>"
    assert lines_of(ahauto.info(DFAO([[0, 0]], [1], sequence=name)))[0][1] == f"{name},"


def test_a_small_representation_shows_its_matrices():
    ones = LinearRepresentation(3, [1, 0], [[[1, 0], [0, 1]], [[1, 2], [0, 1]]], [0, 1])
    shown = re.findall(r"begin{pmatrix} (.*?) \\end", ones._repr_latex_())
    assert shown == ["1 & 0", r"1 & 0 \\ 0 & 1", r"1 & 2 \\ 0 & 1", r"0 \\ 1"]
    assert ahauto.representation(7)._repr_latex_() is None


@pytest.mark.parametrize("order", ["msd", "lsd"])
def test_a_representation_is_indexed_like_an_automaton(order):
    form, terms = ahauto.representation(5, order), defined(5)
    assert (form[41], form[np.int64(9)]) == (terms[41], terms[9])
    assert form[3:900:7].tolist() == terms[3:900:7]
    assert form[[9, 4, 3]].tolist() == [terms[9], terms[4], terms[3]]
    with pytest.raises(ahauto.InputError, match="needs a stop"):
        form[3:]
    with pytest.raises(TypeError, match="infinite"):
        list(form)


def test_indexing_reads_no_padding():
    length = LinearRepresentation(7, [1, 0], [[[1, 1], [0, 1]]] * 2, [0, 1])
    with pytest.warns(ahauto.AhautoWarning, match="padding"):
        assert length[0:40].tolist() == [k.bit_length() for k in range(40)]


def test_residues_show_the_commands_table():
    summary, *table = printed("residues", 9)
    assert lines_of(ahauto.residues(9)) == [*table, summary]


def test_the_picture_of_an_automaton_gives_a_higher_modulus():
    assert "modulo 4" in DFAO([[0, 1], [1, 0]], [0, 3], modulus=4)._repr_svg_()
