"""Unpack the members of a user's zip file within bounds, and never onto the disk.

Workbooks, NumPy's .npz, EPUB and the formats of Office are all zip files. A small one can unpack
to gigabytes, so its user checks the sizes that it declares before reading: `size_of` for one
member, or `check_total_size` for all. No read yields more than was declared.
"""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_ARCHIVE_MEMBERS, MAX_UNPACKED_BYTES

ZIP_MAGIC = b"PK\x03\x04"
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)
# Only these unpack in bounded steps, and neither NumPy nor an office program writes another.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


class ZipArchive:
    """A zip archive gives the bytes of its members, and reports all damage in one way.

    Parameters
    ----------
    file : Path or bytes
        The zip file, or its content. One that is given by its path stays open until `close`.
    damaged : callable, optional
        Makes the exception to raise from a phrase such as "it lacks content.xml".

    Attributes
    ----------
    members : list of zipfile.ZipInfo
        What the archive declares of each member, in its own order.
    names : list of str
        The names of those members.
    """

    def __init__(
        self, file: Path | bytes, damaged: Callable[[str], Exception] = ValueError
    ) -> None:
        self._damaged = damaged
        with self._reporting_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(file) if isinstance(file, bytes) else file)
        self.members = self._zip.infolist()
        self.names = self._zip.namelist()

    def close(self) -> None:
        """Close the file."""
        self._zip.close()

    def size_of(self, name: str) -> int:
        """Return the most bytes that reading the member `name` can give."""
        return self._member(name).file_size

    def read(self, name: str) -> bytes:
        """Return the unpacked content of the member `name`."""
        member = self._member(name)
        with self._reporting_damage(), self._zip.open(member) as packed:
            return packed.read(member.file_size)

    def check_total_size(self, path: Path) -> None:
        """Raise if the archive has too many members, or would unpack to too many bytes in all.

        `path` only names the file in the message.
        """
        unpacked, count = sum(member.file_size for member in self.members), len(self.members)
        if unpacked > MAX_UNPACKED_BYTES or count > MAX_ARCHIVE_MEMBERS:
            raise LearnwalkError(
                f"{path} unpacks to {unpacked / 2**20:,.0f} MiB in {count:,} parts, and the "
                f"limit is {MAX_UNPACKED_BYTES >> 20} MiB in {MAX_ARCHIVE_MEMBERS:,}. "
                "Save the network as a CSV edge list."
            )

    def _member(self, name: str) -> zipfile.ZipInfo:
        """Return what is declared of the member `name`, if it is there and is safe to unpack."""
        try:
            member = self._zip.getinfo(name)
        except KeyError:
            raise self._damaged(f"it lacks {name}") from None
        if member.compress_type not in _BOUNDED_METHODS:
            raise self._damaged(f"{name} is packed by an unusual method")
        return member

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        """Turn what `zipfile` raises on a damaged file into the exception that `damaged` makes."""
        try:
            yield
        except _ZIP_FAULTS as error:
            raise self._damaged(str(error)) from None
