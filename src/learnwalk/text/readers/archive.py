"""The members of a zipped document, unpacked within the limits and never onto the disk."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.readers.tree import Element
from learnwalk.text.readers.xml import parse_xml
from learnwalk.text.sources import Sources, refuse_huge_package

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class Archive:
    def __init__(self, path: Path, sources: Sources, kind: str) -> None:
        self.path = path
        self._sources = sources
        self._kind = kind
        refuse_huge_package(path)
        with path.open("rb") as file:
            if file.read(len(_OLD_OFFICE)) == _OLD_OFFICE:
                raise LearnwalkError(
                    f"{path} has a password, or is in the format of Office 2003. "
                    f"Open it, and save it as {path.suffix} without a password."
                )
        with self._unpacking():
            self._zip = zipfile.ZipFile(path)
        self.names = self._zip.namelist()

    def close(self) -> None:
        self._zip.close()

    def damaged(self, fault: str) -> LearnwalkError:
        return LearnwalkError(
            f"{self.path} is not a sound {self._kind} ({fault}). Download or export it again."
        )

    def read(self, name: str) -> bytes:
        try:
            member = self._zip.getinfo(name)
        except KeyError:
            raise self.damaged(f"it lacks {name}") from None
        # Only these two belong in a document, and only they unpack in bounded steps.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged(f"{name} is packed by an unusual method")
        self._sources.spend(member.file_size, self.path / name)
        with self._unpacking(), self._zip.open(member) as packed:
            return packed.read(member.file_size)

    def xml(self, name: str) -> Element:
        return parse_xml(self._sources.decode(self.read(name), self.path / name), self.path / name)

    @contextmanager
    def _unpacking(self) -> Iterator[None]:
        try:
            yield
        except _ZIP_FAULTS as error:
            raise self.damaged(str(error)) from None
