"""The oracle against exact arithmetic and outside values; then the paper against the oracle."""

from fractions import Fraction
from math import factorial

import pytest
from helpers import PRIMES, defined

from ahauto import evaluator, reference

SPECIAL = (37, 59, 563)


def exact_coefficients(p, count):
    u = [Fraction(1)]
    for n in range(1, count):
        u.append(sum(u[n - p**i] for i in range(n.bit_length()) if p**i <= n) / n)
    return u


def first_terms(p):
    return defined(p) if p < 100 else defined(p, 2_000)


@pytest.mark.parametrize("precision", [1, 4, 50])
@pytest.mark.parametrize("p", [2, *PRIMES])
def test_recurrence_against_rationals(p, precision):
    modulus = p**precision
    exact = [
        u.numerator * pow(u.denominator, -1, modulus) % modulus for u in exact_coefficients(p, 400)
    ]
    for count in (0, 1, 2, p, p + 1, p * p, p * p + 1, 400):
        assert reference.coefficients(p, count, precision) == exact[:count]


def test_outside_values():
    permutations = [1, 1, 1, 3, 9, 21, 81, 351, 1233, 46089]  # OEIS A218003
    u = reference.coefficients(3, 10, 20)
    assert [factorial(n) * u[n] % 3**20 for n in range(10)] == permutations
    u = reference.coefficients(7, 4_000, 3)
    assert (u[994], u[1994], u[3994]) == (203, 49, 338)  # PARI/GP


@pytest.mark.parametrize("p", PRIMES)
def test_w_against_the_literal_sum(p):
    a = [u.numerator * pow(u.denominator, -1, p) for u in exact_coefficients(p, 40 * p)[::p]]
    literal = [sum((-1) ** r * r * a[r] * a[k - r] for r in range(k + 1)) % p for k in range(40)]
    assert reference.w_terms(p, 40) == literal


@pytest.mark.parametrize("p", [*PRIMES, *SPECIAL])
def test_evaluator(p):
    count = {37: 1_500, 59: 600, 563: 1_125}.get(p, 2_500)
    assert [evaluator.evaluate(p, k) for k in range(count)] == first_terms(p)[:count]


def test_evaluator_outside_value():
    assert evaluator.evaluate(7, 7**100 + 5) == 6


@pytest.mark.parametrize("p", [*PRIMES, *SPECIAL])
def test_formulas(p):
    w = first_terms(p)
    assert reference.global_series(p, len(w)) == w
    assert reference.digital_terms(p, len(w)) == w
    assert [reference.digital_formula(p, k) for k in range(600)] == w[:600]
    for values, indices in (
        (reference.closed_form(p, len(w)), range(1, min(p * p - 1, len(w)))),
        (reference.second_block(p), range(p, 2 * p)),
        (reference.third_block(p), range(2 * p, 3 * p)),
        (reference.bernoulli_values(p), range(1, p)),
        (reference.stirling_values(p), range(2, p)),
    ):
        assert values == {k: w[k] for k in indices}
    a = reference.coefficients(p, p * p)[::p]
    assert reference.g_below_p(p) == {n: (-1) ** n * a[n] % p for n in range(p)}


@pytest.mark.parametrize("p", [*PRIMES, 37, 59])
def test_algebraic_equation_holds_for_w_alone(p):
    w = defined(p)[:4_000]
    left, right = reference.algebraic_equation_sides(p, w)
    assert left == right
    assert any(left)
    left, right = reference.algebraic_equation_sides(p, [*w[:-1], (w[-1] + 1) % p])
    assert left != right


@pytest.mark.parametrize("p", [*PRIMES, 37])
def test_blind_spot(p):
    a = reference.coefficients(p, 300 * p)[::p]
    blind = [k for k in range(300) if k % p == 0 and k % 2]
    assert reference.blind_spot_recurrences(p, 300) == (a[:p], blind)
    assert reference.blind_spot_recurrences(p, 300, {k: a[k] for k in blind}).values == a
