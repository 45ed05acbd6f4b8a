"""From text to nodes: whole expressions and statements, and the conditions in them."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ahauto.automata.representations.representation import Representation
from ahauto.automata.ring.residues import prime_and_exponent
from ahauto.common.arguments import brief
from ahauto.errors import InputError, LimitError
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
from ahauto.expressions.parsing.parser import FULL_WIDTH, parse
from ahauto.expressions.parsing.printing import text_of
from ahauto.expressions.parsing.settling import congruence_or_remainder
from ahauto.expressions.parsing.syntax import (
    CONDITIONS,
    Call,
    Syntax,
    column_of,
    descendants,
    free_variables,
    has_terms,
    kind,
    mistake,
    parts,
)
from ahauto.expressions.parsing.tokens import Vocabulary
from ahauto.expressions.reading.affine import INDEX, Scope, affine, constant_form, constant_in
from ahauto.expressions.reading.calls import CALLS
from ahauto.expressions.reading.numbers import ForeignVariableError, NumberReader, Ring, summands
from ahauto.expressions.reading.sums import summation
from ahauto.limits import Limits

_SIGNS = {"=": (0,), "!=": (-1, 1), "<=": (-1, 0), ">=": (0, 1), "<": (-1,), ">": (1,)}
_QUANTIFIER = re.compile(r"\s*(?:for all|∀|\\forall)\s*([nk])\s*[:,]")


class Statement(NamedTuple):
    condition: Node
    variable: str
    guards: list[tuple[int, Node]]
    """The column and the left side of each implication."""
    terms: list[tuple[str, tuple[int, int] | None, Expression]]
    """The name and the step and offset of each term. A sum has only its column for a name."""
    moduli: set[int | None]
    """Those in which terms are compared."""
    text: str
    """In the one spelling that shows how it was read."""


class Environment(NamedTuple):
    """What gives the text its meaning."""

    names: Mapping[str, Expression]
    """That of "W" gives its modulus to an expression with no other."""
    base: int
    limits: Limits
    adopt: Callable[[str, Callable[[], Representation]], Expression]
    """It makes a sequence of a generating function, from its text and a way to build it."""


def read_expression(text: str, environment: Environment) -> Expression:
    reader = _Reader(text, environment)
    with _plain_errors():
        return reader.expression(reader.syntax, reader.scope)


def read_statement(text: str, environment: Environment) -> Statement:
    if quantifier := isinstance(text, str) and _QUANTIFIER.match(text):
        text = " " * quantifier.end() + text[quantifier.end() :]
    reader = _Reader(text, environment)
    with _plain_errors():
        condition = reader.condition(reader.syntax, reader.scope)
    found = reader.variable, reader.guards, reader.terms, reader.moduli
    return Statement(condition, *found, text_of(reader.syntax))


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except ForeignVariableError as error:
        raise InputError(*error.args) from None


class _Reader(NumberReader):
    def __init__(self, text: str, environment: Environment) -> None:
        if not isinstance(text, str):
            raise InputError(f"an expression must be a string, not {brief(text)}")
        names, base = dict(environment.names), environment.base
        super().__init__(names, base, environment.limits)
        bound = re.findall(r"\bsum\s*\(\s*([A-Za-z]\w*)", text.translate(FULL_WIDTH))
        advice = (
            f"; the index is n, and the sequences are {', '.join(names)}. "
            "Quantifiers and further variables need `ahauto prove`"
        )
        calls = {name: each for name, each in CALLS.items() if name not in map(str.lower, names)}
        variables = {"n", "k", "p", *bound} - {*names}
        self.syntax = parse(text, Vocabulary(variables, names, advice, calls))
        for term in (each for each in descendants(self.syntax) if kind(each) == "term"):
            if isinstance(call := parts(term)[0], Call):
                names[str(call)] = _generated(call, parts(term)[1], variables, environment)
        self.to_prove = "; `ahauto prove` can say this" * _is_first_order(self.syntax)
        self.variable = self._index_variable()
        index = {INDEX: Fraction(1)}
        self.scope: Scope = {"n": index, "k": index, "p": constant_form(base)}
        self.guards: list[tuple[int, Node]] = []
        self.terms: list[tuple[str, tuple[int, int] | None, Expression]] = []
        self.moduli: set[int | None] = set()

    def expression(self, syntax: Syntax, scope: Scope) -> Expression:
        modulus = self._last_divisor(syntax, scope) or self._shared_modulus([syntax])
        if modulus is None and not self._is_plain(syntax, scope):
            raise self._no_modulus([syntax])
        node = self.number(syntax, scope, Ring(modulus, bool(modulus)))
        if modulus is None and not _fits_an_output(node):
            raise LimitError("the terms of a sequence must fit in a signed 64-bit integer")
        return Expression(node, modulus)

    def term(self, syntax: Syntax, scope: Scope, ring: Ring) -> Node:
        node, (name, index) = super().term(syntax, scope, ring), parts(syntax)
        if scope is self.scope:
            place = self.step_and_offset(affine(index, scope), name, "an index")
            self.terms.append((str(name), place, Expression(node, self.names[str(name)].modulus)))
        return node

    def other(self, syntax: Syntax, scope: Scope, ring: Ring) -> Node:
        if kind(syntax) != "summation":
            return self.condition(syntax, scope)
        node = summation(syntax, scope, ring, self)
        if scope is self.scope and ring.has_terms:
            name = f"the sum at column {column_of(syntax)}"
            self.terms.append((name, None, Expression(node, ring.modulus)))
        return node

    def condition(self, syntax: Syntax, scope: Scope) -> Node:
        match kind(syntax), parts(syntax):
            case "negation", [_, inner]:
                return negation(self.condition(inner, scope))
            case "junction", [_, connective, *_]:
                operands = tuple(self.condition(each, scope) for each in parts(syntax)[::2])
                is_and = kind(connective) == "AND"
                return All(operands) if is_and else Not(All(tuple(map(negation, operands))))
            case "implication" | "equivalence", [first, _, second]:
                one, other = self.condition(first, scope), self.condition(second, scope)
                if kind(syntax) == "equivalence":
                    return All((implication(one, other), implication(other, one)))
                if scope is self.scope:
                    self.guards.append((column_of(first), one))
                return implication(one, other)
            case "congruence", [first, relation, second, divisor]:
                return self._congruence(first, relation, second, divisor, scope)
            case "comparison", [first, relation, second]:
                return self._comparison(first, relation, second, scope)
            case "term", _ if is_condition(node := self.expression(syntax, scope).node):
                return node
        raise mistake(syntax, "expected a condition such as W[n]=0, found a number")

    def _index_variable(self) -> str:
        found = [each for each in free_variables(self.syntax) if each in ("n", "k")]
        for second in (each for each in found if each != found[0]):
            raise mistake(second, f"{second} is a second variable beside {found[0]}{self.to_prove}")
        return str(found[0]) if found else "n"

    def _comparison(self, first: Syntax, relation: Syntax, second: Syntax, scope: Scope) -> Node:
        if not has_terms(first, second):
            inside = [*descendants(first), *descendants(second)]
            if kind(relation) == "CONGRUENT" and "REMAINDER" not in map(kind, inside):
                raise mistake(relation, "each ≡ between integers needs a modulus: n ≡ 1 mod 6")
            difference = self._difference(first, second, scope, Ring(None))
            return HasSign(difference, _SIGNS[str(relation)])
        if relation not in ("=", "!="):
            raise mistake(relation, f"terms have no order, so {relation} is refused{self.to_prove}")
        unequal = self._unequal(first, second, scope, self._compared_modulo(first, second, scope))
        return unequal if relation == "!=" else negation(unequal)

    def _congruence(
        self, first: Syntax, relation: Syntax, second: Syntax, divisor: Syntax, scope: Scope
    ) -> Node:
        modulus = self.divisor(divisor, scope)
        if not has_terms(first, second):
            difference = self._difference(first, second, scope, Ring(modulus))
            return HasSign(Remainder(difference, modulus), _SIGNS[str(relation)])
        self.check_divides([first, second], modulus, divisor)
        if kind(relation) == "BEFORE_MOD" and self._shared_modulus([first, second]) != modulus:
            raise congruence_or_remainder(relation)
        unequal = self._unequal(first, second, scope, modulus)
        return unequal if relation == "!=" else negation(unequal)

    def _compared_modulo(self, first: Syntax, second: Syntax, scope: Scope) -> int | None:
        """Remainders by d are equal exactly when they are congruent, and that stays linear."""
        for side, other in ((first, second), (second, first)):
            if divisor := self._last_divisor(side, scope):
                if (value := constant_in(affine(other, scope))) is not None:
                    if value.denominator == 1 and 0 <= value < divisor:
                        return divisor
                elif divisor == (self._last_divisor(other, scope) or self._shared_modulus([other])):
                    return divisor
        return self._shared_modulus([first, second])

    def _last_divisor(self, syntax: Syntax, scope: Scope) -> int | None:
        """The d of `A%d`, where A holds terms."""
        if not (_is_remainder(syntax) and has_terms(syntax)):
            return None
        *operands, operator, last = parts(syntax)
        self.check_divides(operands, divisor := self.divisor(last, scope), operator)
        return divisor

    def _unequal(self, first: Syntax, second: Syntax, scope: Scope, modulus: int | None) -> Node:
        self.moduli.add(modulus)
        if modulus is None:
            if not (self._is_plain(first, scope) and self._is_plain(second, scope)):
                raise self._no_modulus([first, second])
            sides = self._as_it_is(first, scope), self._as_it_is(second, scope)
            if any(isinstance(node, Constant) and not _fits_an_output(node) for node, _ in sides):
                return HasSign(Constant(0), (0,))  # no term is as large, so the two always differ
            return Unequal(sides)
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
        if not has_terms(syntax):
            return Expression(self.number(syntax, scope, Ring(None)), None)
        return self.expression(syntax, scope)

    def _is_plain(self, syntax: Syntax, scope: Scope) -> bool:
        """Whether it can be evaluated with no modulus, or with one of its own."""
        if (value := constant_in(affine(syntax, scope))) is not None:
            return value.denominator == 1
        return _is_remainder(syntax) or kind(syntax) in ("term", *CONDITIONS)

    def _shared_modulus(self, sides: list[Syntax]) -> int | None:
        moduli = set(self.moduli_in(sides).values())
        return moduli.pop() if len(moduli) == 1 else None

    def _no_modulus(self, sides: list[Syntax]) -> InputError:
        moduli = self.moduli_in(sides)
        if bare := [name for name, modulus in moduli.items() if modulus is None]:
            cause = f"arithmetic needs a modulus, and {bare[0]} has none; --modulus gives it one"
        else:
            fields = ", ".join(f"{name} is modulo {each}" for name, each in moduli.items())
            cause = f"arithmetic needs one modulus, but {fields}; --modulus sets an automaton's"
        return mistake(sides[0], cause)


def _generated(
    call: Call, index: Syntax, variables: set[str], environment: Environment
) -> Expression:
    from ahauto.expressions.reading.generating import generated_form, letters_of

    modulus, (name, *_) = environment.names["W"].modulus, parts(call.tree)
    if not modulus or prime_and_exponent(modulus)[0] != environment.base:
        raise mistake(
            call, f"{name}(…) needs a modulus that is a power of the base {environment.base}"
        )
    exponent = str(index) if name == "ct" else ""
    if name != "root" and (clash := variables.intersection(letters_of(call.tree, exponent))):
        raise mistake(call, f"{min(clash)} is an index, so it cannot be a letter of this {name}(…)")
    if exponent and exponent not in variables:
        raise mistake(index, f"the power in ct(…) must be the index, and {index} is none")
    return environment.adopt(
        str(call), partial(generated_form, call.tree, exponent, modulus, environment.limits)
    )


def _is_remainder(syntax: Syntax) -> bool:
    return kind(syntax) == "product" and kind(parts(syntax)[-2]) == "REMAINDER"


def _fits_an_output(node: Node) -> bool:
    if isinstance(node, Remainder):
        return node.divisor <= 2**63
    return not isinstance(node, Constant) or -(2**63) <= node.value < 2**63


def _is_first_order(syntax: Syntax) -> bool:
    """Whether Walnut can say it: there is no sum, and indices are only added and scaled."""

    def varies(part: Syntax) -> bool:
        return part in ("n", "k") or (kind(part) != "term" and any(map(varies, parts(part))))

    return not any(
        kind(each) == "summation"
        or (kind(each) == "power" and varies(each))
        or (kind(each) == "product" and varies(each) and has_terms(each))
        or (kind(each) == "product" and sum(map(varies, parts(each))) > 1)
        for each in descendants(syntax)
    )
