"""W from its algebraic equation (Corollary 8.3), with nothing from the other two routes."""

from math import factorial
from typing import Any

from flint import nmod_mpoly_ctx, nmod_poly

from ahauto.automata.generating.christol import christol
from ahauto.automata.generating.roots import coefficients_of, evaluated
from ahauto.automata.representations.representation import Representation
from ahauto.common.progress import report
from ahauto.errors import LimitError
from ahauto.limits import MAX_ALGEBRAIC_ROUTE_PRIME, Limits
from ahauto.sequences.constants import constants


def algebraic_form(p: int, limits: Limits) -> Representation:
    if p > MAX_ALGEBRAIC_ROUTE_PRIME:
        raise LimitError(
            f"the algebraic route reaches p = {MAX_ALGEBRAIC_ROUTE_PRIME}; --route fast gives the "
            "same automaton for larger primes"
        )
    return christol(equation(p), lambda length: _first_terms(p, length), limits)


def equation(p: int) -> Any:
    """Eliminate q between q^p − q + X = 0 and (q − X)𝒲^p − q X^(p−1) 𝒲 = X^p Θ(X, q)."""
    x, w, q = nmod_mpoly_ctx.get(("x", "y", "q"), modulus=p).gens()
    corollary = (q - x) * w**p - q * x ** (p - 1) * w - x**p * _theta(x, q, p)
    report("eliminating q", 0, 1)
    resultant = corollary.resultant(q**p - q + x, "q") / x**p
    plane = nmod_mpoly_ctx.get(("x", "y"), modulus=p)
    return plane.from_dict({exponents[:2]: value for exponents, value in resultant.terms()})


def _theta(x: Any, z: Any, p: int) -> Any:
    """Θ = Ψ(X, Z) + φ(Z − X) − φ(Z), with φ = Σ λ_d Z^d."""
    return sum(
        x**d * (z - x) ** (p - d) * pow(factorial(d) * factorial(p - d), -1, p)
        + ((z - x) ** d - z**d) * constants(p).lambda_(d)
        for d in range(1, p)
    )


def _first_terms(p: int, length: int) -> Any:
    """𝓡^p − 𝓡 = Θ(X, q) gives 𝓡 = −Σ Θ^(p^i), and 𝒲 = X·𝓡/q."""
    powers = [p**i for i in range(length.bit_length() + 1) if p**i <= length]
    q = nmod_poly([int(n in powers) for n in range(length + 1)], p)
    x, z = nmod_mpoly_ctx.get(("x", "y"), modulus=p).gens()
    theta = evaluated(coefficients_of(_theta(x, z, p)), q, length, p)
    r = -sum((theta.pow_trunc(each, length) for each in powers), nmod_poly([], p))
    return r.mul_low(q.right_shift(1).inverse_series_trunc(length), length)
