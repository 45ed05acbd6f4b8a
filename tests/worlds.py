"""Random sequences, and random expressions in them with the functions that they should mean."""

import operator
import random
from functools import cache

from helpers import digits_of, run_word

import ahauto

LIMITS = ahauto.Limits(max_states=30_000)
RELATIONS = {
    "=": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
CONNECTIVES = {"&": operator.and_, "|": operator.or_, "=>": operator.le, "<=>": operator.eq}


class World:
    """Draws pairs of a text in the variable {v} and the function that it should mean."""

    def __init__(self, seed, moduli=(2, 2, 3, 3, 5, 7), bases=(2, 2, 3, 4, 5)):
        self.random = random.Random(seed)
        self.base, self.modulus = self.pick(*bases), self.pick(*moduli)
        self.p = next((d for d in (2, 3, 5) if self.modulus % d == 0), self.modulus)
        self.sequences = {"W": self.matrices(), "S": self.matrices(), "T": self.automaton()}
        self.define = {name: self.sequences[name][0] for name in "ST"}
        self.settings = {"define": self.define, "modulus": self.modulus, "limits": LIMITS}
        self.source = self.sequences["W"][0]

    def pick(self, *options):
        return self.random.choice(options)

    def residue(self):
        """Modulo a higher power, half of them are multiples of p, often by a high power of it."""
        m = self.modulus
        if m > self.p and self.pick(True, False):
            return (
                self.pick(self.p, m // self.p, self.p ** self.random.randint(1, 30))
                * self.pick(1, -1, 7)
                % m
            )
        return self.pick(0, self.random.randrange(m), m - 1)

    def matrices(self):
        size, m, base = self.pick(1, 2, 2, 3), self.modulus, self.base

        def row():
            return [self.residue() for _ in range(size)]

        left, right = [1] + [0] * (size - 1), row()
        stack = [[row() for _ in range(size)] for _ in range(base)]
        stack[0][0] = left

        def value(k):
            vector = left
            for digit in digits_of(k, base, "msd"):
                columns = zip(*stack[digit], strict=True)
                vector = [sum(map(operator.mul, vector, column)) % m for column in columns]
            return sum(map(operator.mul, vector, right)) % m

        if len({value(k) for k in range(base**2, 3 * base**2)}) == 1:
            return self.matrices()
        form = ahauto.LinearRepresentation(m, left, stack, right)
        return form.in_order(self.pick("msd", "lsd")), cache(value)

    def automaton(self):
        rows = [[self.random.randrange(3) for _ in range(self.base)] for _ in range(3)]
        rows[0][0], outputs = 0, [self.pick(0, 0, 1, -1, 2) for _ in range(3)]
        reached = {run_word(rows, outputs, digits_of(k, self.base, "msd")) for k in range(9, 40)}
        if len({each % self.modulus for each in reached}) == 1:
            return self.automaton()
        dfao = ahauto.compile(ahauto.DFAO(rows, outputs, "msd"), self.pick("msd", "lsd"))
        return dfao, lambda k: run_word(rows, outputs, digits_of(k, self.base, "msd"))

    def term(self):
        name, a = (
            self.pick("W", "W", "S", "T"),
            self.pick(0, 1, 1, 1, 2, 3, self.base, self.base**2),
        )
        b, value = self.pick(0, 0, 1, -1, 2, -5, 17), self.sequences[name][1]
        return f"{name}[{a}*{{v}}+{b}]", lambda n: value(a * n + b) if a * n + b >= 0 else 0

    def number(self, depth, kinds="+-**^/sscr%"):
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
        if kind == "%":
            (term, h), d = self.term(), self.divisor()
            return f"((({one})*{term}+{term})%{d})", lambda n: (f(n) + 1) * h(n) % d
        if kind == "/":
            return f"({one})/11", lambda n: f(n) * pow(11, -1, m)
        if kind == "s":
            j, low, shift = f"j{depth}", self.pick(0, 0, 1), self.pick(0, 0, -1)
            body = f"({one.replace('{v}', j)})*({other.replace('{v}', f'({{v}}-{j})')})"
            total = cache(lambda n: sum(f(j) * g(n - j) for j in range(low, n + shift + 1)) % m)
            return f"sum({j}={low}..{{v}}+{shift}, {body})", total
        function = {"+": operator.add, "-": operator.sub, "*": operator.mul}[kind]
        return f"({one}){kind}({other})", lambda n: function(f(n), g(n))

    def divisor(self):
        return self.pick(self.p, self.modulus, max(self.p, self.modulus // self.p))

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
            holds, d = RELATIONS[relation], self.divisor()
            if self.pick(True, False) and "%" not in other:
                text = self.pick(
                    f"{one}{relation}{other} (mod {d})", f"{one}%{d}{relation}({one}*0+{other})%{d}"
                )
                return text, lambda n: holds((f(n) - g(n)) % d, 0)
            return f"{one}{relation}{other}", lambda n: holds((f(n) - g(n)) % self.modulus, 0)
        (one, f), (other, g) = self.condition(depth - 1), self.condition(depth - 1)
        if kind == "~":
            return f"~({one})", lambda n: not f(n)
        return f"({one}){kind}({other})", lambda n: CONNECTIVES[kind](bool(f(n)), bool(g(n)))

    def identity(self):
        """The two sides of an equation that holds whatever the sequences are."""
        a, b, c = (f"({self.number(self.pick(0, 0, 1), '+-*')[0]})" for _ in "abc")
        s, t = self.term()[0], self.term()[0]
        at_j, at_rest = "j", "({v}-j)"

        def convolution(one, other):
            return f"sum(j=0..{{v}}, {one.replace('{v}', at_j)}*{other.replace('{v}', at_rest)})"

        return self.pick(
            (convolution(s, t), convolution(t, s)),
            (f"({s}+{b})*({s}-{b})", f"{s}^2-{b}^2"),
            (f"({s}+{b})*{c}", f"{c}*{s}+{b}*{c}"),
            (f"({s}+{a})^3", f"{s}^3+3*{s}*{a}*({s}+{a})+{a}^3"),
            (f"{convolution(s, '1')}-{s}", f"sum(j=0..{{v}}-1, {s.replace('{v}', 'j')})"),
            (f"{s}^8", f"({s}^2)^3*{s}*{s}"),
            (f"({s}=0)+({s}!=0)*{t}", f"1+({s}!=0)*({t}-1)"),
        )

    def varied(self, draw, count):
        """A drawn sequence that is not constant on its first terms."""
        while True:
            text, function = draw()
            if len({function(n) % self.modulus for n in range(count)}) > 1:
                return text, function

    def within_limits(self, draw, build):
        """The first drawn expression that is not too large, and what was built from it."""
        for _ in range(5):
            text, function = draw()
            try:
                return text.format(v="n"), function, build(text.format(v="n"))
            except ahauto.LimitError:
                continue
        raise AssertionError("every expression was refused")
