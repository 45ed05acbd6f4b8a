"""Remark 9.9: from L_k = θC_k/C_k to L_{k+1}, where C_k = Σ u_{p^k n} Y^n."""

from collections.abc import Sequence

from ahauto.common.arguments import check_coefficient_request, check_integer
from ahauto.common.progress import counted
from ahauto.recovery.ring import Ring


def descend(p: int, logarithm: Sequence[int], precision: int) -> list[int]:
    """L_{k+1} modulo p^(precision−1) from L_k modulo p^precision; it is p times shorter.

    θΣ = Γ·Σ is solved for s_n where p ∤ n, and for γ_n where p | n and so s_n = 0. Then
    L_k = Γ + p·L_{k+1}(Y^p).
    """
    p, length, _ = check_coefficient_request(p, len(logarithm), precision)
    ring = Ring(p, check_integer("the precision", precision, least=2), length)
    gamma, s = [0] * length, [0] * length
    inner = [0] * length  # Σ_{0<j<n} γ_j s_{n−j}, gathered block by block

    def add_product(left: list[int], right: list[int], offset: int, first: int, stop: int) -> None:
        product = ring.series(left) * ring.series(right)
        for n in range(first, min(stop, length)):
            inner[n] += int(product[n - offset])

    for n in counted("descent", range(1, length)):
        if n % p:
            gamma[n] = logarithm[n]
            s[n] = (gamma[n] + inner[n]) * pow(n, -1, ring.modulus) % ring.modulus
        else:
            gamma[n] = -inner[n] % ring.modulus
        # A block of terms is complete: pass its products on to the next block of the same size.
        stop = n + 1
        size = stop & -stop
        start = stop - size
        add_product(gamma[start:stop], s[: 2 * size], start, stop, stop + size)
        if start:
            add_product(s[start:stop], gamma[: 2 * size], start, stop, stop + size)
    return [(logarithm[n] - gamma[n]) % ring.modulus // p for n in range(0, length, p)]
