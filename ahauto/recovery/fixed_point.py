"""Theorem 9.3: L is the fixed point of H ↦ L_0 + p·𝒯_p(H), and each step gains a digit."""

from collections import deque
from collections.abc import Iterator, Sequence

from ahauto.common.arguments import check_coefficient_request, check_recovery_work
from ahauto.common.progress import counted
from ahauto.recovery.ring import Ring, falling_factorial, theta


class _Equation:
    """What does not change from step to step, known to one digit past the final precision."""

    def __init__(self, p: int, length: int, precision: int, steps: int) -> None:
        check_recovery_work(steps * p * (length + 100) * (precision * p.bit_length() + 64))
        self.p, self.length = p, length
        falling = falling_factorial(p, precision + 2)
        falling[1] += 1
        self.phi = [coefficient // p for coefficient in falling[:p]]  # Φ_p = (P_p − Z^p + Z)/p
        ring = Ring(p, precision + 2, length)
        f = ring.f()
        f_to_p, phi_of_f = f.pow_trunc(p, length), ring.evaluate(self.phi, f)
        defect = ring.divided(f - f_to_p + ring.series([0, 1]), p)  # D_p = (q^p − q + Y)/p
        self.f_to_p, self.phi_of_f = ring.terms(f_to_p), ring.terms(phi_of_f)
        self.initial = [a - b for a, b in zip(self.phi_of_f, defect, strict=True)]

    def perturbation(self, h: Sequence[int], precision: int) -> list[int]:
        """𝒯_p(H) = (Q_f(H) + V_f(H))·1, with two spare digits for the division in Q."""
        p = self.p
        ring = Ring(p, precision + 2, self.length)
        multiplier = ring.f() + ring.series(h) * p
        power, phi_of_t = ring.series([1]), ring.series([])
        for coefficient in self.phi:
            phi_of_t += power * coefficient
            power = ring.product(multiplier, power) + theta(power) * p  # T_H = M_f + p(θ + M_H)
        q_part = ring.divided(power - ring.series(self.f_to_p), p * p)
        v_part = ring.divided(phi_of_t - ring.series(self.phi_of_f), p)
        modulus = p**precision
        return [(a + b) % modulus for a, b in zip(q_part, v_part, strict=True)]


def initial_logarithm(p: int, length: int, precision: int) -> list[int]:
    """L_0 = Φ_p(−q) − D_p modulo p^precision."""
    p, length, precision = check_coefficient_request(p, length, precision)
    modulus = p**precision
    return [term % modulus for term in _Equation(p, length, precision, 1).initial]


def perturbation(p: int, h: Sequence[int], precision: int) -> list[int]:
    """𝒯_p(H) modulo p^precision."""
    p, length, precision = check_coefficient_request(p, len(h), precision)
    return _Equation(p, length, precision, 1).perturbation(h, precision)


def iterates(p: int, length: int, precision: int) -> Iterator[list[int]]:
    """L^(r−1) modulo p^r for r = 1..precision: each to the precision in which it equals L."""
    p, length, precision = check_coefficient_request(p, length, precision)
    equation = _Equation(p, length, precision, steps=precision)
    h = [term % p for term in equation.initial]
    yield h
    for r in counted("fixed point", range(2, precision + 1)):
        modulus, correction = p**r, equation.perturbation(h, r - 1)
        h = [(a + p * b) % modulus for a, b in zip(equation.initial, correction, strict=True)]
        yield h


def logarithm(p: int, length: int, precision: int) -> list[int]:
    """L modulo p^precision."""
    return deque(iterates(p, length, precision), maxlen=1)[0]
