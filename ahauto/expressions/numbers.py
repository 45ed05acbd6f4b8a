"""From the syntax of arithmetic to nodes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ahauto.errors import InputError, LimitError
from ahauto.expressions.affine import (
    INDEX,
    ONE,
    Affine,
    Scope,
    affine,
    combination,
    constant_in,
    sign_of,
)
from ahauto.expressions.nodes import (
    Constant,
    Expression,
    Geometric,
    HasSign,
    Index,
    Node,
    Power,
    Product,
    Quotient,
    Remainder,
    Sum,
    product,
    shifted,
)
from ahauto.expressions.syntax import Syntax, chain, has_terms, kind, mistake, parts
from ahauto.limits import MAX_EXPANDED_PARTS, Limits


class Ring(NamedTuple):
    """F_modulus for a field. Otherwise the integers, of which only the residues may matter."""

    modulus: int | None
    is_field: bool = False

    def element(self, value: Fraction, place: Syntax) -> int:
        if value.denominator == 1:
            return value.numerator
        if not (self.is_field and self.modulus):
            raise mistake(place, "expected an integer, found a fraction")
        if value.denominator % self.modulus == 0:
            raise mistake(place, f"division by zero modulo {self.modulus}")
        return value.numerator * pow(value.denominator, -1, self.modulus)


class ForeignVariableError(InputError):
    """A part of a sum's body is no function of the variable that was tried."""

    def __init__(self, place: Syntax, cause: str) -> None:
        super().__init__(*mistake(place, cause).args)


class NumberReader(ABC):
    """Reads + − × / % ^ and terms. A subclass reads the conditions and sums among them."""

    to_prove = ""
    """The advice that ends a refusal of something that Walnut can say."""

    def __init__(self, names: Mapping[str, Expression], base: int, limits: Limits) -> None:
        self.names, self._base, self._limits, self._parts_read = names, base, limits, 0

    @abstractmethod
    def other(self, syntax: Syntax, scope: Scope, ring: Ring) -> Node: ...

    def number(self, syntax: Syntax, scope: Scope, ring: Ring) -> Node:
        self._parts_read += 1
        if self._parts_read > MAX_EXPANDED_PARTS:
            raise LimitError(
                f"with its sums written out, an expression has at most {MAX_EXPANDED_PARTS:,} parts"
            )
        if (form := affine(syntax, scope)) is not None:
            return self._linear(form, syntax, ring)
        match kind(syntax), parts(syntax):
            case "sum" | "signed", _:
                return self.total(summands(syntax), scope, ring)
            case "product", [first, *_]:
                return self._product(first, chain(syntax), scope, ring)
            case "power", [base, exponent]:
                return self._power(base, exponent, scope, ring)
            case "term", _:
                return self.term(syntax, scope, ring)
        return self.other(syntax, scope, ring)

    def total(self, signed: Sequence[tuple[int, Syntax]], scope: Scope, ring: Ring) -> Node:
        """The affine operands go together, as n − j is a function of one variable and n is not."""
        forms = [(sign, syntax, affine(syntax, scope)) for sign, syntax in signed]
        pairs = [(sign, self.number(each, scope, ring)) for sign, each, f in forms if f is None]
        linear = combination(*((sign, form) for sign, _, form in forms if form))
        if linear or not pairs:
            place = next(syntax for _, syntax, form in forms if form is not None)
            pairs.append((1, self._linear(linear, place, ring)))
        weights, operands = zip(*pairs, strict=True)
        return operands[0] if weights == (1,) else Sum(weights, operands)

    def term(self, syntax: Syntax, scope: Scope, ring: Ring) -> Node:
        name, index = parts(syntax)
        step, offset = self.step_and_offset(affine(index, scope), index, "an index")
        return shifted(self.names[str(name)].node, step, offset)

    def step_and_offset(self, form: Affine | None, place: Syntax, role: str) -> tuple[int, int]:
        complaint = f"{role} must be a*n+b, with integers a ≥ 0 and b"
        if form is None:
            raise mistake(place, complaint)
        step, offset = _along_index(form, place)
        if step < 0:
            raise ForeignVariableError(place, complaint + self.to_prove)
        if step.denominator * offset.denominator > 1:
            raise mistake(place, complaint + self.to_prove)
        return int(step), int(offset)

    def constant_divisor(self, syntax: Syntax, scope: Scope) -> Fraction:
        if not (value := constant_in(affine(syntax, scope))):
            raise mistake(syntax, "a divisor must be a constant other than 0")
        return value

    def divisor(self, syntax: Syntax, scope: Scope) -> int:
        value = constant_in(affine(syntax, scope))
        if value is None or value.denominator > 1 or value <= 0:
            raise mistake(syntax, "a remainder needs a positive integer constant as its divisor")
        return int(value)

    def _linear(self, form: Affine, place: Syntax, ring: Ring) -> Node:
        step, offset = _along_index(form, place)
        scale = math.lcm(step.denominator, offset.denominator)
        if not step and (scale == 1 or ring.is_field):
            return Constant(ring.element(offset, place))
        line = Sum((int(step * scale), int(offset * scale)), (Index(), Constant(1)))
        return self._divided(line, Fraction(scale), place, ring)

    def _product(
        self, first: Syntax, rest: list[tuple[Syntax, Syntax]], scope: Scope, ring: Ring
    ) -> Node:
        """From the right, since a later % or / decides what matters of the factors before it."""
        factors = []
        while rest and kind(rest[-1][0]) in ("TIMES", "BESIDE"):
            factors.append(self.number(rest[-1][1], scope, ring))
            rest = rest[:-1]
        if not rest:
            return product([self.number(first, scope, ring), *factors[::-1]])
        *rest, (operator, operand) = rest
        if kind(operator) == "REMAINDER":
            divisor = self.divisor(operand, scope)
            if not has_terms(first, *(each for _, each in rest)):
                head: Node = Remainder(self._product(first, rest, scope, Ring(divisor)), divisor)
            elif ring == Ring(divisor, True):  # W[n] mod p is W[n]
                head = self._product(first, rest, scope, ring)
            else:
                raise mistake(operator, "a term is no integer, so it has no remainder")
        else:
            value = self.constant_divisor(operand, scope)
            wider = Ring(ring.modulus and ring.modulus * abs(value.numerator))
            dividend = self._product(first, rest, scope, ring if ring.is_field else wider)
            head = self._divided(dividend, value, operator, ring)
        return product([head, *factors[::-1]])

    def _divided(self, node: Node, divisor: Fraction, place: Syntax, ring: Ring) -> Node:
        if divisor == 1:
            return node
        if ring.is_field:
            return Sum((ring.element(1 / divisor, place),), (node,))
        from ahauto.expressions.integer_tables import integer_table

        whole = abs(divisor.numerator)
        node = Sum((divisor.denominator * (1 if divisor > 0 else -1),), (node,))
        if integer_table(Remainder(node, whole), self._base, self._limits).outputs.any():
            raise mistake(
                place,
                "this division of integers has two readings, a fraction or Walnut's rounding "
                "down; multiply it out",
            )
        return Quotient(node, whole)

    def _power(self, base: Syntax, exponent: Syntax, scope: Scope, ring: Ring) -> Node:
        form = affine(exponent, scope)
        if (value := constant_in(form)) is not None:
            if value < 0 or value.denominator > 1:
                raise mistake(exponent, "an exponent must be a non-negative integer")
            operand = self.number(base, scope, ring)
            return Power(operand, int(value)) if value else Constant(1)
        if form is None or (ratio := constant_in(affine(base, scope))) is None:
            raise mistake(exponent, "a power must be S^c or c^(a*n+b), with constants a, b and c")
        return _geometric(ring.element(ratio, base), *_along_index(form, exponent), base, ring)


def summands(syntax: Syntax, sign: int = 1) -> list[tuple[int, Syntax]]:
    match kind(syntax), parts(syntax):
        case "signed", [operator, inner]:
            return [(sign * sign_of(operator), inner)]
        case "sum", [first, *_]:
            return [(sign, first), *((sign * sign_of(op), each) for op, each in chain(syntax))]
    return [(sign, syntax)]


def _along_index(form: Affine, place: Syntax) -> tuple[Fraction, Fraction]:
    if form.keys() - {ONE, INDEX}:
        raise ForeignVariableError(
            place, "in sum(j=0..n, …), each factor must depend on j alone or on n-j alone"
        )
    return form.get(INDEX, Fraction(0)), form.get(ONE, Fraction(0))


def _geometric(ratio: int, step: Fraction, offset: Fraction, place: Syntax, ring: Ring) -> Node:
    """ratio^(step · n + offset)."""
    if step.denominator * offset.denominator > 1:
        raise mistake(place, "an exponent must be an integer")
    a, b, modulus = int(step), int(offset), ring.modulus
    is_unit = abs(ratio) == 1 or (ring.is_field and modulus and ratio % modulus)
    if min(a, b) < 0 and not is_unit:
        raise mistake(place, "the exponent can be negative, and the base has no inverse")
    if ring.is_field and modulus:
        return Sum((pow(ratio, b, modulus),), (Geometric(pow(ratio, a, modulus)),))
    exponent = Sum((a, b), (Index(), Constant(1)))
    if ratio == 0:
        return HasSign(exponent, (0,))
    if abs(ratio) == 1:
        return Sum((1, ratio - 1), (Constant(1), Remainder(exponent, 2)))
    if not modulus:
        raise mistake(place, "with no term beside it this power is an integer; take it modulo m")
    residues = Remainder(Geometric(pow(ratio, a, modulus)), modulus)
    return Product((Constant(pow(ratio, b, modulus)), residues))
