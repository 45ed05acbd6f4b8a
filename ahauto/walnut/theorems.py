"""The bundled statements about W.

No formula subtracts, since Walnut makes W[n-1] false at n = 0, and none has a large constant.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb

from ahauto.automata.words import Order
from ahauto.sequences.constants import constants


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str
    formula: str
    """Without the numeration prefix."""
    expected: bool = True


def theorems(p: int, order: Order) -> list[Theorem]:
    """Those that Walnut 6.2 decides within seconds for this prime."""
    return [theorem for msd, lsd, theorem in _catalogue(p) if p <= (msd if order == "msd" else lsd)]


def _catalogue(p: int) -> Iterator[tuple[int, int, Theorem]]:
    """Each theorem, after the largest feasible prime in msd and in lsd order."""
    lam = constants(p).lambda_
    blocks = {
        "first": ("W_1 = w_p, and W_k = B_(p-k)/k for 1 < k < p", 0, [lam(d) for d in range(1, p)]),
        "second": (
            "W_k has the values of Corollary 1.5 for p <= k < 2p",
            p,
            [*((d - 1) * lam(d) for d in range(2, p)), 1],
        ),
        "third": (
            "W_k has the values of Corollary 1.6 for 2p <= k < 3p",
            2 * p - 1,
            [*(comb(d - 1, 2) * lam(d) for d in range(2, p)), -3 * pow(2, -1, p), 0],
        ),
    }
    for name, (statement, before, values) in blocks.items():
        terms = [(before, 0)] * (name != "third") + list(enumerate(values, before + 1))
        formula = " & ".join(f"W[{k}]=@{value % p}" for k, value in terms)
        yield 99, 99, Theorem(f"{name}_block", statement, formula)

    m = p - 1
    yield (
        99,
        99,
        Theorem(
            "support_is_w",
            "support_k = 1 exactly where W_k is not 0",
            "Ak support[k]=@1 <=> W[k]!=@0",
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "even_indices",
            f"if k is even and {m} does not divide k, then W_k = 0",
            f"Ak ((Ej k=2*j) & ~(Ej k={m}*j)) => support[k]=@0",
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "top_value",
            f"the value {m} occurs infinitely often",
            f"An Ek k>n & W[k]=@{m}",
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "self_similar",
            f"if {m} does not divide n, then W_({p}n+1) = W_(n+1)",
            f"An (~(Ej n={m}*j)) => W[{p}*n+1]=W[n+1]",
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "zero_runs",
            "W has arbitrarily long runs of zeros",
            "An Ek Ai (k<=i & i<k+n) => support[i]=@0",
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "w_needs_rho",
            f"if k is not 1 modulo {m} and W_k is not 0, then rho_k is not 0",
            f"Ak (~(Ej k={m}*j+1) & W[k]!=@0) => rho[k]!=@0",
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "eta_is_delta",
            f"eta_({m}n) = delta_n for all n",
            f"An eta[{m}*n]=delta[n]",
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "always_self_similar",
            f"W_({p}n+1) = W_(n+1) for all n",
            f"An W[{p}*n+1]=W[n+1]",
            expected=False,
        ),
    )
    yield (
        99,
        99,
        Theorem(
            "multiples_vanish",
            f"W_({p}n) = 0 for all n",
            f"An support[{p}*n]=@0",
            expected=False,
        ),
    )
