"""The files of a new campaign agree with the package, which holds some of their facts too."""

import ast
import inspect
import runpy
from importlib import import_module
from pathlib import Path

import pytest

from learnwalk import workflow
from learnwalk.campaign.stages import STAGES
from learnwalk.workflow import bodies, science, stages
from learnwalk.workflow.creation import SCAFFOLD

CHECKOUT = Path(__file__).parents[2]


def functions_in(source):
    """Each function's syntax tree by name, without its decorators."""
    found = {n.name: n for n in ast.parse(source).body if isinstance(n, ast.FunctionDef)}
    for node in found.values():
        node.decorator_list = []
    return {name: ast.dump(node) for name, node in found.items()}


@pytest.fixture
def project(empty):
    return runpy.run_path(str(empty.path / "project.py"))["Project"](empty.path)


@pytest.mark.parametrize("name", SCAFFOLD)
def test_the_checkout_is_what_new_writes(name):
    assert (CHECKOUT / name).read_bytes() == SCAFFOLD[name].read_bytes()


def test_perform_runs_the_bodies_that_a_new_campaign_has(project):
    written = functions_in(SCAFFOLD["project.py"].read_text(encoding="utf-8"))
    assert set(bodies.BODIES) == set(project.operations) == set(vars(stages))
    for name, body in bodies.BODIES.items():
        assert functions_in(inspect.getsource(body)) == {name: written[name]}


def test_each_operation_waits_for_the_stages_that_its_result_rests_on(project):
    for place, stage in enumerate(STAGES):
        operation = project.workflow[stage.name]
        awaited = {each for condition in operation.pre for each in getattr(condition, "stages", ())}
        # The figures can do without it, and wait only so that it is computed in parallel.
        for_speed = {stages.refined} if stage is stages.figures else set()
        assert operation.stage is stage
        assert awaited == {*stage.needs} | for_speed
        assert awaited <= set(STAGES[:place])


def test_science_is_an_attribute_and_a_module():
    assert workflow.science is import_module("learnwalk.workflow.science")


def test_science_loads_the_functions_that_it_declares():
    declared = {
        alias.asname or alias.name: getattr(import_module(node.module), alias.name)
        for node in ast.walk(ast.parse(inspect.getsource(science)))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("learnwalk.")
        for alias in node.names
    }
    assert {name: getattr(science, name) for name in science.__all__} == declared
    assert all(f"\n{name}(" in science.__doc__ for name in declared)
