import random

import pytest
from helpers import PRIMES, command

from ahauto import recovery, reference
from ahauto.recovery import recover


def true_logarithm(p, length, precision, depth=1):
    """θC/C by long division, from the recurrence."""
    c = reference.coefficients(p, p**depth * length, precision)[:: p**depth]
    ghost = []
    for n in range(length):
        ghost.append((n * c[n] - sum(ghost[j] * c[n - j] for j in range(n))) % p**precision)
    return ghost


@pytest.mark.parametrize("p", [*PRIMES, 37, 59])
def test_each_step_gains_a_digit(p):
    length, precision = 150, 6
    truth = true_logarithm(p, length, precision)
    for r, iterate in enumerate(recovery.iterates(p, length, precision), 1):
        assert iterate == [term % p**r for term in truth]

    # The same at full precision, where the error shows: its valuation rises by exactly one.
    h = initial = recovery.initial_logarithm(p, length, precision)
    for r in range(1, precision):
        errors = [(a - b) % p**precision for a, b in zip(h, truth, strict=True)]
        assert all(error % p**r == 0 for error in errors)
        assert any(error % p ** (r + 1) for error in errors)
        h = [
            a + p * b for a, b in zip(initial, recovery.perturbation(p, h, precision), strict=True)
        ]


@pytest.mark.parametrize(
    ("p", "count", "precision"),
    [(p, 3_000, t) for p in (*PRIMES, 37, 59) for t in (1, 3, 50)]
    + [(3, 10**5, 1), (5, 10**5, 1), (7, 10**5, 2), (563, 563 * 600, 2)],
)
def test_recovery_matches_the_recurrence(p, count, precision):
    assert recovery.coefficients(p, count, precision) == reference.coefficients(p, count, precision)


@pytest.mark.parametrize("count", [0, 1, 2, 3, 4, 9, 10, 27, 28, 81, 82, 84, 85])
def test_r_suffices_at_the_edges(count):
    assert recovery.coefficients(3, count, 2) == reference.coefficients(3, count, 2)


def test_the_recurrence_is_never_used_at_a_multiple_of_p(monkeypatch):
    used, original = [], recover._by_recurrence

    def spy(p, earlier, modulus):
        used.append(len(earlier))
        return original(p, earlier, modulus)

    monkeypatch.setattr(recover, "_by_recurrence", spy)
    recovery.coefficients(5, 700)
    assert used == [n for n in range(700) if n % 5]


@pytest.mark.parametrize("p", [3, 5, 7])
def test_witt_product_is_the_literal_product(p):
    chance, modulus = random.Random(p), p**4
    x = [0] + [chance.randrange(modulus) for _ in range(129)]
    literal = [1] + [0] * 129
    for n in range(1, 130):
        for degree in range(n, 130):
            literal[degree] = (literal[degree] + x[n] * literal[degree - n]) % modulus
    assert recovery.witt_product(p, x, 4) == literal

    ghosts = [sum(d * x[d] ** (n // d) for d in range(1, n + 1) if n % d == 0) for n in range(130)]
    assert [each % modulus for each in recovery.witt_coordinates(p, ghosts, 8)] == x


@pytest.mark.parametrize("p", [*PRIMES, 37, 59, 563])
def test_third_order_form(p):
    length = 600 if p == 563 else 250
    assert recovery.third_order_logarithm(p, length) == true_logarithm(p, length, 3)


@pytest.mark.parametrize(("p", "depth"), [(3, 2), (3, 4), (5, 3), (7, 2), (13, 2), (37, 2)])
def test_descent(p, depth):
    expected = reference.coefficients(p, 40 * p**depth, 3)[:: p**depth]
    assert recovery.section(p, 40, 3, depth=depth) == expected
    assert recovery.descend(p, true_logarithm(p, 20 * p, 4), 4) == true_logarithm(p, 20, 3, 2)


@pytest.mark.parametrize("method", ["recurrence", "recovery"])
def test_coeff_command(method):
    result = command("coeff", 7, 994, 1994, 3994, "0..1", "--precision", 3, "--method", method)
    assert result == (0, "203\n49\n338\n1\n1\n", "")
