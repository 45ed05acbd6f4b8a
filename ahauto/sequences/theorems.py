"""The bundled statements about W, each as `decide` and as Walnut says it, where it can.

No formula subtracts, since Walnut makes W[n-1] false at n = 0, and none has a large constant.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import comb

from ahauto.automata.ring.residues import prime_and_exponent
from ahauto.sequences.constants import constants


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str
    formula: str
    """For Walnut, without the numeration prefix. Empty if Walnut cannot say it."""
    expected: bool = True
    identity: str = ""
    """For `decide`. Empty if it needs a quantifier."""
    definitions: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The derived sequences that the formula names."""

    def __setstate__(self, state: dict[str, object]) -> None:
        """A pickle of release 1.0.0 has no definitions."""
        vars(self).update({"definitions": {}} | state)


def theorems(modulus: int) -> list[Theorem]:
    p, r = prime_and_exponent(modulus)
    if r > 1:
        return _modulo_a_power(p, r)
    # For p = 3 every even k is a multiple of p − 1, so that statement would be empty.
    return [each for each in (*_blocks(p), *_infinite(p)) if (p, each.name) != (3, "even_indices")]


def _modulo_a_power(p: int, r: int) -> list[Theorem]:
    return [
        Theorem(
            "product",
            "W is the Cauchy product of eta and rho",
            "",
            identity="W[n] = sum(j=0..n, eta[j]*rho[n-j])",
        ),
        Theorem(
            "even_terms",
            "2 W_k = k eta_k for even k",
            "",
            identity="k%2=0 => 2*W[k] = k*eta[k]",
        ),
        Theorem(
            "stable_multiples",
            f"W_({p ** (r + 1)}n) = W_({p**r}n) for all n",
            f"An multiples[{p}*n]=multiples[n]",
            identity=f"W[p^{r + 1}*n] = W[p^{r}*n]",
            definitions={"multiples": f"W[p^{r}*n]"},
        ),
    ]


def _blocks(p: int) -> list[Theorem]:
    """The paper's values for k < 3p, written with λ_d = B_{p−d}/d."""

    def block(name: str, statement: str, first: int, terms: list[int]) -> Theorem:
        text = " & ".join(f"W[{k}]=@{term % p}" for k, term in enumerate(terms, first))
        return Theorem(f"{name}_block", statement, text, identity=text)

    lam, middle = constants(p).lambda_, range(2, p)
    return [
        block(
            "first",
            "W_0 = 0, W_1 = w_p, and W_k = B_(p-k)/k for 1 < k < p",
            0,
            [0, lam(1), *map(lam, middle)],
        ),
        block(
            "second",
            "W_k has the values of Corollary 1.5 for p <= k < 2p",
            p,
            [0, *((d - 1) * lam(d) for d in middle), 1],
        ),
        block(
            "third",
            "W_k has the values of Corollary 1.6 for 2p <= k < 3p",
            2 * p,
            [*(comb(d - 1, 2) * lam(d) for d in middle), -3 * pow(2, -1, p), 0],
        ),
    ]


def _infinite(p: int) -> list[Theorem]:
    """Formulas use `support` and ready-made differences, whose automata are much smaller."""
    m, same, jump = p - 1, f"W[{p}*n+1]=W[n+1]", {}
    if p > 5:  # up to there Walnut needs no help, and so checks our algebra too
        same, jump = "jump[n]=@0", {"jump": "W[p*n+1] != W[n+1]"}
    # Walnut takes a minute to find a cycle for that value in W at p = 13, and a second in a part.
    part = {"multiples": "W[p*n]"} if p > 11 else {}
    return [
        Theorem(
            "digital_formula",
            "W is the Cauchy product of eta and rho (Theorem 1.2)",
            "",
            identity="W[n] = sum(j=0..n, eta[j]*rho[n-j])",
        ),
        Theorem(
            "even_indices",
            f"if k is even and {m} does not divide k, then W_k = 0",
            f"Ak ((Ej k=2*j) & ~(Ej k={m}*j)) => support[k]=@0",
            identity="k%2=0 & k%(p-1)!=0 => W[k]=0",
        ),
        Theorem(
            "top_value",
            f"the value {m} occurs infinitely often",
            f"Ik {'multiples' if part else 'W'}[k]=@{m}",
            definitions=part,
        ),
        Theorem(
            "self_similar",
            f"if {m} does not divide n, then W_({p}n+1) = W_(n+1)",
            f"An (~(Ej n={m}*j)) => {same}",
            identity="n%(p-1)!=0 => W[p*n+1]=W[n+1]",
            definitions=jump,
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
            identity="support[k]=1 <=> W[k]!=0",
        ),
        Theorem(
            "w_needs_rho",
            f"if k is not 1 modulo {m} and W_k is not 0, then rho_k is not 0",
            f"Ak (~(Ej k={m}*j+1) & W[k]!=@0) => rho[k]!=@0",
            identity="k%(p-1)!=1 & W[k]!=0 => rho[k]!=0",
        ),
        Theorem(
            "eta_is_delta",
            f"eta_({m}n) = delta_n for all n",
            f"An eta[{m}*n]=delta[n]",
            identity="eta[(p-1)*n]=delta[n]",
        ),
        Theorem(
            "always_self_similar",
            f"W_({p}n+1) = W_(n+1) for all n",
            f"An {same}",
            expected=False,
            identity="W[p*n+1]=W[n+1]",
            definitions=jump,
        ),
        Theorem(
            "multiples_vanish",
            f"W_({p}n) = 0 for all n",
            f"An support[{p}*n]=@0",
            expected=False,
            identity="W[p*n]=0",
        ),
    ]
