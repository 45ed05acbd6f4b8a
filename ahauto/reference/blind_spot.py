"""Proposition 9.1: two recurrences for β_k = a_{kp}, both blind at the odd multiples of p."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ahauto.common.arguments import check_coefficient_request, check_integer
from ahauto.reference.definition import eta_terms
from ahauto.reference.series import global_series


class BlindSpot(NamedTuple):
    values: list[int]
    """β_0, β_1, …, up to the first blind index that was not supplied: the rest depend on it."""
    undetermined: list[int]
    """Every index below the count at which both recurrences fail."""


def blind_spot_recurrences(
    p: int, count: int, supplied: Mapping[int, int] | None = None
) -> BlindSpot:
    """Run the recurrences, taking β_k at the blind indices from `supplied`.

    >>> blind_spot_recurrences(3, 16)
    BlindSpot(values=[1, 2, 0], undetermined=[3, 9, 15])
    """
    p, count, _ = check_coefficient_request(p, count, 1)
    w, eta = global_series(p, count), eta_terms(p, count)
    undetermined = list(range(p, count, 2 * p))
    beta = np.ones(count, np.int64)
    r = np.arange(count)
    signs = 1 - 2 * (r % 2)
    for k in range(1, count):
        products = signs[1:k] * beta[1:k] * beta[k - 1 : 0 : -1]
        if k % p:
            beta[k] = (-1) ** k * pow(k, -1, p) * (w[k] - int(products @ (r[1:k] % p))) % p
        elif k % 2 == 0:
            beta[k] = pow(2, -1, p) * (eta[k] - int(products.sum())) % p
        elif supplied and k in supplied:
            beta[k] = check_integer("a supplied value", supplied[k], least=None) % p
        else:
            return BlindSpot(beta[:k].tolist(), undetermined)
    return BlindSpot(beta.tolist(), undetermined)
