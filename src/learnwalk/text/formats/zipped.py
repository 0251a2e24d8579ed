"""Open a zipped book, such as an EPUB or a Word file, and count what it unpacks to as its text."""

from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.files.archives import ZipArchive
from learnwalk.text.book_files import BookFiles, refuse_huge_package
from learnwalk.text.formats.elements import Element
from learnwalk.text.formats.xml import xml_tree

_OLD_OFFICE_MAGIC = b"\xd0\xcf\x11\xe0"


class ZippedBook(ZipArchive):
    """A zipped book is a zip archive whose members count towards the book's limit on text.

    Parameters
    ----------
    path
        The zip file. It stays open until `close`.
    files
        Counts and decodes the members that are read.
    kind
        What messages call such a file, for example "Word document".

    Raises
    ------
    LearnwalkError
        If the file is too large, is damaged, or is an Office file that is old or has a password.
    """

    def __init__(self, path: Path, files: BookFiles, kind: str) -> None:
        def damaged(fault: str) -> LearnwalkError:
            return LearnwalkError(
                f"{path} is not a sound {kind} ({fault}). Download or export it again."
            )

        refuse_huge_package(path)
        with path.open("rb") as file:
            if file.read(len(_OLD_OFFICE_MAGIC)) == _OLD_OFFICE_MAGIC:
                raise LearnwalkError(
                    f"{path} has a password, or is in the format of Office 2003. "
                    f"Open it, and save it as {path.suffix} without a password."
                )
        super().__init__(path, damaged)
        self._path = path
        self._files = files

    def read(self, name: str) -> bytes:
        """Return the unpacked content of a member, and count it towards the book's limit on text.

        Raise a LearnwalkError if it would pass that limit.
        """
        self._files.spend(self.size_of(name), self._path / name)
        return super().read(name)

    def read_xml(self, name: str) -> Element:
        """Return the root element of a member that holds XML."""
        path = self._path / name
        return xml_tree(self._files.decode(self.read(name), path), path)
