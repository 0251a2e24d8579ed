"""Say which version of an operation's code made a result, and whether that is still today's.

A *version* is a hash of the code that `syntax.py` finds, and of the defaults of the parameters that
the code reads. Versions that `learnwalk keep` has declared alike are listed in kept.json. The
results of formats 1 and 2 name no version. Theirs is `EARLIER`, which is kept as alike to the
project.py that is first found with them.
"""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.campaign.parameters import Value
from learnwalk.campaign.stamps import EARLIER, short_checksum
from learnwalk.campaign.syntax import Syntax, syntax_of
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer

SCRIPT = "project.py"
KEPT_FILE = "kept.json"
# The operations whose results formats 1 and 2 could hold, whether project.py had them or not.
_EARLIER_STAGES = "walk reconstruct metrics exposure refined replicas collect figures page"


class Script(NamedTuple):
    """A script is the project.py that this process has executed."""

    source: bytes
    names: Mapping[str, Any]
    """Its global names."""


class Code:
    """This object holds the code of a campaign's operations, as it was when the object was made.

    Parameters
    ----------
    root : Path
        The campaign's folder.
    defaults : mapping
        The default of each parameter that signac.rc declares.
    script : Script, optional
        The project.py that is running, which may differ from the file by now. By default, the
        file is read. If there is none, as in a copy of results alone, any version counts.
    """

    def __init__(self, root: Path, defaults: Mapping[str, Value], script: Script | None) -> None:
        self._root, self._defaults = root, defaults
        self._names = script.names if script else None
        self._source = script.source if script else _content(root / SCRIPT)
        self._versions: dict[str, str] = {}
        self._summaries: dict[tuple[str, ...], str] = {}

    def version(self, operation: str) -> str:
        """Return today's version of an operation."""
        if operation not in self._versions:
            text, _, read = self._syntax.code_of(operation)
            defaults = sorted(p for p in self._defaults.items() if read is None or p[0] in read)
            ending = f"-{short_checksum(repr(defaults).encode())[:8]}" if defaults else ""
            self._versions[operation] = short_checksum(text.encode()) + ending
        return self._versions[operation]

    def summary(self, operations: tuple[str, ...]) -> str:
        """Return a checksum of the operations' current versions and their entries in kept.json."""
        if operations not in self._summaries:
            alike = [sorted(map(sorted, self.kept.get(name, []))) for name in operations]
            versions = [self._source and self.version(name) for name in operations]
            self._summaries[operations] = short_checksum(repr([versions, alike]).encode())
        return self._summaries[operations]

    def change_since(self, operation: str, version: str) -> str:
        """Return a clause such as "walk was edited", for why an operation's `version` is outdated.

        It is "" if that is today's version, or if `learnwalk keep` has declared the two alike.
        """
        if self._source is None or version == (today := self.version(operation)):
            return ""
        if version == EARLIER and not any(map(self.has_earlier_results, self.kept)):
            self._adopt_earlier_results()
        if any(version in alike and today in alike for alike in self.kept.get(operation, ())):
            return ""
        if version.partition("-")[0] == today.partition("-")[0]:
            return f"a default that {operation} reads was changed"
        return f"{operation} was edited"

    def has_earlier_results(self, operation: str) -> bool:
        """Return whether project.py had this operation when results of format 1 or 2 were found."""
        return any(EARLIER in alike for alike in self.kept.get(operation, ()))

    def edited_meanwhile(self, operations: Iterable[str]) -> str:
        """Return a clause such as "walk was edited" if project.py now differs in these operations.

        The file on disk is compared with the code that this object holds. It is "" if none of the
        operations has changed.
        """
        if (source := _content(self._root / SCRIPT)) in (None, self._source):
            return ""
        now = Code(self._root, self._defaults, Script(source or b"", {}))
        try:
            changes = [now.change_since(name, self.version(name)) for name in operations]
        except LearnwalkError:
            # It is being edited at this moment.
            return f"{SCRIPT} was edited"
        return next(filter(None, changes), "")

    def keep(self, operation: str, versions: Iterable[str]) -> None:
        """Record in kept.json that some versions of an operation give the results of today's."""
        self._join(operation, versions)
        self._write_kept()

    def body(self, operation: str) -> Callable[..., object] | None:
        """Return an operation's function, or None if project.py has none of that name.

        A process that did not start from project.py executes that file here, as an import would.
        """
        if not (name := self._syntax.code_of(operation).function):
            return None
        if self._names is None:
            path = self._root / SCRIPT
            names: dict[str, Any] = {"__name__": "project", "__file__": str(path)}
            try:
                with _searching(self._root):
                    exec(compile(self._source or b"", path, "exec"), names)
            except Exception as error:
                raise LearnwalkError(f"{path} failed: {type(error).__name__}: {error}") from error
            self._names = names
        return self._names[name]

    @cached_property
    def kept(self) -> dict[str, list[set[str]]]:
        """Return, for each operation, the sets of its versions that give the same results."""
        path = self._root / KEPT_FILE
        if (content := _content(path)) is None:
            return {}
        try:
            refuse_newer(stored := json.loads(content), path)
            return {name: [set(each) for each in alike] for name, alike in stored["alike"].items()}
        except NewerFormatError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError):
            raise DamagedError(
                f"{path} is damaged. Restore it, or delete it and repeat `learnwalk keep`."
            ) from None

    @cached_property
    def _syntax(self) -> Syntax:
        try:
            return syntax_of(self._source or b"")
        except (SyntaxError, ValueError) as error:
            raise LearnwalkError(
                f"{self._root / SCRIPT} cannot be read, so no result is known to be current: "
                f"{str(error).replace('<unknown>', SCRIPT)}."
            ) from None

    def _adopt_earlier_results(self) -> None:
        """Take the results of formats 1 and 2 to be made by today's code, and record that."""
        for operation in {*_EARLIER_STAGES.split(), *self._syntax.functions}:
            self._join(operation, [EARLIER])
        # A read-only campaign comes to the same answer each time.
        with suppress(OSError):
            self._write_kept()

    def _join(self, operation: str, versions: Iterable[str]) -> None:
        """Note in `kept` that these versions are alike to today's. No file is written.

        Any version that was already alike to one of them joins the same set.
        """
        joined, known = {self.version(operation), *versions}, self.kept.get(operation, [])
        apart = [alike for alike in known if alike.isdisjoint(joined)]
        self.kept[operation] = [*apart, joined.union(*(a for a in known if a not in apart))]

    def _write_kept(self) -> None:
        alike = {name: sorted(map(sorted, sets)) for name, sets in sorted(self.kept.items())}
        content = json.dumps({**header("kept"), "alike": alike}, indent=1)
        write_atomically(self._root / KEPT_FILE, content, flush=True)


def _content(path: Path) -> bytes | None:
    """Return a file's bytes, or None if there is no such file."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


@contextmanager
def _searching(folder: Path) -> Iterator[None]:
    """Within this block, let imports find the modules of a folder first."""
    before = sys.path
    sys.path = [str(folder), *before]
    try:
        yield
    finally:
        sys.path = before
