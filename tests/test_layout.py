"""Imports point one way. docs/architecture.md gives the job of each layer."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import learnwalk

SOURCE = Path(learnwalk.__file__).parent
# A module imports from its own package, and from the layers below it.
LAYERS = [
    "__init__ __main__",
    "cli",
    "workflow",
    "figures report fitting",
    "campaign load",
    "source_kinds",
    "model text network_files",
    "network",
    "messages workers",
    "stopping",
    "files",
    "errors limits lazy version",
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer.split()}
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts): path
    for path in SOURCE.rglob("*.py")
    if "scaffold" not in path.parts
}


def imports_of(path):
    """Also those inside functions, and those made only for type checking."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            named = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            named = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for package, _, name in (name.partition(".") for name in named):
            parent = name.rpartition(".")[0]
            tried = (name, f"{name}.__init__", parent, f"{parent}.__init__", "__init__")
            if package == "learnwalk":
                yield next(module for module in tried if module in MODULES)


IMPORTS = {module: set(imports_of(path)) for module, path in MODULES.items()}
PAIRS = [(module, imported) for module, found in IMPORTS.items() for imported in found]


def test_a_layer_imports_only_from_those_below():
    packages = {(a.partition(".")[0], b.partition(".")[0]) for a, b in PAIRS}
    assert ("model", "network") in packages
    assert {(a, b) for a, b in packages if a != b and DEPTH[a] >= DEPTH[b]} == set()


def test_simulation_and_theory_do_not_know_each_other():
    halves = {tuple(sorted(".".join(name.split(".")[:2]) for name in pair)) for pair in PAIRS}
    assert ("model.simulation", "model.theory") not in halves


def test_no_imports_form_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(MODULES)
