"""Read a Word document through pandoc, by the styles of its paragraphs."""

import io
import re
import zipfile
from contextlib import closing
from pathlib import Path

from learnwalk.text.document import Document
from learnwalk.text.readers.archive import Archive
from learnwalk.text.readers.converted import write_converted
from learnwalk.text.readers.pandoc import convert
from learnwalk.text.readers.styles import apply_style, take_title, tidy_pages
from learnwalk.text.sources import Sources

_TEXT_PART = re.compile(
    r".*\.rels|\[Content_Types\]\.xml|word/(document\d*|styles|numbering|footnotes|endnotes)\.xml"
)


def read_word(path: Path, sources: Sources, document: Document) -> None:
    with closing(Archive(path, sources, "Word document")) as archive:
        text_parts = _repacked(archive)
    root = convert(text_parts, "docx+styles-auto_identifiers", path, "--standalone")
    for styled in root.xpath("//*[@data-custom-style]"):
        apply_style(styled, styled.get("data-custom-style"))
    for contents in root.xpath("//h1[@class='TOC-Heading']"):
        contents.tag = "nav"
    take_title(root, document)
    tidy_pages(root, path, document)
    write_converted(root, path, document)


def _repacked(archive: Archive) -> bytes:
    """Pandoc unpacks without bound, so it gets the text as measured, and empty pictures."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.names):
            if _TEXT_PART.fullmatch(name):
                copy.writestr(name, archive.read(name))
            elif "media/" in name:
                copy.writestr(name, b"")
    return packed.getvalue()
