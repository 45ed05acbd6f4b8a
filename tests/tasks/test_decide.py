"""`decide`: known verdicts, the real Walnut's verdicts, and what it says beside them."""

import json
import random
import subprocess
from itertools import combinations_with_replacement

import pytest
from helpers import (
    AHAUTO,
    THUE_MORSE,
    command,
    defined,
    dfao_document,
    digits_of,
    refusal,
    run_word,
    written,
)

import ahauto
from ahauto import evaluator
from ahauto.expressions.evaluating.solving import Solutions

SELF_SIMILAR = "W[p*n+1] = W[n+1]"
GUARDED = f"n%(p-1)!=0 => {SELF_SIMILAR}"


def test_the_guarded_statement_holds_for_every_prime_up_to_101():
    status, out, err = command("decide", "3..101", GUARDED)
    primes = [p for p in range(3, 102) if all(p % d for d in range(2, p))]
    assert (status, out) == (0, "".join(f"p = {p}: TRUE\n" for p in primes))
    assert err.splitlines()[1:] == ["terms were compared modulo p"]


@pytest.mark.parametrize("p", [3, 5, 7, 19, 37])
def test_without_its_guard_it_first_fails_at_twice_p_less_one(p):
    n = 2 * (p - 1)
    status, out, err = command("decide", p, SELF_SIMILAR)
    assert (status, out) == (1, f"FALSE at n = {n}\n")
    w = defined(p, p * n + 2)
    terms = f"W[{p * n + 1}] = {w[p * n + 1]}, W[{n + 1}] = {w[n + 1]}"
    assert err.splitlines()[1:] == [f"there, {terms}", f"terms were compared modulo {p}"]


def test_a_counterexample_beyond_10_to_the_30():
    # For p = 3, k − 1 has a run of low digits 2 and then a digit sum of at most 4.
    places = range(64)
    candidates = {
        3**run + sum(3**i for i in rest)
        for run in places
        for rest in combinations_with_replacement(places, 3)
        if rest[-1] >= 62
    }
    candidates |= {3**63 + i for i in range(1, 10)}
    beyond = sorted(k for k in candidates if k > 3**63 > 10**30)
    expected = next(k for k in beyond if evaluator.evaluate(3, k))
    assert ahauto.decide(3, "n>3^63 => W[n]=0").counterexample == expected
    shifted = ahauto.decide(3, "W[n-10^31] = 0")
    assert (shifted.counterexample, shifted.terms) == (10**31 + 1, {"W[1]": 1})


@pytest.mark.parametrize("far", [5, 40, 10**35])
def test_guards_that_exclude_only_the_counterexample(far):
    claim = f"W[n] + (n={far}) = W[n]"
    assert ahauto.decide(5, claim).counterexample == far
    assert ahauto.decide(5, f"n!={far} => {claim}")
    assert ahauto.decide(5, f"n!={far + 1} => {claim}").counterexample == far
    assert ahauto.decide(5, claim, eventually=True).bound == far + 1
    assert ahauto.decide(5, f"n!={far} => {claim}", eventually=True).bound == 0


def test_a_term_at_a_negative_index_is_zero():
    assert ahauto.decide(5, "n=0 => delta[n-1]=0 & delta[n]=1")
    assert ahauto.decide(5, "V[n+1]=delta[n]", define={"V": "delta[n-1]"})
    assert ahauto.decide(5, "V[n-1]=delta[n]", define={"V": "delta[n+1]"}).counterexample == 0


def test_eventually():
    assert command("decide", 5, "n>=5 | W[n]=0", "--eventually")[:2] == (0, "TRUE from n = 5\n")
    assert command("decide", 5, "W[k]=0", "--eventually")[:2] == (1, "FALSE\n")
    assert str(ahauto.decide(7, "k^2 > 10^20*k", eventually=True)) == f"TRUE from k = {10**20 + 1}"


@pytest.mark.parametrize("p", [3, 5])
def test_verdicts_agree_with_walnut(p):
    pairs = {
        "W[2n]=0 | rho[2n]!=0 | eta[n]=0": "An W[2*n]=@0 | rho[2*n]!=@0 | eta[n]=@0",
        "n>40 => W[n]*W[n+1]=0": "An n>40 => (support[n]=@0 | support[n+1]=@0)",
        "n%4=2 & n>33 => W[n]=rho[n]": "An ((Ej n=4*j+2) & n>33) => W[n]=rho[n]",
        "eta[n]!=0 => n%(p-1)=0": f"An eta[n]!=@0 => (Ej n={p - 1}*j)",
        "n>99 => (delta[n]=0 <=> delta[p*n]=0)": f"An n>99 => (delta[n]=@0 <=> delta[{p}*n]=@0)",
        "rho[p*n]=rho[n]": f"An rho[{p}*n]=rho[n]",
    }
    script = "".join(
        f'eval t{i} "~({formula.removeprefix("An ")})";' for i, formula in enumerate(pairs.values())
    )
    proofs, verdicts = ahauto.prove_script(p, written("s", script), solutions=1), set()
    for statement, (_, proof) in zip(pairs, proofs, strict=True):
        decision, failures = ahauto.decide(p, statement), proof.solutions
        assert failures == (() if decision else ((decision.counterexample,),)), statement
        verdicts.add(decision.verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize("p", [3, 5, 13, 37])
def test_the_bundled_identities(p):
    results = {theorem.name: (theorem, decision) for theorem, decision in ahauto.decide_theorems(p)}
    assert all(theorem.expected == decision.verdict for theorem, decision in results.values())
    assert {"digital_formula", "self_similar", "third_block", "multiples_vanish"} <= set(results)
    assert ("even_indices" in results) == (p > 3)


def test_the_command_runs_the_bundled_identities():
    status, out, _ = command("decide", 5)
    assert status == 0
    assert "FALSE at n = 8    W_(5n+1) = W_(n+1) for all n  (false, as expected)\n" in out
    assert "give a statement" in refusal("decide", written("T.txt", THUE_MORSE))


def test_a_prime_past_a_limit():
    status, out, _ = command("decide", "3,2003,5", GUARDED)
    assert status == 2
    assert [line[:22] for line in out.splitlines()] == [
        "p = 3: TRUE", "p = 2003: not decided:", "p = 5: TRUE",
    ]  # fmt: skip
    assert command("decide", "2003, 3", SELF_SIMILAR).status == 1
    assert "no odd prime" in refusal("decide", "24..28", GUARDED)
    assert "not 15" in refusal("decide", "3,15", GUARDED)
    assert "column 3" in refusal("decide", "3..7", "W[")


def test_json():
    row = json.loads(command("decide", 7, SELF_SIMILAR, "--json").out)
    assert (row["p"], row["verdict"], row["counterexample"], row["moduli"]) == (7, False, 12, [7])
    rows = json.loads(command("decide", "3,5", SELF_SIMILAR, "--json").out)
    assert [row["counterexample"] for row in rows] == [4, 8]


@pytest.mark.parametrize("guard", ["n%2=0 & n%4=1", "n<0", "W[n]!=0 & support[n]=0"])
def test_an_empty_guard_is_pointed_out(guard):
    with pytest.warns(ahauto.AhautoWarning, match="never satisfied"):
        assert ahauto.decide(5, f"{guard} => W[n]=1")


@pytest.mark.parametrize("wrong", [0, 1_000])
def test_a_wrong_counterexample_is_an_internal_error(monkeypatch, wrong):
    monkeypatch.setattr(Solutions, "indices_from", lambda *_: iter([wrong]))
    assert "internal error" in refusal("decide", 7, GUARDED)


def test_files_bring_their_own_modulus_or_none():
    assert ahauto.decide(written("T.txt", THUE_MORSE), "T[2n+1] = 1+T[n] & W[2n] = T[n]")
    signs = written("S.json", dfao_document([[0, 1], [1, 0]], [1, -1]))
    assert ahauto.decide(
        signs, "S[2n]=S[n] & S[2n+1]!=S[n] & (S[n]=-1 <=> T[n]=1)", define={"T": "T.txt"}
    )
    assert "as they are" in command("decide", signs, "S[n]!=2").err
    assert "--modulus" in refusal("decide", signs, "S[2n+1] = -S[n]")
    assert ahauto.decide(signs, "S[2n+1] = -S[n]", modulus=3)
    assert ahauto.decide(signs, "S[n]!=2", modulus=3).counterexample == 1
    ones = ahauto.LinearRepresentation(5, [1, 0], [[[1, 0], [0, 1]], [[1, 1], [0, 1]]], [0, 1])
    assert ahauto.decide(ones, "W[2n+1] = W[n] + 6")
    assert ahauto.decide(ones, "W[n] = T[n]", define={"T": "T.txt"}).counterexample == 3
    with pytest.raises(ahauto.InputError, match="W is modulo 5, T is modulo 2"):
        ahauto.decide(ones, "W[n] + T[n] = 0", define={"T": "T.txt"})


@pytest.mark.parametrize(
    ("statement", "answer"),
    [
        ("n>40 => W[10^9*n]=0", "10,000 carries"),
        ("W^1000000 = W^4", "TRUE"),
        ("n%10^12=0 => W[n]=0", "at most 50,000"),
        ("(" * 5_000, "nested at most 100 deep"),
    ],
    ids=["coefficient", "exponent", "period", "brackets"],
)
def test_extremes_under_a_cap_of_2_gb(statement, answer):
    capped = ["bash", "-c", 'ulimit -v 2000000; exec "$@"', "-", *AHAUTO, "decide", "7", statement]
    finished = subprocess.run(capped, capture_output=True, text=True)
    assert finished.returncode == (0 if answer == "TRUE" else 2)
    assert answer in finished.stdout + finished.stderr


def test_one_prime_that_is_not_decided_leaves_the_others():
    status, out, _ = command("decide", "3,5,7", "n>40 => W[n]/3 = W[n]/3")
    assert out.splitlines()[0].startswith("p = 3: not decided: column 13: division by")
    assert (status, out.splitlines()[1:]) == (2, ["p = 5: TRUE", "p = 7: TRUE"])


@pytest.mark.parametrize("constant", ["10^30%10^40", "10^30", "-2^63-1"])
def test_an_output_is_no_enormous_constant(constant):
    signs = ahauto.DFAO([[0, 1], [1, 0]], [1, -1])
    assert ahauto.decide(signs, f"W[n] != {constant}")
    assert ahauto.decide(signs, f"W[n] = {constant}").counterexample == 0


def test_the_linear_part_is_walked_before_a_table_is_built():
    w, small = defined(5), ahauto.Limits(max_states=1_000)
    least = next(n for n in range(1_001, 9_000) if w[n] and sum(w[: n + 1]) % 5 == 0)
    statement = "n>1000 & sum(j=0..n,W[j])=0 => W[n]=0"
    assert ahauto.decide(5, statement, limits=small).counterexample == least


def test_the_solutions_of_a_large_guard_are_walked():
    least = next(n for n in range(0, 10**7, 49_999) if evaluator.evaluate(7, n))
    small = ahauto.Limits(max_memory=2**27)
    assert ahauto.decide(7, "n%49999=0 => W[n]=0", limits=small).counterexample == least


def test_a_table_is_searched_in_its_own_order():
    rng, size = random.Random(5), 3_000
    rows = [[rng.randrange(2, size), rng.randrange(2, size)] for _ in range(size)]
    rows[1], outputs = [1, 1], [int(state != 1) for state in range(size)]
    rows[run_word(rows, range(size), [1, 0, 1, 1, 0, 0, 1, 0, 1])][1] = 1
    table = ahauto.DFAO(rows, outputs, "lsd")
    least = next(k for k in range(10**6) if not run_word(rows, outputs, digits_of(k, 2, "lsd")))
    small = ahauto.Limits(max_states=2 * size)
    assert least > 32
    assert ahauto.decide(table, "W[n]!=0", limits=small).counterexample == least


def test_a_wrong_true_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(Solutions, "indices_from", lambda *_: iter([]))
    monkeypatch.setattr(Solutions, "end", lambda _: 0)
    signs = written("S.json", dfao_document([[0, 1], [1, 0]], [1, -1]))
    for source, statement in ((7, "n<99 | W[n]=0"), (signs, "n<99 | W[n]=1")):
        assert "internal error" in refusal("decide", source, statement)
        assert "internal error" in refusal("decide", source, statement, "--eventually")


def test_every_operation_on_the_zero_sequence():
    zero = ahauto.algebraic(2, "y")
    assert zero.dimension == 0
    assert ahauto.values(zero, [1, 10**6, 10**7]).tolist() == [0, 0, 0]
    assert ahauto.decide(3, "sum(j=0..3^9*n, 0*W[j]) = 0")
    texts = ["W", "W+W", "W*W", "W^9", "W[3n-1]", "W[5]", "sum(j=0..n, W[j]*W[n-j])", "support"]
    for text in texts:
        options = {"sequence": text}
        assert not ahauto.values(zero, [1, 5, 10**6, 10**30], **options).any()
        assert ahauto.compile(zero, "lsd", **options).outputs.tolist() == [0]
        assert ahauto.representation(zero, **options).dimension == 0
        assert ahauto.count(zero, 10**9, value=0, **options) == 10**9
        assert ahauto.next_indices(zero, 0, **options) == []
        assert ahauto.next_indices(zero, 0, value=1, **options) == []
        assert ahauto.info(zero, **options).least_index == {0: 0}
        assert ahauto.decide(zero, f"{text} = 0", eventually=True).bound == 0
    for each in ("json", "walnut", "dot", "latex", "linear", "relations"):
        assert ahauto.export(zero, "out", format=each).paths[0].stat().st_size
