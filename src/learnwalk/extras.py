"""Turn a missing library of the optional `text` extra into one message that says what to run."""

import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from learnwalk.errors import LearnwalkError

_OF_TEXT_EXTRA = re.compile(r"""\bextra\s*==\s*["']text["']""")


@contextmanager
def needs_text_extra() -> Iterator[None]:
    """Explain how to install the `text` extra if the block fails to import a library.

    Write `with needs_text_extra():`, or decorate a function with `@needs_text_extra()`. The
    imports must run inside, so a decorated function has to make them in its body.

    Raises
    ------
    LearnwalkError
        In place of the `ModuleNotFoundError` for any module that is not part of learnwalk or of
        Python. Nothing tells which distribution an absent module belongs to, and it may be one
        that a library of the extra needs in its turn.
    """
    try:
        yield
    except ModuleNotFoundError as error:
        module = (error.name or "").partition(".")[0]
        if module in ("", "learnwalk") or module in sys.stdlib_module_names:
            raise
        raise LearnwalkError(
            f"Reading text needs learnwalk's text extra, and {module} is not installed. "
            f"{_how_to_install()}"
        ) from None


def _how_to_install() -> str:
    """Return a sentence with the command that installs what is lacking into this Python.

    The command names the libraries themselves. learnwalk is not on PyPI, where anybody could
    publish under its name, so it must never ask pip for `learnwalk[text]`.
    """
    # It is slow to import, and is needed only here.
    from importlib import metadata

    def is_installed(requirement: str) -> bool:
        name = re.split(r"[^\w.-]", requirement)[0]
        return any(True for _ in metadata.distributions(name=name))

    try:
        declared = [line.partition(";") for line in metadata.requires("learnwalk") or ()]
    except metadata.PackageNotFoundError:
        declared = []
    extra = [wanted.strip() for wanted, _, marker in declared if _OF_TEXT_EXTRA.search(marker)]
    if not extra:
        return "Install the libraries that learnwalk's pyproject.toml lists under `text`."
    core = [wanted.strip() for wanted, _, marker in declared if not marker]
    # If all are there, one of them lacks a library of its own, which pip then adds.
    lacking = [wanted for wanted in core + extra if not is_installed(wanted)] or extra
    # Double quotes hide < and > from every shell, those of Windows too.
    arguments = " ".join(f'"{wanted}"' for wanted in lacking)
    return f"Run `{shlex.quote(sys.executable)} -m pip install {arguments}`."
