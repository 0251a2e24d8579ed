"""Write and check stored results, each of which carries a stamp of what it was made from.

A result is stored in one of two forms:

- An *archive* is an ordinary .npz file. Its zip comment holds the stamp as JSON, and then the
  checksum of every byte before. The stamp ends the file, so one short read shows that the file
  is whole and what it was made from.
- A *manifest* is a JSON file that holds the stamp, and the checksum of each of a set of tables or
  figures.

This module says whether a result is intact. `Task.judge` says whether it is current.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import DamagedError, LearnwalkError
from learnwalk.files import npz
from learnwalk.files.versions import refuse_newer

Stamp = dict[str, Any]
"""docs/reference/stored-files.md lists a stamp's fields. `inputs` is the task's fingerprint."""

EARLIER = "0" * 16
"""This stands for the code and the content of a result of format 1 or 2, which names neither."""

_CHECKSUM_LENGTH, _SHORT_LENGTH = 64, 16
_TAIL_LENGTH = 2048
_FAULTS = {"altered": "is damaged: it was altered", "damaged": "is truncated or damaged"}
_STAMP_START = b'{"format_version"'


class StoredFileError(DamagedError):
    """A stored file cannot be used. `fault` is the word that `learnwalk verify` gives for it."""

    def __init__(self, path: Path | str, fault: str) -> None:
        super().__init__(path, fault)
        self.path, self.fault = Path(path), fault

    def __str__(self) -> str:
        fault = _FAULTS.get(self.fault, f"is {self.fault}")
        return f"{self.path} {fault}. Run `learnwalk verify --repair`, then `learnwalk run`."


class ClosedFileError(LearnwalkError):
    """A stored file may well be sound, but this user has no permission to read it."""

    def __init__(self, path: Path | str) -> None:
        super().__init__(
            f"{path} cannot be read: permission denied. Its owner can open the campaign to the "
            "group with `chmod -R g+rwX .` in its folder."
        )


def checksum(content: bytes | memoryview) -> str:
    """Return the SHA-256 of some bytes, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def short_checksum(content: bytes | memoryview) -> str:
    """Return 16 digits of a checksum, which are enough to tell two versions of one thing apart."""
    return checksum(content)[:_SHORT_LENGTH]


class NewArchive:
    """A new archive holds packed arrays until their stamp is known.

    The same arrays always give the same bytes, so that copies of a campaign merge cleanly.

    Attributes
    ----------
    packed : memoryview
        The bytes that come before the stamp and its length.
    content : str
        Their short checksum.
    """

    def __init__(self, arrays: Mapping[str, Any]) -> None:
        # A zip file ends with the length of its comment.
        self.packed = memoryview(npz.pack(arrays))[:-2]
        self._hash = hashlib.sha256(self.packed)
        self.content = self._hash.hexdigest()[:_SHORT_LENGTH]

    def stamped(self, stamp: Stamp) -> bytes:
        """Return the bytes of the whole file: the arrays, the stamp, and the checksum of both."""
        comment = json.dumps(stamp).encode()
        ending = (len(comment) + _CHECKSUM_LENGTH).to_bytes(2, "little") + comment
        (whole := self._hash.copy()).update(ending)
        return b"".join([self.packed, ending, whole.hexdigest().encode()])


def checksums_of(files: Iterable[Path], folder: Path) -> dict[str, str]:
    """Return the checksum of each file, under its path within the folder of their manifest."""
    listed = {file.relative_to(folder).as_posix(): checksum(file.read_bytes()) for file in files}
    return dict(sorted(listed.items()))


def read_stored_file(path: Path | str) -> bytes:
    """Return a file's bytes, or raise ClosedFileError if this user may not read it."""
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (a Path takes as long as reading)
            return file.read()
    except PermissionError:
        raise ClosedFileError(path) from None


def read_stamp(path: str) -> Stamp:
    """Return the stamp of an archive or a manifest, without reading the results themselves.

    Raises
    ------
    FileNotFoundError
        If there is no such file.
    StoredFileError
        If the file cannot be read, or has no whole stamp.
    ClosedFileError
        If its permissions do not allow this user to read it.
    NewerFormatError
        If a later release wrote it.
    """
    try:
        if path.endswith(".json"):
            return _parse_stamp(Path(path).read_bytes(), path, is_manifest=True)
        descriptor = os.open(path, os.O_RDONLY)
        try:
            start = max(os.lseek(descriptor, 0, os.SEEK_END) - _TAIL_LENGTH, 0)
            return _stamp_in_tail(os.pread(descriptor, _TAIL_LENGTH, start), path)
        finally:
            os.close(descriptor)
    except FileNotFoundError:
        raise
    except PermissionError:
        raise ClosedFileError(path) from None
    except OSError:
        raise StoredFileError(path, "unreadable") from None


def read_archive(path: str) -> tuple[Stamp, dict[str, NDArray]]:
    """Return an archive's stamp and arrays, or raise StoredFileError if any byte has changed."""
    stamp, content = _checked_archive(path)
    return stamp, npz.unpack(content)


def listed_files(path: str, stamp: Stamp) -> dict[Path, str]:
    """Return the checksum of each file that the manifest at `path` lists. An archive lists none."""
    if "files" not in stamp:
        return {}
    listed = {Path(name): recorded for name, recorded in stamp["files"].items()}
    # Repair deletes these files, so a damaged manifest must not lead out of its folder.
    if any(name.is_absolute() or ".." in name.parts for name in listed):
        raise StoredFileError(path, "damaged")
    return {Path(path).parent / name: recorded for name, recorded in listed.items()}


def intact_content(file: Path, listed: Mapping[Path, str]) -> bytes | None:
    """Return a file's bytes if they still have the checksum that a manifest lists, else None.

    `listed` is what `listed_files` returns. A file that cannot be read gives None too.
    """
    try:
        content = file.read_bytes()
    except OSError:
        return None
    return content if checksum(content) == listed.get(file) else None


def check_content(path: str) -> None:
    """Raise StoredFileError unless an archive, or each file of a manifest, is intact."""
    if not path.endswith(".json"):
        _checked_archive(path)
        return
    for file, recorded in listed_files(path, read_stamp(path)).items():
        if not file.is_file():
            raise StoredFileError(file, "missing")
        if checksum(file.read_bytes()) != recorded:
            raise StoredFileError(file, "altered")


def narrowed(whole_numbers: NDArray) -> NDArray:
    """Return whole numbers, none negative, in the smallest unsigned type that holds them."""
    return whole_numbers.astype(np.min_scalar_type(int(whole_numbers.max(initial=0))), copy=False)


def _checked_archive(path: str) -> tuple[Stamp, bytes]:
    """Return an archive's stamp and all its bytes, once they have matched its checksum."""
    content = read_stored_file(path)
    stamp = _stamp_in_tail(content[-_TAIL_LENGTH:], path)
    if checksum(memoryview(content)[:-_CHECKSUM_LENGTH]).encode() != content[-_CHECKSUM_LENGTH:]:
        raise StoredFileError(path, "altered")
    return stamp, content


def _stamp_in_tail(tail: bytes, path: str) -> Stamp:
    """Return the stamp that stands in the last bytes of an archive, before its checksum."""
    return _parse_stamp(tail[tail.rfind(_STAMP_START) : -_CHECKSUM_LENGTH], path)


def _parse_stamp(text: bytes, path: str, *, is_manifest: bool = False) -> Stamp:
    """Parse a stamp's JSON, and raise if it lacks a field or is of a later format."""
    try:
        stamp = json.loads(text.decode())
        versioned = isinstance(stamp["format_version"], int)
    except (ValueError, KeyError, TypeError):
        versioned = False
    if versioned:
        refuse_newer(stamp, path)
        tables = ["files"] * is_manifest + ["code", "read"] * (stamp["format_version"] > 2)
        if "inputs" in stamp and all(isinstance(stamp.get(name), dict) for name in tables):
            return stamp
    raise StoredFileError(path, "damaged")
