import json
import pickle

import pytest
from helpers import command, compiled, dfao_document, refusal, written

import ahauto

PARITY = [[0, 1], [1, 0]]


def test_signs_become_residues_with_a_modulus():
    line = ("export", written("signs.json", dfao_document(PARITY, [1, -1])), "--format", "linear")
    assert "--modulus 3" in refusal(*line, "-o", "-")
    assert command(*line, "--modulus", 3, "-o", "out.json").status == 0
    form = ahauto.load_linear("out.json")
    assert [form.value(k) for k in range(20)] == [(-1) ** k.bit_count() % 3 for k in range(20)]
    assert (form.modulus, form.dimension) == (3, 1)
    assert "must be a prime" in refusal(*line, "--modulus", 6)
    assert "W is modulo 7" in refusal("export", 7, "--modulus", 3)


@pytest.mark.parametrize("output", [2**63 - 1, 2**63 - 25, -(2**63)])
def test_outputs_at_the_edge_of_64_bits(output):
    states = [[0, 1], *([state, (state + 1) % 20] for state in range(1, 20))]
    written("wide.json", dfao_document(states, [0] * 19 + [output]))
    assert (
        "--modulus"
        in json.loads(command("info", "wide.json", "--json").out)["omitted"]["minimal dimension"]
    )
    assert command("export", "wide.json", "--order", "lsd", "-o", "lsd.json").status == 0
    assert ahauto.load("lsd.json")[2**19 - 1] == output


@pytest.mark.parametrize("source", [3, compiled(3)])
def test_results_can_come_back_from_a_process_pool(source):
    for result in (ahauto.export(source), ahauto.info(source), ahauto.draw(source, "w.dot")):
        assert pickle.loads(pickle.dumps(result)) == result
