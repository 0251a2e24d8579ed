"""Write files so that each appears whole or not at all.

The content goes to a hidden temporary file in the same folder, which is then renamed.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

TEMPORARY_SUFFIX = ".learnwalk-tmp"

_unfinished: set[Path] = set()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` if the block succeeds.

    The temporary name is random because runners on different hosts can share a process id.
    """
    temporary = path.with_name(f".{path.name[:200]}.{os.urandom(6).hex()}{TEMPORARY_SUFFIX}")
    _unfinished.add(temporary)
    try:
        yield temporary
        try:
            temporary.replace(path)
        except FileNotFoundError:
            # Another runner finished the same file, then swept this one away as a leftover.
            if not path.exists():
                raise
    except BaseException as error:
        if os.path.lexists(temporary):
            temporary.unlink()
        if isinstance(error, OSError) and error.filename in (None, str(temporary)):
            error.filename = str(path)
        raise
    finally:
        _unfinished.discard(temporary)


def discard_unfinished() -> None:
    """Remove this process's temporary files, before a signal ends it without cleaning up."""
    for temporary in list(_unfinished):
        with suppress(OSError):
            temporary.unlink()


def write_atomically(path: Path, content: bytes | str, *, flush: bool = False) -> None:
    """Write a file whole or not at all, making its folder if need be. Text is saved as UTF-8.

    After a crash of the machine, a renamed file can be empty. With `flush`, the content reaches the
    disk first. That is slow, and is for files that cannot simply be made again.
    """
    if not path.parent.is_dir():
        path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)
        if flush:
            with suppress(FileNotFoundError), temporary.open("rb+") as file:
                os.fsync(file)


def sweep(folder: Path, *, below: bool = False) -> None:
    """Remove the temporary files that killed processes left in a folder.

    One is removed only if its file has since been written whole. With `below`, the subfolders are
    swept too.
    """
    for parent, _, names in os.walk(folder):
        for name in names:
            if (
                name.endswith(TEMPORARY_SUFFIX)
                and Path(parent, name[1:].rsplit(".", 2)[0]).exists()
            ):
                Path(parent, name).unlink(missing_ok=True)
        if not below:
            break
