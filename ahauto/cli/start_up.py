"""What only a process of our own may do to start sooner."""

import gc
import importlib
import sys
from types import ModuleType
from typing import Any

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000  # imports and automata-lib make no garbage to speak of


def hurry() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    _defer("networkx")  # automata-lib imports it, a third of `export 7`, and minimises without it


def _defer(name: str) -> None:
    """Import the module only when something in it is first used.

    importlib's LazyLoader cannot: an `import` statement alone sets it off.
    """
    stand_in = ModuleType(name)

    def attribute(wanted: str) -> Any:
        if sys.modules.get(name) is stand_in:
            del sys.modules[name]
        return getattr(importlib.import_module(name), wanted)

    vars(stand_in)["__getattr__"] = attribute
    sys.modules.setdefault(name, stand_in)
