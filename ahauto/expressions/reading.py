"""From text to nodes: whole expressions and statements, and the conditions in them."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from lark import Tree

from ahauto.common.arguments import brief
from ahauto.errors import InputError
from ahauto.expressions.affine import INDEX, Scope, affine, constant_form, constant_in
from ahauto.expressions.nodes import (
    All,
    Constant,
    Expression,
    HasSign,
    Node,
    NonZero,
    Not,
    Remainder,
    Sum,
    Unequal,
    implication,
    is_condition,
    negation,
)
from ahauto.expressions.numbers import TO_PROVE, NumberReader, Ring, summands
from ahauto.expressions.sums import summation
from ahauto.expressions.syntax import Mistake, Syntax, chain, column_of, kind, parse, parts
from ahauto.limits import Limits

_SIGNS = {
    **dict.fromkeys(("=", "==", "≡"), (0,)),
    **dict.fromkeys(("!=", "≠", "≢"), (-1, 1)),
    **dict.fromkeys(("<=", "≤"), (-1, 0)),
    **dict.fromkeys((">=", "≥"), (0, 1)),
    "<": (-1,),
    ">": (1,),
}
_EQUAL, _UNEQUAL = _SIGNS["="], _SIGNS["!="]
_CONDITIONS = {"equivalence", "implication", "junction", "negation", "comparison", "congruence"}


class Statement(NamedTuple):
    condition: Node
    variable: str
    guards: list[tuple[int, Node]]
    """The column and the left side of each implication."""
    terms: list[tuple[str, tuple[int, int] | None, Expression]]
    """The name and the step and offset of each term. A sum has only its column for a name."""
    moduli: set[int | None]
    """Those in which terms are compared."""


def read_expression(
    text: str, names: Mapping[str, Expression], base: int, limits: Limits
) -> Expression:
    """`names["W"]` gives its modulus to an expression with no term in it."""
    reader = _Reader(text, names, base, limits)
    return reader.expression(reader.syntax, reader.scope)


def read_statement(
    text: str, names: Mapping[str, Expression], base: int, limits: Limits
) -> Statement:
    reader = _Reader(text, names, base, limits)
    condition = reader.condition(reader.syntax, reader.scope)
    return Statement(condition, reader.variable, reader.guards, reader.terms, reader.moduli)


class _Reader(NumberReader):
    def __init__(
        self, text: str, names: Mapping[str, Expression], base: int, limits: Limits
    ) -> None:
        if not isinstance(text, str):
            raise InputError(f"an expression must be a string, not {brief(text)}")
        super().__init__(names, base, limits)
        bound = re.findall(r"\bsum\s*\(\s*([A-Za-z]\w*)", text)
        advice = (
            f"; the index is n, and the sequences are {', '.join(names)}. "
            "Quantifiers and further variables need `ahauto prove`"
        )
        self.syntax = parse(text, {"n", "k", "p", *bound} - {*names}, names, advice)
        self.variable = _index_variable(self.syntax)
        index = {INDEX: Fraction(1)}
        self.scope: Scope = {"n": index, "k": index, "p": constant_form(base)}
        self.guards: list[tuple[int, Node]] = []
        self.terms: list[tuple[str, tuple[int, int] | None, Expression]] = []
        self.moduli: set[int | None] = set()

    def expression(self, syntax: Syntax, scope: Scope) -> Expression:
        modulus = self._shared_modulus([syntax])
        if modulus is None and not self._is_plain(syntax, scope):
            raise self._no_field([syntax])
        return Expression(self.number(syntax, scope, Ring(modulus, bool(modulus))), modulus)

    def term(self, syntax: Syntax, scope: Scope, ring: Ring) -> Node:
        node, (name, *index) = super().term(syntax, scope, ring), parts(syntax)
        if scope is self.scope:
            form = affine(index[0], scope) if index else scope["n"]
            place = self.step_and_offset(form, name, "an index")
            self.terms.append((str(name), place, Expression(node, self.names[str(name)].modulus)))
        return node

    def other(self, syntax: Syntax, scope: Scope, ring: Ring) -> Node:
        if kind(syntax) != "summation":
            return self.condition(syntax, scope)
        node = summation(syntax, scope, ring, self)
        if scope is self.scope and ring.is_field:
            name = f"the sum at column {column_of(syntax)}"
            self.terms.append((name, None, Expression(node, ring.modulus)))
        return node

    def condition(self, syntax: Syntax, scope: Scope) -> Node:
        match kind(syntax), parts(syntax):
            case "group", [inner]:
                return self.condition(inner, scope)
            case "negation", [_, inner]:
                return negation(self.condition(inner, scope))
            case "junction", _:
                return self._junction(syntax, scope)
            case "implication" | "equivalence", [first, _, second]:
                one, other = self.condition(first, scope), self.condition(second, scope)
                if kind(syntax) == "equivalence":
                    return All((implication(one, other), implication(other, one)))
                if scope is self.scope:
                    self.guards.append((column_of(first), one))
                return implication(one, other)
            case "implication" | "equivalence", [_, op, _, second, *_]:
                readings = f"(A {op} B) {op} C or A {op} (B {op} C)"
                if kind(syntax) == "equivalence":
                    readings = f"(A {op} B) {op} C or (A {op} B) & (B {op} C)"
                raise Mistake(second, f"A {op} B {op} C has two readings, {readings}; add brackets")
            case "congruence", [first, relation, second, divisor]:
                return self._congruence(first, relation, second, divisor, scope)
            case "comparison", [first, *_]:
                links = pairwise([(first, first), *chain(syntax)])
                tests = [self._comparison(a, op, b, scope) for (_, a), (op, b) in links]
                return tests[0] if len(tests) == 1 else All(tuple(tests))
            case "term", _ if is_condition(node := self.expression(syntax, scope).node):
                return node
        raise Mistake(syntax, "expected a condition such as W[n]=0, found a number")

    def _junction(self, syntax: Syntax, scope: Scope) -> Node:
        operators = parts(syntax)[1::2]
        if mixed := [each for each in operators if kind(each) != kind(operators[0])]:
            raise Mistake(
                mixed[0],
                "& beside | has two readings, such as (A | B) & C or A | (B & C); add brackets",
            )
        operands = tuple(self.condition(each, scope) for each in parts(syntax)[::2])
        is_and = kind(operators[0]) == "AND"
        return All(operands) if is_and else Not(All(tuple(map(negation, operands))))

    def _comparison(self, first: Syntax, relation: Syntax, second: Syntax, scope: Scope) -> Node:
        has_terms, signs = self.has_terms(first) or self.has_terms(second), _SIGNS[str(relation)]
        if (split := _trailing_mod(second)) and not _trailing_mod(first):
            if not has_terms and relation not in ("≡", "≢") and signs in (_EQUAL, _UNEQUAL):
                raise Mistake(
                    relation,
                    "a = b mod m has two readings; write a = b (mod m) for a congruence, or "
                    "a = b % m for a remainder",
                )
            if signs in (_EQUAL, _UNEQUAL):
                return self._congruence(first, relation, *split, scope)
        if not has_terms:
            return HasSign(self._difference(first, second, scope, Ring(None)), signs)
        if signs not in (_EQUAL, _UNEQUAL):
            raise Mistake(relation, f"terms have no order, so {relation} is refused{TO_PROVE}")
        unequal = self._unequal(first, second, scope)
        return unequal if signs == _UNEQUAL else negation(unequal)

    def _congruence(
        self, first: Syntax, relation: Syntax, second: Syntax, divisor: Syntax, scope: Scope
    ) -> Node:
        modulus, signs = self.divisor(divisor, scope), _SIGNS[str(relation)]
        if signs not in (_EQUAL, _UNEQUAL):
            raise Mistake(relation, f"residues have no order, so {relation} is refused")
        if not (self.has_terms(first) or self.has_terms(second)):
            difference = self._difference(first, second, scope, Ring(modulus))
            return HasSign(Remainder(difference, modulus), signs)
        if (own := self._shared_modulus([first, second])) != modulus:
            remedy = f"these are modulo {own}" if own else f"--modulus {modulus} sets that"
            raise Mistake(divisor, f"terms are compared in their own field; {remedy}")
        unequal = self._unequal(first, second, scope)
        return unequal if signs == _UNEQUAL else negation(unequal)

    def _unequal(self, first: Syntax, second: Syntax, scope: Scope) -> Node:
        modulus = self._shared_modulus([first, second])
        self.moduli.add(modulus)
        if modulus is None:
            if not (self._is_plain(first, scope) and self._is_plain(second, scope)):
                raise self._no_field([first, second])
            return Unequal((self._as_it_is(first, scope), self._as_it_is(second, scope)))
        ring = Ring(modulus, True)
        for side, other in ((first, second), (second, first)):
            if (value := constant_in(affine(other, scope))) in (0, 1):
                node = self.number(side, scope, ring)
                if is_condition(node):  # so that support[n]=0 stays linear
                    return negation(node) if value else node
                less_one = Sum((1, -1), (node, Constant(1)))
                return NonZero(less_one if value else node, modulus)
        return NonZero(self._difference(first, second, scope, ring), modulus)

    def _difference(self, first: Syntax, second: Syntax, scope: Scope, ring: Ring) -> Node:
        return self.total([*summands(first), *summands(second, -1)], scope, ring)

    def _as_it_is(self, syntax: Syntax, scope: Scope) -> Expression:
        if not self.has_terms(syntax):
            return Expression(self.number(syntax, scope, Ring(None)), None)
        return self.expression(syntax, scope)

    def _is_plain(self, syntax: Syntax, scope: Scope) -> bool:
        """Whether it can be evaluated with no field, or in one of its own."""
        if kind(syntax) == "group":
            return self._is_plain(parts(syntax)[0], scope)
        if kind(syntax) in ("term", *_CONDITIONS):
            return True
        if kind(syntax) == "product" and kind(parts(syntax)[-2]) == "REMAINDER":
            return not self.has_terms(syntax)
        value = constant_in(affine(syntax, scope))
        return value is not None and value.denominator == 1 and abs(value) < 2**63

    def _shared_modulus(self, sides: list[Syntax]) -> int | None:
        moduli = set(self._moduli_in(sides).values())
        return moduli.pop() if len(moduli) == 1 else None

    def _moduli_in(self, sides: list[Syntax]) -> dict[str, int | None]:
        names = [str(name) for side in sides for name in _sequences_in(side)]
        return {name: self.names[name].modulus for name in names or ["W"]}

    def _no_field(self, sides: list[Syntax]) -> Mistake:
        moduli = self._moduli_in(sides)
        if bare := [name for name, modulus in moduli.items() if modulus is None]:
            cause = f"arithmetic needs a field, and {bare[0]} has none; --modulus gives it one"
        else:
            fields = ", ".join(f"{name} is modulo {each}" for name, each in moduli.items())
            cause = f"arithmetic needs one field, but {fields}; --modulus sets an automaton's"
        return Mistake(sides[0], cause)


def _sequences_in(syntax: Syntax) -> Iterator[Syntax]:
    """Those of a condition are left out: it is 1 or 0 in every field."""
    if kind(syntax) == "term":
        yield parts(syntax)[0]
    elif kind(syntax) not in _CONDITIONS:
        for part in parts(syntax):
            yield from _sequences_in(part)


def _index_variable(syntax: Syntax) -> str:
    def free(syntax: Syntax, bound: set[str]) -> Iterator[Syntax]:
        if kind(syntax) == "summation":
            _, variable, _, first, last, body = parts(syntax)
            yield from (*free(first, bound), *free(last, bound))
            yield from free(body, {*bound, str(variable)})
        elif kind(syntax) == "VARIABLE" and str(syntax) in {"n", "k"} - bound:
            yield syntax
        else:
            for part in parts(syntax):
                yield from free(part, bound)

    found = list(free(syntax, set()))
    if second := [each for each in found if each != found[0]]:
        raise Mistake(second[0], f"{second[0]} is a second variable beside {found[0]}{TO_PROVE}")
    return str(found[0]) if found else "n"


def _trailing_mod(syntax: Syntax) -> tuple[Syntax, Syntax] | None:
    """The a + b and the m of `a + b mod m`."""
    if kind(syntax) not in ("sum", "product"):
        return None
    *before, operator, last = parts(syntax)
    if kind(syntax) == "product":
        return (
            (before[0] if len(before) == 1 else Tree("product", before), last)
            if operator == "mod"
            else None
        )
    split = _trailing_mod(last)
    return split and (Tree("sum", [*before, operator, split[0]]), split[1])
