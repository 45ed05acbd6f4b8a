"""A program written against release 1.1.0: every name, keyword and flag that its manual added.

It must run unchanged on every later release. Run it in an empty folder.
"""

import dataclasses
import io
import json
import subprocess
import sys
from fractions import Fraction
from math import comb
from pathlib import Path

import flint

import ahauto

W7 = [0, 5, 0, 1, 0, 4, 4, 0, 0, 2, 0, 2, 6, 1, 0, 1]
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(40)]
LIMITS = ahauto.Limits(10**6, 2**30)
SCRIPT = 'reg power msd_2 "0*10*";\ndef odd "C[n]=@1";\neval all "An $odd(n) <=> $power(n+1)";\n'


def run(*arguments, status=0):
    finished = subprocess.run([sys.executable, "-m", "ahauto", *arguments], capture_output=True)
    assert finished.returncode == status, (arguments, finished.stderr)
    return finished.stdout.decode().replace("\r", "")


def derived_sequences():
    options = {"sequence": "V[n+1]", "define": {"V": "2*W[n]"}, "modulus": 7}
    expected = [2 * each % 7 for each in W7[1:]]
    assert ahauto.value(7, 0, **options) == expected[0]
    assert ahauto.values(7, range(15), **options).tolist() == expected
    assert ahauto.compile(7, **options)[0:15].tolist() == expected
    assert ahauto.representation(7, "lsd", **options).value(2) == expected[2]
    assert ahauto.count(7, 15, value=-4, **options) == expected.count(3)
    assert ahauto.next_indices(7, 1, 2, **options) == [2, 4]
    assert ahauto.info(3, sequence="W[2n]", define={}, modulus=3).minimal_dimension
    signs = ahauto.DFAO([[0, 1], [1, 0]], [1, -1])
    assert ahauto.values(
        signs, [0, 1], sequence="W+S", define={"S": signs}, modulus=5
    ).tolist() == [2, 3]
    ones = ahauto.LinearRepresentation(
        3, [1, 0], [flint.nmod_mat([[1, x], [0, 1]], 3) for x in (0, 1)], [0.0, 1.0]
    )
    assert (ones.read([1, 1]), ones.transposed().order, ahauto.value(ones, 7)) == (2, "lsd", 0)
    for text in ("1e2", "1,000-900", "10^{2}", "10²", "2×50", "2·50", "101−1", "1_00", "201%101"):
        assert ahauto.parse_index(text) == 100


def decisions():
    found = ahauto.decide(
        source=7, statement="W[p*k+1] = V[k]", define={"V": "W[n+1]"}, limits=LIMITS
    )
    fields = ["statement", "verdict", "counterexample", "bound", "terms", "moduli", "variable"]
    assert [each.name for each in dataclasses.fields(found)][:7] == fields
    assert (bool(found), found.counterexample, found.moduli, found.variable) == (
        False,
        12,
        (7,),
        "k",
    )
    assert (str(found), dict(found.terms)) == ("FALSE at k = 12", {"W[85]": 0, "V[12]": 1})
    assert ahauto.decide(5, "n>=5 | W[n]=0", eventually=True, modulus=5).bound == 5
    for statement in (
        "W[n] = sum(j=0..n, eta[j]*rho[n-j])",
        "sum(j=0..p-1, W[p*n+j]) = sum(j=1..p, W_{pn+j-1})",
        "n ≡ 1 mod 6 ∧ ¬(n = 1 (mod 2)) ⇔ 3<=n<2",
        "n mod 2 == 0 and not n%4=0 ⇒ W(n)/2 ≠ @1 || ρ ≠ δ^7 + η*(-1)^n or 1≤2",
        "(W=0) + support = 1 & 2^(n+1)%2 = 0 & n(n+1)/2 ≥ n",
    ):
        assert ahauto.decide(5, statement), statement
    results = {
        theorem.name: (theorem, each)
        for theorem, each in ahauto.decide_theorems(p=3, limits=LIMITS)
    }
    assert all(theorem.expected == each.verdict for theorem, each in results.values())
    assert results["self_similar"][0].identity
    assert results["digital_formula"][0].definitions == {}


def equations_and_files():
    form = ahauto.algebraic(
        p=3, equation="x*y^2 - y + 1", initial=[1, Fraction(1)], order="lsd", limits=LIMITS
    )
    assert [form.value(n) for n in range(40)] == [each % 3 for each in CATALAN]
    assert ahauto.compile(3, route="algebraic") == ahauto.compile(3)
    for name in ("latex", "relations"):
        assert ahauto.export(3, "out", format=name, sequence="eta").paths[0].stat().st_size
    stream = io.BytesIO()
    assert ahauto.export(form, stream, sequence="W[2n]", define={}, modulus=3).stages["states"]
    assert json.loads(stream.getvalue())["base"] == 3
    assert ahauto.draw(3, "w.tex", width="12cm", standalone=True, sequence="W[n+1]").view
    assert ahauto.draw(3, "w.pdf", width="5in", define={"V": "rho"}, sequence="V").path.exists()


def walnut():
    ahauto.export(ahauto.algebraic(2, "y = 1 + x*y^2"), "C.txt")
    Path("odd.txt").write_text(SCRIPT)
    proofs = dict(
        ahauto.prove_script(source="C.txt", script="odd.txt", order="msd", solutions=3, timeout=60)
    )
    assert (proofs["all"].verdict, proofs["odd"].solutions) == (True, ((0,), (1,), (3,)))
    assert proofs["odd"].automaton[0:40].tolist() == [each % 2 for each in CATALAN]
    assert ahauto.prove(3, "An V[n]=W[n+1]", define={"V": "W[n+1]"}, modulus=3)
    assert ahauto.workspace("C.txt", "home", define={"V": "C[2n]"}, modulus=2)


def commands():
    common = ("--define", "V=W[n+1]", "--modulus", "7", "--max-states", "10^6")
    assert run("value", "p=7", "0,2", "--sequence", "V", *common) == "5\n1\n"
    assert run("decide", "7", "V[n] = W[n]", *common, status=1) == "FALSE at n = 0\n"
    assert run("decide", "2..5", "n>=5 | W[n]=0", "--eventually").startswith(
        "p = 3: TRUE from n = 5\n"
    )
    rows = json.loads(run("decide", "3,5", "W[p*n+1] = W[n+1]", "--json", status=1))
    assert [(row["p"], row["counterexample"]) for row in rows] == [(3, 4), (5, 8)]
    assert "TRUE" in run("decide", "3")
    run("algebraic", "5", "(1-4x)y^2 = 1", status=2)
    run("algebraic", "5", "(1-4x)y^2 = 1", "--initial", "1,2", "--order", "lsd", "--format", "json")
    assert Path("exports/y5_6e658f38_lsd.json").exists()
    run("export", "13", "--sequence", "W[p*n+1]", "--order", "lsd", "--format", "walnut")
    assert Path("exports/W13_derived_c4acbd4d_lsd.txt").exists()
    run("export", "3", "--route", "algebraic", "-o", "table.tex")
    Path("k.csv").write_text("k,note\n1,one\n3,three\n")
    assert run("value", "7", "--from", "k.csv") == "5\n1\n"
    run("draw", "5", "--width", "12cm", "--standalone", "-o", "w.tex")
    assert run("prove", "C.txt", "--script", "odd.txt", "-o", "odd.json").endswith("all: TRUE\n")
    assert run("coeff", "2", "4") == "0\n"


for part in (derived_sequences, decisions, equations_and_files, walnut, commands):
    part()
print("every name works")
