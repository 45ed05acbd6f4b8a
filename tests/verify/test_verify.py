import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from helpers import (
    ORDERS,
    PRIMES,
    command,
    compiled,
    defined,
    dfao_document,
    refusal,
    term,
    written,
)

import ahauto
from ahauto import compiler, evaluator, lookup, recovery, reference
from ahauto.automata.convert.certify import automaton_flaw
from ahauto.automata.convert.determinise import determinise_lines
from ahauto.automata.table import Table
from ahauto.dfao import table_of
from ahauto.verify import file, identities, prime, report as reporting


@pytest.mark.parametrize("p", PRIMES)
def test_every_check_passes(p):
    report = ahauto.verify_prime(p, terms=2_000)
    assert {check.status for check in report.checks} == {"passed"}
    assert sum(check.kind == "proof" for check in report.checks) == 7 + (p <= 7) + (p <= 11)
    for check in report.checks:
        if check.range.startswith("support"):
            assert check.nonzero > check.compared / 2


@pytest.mark.parametrize(("p", "proofs"), [(37, 4), (563, 0)])
def test_special_primes_report_what_was_not_run(p, proofs):
    caps = ("--max-states", 20_000, "--max-memory", "100M")
    status, out, _ = command("verify", p, "--terms", 2 * p + 10, *caps, "--json")
    checks = json.loads(out)["checks"]
    assert status == 0
    assert sum(c["kind"] == "proof" and c["status"] == "passed" for c in checks) == proofs
    for check in checks:
        if check["status"] != "passed":
            assert check["status"] == "not run"
            assert "--max-" in check["detail"] or "up to p" in check["detail"]
            assert check["kind"] == "proof" or "DFAO" in check["name"]


def test_the_table_and_the_json_agree():
    table = command("verify", 3, "--terms", 100).out.splitlines()
    checks = json.loads(command("verify", 3, "--terms", 100, "--json").out)["checks"]
    assert all(line.startswith(c["name"]) for line, c in zip(table[1:], checks, strict=True))
    row = next(line for line in table if line.startswith("lookup = definition"))
    assert (
        row.split()[3:] == f"finite k < 100 100 {np.count_nonzero(defined(3)[:100])} passed".split()
    )


def spoiled(result):
    """The result with one entry changed."""
    if isinstance(result, int):
        return result + 1
    if isinstance(result, list):
        return [*result[:-1], result[-1] + 1]
    if isinstance(result, dict):
        return result | {max(result): result[max(result)] + 1}
    if isinstance(result, reference.BlindSpot):
        return result._replace(values=spoiled(result.values))
    if isinstance(result, Table):
        outputs = result.outputs.copy()
        outputs[-1] += 1
        return result._replace(outputs=outputs)
    if isinstance(result, tuple):
        return spoiled(result[0]), result[1]
    return replace(result, right=result.right * 2 % 5)


remembered_formula = cache(reference.digital_formula)


def until_one_fails(guarded):
    """The checks after a failure only take time."""
    done = []

    def run(row, check):
        if not done or done[-1].status != "failed":
            done.append(guarded(row, check))
            return done[-1]
        return replace(row, status="not run")

    return run


@pytest.mark.parametrize(
    ("module", "name"),
    [
        (evaluator, "evaluate"),
        (lookup, "term"),
        (prime, "reachable"),
        (identities, "definition_form"),
        (compiler, "cartier_form"),
        (compiler, "reachable"),
        (compiler, "minimise_with_automata_lib"),
        (compiler, "expand"),
        *((recovery, name) for name in ("coefficients", "section", "logarithm")),
        (recovery, "third_order_logarithm"),
        *(
            (reference, name)
            for name in sorted({*reference.__all__} - {"BlindSpot", "w_terms", "direct_formula"})
        ),
    ],
)
def test_a_broken_method_fails_verification(monkeypatch, module, name):
    monkeypatch.setattr(reference, "digital_formula", remembered_formula)
    monkeypatch.setattr(reporting, "_guarded", until_one_fails(reporting._guarded))
    original = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args, **more: spoiled(original(*args, **more)))
    status, out, _ = command("verify", 5, "--terms", 120)
    assert status == 1
    assert "FAILED" in out


def test_a_lookup_that_is_wrong_only_far_out_fails(monkeypatch):
    original = lookup.term
    monkeypatch.setattr(lookup, "term", lambda p, name, k: original(p, name, k) * (k < 10**9))
    failed = [c.name for c in ahauto.verify_prime(5, terms=120).checks if c.status == "failed"]
    assert failed == ["lookup = evaluator"]


def mutants(dfao):
    for state in range(len(dfao)):
        for value in set(range(dfao.base)) - {dfao.outputs[state]}:
            outputs = dfao.outputs.copy()
            outputs[state] = value
            yield Table(dfao.transitions, outputs, dfao.order)
        for digit in range(dfao.base):
            for target in set(range(len(dfao))) - {dfao.transitions[state, digit]}:
                transitions = dfao.transitions.copy()
                transitions[state, digit] = target
                yield Table(transitions, dfao.outputs, dfao.order)


def first_terms(table, count):
    states, k = np.zeros(count, int), np.arange(count)
    for place in (3**n for n in (range(7) if table.order == "lsd" else reversed(range(7)))):
        states = np.where(k >= place, table.transitions[states, k // place % 3], states)
    return table.outputs[states]


@pytest.mark.parametrize("order", ORDERS)
def test_every_single_mutation_is_caught_at_the_least_k(monkeypatch, order):
    """In a minimal automaton every such change alters the value of some word."""
    monkeypatch.setattr(file, "_certified_table", cache(file._certified_table))
    w, form = np.array(defined(3)[:2_000]), ahauto.representation(3, order)
    lines = determinise_lines(form, ahauto.Limits())
    for mutant in mutants(compiled(3, order)):
        assert automaton_flaw(mutant, form, lines)
        verdict = ahauto.verify_file(written("mutant.json", dfao_document(*mutant)))
        assert not verdict.ok
        assert verdict.found != verdict.expected == evaluator.evaluate(3, verdict.index)
        wrong = np.flatnonzero(first_terms(mutant, len(w)) != w)
        if verdict.only_when_padded:
            assert not len(wrong)
        else:
            assert verdict.found == term(mutant, verdict.index)
            assert verdict.index == wrong[0] if len(wrong) else verdict.index >= len(w)


@pytest.mark.parametrize("order", ORDERS)
def test_a_shuffled_redundant_file_is_accepted(order):
    dfao, chance = compiled(7, order), np.random.default_rng(0)
    n, shuffle = len(dfao), chance.permutation(2 * len(dfao))
    doubled = np.tile(dfao.transitions, (2, 1)) + n * chance.integers(0, 2, (2 * n, 7))
    back = np.argsort(shuffle)
    rows, outputs = shuffle[doubled][back], np.tile(dfao.outputs, 2)[back]
    written("w.json", dfao_document(rows, outputs, order, initial=int(shuffle[0])))
    assert command("verify", "w.json")[0] == 0
    assert ahauto.load("w.json") == dfao


def test_the_certificate_refuses_a_correct_but_redundant_table():
    dfao, form = compiled(3), ahauto.representation(3)
    transitions = np.vstack([dfao.transitions, dfao.transitions[-1]])
    transitions[len(dfao) - 1, 0] = len(dfao)
    redundant = Table(transitions, np.append(dfao.outputs, dfao.outputs[-1]), "msd")
    flaw = automaton_flaw(redundant, form, determinise_lines(form, ahauto.Limits()))
    assert flaw == "two states may be equivalent"


@pytest.mark.usefixtures("both_paths")
@pytest.mark.parametrize("modulus", [3, 9])
def test_the_certificate_trusts_nothing_that_it_is_told(modulus):
    form, table = ahauto.representation(modulus), table_of(ahauto.compile(modulus, route="fast"))
    lines = determinise_lines(form, ahauto.Limits())
    vectors = lines.vectors()
    assert automaton_flaw(table, form, lines) is None

    def flaw(**changes):
        return automaton_flaw(table, form, lines._replace(**changes))

    assert "initial vector" in flaw(start=3 - lines.start % 3)
    assert "wrong output" in flaw(table=spoiled(lines.table))
    assert "wrong successor" in flaw(multipliers=lines.multipliers * 2 % modulus)
    twice = Table(np.tile(lines.table.transitions, (2, 1)), np.tile(lines.table.outputs, 2), "msd")
    more = {
        "vectors": lambda: np.tile(vectors, (2, 1)),
        "multipliers": np.tile(lines.multipliers, (2, 1)),
    }
    assert "may be the same" in flaw(table=twice, **more)
    padded = (
        np.pad(form.left, (0, 1)),
        np.pad(form.matrices, ((0, 0), (0, 1), (0, 1))),
        np.pad(form.right, (0, 1)),
    )
    assert "not minimal" in automaton_flaw(
        table, ahauto.LinearRepresentation(modulus, *padded), lines
    )
    longer = Table(np.tile(table.transitions, (2, 1)), np.tile(table.outputs, 2), "msd")
    assert "unreachable" in automaton_flaw(longer, form, lines)


def test_file_verdicts_on_the_command_line():
    command("export", 5, "--sequence", "rho", "-o", ".")
    assert command("verify", "rho5_msd.txt").status == 0
    w, rho = defined(5), reference.rho_terms(5, 100)
    k = next(k for k in range(100) if w[k] != rho[k])
    status, out, _ = command("verify", "rho5_msd.json", "--sequence", "W")
    assert status == 1
    assert f"at k = {k}: the file gives {rho[k]}, and W is {w[k]}" in out
    command("export", 5, "--format", "linear", "-o", "w.json")
    assert command("verify", "w.json").status == 0
    assert "odd primes" in refusal("verify", written("t.json", dfao_document([[0, 0]], [0])))


def test_the_identities_are_proved_for_all_k_and_not_for_many(monkeypatch):
    from ahauto.sources import Opener
    from ahauto.verify.identities import identity_proofs

    wrong = Opener(ahauto.Limits()).source(5, "W + (n=10^20)")
    monkeypatch.setattr(wrong, "family", Opener(ahauto.Limits()).source(5).family)
    details = [task().detail for task in identity_proofs(wrong)]
    assert details == [f"the two sides differ at k = {k}" for k in (10**20 + 1, 10**20, 10**20)]
