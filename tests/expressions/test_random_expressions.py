"""Random expressions over random sequences, against a direct evaluation on Python's integers."""

import operator
import os
import random
import warnings
from functools import cache
from itertools import takewhile

import numpy as np
import pytest
from helpers import digits_of, run_word, term

import ahauto
from ahauto.expressions.building import Builder
from ahauto.expressions.solutions import Solutions
from ahauto.sources import open_names

CHECKED = 150
LIMITS = ahauto.Limits(max_states=30_000)
SEEDS = range(int(os.environ.get("AHAUTO_SEEDS", 60)))
RELATIONS = {
    "=": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
CONNECTIVES = {"&": operator.and_, "|": operator.or_, "=>": operator.le, "<=>": operator.eq}


class World:
    """Draws pairs of a text in the variable {v} and the function that it should mean."""

    def __init__(self, seed, moduli=(2, 2, 3, 3, 5, 7)):
        self.random = random.Random(seed)
        self.base, self.modulus = self.pick(2, 2, 3, 4, 5), self.pick(*moduli)
        self.sequences = {"W": self.matrices(), "S": self.matrices(), "T": self.automaton()}
        self.define = {name: self.sequences[name][0] for name in "ST"}
        self.settings = {"define": self.define, "modulus": self.modulus, "limits": LIMITS}
        self.source = self.sequences["W"][0]

    def pick(self, *options):
        return self.random.choice(options)

    def matrices(self):
        size, m, base = self.pick(1, 2, 2, 3), self.modulus, self.base

        def row():
            return [self.pick(0, self.random.randrange(m), m - 1) for _ in range(size)]

        left, right = [1] + [0] * (size - 1), row()
        stack = [[row() for _ in range(size)] for _ in range(base)]
        stack[0][0] = left

        def value(k):
            vector = left
            for digit in digits_of(k, base, "msd"):
                columns = zip(*stack[digit], strict=True)
                vector = [sum(map(operator.mul, vector, column)) % m for column in columns]
            return sum(map(operator.mul, vector, right)) % m

        form = ahauto.LinearRepresentation(m, left, stack, right)
        return form.in_order(self.pick("msd", "lsd")), cache(value)

    def automaton(self):
        rows = [[self.random.randrange(3) for _ in range(self.base)] for _ in range(3)]
        rows[0][0], outputs = 0, [self.pick(0, 0, 1, -1, 2) for _ in range(3)]
        dfao = ahauto.compile(ahauto.DFAO(rows, outputs, "msd"), self.pick("msd", "lsd"))
        return dfao, lambda k: run_word(rows, outputs, digits_of(k, self.base, "msd"))

    def term(self):
        name, a = (
            self.pick("W", "W", "S", "T"),
            self.pick(0, 1, 1, 1, 2, 3, self.base, self.base**2),
        )
        b, value = self.pick(0, 0, 1, -1, 2, -5, 17), self.sequences[name][1]
        return f"{name}[{a}*{{v}}+{b}]", lambda n: value(a * n + b) if a * n + b >= 0 else 0

    def number(self, depth, kinds="+-**^/sscr"):
        kind, c, m = (
            self.pick(*(kinds if depth else "ttttnkg")),
            self.pick(-1, 0, 2, 3),
            self.modulus,
        )
        if kind in "tnkg":
            return {
                "t": self.term(),
                "n": ("{v}", lambda n: n),
                "k": (f"({c})", lambda n: c),
                "g": (f"({c})^{{v}}", lambda n: pow(c, n, m)),
            }[kind]
        if kind in "cr":
            text, f = self.condition(depth - 1) if kind == "c" else self.remainder(1)
            return f"({text})", lambda n: int(f(n))
        (one, f), (other, g) = (self.number(depth - 1, kinds) for _ in "12")
        if kind == "^":
            e = self.pick(0, 2, 3) if m > 100 else self.pick(0, 2, 3, 11)
            return f"({one})^{e}", lambda n: pow(f(n), e, m)
        if kind == "/":
            return f"({one})/11", lambda n: f(n) * pow(11, -1, m)
        if kind == "s":
            j, low, shift = f"j{depth}", self.pick(0, 0, 1), self.pick(0, 0, -1)
            body = f"({one.replace('{v}', j)})*({other.replace('{v}', f'({{v}}-{j})')})"
            total = cache(lambda n: sum(f(j) * g(n - j) for j in range(low, n + shift + 1)) % m)
            return f"sum({j}={low}..{{v}}+{shift}, {body})", total
        function = {"+": operator.add, "-": operator.sub, "*": operator.mul}[kind]
        return f"({one}){kind}({other})", lambda n: function(f(n), g(n))

    def remainder(self, depth):
        (text, f), m, c = self.integer(depth), self.pick(1, 2, 3, 4, 6), self.pick(2, 3)
        if self.random.random() < 0.2:
            return f"({c}^{{v}}+{text})%{m}", lambda n: (pow(c, n, m) + f(n)) % m
        return f"({text})%{m}", lambda n: f(n) % m

    def integer(self, depth):
        kind, c = self.pick(*("+-*%" if depth else "nnnkkst")), self.pick(0, 1, 2, 7, 40, -3)
        if kind in "nkst":
            return {
                "n": ("{v}", lambda n: n),
                "k": (f"({c})", lambda n: c),
                "s": ("(-1)^{v}", lambda n: 1 - n % 2 * 2),
                "t": ("({v}*({v}+1)/2)", lambda n: n * (n + 1) // 2),
            }[kind]
        if kind == "%":
            text, f = self.remainder(depth - 1)
            return f"({text})", f
        (one, f), (other, g) = self.integer(depth - 1), self.integer(depth - 1)
        function = {"+": operator.add, "-": operator.sub, "*": operator.mul}[kind]
        return f"({one}{kind}{other})", lambda n: function(f(n), g(n))

    def condition(self, depth):
        kind = self.pick(*CONNECTIVES, "~", "terms") if depth else self.pick("terms", "integers")
        if kind == "integers":
            (one, f), (other, g) = self.integer(self.pick(0, 1, 2)), self.integer(self.pick(0, 1))
            relation = self.pick(*RELATIONS)
            return f"{one}{relation}{other}", lambda n: RELATIONS[relation](f(n), g(n))
        if kind == "terms":
            (one, f), (other, g), relation = self.term(), self.number(depth), self.pick("=", "!=")
            holds = RELATIONS[relation]
            return f"{one}{relation}{other}", lambda n: holds((f(n) - g(n)) % self.modulus, 0)
        (one, f), (other, g) = self.condition(depth - 1), self.condition(depth - 1)
        if kind == "~":
            return f"~({one})", lambda n: not f(n)
        return f"({one}){kind}({other})", lambda n: CONNECTIVES[kind](bool(f(n)), bool(g(n)))

    def within_limits(self, draw, build):
        """The first drawn expression that is not too large, and what was built from it."""
        for _ in range(5):
            text, function = draw()
            try:
                return text.format(v="n"), function, build(text.format(v="n"))
            except ahauto.LimitError:
                continue
        raise AssertionError("every expression was refused")


@pytest.mark.parametrize("seed", SEEDS)
def test_terms(seed):
    world = World(seed)
    order = world.pick("msd", "lsd")

    def build(text):
        return ahauto.compile(world.source, order, sequence=text, **world.settings)

    text, function, dfao = world.within_limits(lambda: world.number(2), build)
    expected = [function(n) % world.modulus for n in range(CHECKED)]
    assert [term(dfao, n) for n in range(CHECKED)] == expected, text
    found = ahauto.values(world.source, range(CHECKED), sequence=text, **world.settings)
    assert found.tolist() == expected, text
    assert ahauto.DFAO(dfao.transitions, dfao.outputs, order) == dfao, "it is not canonical"
    start, value = world.random.randrange(40), world.random.randrange(world.modulus)
    wanted = [n for n in range(start, CHECKED) if expected[n] == value]
    settings = {"sequence": text, "value": value, **world.settings}
    assert ahauto.next_indices(world.source, start, len(wanted), **settings) == wanted, text
    if "sum" not in text:
        far = [world.random.randrange(10**25) for _ in range(10)]
        assert [term(dfao, n) for n in far] == [function(n) % world.modulus for n in far], text


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_sums_of_products_are_exact_for_every_modulus(seed):
    world = World(seed, (65_537, 2**31 - 1, 2**31 + 11, 2**61 - 1, 2**63 - 25))

    def draw():
        while (
            "^{v}" in (drawn := world.number(2, "+-**^/ss"))[0]
            or "^j" in drawn[0]
            or "^(" in drawn[0]
        ):
            pass  # the order of a ratio in such a field is past every limit
        return drawn

    def build(text):
        return ahauto.representation(world.source, sequence=text, **world.settings)

    text, function, form = world.within_limits(draw, build)
    expected = [function(n) % world.modulus for n in range(40)]
    assert [form.value(n) for n in range(40)] == expected, text
    found = ahauto.values(world.source, np.arange(40), sequence=text, **world.settings)
    assert found.tolist() == expected, text


@pytest.mark.parametrize("seed", SEEDS)
def test_verdicts_and_least_counterexamples(seed):
    world = World(1_000 + seed)
    names = open_names(world.source, LIMITS, world.modulus, world.define)

    def build(text):
        return Solutions(names.statement(f"~({text})").condition, Builder(world.base, LIMITS))

    text, holds, failures = world.within_limits(lambda: world.condition(world.pick(1, 2)), build)
    expected = [n for n in range(CHECKED) if not holds(n)]
    assert list(takewhile(CHECKED.__gt__, failures.indices_from(0))) == expected, text

    with warnings.catch_warnings(action="ignore"):  # a random guard may well be empty
        decision = ahauto.decide(world.source, text, **world.settings)
        eventual = ahauto.decide(world.source, text, eventually=True, **world.settings)
    if expected or decision:
        assert decision.counterexample == min(expected, default=None), text
    else:
        assert decision.counterexample >= CHECKED
        assert not holds(decision.counterexample), text
    if eventual and eventual.bound < CHECKED:
        assert eventual.bound == 1 + max(expected, default=-1), text
    if "sum" not in text:
        start = max(10**30, eventual.bound or 0)
        far = next(failures.indices_from(start), None)
        assert (far is None) == bool(eventual), text
        assert all(map(holds, range(start, min(far or start + 20, start + 20)))), text
        assert far is None or not holds(far), text
