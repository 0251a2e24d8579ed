"""Remember which of the jobs' results were found current, so that their files need not be opened.

On a shared file system each opened file is a round trip. So a result that was found current is
noted under a hash of all that the judgement rested on: the size and times of its files, its inputs,
its code, and the content of what it read. If any of those changes, the note is not found, and the
stamp is read again. The cache can be deleted at any time, and loading a result never relies on it.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import FORMAT_VERSION

CACHE_FILE = f".signac/learnwalk_stamps_{FORMAT_VERSION}"
_CHECKSUM_BYTES = 32


def file_mark(path: str) -> str:
    """Return a file's inode, size and times as text, which any change to the file alters."""
    file = os.stat(path)  # noqa: PTH116
    return f"{file.st_ino} {file.st_size} {file.st_mtime_ns} {file.st_ctime_ns}"


class StampCache:
    """A stamp cache gives the content's checksum of each result that was found current before."""

    def __init__(self, root: Path) -> None:
        self._path = root / CACHE_FILE
        self._unused: dict[int, int] = {}
        self._used: dict[int, int] = {}
        self._has_grown = False
        with suppress(OSError):
            stored = self._path.read_bytes()
            pairs, recorded = stored[:-_CHECKSUM_BYTES], stored[-_CHECKSUM_BYTES:]
            if hashlib.sha256(pairs).digest() == recorded:
                keys, contents = np.frombuffer(pairs, "<u8").reshape(2, -1).tolist()
                self._unused = dict(zip(keys, contents, strict=True))

    @staticmethod
    def key(grounds: str) -> int:
        """Hash `grounds`, a text of all that a verdict rests on, into a key for `get` and `add`."""
        return int.from_bytes(hashlib.blake2b(grounds.encode(), digest_size=8).digest())

    def get(self, key: int) -> str | None:
        """Return the checksum of the content that is noted under a key, or None."""
        if (content := self._unused.pop(key, None)) is not None:
            self._used[key] = content
        elif (content := self._used.get(key)) is None:
            return None
        return f"{content:016x}"

    def add(self, key: int, content: str) -> None:
        """Note under `key` that a result was found current. `content` is its content's checksum."""
        self._used[key], self._has_grown = int(content, 16), True

    def save(self, *, prune: bool = True) -> None:
        """Write the cache's file if any entry is new. A read-only campaign is left as it is.

        With `prune`, which is for a command that has judged every result, the entries that were
        never looked up are dropped.
        """
        if self._has_grown and self._path.parent.is_dir():
            kept = self._used if prune else self._unused | self._used
            pairs = np.array([[*kept], [*kept.values()]], "<u8").tobytes()
            with suppress(OSError):
                write_atomically(self._path, pairs + hashlib.sha256(pairs).digest())
