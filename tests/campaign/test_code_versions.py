"""An operation's version changes with the code that it uses, and with nothing else."""

import pytest

from learnwalk.campaign.code import Code, Script

SOURCE = '''
import math
from functools import cache
from tools import first, second

RATE = 2
TABLE = {"a": 1}
TABLE["b"] = 2
OTHER = 3
both = Project.make_group("both")

@cache
def helper(x):
    return math.sqrt(x) * RATE + TABLE["a"]

@both
@Project.pre(usable)
@Project.operation(directives={"walltime": 1})
def walk(job: Job) -> None:
    """Walk."""
    metrics = [first(OTHER) for OTHER in job]  # why
    print(f"{metrics!r:>{RATE}} é", helper(job.parameters["rate"]))

@Project.operation
def metrics(job):
    return OTHER
'''


def version(source, tmp_path, **defaults):
    return Code(tmp_path, defaults, Script(source.encode(), {})).version("walk")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("# why", "# another reason"),
        ('"""Walk."""', '"""Go."""'),
        ('"""Walk."""', ""),
        ("(job: Job) -> None", "(\n    job,\n)"),
        ('"a"', "'a'"),
        ("RATE = 2", "RATE: int = (2)"),
        ("OTHER = 3", "OTHER = 4\nimport math"),
        ("return OTHER", "return 5"),
        ("first, second", "third, first"),
        ('"walltime": 1', '"walltime": 9'),
        ("@Project.pre(usable)\n", ""),
        ("@both\n", ""),
        ('RATE = 2\nTABLE = {"a": 1}', 'TABLE = {"a": 1}\nRATE = 2'),
    ],
)
def test_what_cannot_change_a_result_changes_no_version(tmp_path, old, new):
    assert old in SOURCE
    assert version(SOURCE.replace(old, new), tmp_path) == version(SOURCE, tmp_path)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("print(", "repr("),
        ("math.sqrt", "math.exp"),
        ("RATE = 2", "RATE = 2.0"),
        ("OTHER = 3", "OTHER = 3\nRATE += 1"),
        ("OTHER = 3", "OTHER = 3\nif OTHER:\n    RATE = 1"),
        ("OTHER = 3", "OTHER = 3\nTABLE.update(a=5)"),
        ('TABLE["b"] = 2', 'TABLE["b"] = 3'),
        ("import math", "import cmath as math"),
        ("@cache\n", ""),
        ("@both\n", "@cache\n"),
    ],
)
def test_any_code_that_a_body_uses_changes_its_version(tmp_path, old, new):
    assert version(SOURCE.replace(old, new), tmp_path) != version(SOURCE, tmp_path)


def test_only_the_defaults_that_a_body_reads_change_its_version(tmp_path):
    assert version(SOURCE, tmp_path, rate=1) == version(SOURCE, tmp_path, rate=1, other=2)
    assert version(SOURCE, tmp_path, rate=1) != version(SOURCE, tmp_path, rate=2)
    any_of_them = SOURCE.replace('["rate"]', "")
    assert version(any_of_them, tmp_path, other=1) != version(any_of_them, tmp_path, other=2)


def test_a_version_is_the_same_in_every_python_and_release(tmp_path):
    assert version(SOURCE, tmp_path, rate=1) == "974ef5e327959d66-584b6d7b"
