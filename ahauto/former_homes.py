"""A pickle names the module of each class in it. This finds the classes that have moved since."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

_MOVES = {
    "structure": ("tasks.info", "Info"),
    "exporting": ("tasks.export", "Export"),
    "automata.sparse": ("sequences.weighted", "SparseMap"),
    "automata.algebra.sparse": ("sequences.weighted", "SparseMap"),
}


def _find(home: str, moved: str, name: str) -> object:
    if name != moved:
        raise AttributeError(name)
    return getattr(import_module(f"ahauto.{home}"), name)


def register() -> None:
    sys.modules["ahauto.automata.algebra"] = ModuleType("ahauto.automata.algebra")
    for former, (home, name) in _MOVES.items():
        module = sys.modules[f"ahauto.{former}"] = ModuleType(f"ahauto.{former}")
        vars(module)["__getattr__"] = partial(_find, home, name)
