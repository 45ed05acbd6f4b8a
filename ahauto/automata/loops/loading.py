"""Whether to use the compiled loops of `kernels`, which need the extra `fast`.

Loading them takes about a second. So they wait for one job that is large enough to repay that, or
until smaller jobs have together cost as much.
"""

import os
from functools import cache
from typing import Any

from ahauto.limits import DEFAULT_LIMITS

_LOADING_SECONDS = 1.5  # of work on arrays, of which the loops then save two thirds
_COMPILER_BYTES = 2**29  # LLVM ends the process if it runs short

_seconds_spent = 0.0


def kernels_for(seconds: float) -> Any:
    """The module `kernels`, or None. `seconds` is about what the job would take on arrays."""
    setting = os.environ.get("AHAUTO_NUMBA", "").strip().lower()
    if setting == "never" or (setting != "always" and _seconds_spent + seconds < _LOADING_SECONDS):
        return None
    record(_LOADING_SECONDS)
    return _load()


def record(seconds: float) -> None:
    """A job has been done on arrays."""
    global _seconds_spent
    _seconds_spent += seconds


@cache
def _load() -> Any:
    try:
        DEFAULT_LIMITS.check_room(_COMPILER_BYTES)
        from ahauto.automata.loops import kernels
    except Exception:  # not installed, or not made for this NumPy: the arrays give the same bytes
        return None
    return kernels
