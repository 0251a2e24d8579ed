"""Parse a Word document through pandoc, by the styles of its paragraphs."""

import io
import re
import zipfile
from contextlib import closing
from pathlib import Path

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document
from learnwalk.text.formats.office import write_styled
from learnwalk.text.formats.pandoc import convert_bytes
from learnwalk.text.formats.zipped import ZippedBook

_TEXT_MEMBER = re.compile(
    r".*\.rels|\[Content_Types\]\.xml|word/(document\d*|styles|numbering|footnotes|endnotes)\.xml"
)


def parse_word(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a Word document into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is damaged, has a password, or passes a limit.
    """
    with closing(ZippedBook(path, files, "Word document")) as archive:
        repacked = _repacked(archive)
    root = convert_bytes(repacked, "docx+styles-auto_identifiers", path, "--standalone")
    for contents in root.xpath("//h1[@class='TOC-Heading']"):
        contents.tag = "nav"
    write_styled(root, "data-custom-style", path, document)


def _repacked(archive: ZippedBook) -> bytes:
    """Return a new zip file with the members that hold text, and with empty pictures.

    Pandoc unpacks without any bound, so it gets only what has been measured against the limits.
    """
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.names):
            if _TEXT_MEMBER.fullmatch(name):
                copy.writestr(name, archive.read(name))
            elif "media/" in name:
                copy.writestr(name, b"")
    return packed.getvalue()
