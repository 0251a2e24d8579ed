"""Stored outputs, each with a stamp that says what it was made from.

An archive is an ordinary .npz file. Its zip comment holds the stamp as JSON, then the SHA-256 of
every byte before. The stamp ends the file, so one short read shows that it is whole and current.
A manifest is a JSON file with the stamp and checksums of a set of tables or figures.
"""

import hashlib
import io
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import DamagedError
from learnwalk.files.versions import refuse_newer

Stamp = dict[str, Any]

_CHECKSUM_LENGTH = 64
_TAIL_LENGTH = 1024
_FAULTS = {"altered": "is damaged: it was altered", "damaged": "is truncated or damaged"}
_STAMP_START = b'{"format_version"'


class StoredFileError(DamagedError):
    def __init__(self, path: Path | str, fault: str) -> None:
        super().__init__(path, fault)
        self.path, self.fault = Path(path), fault

    def __str__(self) -> str:
        fault = _FAULTS.get(self.fault, f"is {self.fault}")
        return f"{self.path} {fault}. Run `learnwalk verify --repair`, then `learnwalk run`."


def archive_bytes(stamp: Stamp, arrays: Mapping[str, Any]) -> bytes:
    """The same arrays always give the same bytes, so that copies of a campaign merge cleanly."""
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    comment = json.dumps(stamp).encode()
    # A zip file ends with the length of its comment.
    buffer.seek(-2, os.SEEK_END)
    buffer.write((len(comment) + _CHECKSUM_LENGTH).to_bytes(2, "little") + comment)
    buffer.write(_checksum(buffer.getbuffer()).encode())
    return buffer.getvalue()


def narrowed(whole_numbers: NDArray) -> NDArray:
    """In the smallest unsigned type that holds them."""
    return whole_numbers.astype(np.min_scalar_type(int(whole_numbers.max(initial=0))), copy=False)


def manifest_bytes(stamp: Stamp, folder: Path, files: Iterable[Path]) -> bytes:
    listed = {file.relative_to(folder).as_posix(): _checksum(file.read_bytes()) for file in files}
    return json.dumps({**stamp, "files": dict(sorted(listed.items()))}, indent=1).encode()


def read_stamp(path: str) -> Stamp:
    """Raises FileNotFoundError, DamagedError or NewerFormatError."""
    try:
        if path.endswith(".json"):
            return _parse_stamp(Path(path).read_bytes(), path, listing="files")
        descriptor = os.open(path, os.O_RDONLY)
        try:
            start = max(os.lseek(descriptor, 0, os.SEEK_END) - _TAIL_LENGTH, 0)
            return _stamp_in_tail(os.pread(descriptor, _TAIL_LENGTH, start), path)
        finally:
            os.close(descriptor)
    except FileNotFoundError:
        raise
    except OSError:
        raise StoredFileError(path, "unreadable") from None


def read_archive(path: str) -> tuple[Stamp, dict[str, NDArray]]:
    stamp, content = _checked_archive(path)
    with np.load(io.BytesIO(content)) as archive:
        return stamp, dict(archive)


def check_content(path: str) -> None:
    """Raise DamagedError unless every byte of an archive, or of a manifest's files, is intact."""
    if not path.endswith(".json"):
        _checked_archive(path)
        return
    for file, checksum in listed_files(path, read_stamp(path)).items():
        if not file.is_file():
            raise StoredFileError(file, "missing")
        if _checksum(file.read_bytes()) != checksum:
            raise StoredFileError(file, "altered")


def listed_files(path: str, stamp: Stamp) -> dict[Path, str]:
    """The files of a manifest with their checksums. An archive has none."""
    if "files" not in stamp:
        return {}
    listed = {Path(name): checksum for name, checksum in stamp["files"].items()}
    # Repair deletes these files, so a damaged manifest must not lead out of its folder.
    if any(name.is_absolute() or ".." in name.parts for name in listed):
        raise StoredFileError(path, "damaged")
    return {Path(path).parent / name: checksum for name, checksum in listed.items()}


def _checked_archive(path: str) -> tuple[Stamp, bytes]:
    content = Path(path).read_bytes()
    stamp = _stamp_in_tail(content[-_TAIL_LENGTH:], path)
    if _checksum(memoryview(content)[:-_CHECKSUM_LENGTH]).encode() != content[-_CHECKSUM_LENGTH:]:
        raise StoredFileError(path, "altered")
    return stamp, content


def _stamp_in_tail(tail: bytes, path: str) -> Stamp:
    return _parse_stamp(tail[tail.rfind(_STAMP_START) : -_CHECKSUM_LENGTH], path)


def _parse_stamp(text: bytes, path: str, listing: str | None = None) -> Stamp:
    try:
        stamp = json.loads(text.decode())
        versioned = isinstance(stamp["format_version"], int)
    except (ValueError, KeyError, TypeError):
        versioned = False
    if versioned:
        refuse_newer(stamp, path)
        if "inputs" in stamp and (listing is None or isinstance(stamp.get(listing), dict)):
            return stamp
    raise StoredFileError(path, "damaged")


def _checksum(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()
