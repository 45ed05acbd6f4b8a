"""Which of the bundled theorems Walnut can decide."""

from ahauto.sequences.theorems import Theorem, theorems

# The largest modulus for which Walnut 6.2 decides each within seconds, in both digit orders.
_FEASIBLE_UP_TO = {
    "first_block": 13,
    "second_block": 13,
    "third_block": 13,
    "even_indices": 17,
    "top_value": 13,
    "self_similar": 13,
    "zero_runs": 5,
    "support_is_w": 19,
    "w_needs_rho": 17,
    "eta_is_delta": 11,
    "always_self_similar": 13,
    "multiples_vanish": 17,
    "stable_multiples": 27,
}


def feasible_theorems(p: int) -> list[Theorem]:
    if p > max(_FEASIBLE_UP_TO.values()):
        return []
    return [each for each in theorems(p) if p <= _FEASIBLE_UP_TO.get(each.name, 0)]


def definitions_of(bundled: list[Theorem]) -> dict[str, str]:
    return {name: text for theorem in bundled for name, text in theorem.definitions.items()}
