"""The source keeps to its layers, declares what it imports, and says what each part does."""

import ast
import re
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]
TREES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "src").rglob("*.py")
}
NODES = [(path, node) for path, tree in TREES.items() for node in ast.walk(tree)]


def test_the_import_contracts_of_pyproject_hold():
    script = "from importlinter.cli import lint_imports; exit(lint_imports(no_cache=True))"
    linted = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert linted.returncode == 0, linted.stdout.decode()


def test_no_imports_form_a_circle():
    graph = grimp.build_graph("learnwalk", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert "learnwalk.network.temporal" in imports["learnwalk.load"]
    assert set(TopologicalSorter(imports).static_order()) == graph.modules


def test_no_import_is_relative_or_by_string():
    for path, node in NODES:
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
        if isinstance(node, ast.Call) and "import_module" in ast.unparse(node.func):
            # import-linter would not see it.
            assert "learnwalk" not in ast.unparse(node), f"{path} hides an import"


def test_every_imported_library_is_declared():
    def plain(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = set(map(plain, project["dependencies"] + project["optional-dependencies"]["text"]))
    imported = {node.module for _, node in NODES if isinstance(node, ast.ImportFrom)}
    imported |= {a.name for _, node in NODES if isinstance(node, ast.Import) for a in node.names}
    libraries = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names
    homes = packages_distributions()
    undeclared = {name for name in libraries if not declared & set(map(plain, homes.get(name, ())))}
    assert undeclared == {"learnwalk"}


def test_the_first_line_of_a_docstring_is_a_sentence_of_its_own():
    kinds = ast.Module | ast.ClassDef | ast.FunctionDef
    texts = [(path, ast.get_docstring(node)) for path, node in NODES if isinstance(node, kinds)]
    broken = [
        (path, text) for path, text in texts if text and not re.match(r'.*[.?]["`)]?(\n\n|$)', text)
    ]
    assert broken == []
