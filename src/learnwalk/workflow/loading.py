"""Give a learnwalk command the project that a campaign's project.py makes.

The file is run as a script, since users install hooks under `if __name__ == "__main__"`. Where
it would parse its own command line, it hands its project over.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from learnwalk.errors import LearnwalkError
from learnwalk.workflow.attempts import blaming_users_code, described
from learnwalk.workflow.new import SOURCES

_awaiting: list[Callable[[Any], None]] = []


class _Failed(BaseException):
    """Carries the command's own error out past the handlers of project.py."""


def hand_over(project: Any) -> bool:
    """Whether a command was waiting for the project, and has now done its work."""
    if not _awaiting:
        return False
    try:
        with blaming_users_code(project.root):
            _awaiting.pop()(project)
    except Exception as error:
        raise _Failed from error
    return True


def with_project(root: Path, command: Callable[[Any], None]) -> None:
    script = root / "project.py"
    source = (script if script.exists() else SOURCES["project.py"]).read_bytes()
    _awaiting[:] = [command]
    try:
        with _as_main(script) as module:
            exec(compile(source, script, "exec"), vars(module))
    except _Failed as failed:
        raise failed.__cause__ or failed from None
    except SystemExit as stop:
        if stop.code:
            raise
    except Exception as error:
        raise LearnwalkError(f"project.py failed: {described(error, root)}") from None
    finally:
        unserved, _awaiting[:] = bool(_awaiting), []
    if unserved:
        raise LearnwalkError(
            f"{script} never starts a CampaignProject. End it as `learnwalk new` does, with "
            "`Project.command_line(...)` or `Project().main()`."
        )


@contextmanager
def _as_main(script: Path) -> Iterator[ModuleType]:
    module = ModuleType("__main__")
    module.__file__ = str(script)
    before = sys.modules["__main__"], sys.argv, sys.path
    sys.modules["__main__"], sys.argv, sys.path = (
        module,
        [str(script)],
        [str(script.parent), *sys.path],
    )
    try:
        yield module
    finally:
        sys.modules["__main__"], sys.argv, sys.path = before
