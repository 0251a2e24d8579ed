"""Read the pages of an EPUB in the order of its spine."""

import lzma
import posixpath
import zipfile
import zlib
from pathlib import Path
from urllib.parse import unquote

from learnwalk.errors import LearnwalkError
from learnwalk.text.document import Document
from learnwalk.text.limits import MAX_FILES
from learnwalk.text.readers.html import write_html
from learnwalk.text.readers.tree import Element
from learnwalk.text.readers.xml import parse_xml
from learnwalk.text.sources import Sources, refuse_huge_package

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, OSError)


def read_epub(path: Path, sources: Sources, document: Document) -> None:
    refuse_huge_package(path)
    with path.open("rb") as file:
        try:
            _Epub(zipfile.ZipFile(file), path, sources).write(document)
        except LearnwalkError:
            raise
        except (*_ZIP_FAULTS, ValueError) as error:
            raise _damaged(path, str(error)) from None


def _damaged(path: Path, fault: str) -> LearnwalkError:
    return LearnwalkError(f"{path} is not a sound EPUB ({fault}). Download or export it again.")


class _Epub:
    def __init__(self, archive: zipfile.ZipFile, path: Path, sources: Sources) -> None:
        self.archive = archive
        self.path = path
        self.sources = sources

    def write(self, document: Document) -> None:
        rootfile = self.xml("META-INF/container.xml").find(".//{*}rootfile")
        package_name = "" if rootfile is None else rootfile.get("full-path", "")
        package = self.xml(package_name)
        pages = _spine(package, posixpath.dirname(package_name))
        if len(pages) > MAX_FILES:
            raise LearnwalkError(
                f"{self.path} has more than {MAX_FILES:,} pages, the limit. Add a part of it."
            )
        self.refuse_locked(pages)
        document.title = package.findtext(".//{*}title", "").strip()
        for name in pages:
            write_html(self.text(name), self.path / name, document)

    def refuse_locked(self, pages: list[str]) -> None:
        if "META-INF/encryption.xml" in self.archive.namelist():
            locked = self.xml("META-INF/encryption.xml").iterfind(".//{*}CipherReference")
            if {unquote(reference.get("URI", "")) for reference in locked} & set(pages):
                raise LearnwalkError(f"{self.path} is locked by DRM. Use a copy without it.")

    def xml(self, name: str) -> Element:
        return parse_xml(self.text(name), self.path / name)

    def text(self, name: str) -> str:
        try:
            member = self.archive.getinfo(name)
        except KeyError:
            raise _damaged(self.path, f"it lacks {name or 'a package file'}") from None
        # Only these two belong in an EPUB, and only they unpack in bounded steps.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _damaged(self.path, f"{name} is packed by an unusual method")
        self.sources.spend(member.file_size, self.path / name)
        with self.archive.open(member) as packed:
            return self.sources.decode(packed.read(member.file_size), self.path / name)


def _spine(package: Element, folder: str) -> list[str]:
    pages = {
        item.get("id"): posixpath.normpath(posixpath.join(folder, unquote(item.get("href", ""))))
        for item in package.iterfind(".//{*}item")
        if "html" in item.get("media-type", "html") and "nav" not in item.get("properties", "")
    }
    order = (reference.get("idref") for reference in package.iterfind(".//{*}itemref"))
    return [pages[key] for key in order if key in pages]
