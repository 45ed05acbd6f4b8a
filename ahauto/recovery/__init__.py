"""Part II of Clare's paper: the Artin–Hasse coefficients from a p-adic fixed point.

C = Σ u_{np} Y^n and L = θC/C. Series are lists of their first coefficients, as least residues.
Imports only the checks and progress of `common`: nothing of the compiler or of the reference.
"""

from ahauto.recovery.descent import descend
from ahauto.recovery.fixed_point import initial_logarithm, iterates, logarithm, perturbation
from ahauto.recovery.recover import coefficients, section
from ahauto.recovery.third_order import third_order_logarithm
from ahauto.recovery.witt import witt_coordinates, witt_product

__all__ = [
    "coefficients",
    "descend",
    "initial_logarithm",
    "iterates",
    "logarithm",
    "perturbation",
    "section",
    "third_order_logarithm",
    "witt_coordinates",
    "witt_product",
]
