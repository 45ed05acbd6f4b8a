"""Oracles that are too simple to be wrong, and ways to run the command."""

import contextlib
import io
import json
import re
import sys
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

import ahauto
from ahauto import cli, reference
from ahauto.automata.table import Table

ROOT = Path(__file__).parent.parent
AHAUTO = [sys.executable, "-m", "ahauto"]
PRIMES = (3, 5, 7, 11, 13)
ORDERS = ("msd", "lsd")
THUE_MORSE = "msd_2\n\n0 0\n0 -> 0\n1 -> 1\n\n1 1\n0 -> 1\n1 -> 0\n"

compiled = cache(lambda p, order="msd": ahauto.compile(p, order, route="fast"))
defined = cache(lambda p, count=10_000: reference.w_terms(p, count))


class Result(NamedTuple):
    status: int
    out: str
    err: str


def command(*arguments):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = cli.run([str(each) for each in arguments])
    out.flush()
    return Result(status, out.buffer.getvalue().decode(), err.getvalue())


def refusal(*arguments):
    """The one line with which a command is refused."""
    status, out, err = command(*arguments)
    assert (status, out) == (2, ""), err
    assert err.startswith("ahauto: ")
    assert err.count("\n") == 1, err
    return err


def written(name, content):
    if isinstance(content, dict):
        content = json.dumps(content)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def dfao_document(transitions, outputs, order="msd", **more):
    header = {"format": "ahauto-dfao", "version": 1, "base": len(transitions[0]), "order": order}
    rows = np.asarray(transitions).tolist()
    body = {"initial": 0, "outputs": np.asarray(outputs).tolist(), "transitions": rows}
    return header | body | more


def digits_of(k, base, order):
    digits = []
    while k:
        k, digit = divmod(k, base)
        digits.append(digit)
    return digits if order == "lsd" else digits[::-1]


def run_word(transitions, outputs, word, state=0):
    for digit in word:
        state = transitions[state][digit]
    return int(outputs[state])


def term(machine, k):
    return run_word(machine.transitions, machine.outputs, digits_of(k, machine.base, machine.order))


def run_as_recurrence(lines, modulus, count):
    values, rules = {}, []
    for line in lines:
        left, right = line.split(" = ")
        if "n" not in left:
            values[int(left.partition("[")[2][:-1])] = int(right)
            continue
        pattern = r"(?:(\d+)\*)?[A-Za-z]+\[(?:(\d+)\*)?n(?:\+(\d+))?\]"
        numbers = [(int(c or 1), int(a or 1), int(b or 0)) for c, a, b in re.findall(pattern, line)]
        rules.append((numbers[0][1:], numbers[1:]))
    for k in range(count):
        if k not in values:
            ((n, terms),) = [(k // a, terms) for (a, b), terms in rules if k % a == b]
            values[k] = sum(c * values[a * n + b] for c, a, b in terms) % modulus
    return [values[k] for k in range(count)], len(rules)


def words(base, longest):
    return [word for length in range(longest + 1) for word in product(range(base), repeat=length)]


@st.composite
def tables(draw, max_states=7):
    """Any table: unreachable and equivalent states are likely."""
    states, base = draw(st.integers(1, max_states)), draw(st.integers(2, 3))
    rows = st.lists(st.integers(0, states - 1), min_size=base, max_size=base)
    transitions = draw(st.lists(rows, min_size=states, max_size=states))
    outputs = draw(st.lists(st.sampled_from([0, 0, 1, 2, -1]), min_size=states, max_size=states))
    return Table(np.array(transitions, np.int32), np.array(outputs), draw(st.sampled_from(ORDERS)))


@st.composite
def sequence_tables(draw):
    """A table that zero padding does not change."""
    transitions, outputs, order = table = draw(tables())
    if order == "msd":
        transitions[0, 0] = 0
    else:
        for state in np.flatnonzero(outputs[transitions[:, 0]] != outputs):
            transitions[state, 0] = state
    return table
