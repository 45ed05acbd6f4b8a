"""Imports run one way, and the independent methods share nothing that computes."""

import ast

import pytest
from helpers import ROOT

import ahauto

INDEPENDENT = ("evaluator", "recovery", "reference")
LAYERS = [
    {"errors"},
    {"limits"},
    {"checks", "integers", "progress"},
    {"automata", "processes", *INDEPENDENT},
    {"formats", "sequences"},
    {"dfao", "lookup", "coeff"},
    {"compiler"},
    {"sources"},
    {"drawing", "exporting", "questions", "structure", "verify", "walnut"},
    {"cli"},
    {"__init__", "__main__"},
]
LAYER = {part: height for height, parts in enumerate(LAYERS) for part in parts}
# Jupyter asks the object itself for its picture.
EXCEPTIONS = {("dfao", "drawing")}


def imports():
    for path in (ROOT / "ahauto").rglob("*.py"):
        part = path.relative_to(ROOT / "ahauto").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not node.level, f"relative import in {path}"
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for name in names:
                top, used, *_ = [*name.split("."), "__init__"]
                if top == "ahauto" and used not in (part, "__version__"):
                    yield part, used


def test_imports_run_downwards():
    upwards = {(part, used) for part, used in imports() if LAYER[used] >= LAYER[part]}
    assert upwards == EXCEPTIONS | {("cli", "__init__")}


@pytest.mark.parametrize("method", INDEPENDENT)
def test_independent_methods_share_only_checks(method):
    assert {used for part, used in imports() if part == method} <= {"checks", "errors"}
    assert {part for part, used in imports() if used == method} <= {"verify", "coeff", "__init__"}


def test_the_public_names_exist_and_are_documented():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    for name in ahauto.__all__:
        assert getattr(ahauto, name) is not None
        assert f"`{name}" in manual or f"`ahauto.{name}" in manual, name
    for module in (ahauto.evaluator, ahauto.recovery, ahauto.reference):
        assert [name for name in module.__all__ if f"`{name}" not in manual] == []
