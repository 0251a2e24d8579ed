"""Only the adapter uses the private names of signac-flow."""

import ast
from pathlib import Path

import flow

import learnwalk

SOURCE = Path(learnwalk.__file__).parent
ADAPTER = SOURCE / "workflow" / "flow_adapter.py"
# These begin with an underscore, but are the public methods of a named tuple.
OF_NAMED_TUPLES = {"_asdict", "_fields", "_replace"}


def private_names(path):
    """The private attributes, imports, methods and strings that a file mentions."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute):
            found.add(node.attr)
        elif isinstance(node, ast.alias):
            found.update(node.name.split("."))
        elif isinstance(node, ast.ImportFrom):
            found.update((node.module or "").split("."))
        elif isinstance(node, ast.ClassDef):
            found.update(each.name for each in node.body if isinstance(each, ast.FunctionDef))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            found.add(node.value)
    return {name for name in found if is_private(name)}


def is_private(name):
    return len(name) > 1 and name.startswith("_") and not name.endswith("__")


def private_names_of_flow():
    found = set()
    for path in Path(flow.__file__).parent.rglob("*.py"):
        defined = ast.parse(path.read_text(encoding="utf-8")).body
        found |= private_names(path) | {getattr(node, "name", "") for node in defined}
    return set(filter(is_private, found)) - OF_NAMED_TUPLES


def test_only_the_adapter_uses_private_names_of_flow():
    theirs = private_names_of_flow()
    assert {"_execute_operation", "_JobOperation", "_flow_tag"} <= private_names(ADAPTER) <= theirs
    # No lower layer may import workflow/, so only these can be given an object of signac-flow's.
    others = {p for name in ("cli", "workflow", "campaign") for p in (SOURCE / name).rglob("*.py")}
    used = {path.name: private_names(path) & theirs for path in others - {ADAPTER}}
    assert {name: names for name, names in used.items() if names} == {}


def test_only_the_workflow_imports_flow():
    importing = {
        path.relative_to(SOURCE).parts[0]
        for path in SOURCE.rglob("*.py")
        for line in path.read_text(encoding="utf-8").splitlines()
        if line.lstrip().startswith(("import flow", "from flow ", "from flow."))
    }
    assert importing == {"workflow"}
