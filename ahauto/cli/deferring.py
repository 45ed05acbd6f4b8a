"""Putting off an import that another library asks for."""

import importlib
import sys
from types import ModuleType
from typing import Any


def defer(name: str) -> None:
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
