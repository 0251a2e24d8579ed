"""Write files so that each appears whole or not at all.

The content goes to a hidden temporary file in the same folder, which is then renamed.

Each job of a campaign writes four small files. `pathlib` and buffered files would take longer than
the writing itself, so paths are text here, and files are descriptors.
"""

# ruff: noqa: PTH105, PTH108, PTH110, PTH208

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

TEMPORARY_SUFFIX = ".learnwalk-tmp"

_unfinished: set[str] = set()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` if the block succeeds."""
    with _Replacement(os.fspath(path)) as temporary:
        yield Path(temporary)


class _Replacement:
    """This context names a temporary file, and at its end renames it to `path` or removes it.

    The name is random because runners on different hosts can share a process id.
    """

    def __init__(self, path: str) -> None:
        folder, slash, name = path.rpartition("/")
        self._path = path
        self._temporary = f"{folder}{slash}.{name[:200]}.{os.urandom(6).hex()}{TEMPORARY_SUFFIX}"

    def __enter__(self) -> str:
        _unfinished.add(self._temporary)
        return self._temporary

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        try:
            if error is None:
                self._rename()
            else:
                self._abandon(error)
        finally:
            _unfinished.discard(self._temporary)

    def _rename(self) -> None:
        try:
            os.replace(self._temporary, self._path)
        except OSError as error:
            # Another runner may have finished the same file, and swept this one away as a leftover.
            if not (isinstance(error, FileNotFoundError) and os.path.exists(self._path)):
                self._abandon(error)
                raise

    def _abandon(self, error: BaseException) -> None:
        """Remove the temporary file, and let the error name the file that the user knows."""
        if os.path.lexists(self._temporary):
            os.unlink(self._temporary)
        if isinstance(error, OSError) and error.filename in (None, self._temporary):
            error.filename = self._path


def discard_unfinished() -> None:
    """Remove this process's temporary files, before a signal ends it without cleaning up."""
    for temporary in list(_unfinished):
        with suppress(OSError):
            os.unlink(temporary)


def write_atomically(path: Path | str, content: bytes | str, *, flush: bool = False) -> None:
    """Write a file whole or not at all, making its folder if need be. Text is saved as UTF-8.

    After a crash of the machine, a renamed file can be empty. With `flush`, the content reaches the
    disk first. That is slow, and is for files that cannot simply be made again.
    """
    rest = memoryview(content.encode() if isinstance(content, str) else content)
    with _Replacement(os.fspath(path)) as temporary:
        descriptor = _create(temporary)
        try:
            while rest:
                rest = rest[os.write(descriptor, rest) :]
            if flush:
                os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _create(path: str) -> int:
    """Open a new file for writing, making its folder if need be, and return its descriptor."""
    try:
        return os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    except (FileNotFoundError, NotADirectoryError):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        return os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)


def sweep(folder: Path | str, *, below: bool = False) -> None:
    """Remove the temporary files that killed processes left in a folder.

    One is removed only if its file has since been written whole. With `below`, the subfolders are
    swept too.
    """
    for parent in [parent for parent, _, _ in os.walk(folder)] if below else [folder]:
        with suppress(FileNotFoundError, PermissionError):
            for name in (names := os.listdir(parent)):
                if name.endswith(TEMPORARY_SUFFIX) and name[1:].rsplit(".", 2)[0] in names:
                    Path(parent, name).unlink(missing_ok=True)
