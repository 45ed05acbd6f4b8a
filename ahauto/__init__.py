"""Minimal automata for the weighted Artin–Hasse convolution W.

The names in `__all__` are the public interface; docs/library.md describes them. Each is imported
when first used, so that a look-up does not wait for FLINT, networkx or Graphviz.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

_HOMES = {
    "automata.linear": ["LinearRepresentation"],
    "coeff": ["coefficients"],
    "compiler": ["compile", "compile_linear", "representation"],
    "dfao": ["DFAO"],
    "drawing.draw": ["Drawing", "draw"],
    "errors": [
        "AhautoError",
        "AhautoWarning",
        "FileError",
        "FormatError",
        "InputError",
        "LimitError",
        "ToolError",
    ],
    "exporting": ["Export", "export"],
    "formats.indices": ["parse_index"],
    "limits": ["Limits"],
    "lookup": ["value"],
    "questions": ["count", "next_indices"],
    "sequences.weighted": ["WeightedAutomaton", "weighted_automaton"],
    "sources": ["load", "load_linear", "values"],
    "structure": ["Info", "info"],
    "verify": ["Check", "FileVerdict", "Report", "sample_support", "verify_file", "verify_prime"],
    "walnut.home": ["workspace"],
    "walnut.prover": ["Proof", "prove", "prove_theorems"],
    "walnut.theorems": ["Theorem"],
}
_MODULES = ["evaluator", "recovery", "reference"]

__all__ = sorted([*_MODULES, *(name for names in _HOMES.values() for name in names)])

if TYPE_CHECKING:
    from ahauto import evaluator as evaluator, recovery as recovery, reference as reference
    from ahauto.automata.linear import LinearRepresentation as LinearRepresentation
    from ahauto.coeff import coefficients as coefficients
    from ahauto.compiler import (
        compile as compile,
        compile_linear as compile_linear,
        representation as representation,
    )
    from ahauto.dfao import DFAO as DFAO
    from ahauto.drawing.draw import Drawing as Drawing, draw as draw
    from ahauto.errors import (
        AhautoError as AhautoError,
        AhautoWarning as AhautoWarning,
        FileError as FileError,
        FormatError as FormatError,
        InputError as InputError,
        LimitError as LimitError,
        ToolError as ToolError,
    )
    from ahauto.exporting import Export as Export, export as export
    from ahauto.formats.indices import parse_index as parse_index
    from ahauto.limits import Limits as Limits
    from ahauto.lookup import value as value
    from ahauto.questions import count as count, next_indices as next_indices
    from ahauto.sequences.weighted import (
        WeightedAutomaton as WeightedAutomaton,
        weighted_automaton as weighted_automaton,
    )
    from ahauto.sources import load as load, load_linear as load_linear, values as values
    from ahauto.structure import Info as Info, info as info
    from ahauto.verify import (
        Check as Check,
        FileVerdict as FileVerdict,
        Report as Report,
        sample_support as sample_support,
        verify_file as verify_file,
        verify_prime as verify_prime,
    )
    from ahauto.walnut.home import workspace as workspace
    from ahauto.walnut.prover import (
        Proof as Proof,
        prove as prove,
        prove_theorems as prove_theorems,
    )
    from ahauto.walnut.theorems import Theorem as Theorem
else:

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return import_module(f"ahauto.{name}")
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"ahauto.{home}"), name))
        raise AttributeError(f"module 'ahauto' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
