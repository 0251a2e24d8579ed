"""The contents of OpenStax collections, PreTeXt projects and unzipped EPUBs."""

from pathlib import Path

from learnwalk.text.contents.entries import Chapters, Contents, Entry
from learnwalk.text.contents.settings import manifest_text
from learnwalk.text.readers.tree import Element, local_name
from learnwalk.text.readers.xml import parse_xml


def _root(path: Path) -> Element:
    return parse_xml(manifest_text(path), path)


def read_collection(contents: Contents) -> None:
    root = _root(contents.source)
    contents.title = root.findtext("{*}metadata/{*}title", "").strip()
    contents.entries = _members(root, contents)


def _members(collection: Element, contents: Contents) -> list[Entry]:
    entries = []
    here = contents.source.parent
    for member in collection.iterfind("{*}content/*"):
        title = " ".join(member.findtext("{*}title", "").split())
        if local_name(member) == "subcollection":
            # A unit holds chapters, and a chapter holds modules.
            is_unit = member.find("{*}content/{*}subcollection") is not None
            entries.append(Entry(None, title, _members(member, contents), is_unit))
        elif local_name(member) == "module":
            bases = (here / "modules", here.parent / "modules", here)
            base = next(b for b in bases if b is here or b.is_dir())
            entries.append(contents.page(f"{member.get('document')}/index.cnxml", base, title))
    return entries


def read_pretext_project(contents: Contents) -> None:
    """The first target that is there. Version 1 has elements where version 2 has attributes."""
    root, here = _root(contents.source), contents.source.parent
    contents.chapters = Chapters.HEADINGS

    def file_of(target: Element, kind: str, default: str) -> Path | None:
        if named := target.findtext(kind, "").strip():
            return contents.find(named, here)
        return contents.find(target.get(kind, default), here / root.get(kind, kind))

    for target in root.iter("target"):
        if main := file_of(target, "source", "main.ptx"):
            contents.entries = [Entry(main)]
            publication = file_of(target, "publication", "publication.ptx")
            version = _root(publication).find("source/version") if publication else None
            if version is not None and (names := version.get("include")) is not None:
                contents.components = frozenset(names.split())
            return


def read_package(contents: Contents) -> None:
    """The EPUB reader takes the order from the package file, as it does in an archive."""
    contents.entries = [Entry(contents.source)]
    contents.chapters = Chapters.HEADINGS
