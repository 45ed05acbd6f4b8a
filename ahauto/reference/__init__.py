"""The definitions, and the closed formulas of Clare's paper.

Imports only the checks and progress of `common`: nothing of the compiler or of the recovery.
"""

from ahauto.reference.blind_spot import BlindSpot, blind_spot_recurrences
from ahauto.reference.definition import (
    coefficients,
    convolution,
    delta_terms,
    eta_terms,
    rho_terms,
    w_terms,
)
from ahauto.reference.digital import digital_formula, digital_terms
from ahauto.reference.low_degree import (
    bernoulli_values,
    closed_form,
    g_below_p,
    second_block,
    stirling_values,
    third_block,
)
from ahauto.reference.series import algebraic_equation_sides, global_series

__all__ = [
    "BlindSpot",
    "algebraic_equation_sides",
    "bernoulli_values",
    "blind_spot_recurrences",
    "closed_form",
    "coefficients",
    "convolution",
    "delta_terms",
    "digital_formula",
    "digital_terms",
    "eta_terms",
    "g_below_p",
    "global_series",
    "rho_terms",
    "second_block",
    "stirling_values",
    "third_block",
    "w_terms",
]
