"""Read the pages of an EPUB in the order of its spine, and its chapters from its contents."""

import posixpath
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_FILES
from learnwalk.text.document import Document, as_matter
from learnwalk.text.readers.archive import Archive
from learnwalk.text.readers.html import write_html
from learnwalk.text.readers.tree import Element
from learnwalk.text.readers.xml import parse_xml
from learnwalk.text.sections import Section, nested, regrouped
from learnwalk.text.sources import Sources

_MATTER = ("cover", "title-page", "toc", "copyright-page", "colophon", "dedication", "index")
_TYPE = "{http://www.idpf.org/2007/ops}type"


class _Line(NamedTuple):
    """Of the table of contents."""

    depth: int
    title: str
    link: str


def read_epub(path: Path, sources: Sources, document: Document) -> None:
    with closing(Archive(path, sources, "EPUB")) as archive:
        rootfile = archive.xml("META-INF/container.xml").find(".//{*}rootfile")
        package = "" if rootfile is None else rootfile.get("full-path", "")
        locked = set()
        if "META-INF/encryption.xml" in archive.names:
            references = archive.xml("META-INF/encryption.xml").iterfind(".//{*}CipherReference")
            locked = {unquote(reference.get("URI", "")) for reference in references}

        def text_of(name: str) -> str:
            if name in locked:
                raise LearnwalkError(f"{path} is locked by DRM. Use a copy without it.")
            return sources.decode(archive.read(name), path / name)

        _Epub(path, package or "a package file", text_of, sources).write(document)


def read_unzipped_epub(package: Path, sources: Sources, document: Document) -> None:
    def text_of(name: str) -> str:
        if not (path := sources.locate(name, package.parent)):
            raise sources.missing(name)
        sources.pass_over(path, "the table of contents")
        return sources.text(path)

    with sources.reading(package):
        _Epub(package.parent, package.name, text_of, sources).write(document)


class _Epub:
    def __init__(
        self, root: Path, package: str, text_of: Callable[[str], str], sources: Sources
    ) -> None:
        self.root, self.name, self.text_of, self.sources = root, package, text_of, sources
        self.package = self.xml(package)
        self.items = list(self.package.iterfind(".//{*}item"))

    def xml(self, name: str) -> Element:
        return parse_xml(self.text_of(name), self.root / name)

    def write(self, document: Document) -> None:
        pages = self.spine()
        if len(pages) > MAX_FILES:
            raise LearnwalkError(
                f"{self.root} has more than {MAX_FILES:,} pages, the limit. Add a part of it."
            )
        first = len(document.blocks)
        matter = self.matter()
        places: dict[str, int] = {}
        for name in pages:
            text, places[name] = self.text_of(name), len(document.blocks)
            with self.sources.reading(self.root / name):
                anchors = write_html(text, self.root / name, document)
            places |= {f"{name}#{anchor}": at for anchor, at in anchors.items()}
            if name in matter and len(pages) > 2:
                document.blocks[places[name] :] = as_matter(document.blocks[places[name] :])
        document.title = self.package.findtext(".//{*}title", "").strip()
        starts = _starts(self.contents(document), places)
        if len({at for at, _ in starts}) > 1:
            document.blocks[first:] = nested(_sections(starts, first, document), document.title)

    def spine(self) -> list[str]:
        pages = {
            item.get("id"): _target(item.get("href", ""), self.name)
            for item in self.items
            if "html" in item.get("media-type", "html") and "nav" not in item.get("properties", "")
        }
        order = (reference.get("idref") for reference in self.package.iterfind(".//{*}itemref"))
        return list(dict.fromkeys(pages[key] for key in order if key in pages))

    def matter(self) -> set[str]:
        guide = self.package.iterfind(".//{*}guide/{*}reference")
        return {_target(r.get("href", ""), self.name) for r in guide if r.get("type") in _MATTER}

    def contents(self, document: Document) -> list[_Line]:
        """From the navigation page of EPUB 3, or else from the NCX of EPUB 2."""
        navs = [item for item in self.items if "nav" in item.get("properties", "").split()]
        navs += [item for item in self.items if "dtbncx" in item.get("media-type", "")]
        for name in (_target(item.get("href", ""), self.name) for item in navs):
            try:
                lines = list(_lines(self.xml(name), name))
            except LearnwalkError as error:
                document.warn(f"The chapters are guessed from the headings, since {error}")
            else:
                if len(lines) > 1:
                    return lines
        return []


def _target(link: str, page: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(link)))


def _lines(root: Element, name: str) -> Iterator[_Line]:
    navs = list(root.iter("{*}nav"))
    toc = next((nav for nav in navs if "toc" in nav.get(_TYPE, "")), navs[0] if navs else root)
    for point in toc.iter("{*}navPoint", "{*}li"):
        label = next(point.iterchildren("{*}navLabel", "{*}a", "{*}span"), None)
        content = point.find("{*}content")
        if label is not None:
            link = label.get("href", "") if content is None else content.get("src", "")
            depth = sum(1 for _ in point.iterancestors(point.tag))
            title = " ".join("".join(label.itertext()).split())
            yield _Line(depth, title, link and _target(link, name))


def _starts(lines: list[_Line], places: dict[str, int]) -> list[tuple[int, _Line]]:
    """The block at which each begins, in the order of the spine. A bare title is at the next."""
    starts = []
    at = None
    for line in reversed(lines):
        found = places.get(line.link, places.get(line.link.partition("#")[0]))
        if found is not None or (not line.link and at is not None):
            at = at if found is None else found
            starts.append((at or 0, line))
    starts.reverse()
    return sorted(starts, key=lambda start: start[0])


def _sections(starts: list[tuple[int, _Line]], first: int, document: Document) -> list[Section]:
    blocks = document.blocks
    # What the contents do not reach is a cover, unless they lack whole chapters.
    before = regrouped([Section(blocks=blocks[first : starts[0][0]], name="cover")])
    holders = [(-1, top := Section(children=before))]
    for (start, line), (end, _) in pairwise([*starts, (len(blocks), starts[0][1])]):
        while holders[-1][0] >= line.depth:
            holders.pop()
        section = Section(line.title, blocks[start:end], name=line.link)
        holders[-1][1].children.append(section)
        holders.append((line.depth, section))
    return top.children
