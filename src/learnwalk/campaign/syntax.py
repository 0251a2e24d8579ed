"""Find the code of project.py that an operation uses, without running the file.

That code is the operation's function, and every statement at the top of the file that gives a
value to a name which it uses, directly or not. It is written out without comments, docstrings,
annotations and layout, in a form that is the same in every version of Python. Conditions,
directives and hooks are left out, since they say when and where a body runs, not what it computes.
"""

import ast
import re
import symtable
from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import deepcopy
from functools import cache, lru_cache
from typing import NamedTuple

_IGNORED_FIELDS = {"ctx", "kind", "type_comment", "annotation", "returns", "simple"}
_FLOW_DECORATOR = re.compile(r"\w+\.(pre|post|operation|operation_hooks|label)\b")


class OperationCode(NamedTuple):
    """This record holds all the code that one operation uses."""

    text: str
    function: str
    """The name of its function, or "" if no `def` at the top of the file makes it."""
    parameters: frozenset[str] | None
    """The names that it looks up in `task.parameters`, or None if it may read any."""


class Syntax:
    """This object holds the top-level statements of one project.py, by the names that they set."""

    def __init__(self, source: bytes) -> None:
        self._statements = list(_simplified(ast.parse(source)))
        self._setting: dict[str, list[ast.stmt]] = defaultdict(list)
        for statement in self._statements:
            for name in _names_set(statement):
                self._setting[name].append(statement)
        self.functions: dict[str, ast.FunctionDef] = {}
        """The function of each operation that is declared in the usual way, by its name."""
        for statement in self._statements:
            if isinstance(statement, ast.FunctionDef):
                self.functions |= dict.fromkeys(_operation_names(statement), statement)
                statement.decorator_list = [
                    each for each in statement.decorator_list if not self._is_of_flow(each)
                ]

    def code_of(self, operation: str) -> OperationCode:
        """Return the code of an operation. It is empty if the file has no such operation."""
        function = self.functions.get(operation)
        roots = [function] if function else self._declaring(operation)
        used: set[str] = set()
        waiting = list(roots)
        while waiting:
            for name in _names_used(waiting.pop()) - used:
                used.add(name)
                waiting += self._setting.get(name, [])
        # In the order of their names, so that moving a helper changes nothing.
        statements = roots + [each for name in sorted(used) for each in self._setting.get(name, [])]
        text = "\n".join(map(_written, statements))
        return OperationCode(text, function.name if function else "", _parameters(statements))

    def _declaring(self, operation: str) -> list[ast.stmt]:
        """Return the statements that may make an operation in an unusual way, as in a loop."""
        makers = [
            each for each in self._statements if re.search(r"\.operation\b", ast.unparse(each))
        ]
        named = re.compile(rf"\b{re.escape(operation)}\b")
        return [each for each in makers if named.search(ast.unparse(each))] or makers

    def _is_of_flow(self, decorator: ast.expr) -> bool:
        """Return whether a decorator is a condition, hook, group or the like of signac-flow's."""
        made_by = self._setting.get(_root_name(decorator), [])
        is_group = any(".make_group(" in ast.unparse(each) for each in made_by)
        return is_group or bool(_FLOW_DECORATOR.match(ast.unparse(decorator)))


@lru_cache(maxsize=8)
def syntax_of(source: bytes) -> Syntax:
    """Parse a project.py, once for each content that it has."""
    return Syntax(source)


def _simplified(module: ast.Module) -> Iterator[ast.stmt]:
    """Yield a module's statements without docstrings or annotations, and each import once."""
    imported = set()
    for statement in _Simplifier().visit(module).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for alias in statement.names:
                single = deepcopy(statement)
                single.names = [alias]
                if (text := ast.unparse(single)) not in imported:
                    imported.add(text)
                    yield single
        else:
            yield statement


class _Simplifier(ast.NodeTransformer):
    """This visitor removes what cannot change a result."""

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if isinstance(body := getattr(node, "body", None), list):
            kept = [each for each in body if not _does_nothing(each)]
            node.body = kept or [ast.Pass()]  # type: ignore[attr-defined]
        if isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.AnnAssign) and node.value:
            return ast.copy_location(ast.Assign([node.target], node.value), node)
        elif isinstance(node, ast.JoinedStr):
            # Some versions of Python put empty strings between the parts of an f-string.
            node.values = [each for each in node.values if getattr(each, "value", None) != ""]
        return node


def _does_nothing(statement: ast.stmt) -> bool:
    """Return whether a statement is `pass`, a docstring or another constant on its own."""
    is_constant = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_constant or isinstance(statement, ast.Pass)


def _operation_names(function: ast.FunctionDef) -> list[str]:
    """Return the operation names that a function's decorators give it, or [] if it is none.

    The first is the operation's own name. A second is that of the stage which its `post(done(...))`
    names.
    """
    decorators = "\n".join(map(ast.unparse, function.decorator_list))
    if not re.search(r"(?m)^\w+\.operation\b", decorators):
        return []
    renamed = re.search(r"\.operation\((?:.*\bname=)?'([^']+)'", decorators)
    stages = re.findall(r"\.post\(done\((?:stages\.|')(\w+)", decorators)
    return [renamed[1] if renamed else function.name, *stages[:1]]


def _names_set(statement: ast.stmt) -> set[str]:
    """Return the global names that a statement binds, or whose value it may change in place."""
    nodes = list(ast.walk(statement))
    found = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return found | {statement.name}
    found |= {each.get_name() for each in _scopes(statement)[0].get_symbols() if each.is_local()}
    for node in nodes:
        if isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
            found.add(_root_name(node))
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            # `TABLE.update(...)` changes TABLE, but `print(...)` and `Project.pre(...)` do not.
            called = ast.unparse(node.value)
            if not _FLOW_DECORATOR.match(called) and not called.startswith("print("):
                found.add(_root_name(node.value))
    return found


def _names_used(statement: ast.stmt) -> set[str]:
    """Return the global names that a statement reads. A local variable hides one of its name."""
    symbols = (each for scope in _scopes(statement) for each in scope.get_symbols())
    return {each.get_name() for each in symbols if each.is_global() and each.is_referenced()}


def _scopes(statement: ast.stmt) -> list[symtable.SymbolTable]:
    """Return Python's table of names for a top-level statement, and for each scope within it."""
    return _scopes_of_text(ast.unparse(_Generators().visit(deepcopy(statement))))


@cache
def _scopes_of_text(text: str) -> list[symtable.SymbolTable]:
    scopes = [symtable.symtable(text, "project.py", "exec")]
    for scope in scopes:
        scopes += scope.get_children()
    return scopes


class _Generators(ast.NodeTransformer):
    """This visitor turns comprehensions into generators, which have a scope in every Python."""

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if isinstance(node, ast.DictComp):
            return ast.GeneratorExp(ast.Tuple([node.key, node.value], ast.Load()), node.generators)
        if isinstance(node, ast.ListComp | ast.SetComp):
            return ast.GeneratorExp(node.elt, node.generators)
        return node


def _root_name(node: ast.expr) -> str:
    """Return the name that an expression such as `a.b[0](c)` begins with, or "" if none."""
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else ""


def _parameters(statements: Iterable[ast.stmt]) -> frozenset[str] | None:
    """Return the parameters that the statements read as `.parameters["KEY"]`.

    It is None if they use `.parameters` in any other way, and so may read any parameter.
    """
    text = "\n".join(map(ast.unparse, statements))
    keys = re.findall(r"\.parameters\b(?:\['(\w+)'\])?", text)
    return frozenset(keys) if all(keys) else None


def _written(node: object) -> str:
    """Return a syntax tree as text that is the same in every version of Python.

    Empty fields are left out, since later versions add more of them.
    """
    if isinstance(node, list):
        return f"[{','.join(map(_written, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    fields = (
        f"{name}={_written(value)}"
        for name, value in sorted(ast.iter_fields(node))
        if value and name not in _IGNORED_FIELDS
    )
    return f"{type(node).__name__}({','.join(fields)})"
