"""The digits of step · n + offset from those of n, lowest first."""

from typing import NamedTuple

import numpy as np

from ahauto.common.arguments import brief
from ahauto.common.arrays import Array
from ahauto.errors import LimitError
from ahauto.limits import MAX_CARRIES, Limits


class Carries(NamedTuple):
    """step · digit + values[c] = base · values[following[c, digit]] + written[c, digit]."""

    values: list[int]
    """The first is the offset."""
    following: Array
    written: Array


def carries_of(step: int, offset: int, base: int, width: int, limits: Limits) -> Carries:
    """The caller keeps `width` numbers for each carry."""
    values, places, pairs = [offset], {offset: 0}, []
    for carry in values:
        if max(step, len(values)) > MAX_CARRIES:
            raise LimitError(
                f"an index with step {brief(step)} and offset {brief(offset)} needs more than "
                f"{MAX_CARRIES:,} carries"
            )
        limits.check_memory(max(step, len(values)) * (200 * base + 48 * width))
        for digit in range(base):
            following, written = divmod(step * digit + carry, base)
            if places.setdefault(following, len(values)) == len(values):
                values.append(following)
            pairs.append((places[following], written))
    return Carries(values, *np.array(pairs).T.reshape(2, len(values), base))
