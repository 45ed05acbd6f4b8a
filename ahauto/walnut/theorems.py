"""The bundled statements about W.

No formula subtracts, since Walnut makes W[n-1] false at n = 0, and none has a large constant.
"""

from dataclasses import dataclass
from math import comb

from ahauto.sequences.constants import constants

# The largest prime for which Walnut 6.2 decides each within seconds, in both digit orders.
_FEASIBLE_UP_TO = {
    "first_block": 13,
    "second_block": 13,
    "third_block": 13,
    "even_indices": 17,
    "top_value": 7,
    "self_similar": 5,
    "zero_runs": 5,
    "support_is_w": 19,
    "w_needs_rho": 17,
    "eta_is_delta": 11,
    "always_self_similar": 5,
    "multiples_vanish": 17,
}


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str
    formula: str
    """Without the numeration prefix."""
    expected: bool = True


def theorems(p: int) -> list[Theorem]:
    """Those that are feasible for this prime."""
    if p > max(_FEASIBLE_UP_TO.values()):
        return []
    return [each for each in (*_blocks(p), *_infinite(p)) if p <= _FEASIBLE_UP_TO[each.name]]


def _blocks(p: int) -> list[Theorem]:
    """The paper's values for k < 3p, written with λ_d = B_{p−d}/d."""

    def values(first: int, terms: list[int]) -> str:
        return " & ".join(f"W[{k}]=@{term % p}" for k, term in enumerate(terms, first))

    lam, middle = constants(p).lambda_, range(2, p)
    return [
        Theorem(
            "first_block",
            "W_0 = 0, W_1 = w_p, and W_k = B_(p-k)/k for 1 < k < p",
            values(0, [0, lam(1), *map(lam, middle)]),
        ),
        Theorem(
            "second_block",
            "W_k has the values of Corollary 1.5 for p <= k < 2p",
            values(p, [0, *((d - 1) * lam(d) for d in middle), 1]),
        ),
        Theorem(
            "third_block",
            "W_k has the values of Corollary 1.6 for 2p <= k < 3p",
            values(2 * p, [*(comb(d - 1, 2) * lam(d) for d in middle), -3 * pow(2, -1, p), 0]),
        ),
    ]


def _infinite(p: int) -> list[Theorem]:
    """Statements about zeros use `support`, whose automaton is much smaller."""
    m = p - 1
    return [
        Theorem(
            "even_indices",
            f"if k is even and {m} does not divide k, then W_k = 0",
            f"Ak ((Ej k=2*j) & ~(Ej k={m}*j)) => support[k]=@0",
        ),
        Theorem("top_value", f"the value {m} occurs infinitely often", f"An Ek k>n & W[k]=@{m}"),
        Theorem(
            "self_similar",
            f"if {m} does not divide n, then W_({p}n+1) = W_(n+1)",
            f"An (~(Ej n={m}*j)) => W[{p}*n+1]=W[n+1]",
        ),
        Theorem(
            "zero_runs",
            "W has arbitrarily long runs of zeros",
            "An Ek Ai (k<=i & i<k+n) => support[i]=@0",
        ),
        Theorem(
            "support_is_w",
            "support_k = 1 exactly where W_k is not 0",
            "Ak support[k]=@1 <=> W[k]!=@0",
        ),
        Theorem(
            "w_needs_rho",
            f"if k is not 1 modulo {m} and W_k is not 0, then rho_k is not 0",
            f"Ak (~(Ej k={m}*j+1) & W[k]!=@0) => rho[k]!=@0",
        ),
        Theorem("eta_is_delta", f"eta_({m}n) = delta_n for all n", f"An eta[{m}*n]=delta[n]"),
        Theorem(
            "always_self_similar",
            f"W_({p}n+1) = W_(n+1) for all n",
            f"An W[{p}*n+1]=W[n+1]",
            expected=False,
        ),
        Theorem(
            "multiples_vanish", f"W_({p}n) = 0 for all n", f"An support[{p}*n]=@0", expected=False
        ),
    ]
