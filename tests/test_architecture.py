"""Imports run one way, and the independent methods share nothing that computes."""

import ast
import re

import pytest
from helpers import ROOT

import ahauto

PACKAGE = ROOT / "ahauto"
INDEPENDENT = ("evaluator", "recovery", "reference")
LAYERS = [
    {"errors"},
    {"limits"},
    {"common"},
    {"automata", *INDEPENDENT},
    {"expressions", "sequences"},
    {"formats"},
    {"dfao"},
    {"compiler", "lookup"},
    {"sources"},
    {"tasks", "drawing", "verify", "walnut"},
    {"cli"},
    {"__init__", "__main__"},
]
LAYER = {part: height for height, parts in enumerate(LAYERS) for part in parts}
# Jupyter asks the object itself for its picture, and the commands call the public interface.
EXCEPTIONS = {("dfao", "drawing"), ("cli", "__init__")}


def modules():
    for path in PACKAGE.rglob("*.py"):
        yield path.relative_to(PACKAGE).with_suffix("").parts, ast.parse(path.read_bytes())


def imports():
    """Pairs of the importing module and the name imported, as paths below the package."""
    for module, tree in modules():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                assert not node.level, f"relative import in {module}"
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for name in names:
                top, *used = [*name.split("."), "__init__"]
                if top == "ahauto" and used[0] != "__version__":
                    yield module, tuple(used)


def test_imports_run_downwards():
    pairs = {(module[0], used[0]) for module, used in imports() if module[0] != used[0]}
    assert {(part, used) for part, used in pairs if LAYER[used] >= LAYER[part]} == EXCEPTIONS


def test_only_convert_joins_tables_and_representations():
    folders = {"algebra", "tables", "convert"}
    inside = {(module[1], used[1]) for module, used in imports() if module[0] == "automata"}
    joined = {(part, used) for part, used in inside if part != used and {part, used} <= folders}
    assert joined == {("convert", "algebra"), ("convert", "tables")}


@pytest.mark.parametrize("method", INDEPENDENT)
def test_independent_methods_share_only_checks(method):
    outside = {used[:2] for module, used in imports() if module[0] == method != used[0]}
    shared = {used for used in outside if used[0] != "errors"}
    assert shared <= {("common", "arguments"), ("common", "progress")}
    users = {module for module, used in imports() if used[0] == method != module[0]}
    assert {module for module in users if module[0] != "verify"} <= {("tasks", "coeff")}


def test_private_parts_are_touched_only_by_their_own_module():
    for module, tree in modules():
        attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        own |= {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
        foreign = {
            node.attr
            for node in attributes
            if re.match("_[a-z]", node.attr) and ast.unparse(node.value) != "self"
        }
        assert foreign - own <= {"_replace", "_asdict"}, module


def test_nobody_asks_which_kind_of_source_it_holds():
    for module, tree in modules():
        assert not re.search(r"isinstance\([^)]*\wSource\b", ast.unparse(tree)), module


def test_every_package_says_what_it_may_import():
    for module, tree in modules():
        if module[1:] and module[-1] == "__init__":
            assert "import" in ast.get_docstring(tree).lower(), module


def test_the_public_names_exist_and_are_documented():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"`(?:ahauto\.)?(\w+)[`(]", manual))
    for module in (ahauto, ahauto.evaluator, ahauto.recovery, ahauto.reference):
        assert all(hasattr(module, name) for name in module.__all__)
        assert set(module.__all__) - documented == set()
