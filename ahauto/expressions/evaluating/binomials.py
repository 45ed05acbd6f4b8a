"""Binomial coefficients modulo p^r from factorials, independent of the algebra that they check."""

from functools import lru_cache

import numpy as np

from ahauto.automata.ring.residues import inverses, prime_and_exponent, times
from ahauto.common.arrays import Array


def binomials(a: Array, b: Array, modulus: int, most: int) -> Array | None:
    """C(a + b, a). None if that needs a factorial beyond that of `most`."""
    (p, r), largest = prime_and_exponent(modulus), int((a + b).max(initial=0))
    if r == 1 and largest >= p:  # Lucas's theorem; a carry makes the last digits' factor 0
        product = np.ones(len(a), object)
        while (a + b).any():
            if (factors := _by_factorials(a % p, b % p, modulus, most)) is None:
                return None
            product, a, b = product * factors % p, a // p, b // p
        return product
    return _by_factorials(a, b, modulus, most)


def _by_factorials(a: Array, b: Array, modulus: int, most: int) -> Array | None:
    if (largest := int((a + b).max(initial=0))) > most:
        return None
    (p, r), a, b = prime_and_exponent(modulus), a.astype(np.intp), b.astype(np.intp)
    units, exponents = _factorials(1 << largest.bit_length(), modulus)
    unit = times(units[a + b], inverses(times(units[a], units[b], modulus), modulus), modulus)
    powers = np.array([pow(p, v, modulus) for v in range(r + 1)])
    return times(
        unit, powers[np.minimum(exponents[a + b] - exponents[a] - exponents[b], r)], modulus
    ).astype(object)


@lru_cache(8)
def _factorials(count: int, modulus: int) -> tuple[Array, Array]:
    """Each n! as a unit times a power of p: the units, and the exponents."""
    p, units, exponents = prime_and_exponent(modulus)[0], [1], [0]
    for n in range(1, count):
        exponents.append(exponents[-1])
        while n % p == 0:
            n, exponents[-1] = n // p, exponents[-1] + 1
        units.append(units[-1] * n % modulus)
    return np.array(units), np.array(exponents)
