"""Parse an EPUB: its pages in the order of its spine, and its chapters from its table of contents.

The spine is the list of pages in the EPUB's package file. Each page is HTML.
"""

import posixpath
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_FILES
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document, as_matter
from learnwalk.text.formats.elements import Element, text_of
from learnwalk.text.formats.html import write_html
from learnwalk.text.formats.xml import xml_tree
from learnwalk.text.formats.zipped import ZippedBook
from learnwalk.text.sections import Section, nest_sections, regroup_sections

_MATTER_TYPES = ("cover", "title-page", "toc", "copyright-page", "colophon", "dedication", "index")
_EPUB_TYPE = "{http://www.idpf.org/2007/ops}type"


class _ContentsLine(NamedTuple):
    """A contents line is one entry of an EPUB's table of contents."""

    depth: int
    title: str
    link: str
    """The name of its page and any anchor, or "" for a title that leads nowhere."""


def parse_epub(path: Path, files: BookFiles, document: Document) -> None:
    """Parse an EPUB into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is damaged, is locked by DRM, or passes a limit.
    """
    with closing(ZippedBook(path, files, "EPUB")) as archive:
        rootfile = archive.read_xml("META-INF/container.xml").find(".//{*}rootfile")
        package = "" if rootfile is None else rootfile.get("full-path", "")
        locked = set()
        if "META-INF/encryption.xml" in archive.names:
            references = archive.read_xml("META-INF/encryption.xml").iterfind(
                ".//{*}CipherReference"
            )
            locked = {unquote(reference.get("URI", "")) for reference in references}

        def text_of_file(name: str) -> str:
            if name in locked:
                raise LearnwalkError(f"{path} is locked by DRM. Use a copy without it.")
            return files.decode(archive.read(name), path / name)

        _Epub(path, package or "a package file", text_of_file, files).write(document)


def parse_unzipped_epub(package: Path, files: BookFiles, document: Document) -> None:
    """Parse an EPUB that lies unzipped in a folder, given its `.opf` file, into a document."""

    def text_of_file(name: str) -> str:
        if not (path := files.locate(name, package.parent)):
            raise files.missing(name)
        files.pass_over(path, "the table of contents")
        return files.text(path)

    with files.opened(package):
        _Epub(package.parent, package.name, text_of_file, files).write(document)


class _Epub:
    """An EPUB gives its pages and its table of contents, whether it is zipped or not.

    Parameters
    ----------
    root
        The zip file, or the folder in which the names of the files start.
    package
        The name of the `.opf` file, which lists the others.
    text_of_file
        Returns the text of a file, given its name.
    files
        Is told which page is being parsed.
    """

    def __init__(
        self, root: Path, package: str, text_of_file: Callable[[str], str], files: BookFiles
    ) -> None:
        self.root = root
        self.package_name = package
        self.text_of_file = text_of_file
        self.files = files
        self.package = self._xml(package)
        self.items = list(self.package.iterfind(".//{*}item"))

    def _xml(self, name: str) -> Element:
        """Return the root element of one of the EPUB's XML files."""
        return xml_tree(self.text_of_file(name), self.root / name)

    def write(self, document: Document) -> None:
        """Write every page into a document, with headings that follow the table of contents."""
        pages = self._spine()
        if len(pages) > MAX_FILES:
            raise LearnwalkError(
                f"{self.root} has more than {MAX_FILES:,} pages, the limit. Add a part of it."
            )
        first = len(document.blocks)
        matter = self._matter_pages()
        places: dict[str, int] = {}
        for name in pages:
            text, places[name] = self.text_of_file(name), len(document.blocks)
            with self.files.opened(self.root / name):
                anchors = write_html(text, self.root / name, document)
            places |= {f"{name}#{anchor}": at for anchor, at in anchors.items()}
            if name in matter and len(pages) > 2:
                document.blocks[places[name] :] = as_matter(document.blocks[places[name] :])
        document.title = self.package.findtext(".//{*}title", "").strip()
        starts = _with_first_blocks(self._table_of_contents(document), places)
        if len({at for at, _ in starts}) > 1:
            document.blocks[first:] = nest_sections(
                _sections(starts, first, document), document.title
            )

    def _spine(self) -> list[str]:
        """Return the names of the pages in reading order, without the navigation page."""
        pages = {
            item.get("id"): _link_target(item.get("href", ""), self.package_name)
            for item in self.items
            if "html" in item.get("media-type", "html") and "nav" not in item.get("properties", "")
        }
        order = (reference.get("idref") for reference in self.package.iterfind(".//{*}itemref"))
        return list(dict.fromkeys(pages[key] for key in order if key in pages))

    def _matter_pages(self) -> set[str]:
        """Return the names of the pages that the EPUB lists as a cover, an index or the like."""
        guide = self.package.iterfind(".//{*}guide/{*}reference")
        return {
            _link_target(r.get("href", ""), self.package_name)
            for r in guide
            if r.get("type") in _MATTER_TYPES
        }

    def _table_of_contents(self, document: Document) -> list[_ContentsLine]:
        """Return the entries of the table of contents, or [] if none has at least two.

        EPUB 3's navigation page is tried before EPUB 2's NCX file. One that cannot be read adds a
        warning to `document`.
        """
        navs = [item for item in self.items if "nav" in item.get("properties", "").split()]
        navs += [item for item in self.items if "dtbncx" in item.get("media-type", "")]
        for name in (_link_target(item.get("href", ""), self.package_name) for item in navs):
            try:
                lines = list(_contents_lines(self._xml(name), name))
            except LearnwalkError as error:
                document.warn(f"The chapters are guessed from the headings, since {error}")
            else:
                if len(lines) > 1:
                    return lines
        return []


def _link_target(link: str, page: str) -> str:
    """Return the name, within the EPUB, of the file that a link on a page points to."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(link)))


def _contents_lines(root: Element, name: str) -> Iterator[_ContentsLine]:
    """Yield the entries of a table of contents, given the root element and name of its file.

    The file is EPUB 3's navigation page or EPUB 2's NCX file.
    """
    navs = list(root.iter("{*}nav"))
    toc = next((nav for nav in navs if "toc" in nav.get(_EPUB_TYPE, "")), navs[0] if navs else root)
    for point in toc.iter("{*}navPoint", "{*}li"):
        label = next(point.iterchildren("{*}navLabel", "{*}a", "{*}span"), None)
        content = point.find("{*}content")
        if label is not None:
            link = label.get("href", "") if content is None else content.get("src", "")
            depth = sum(1 for _ in point.iterancestors(point.tag))
            title = text_of(label)
            yield _ContentsLine(depth, title, link and _link_target(link, name))


def _with_first_blocks(
    lines: list[_ContentsLine], places: dict[str, int]
) -> list[tuple[int, _ContentsLine]]:
    """Return the entries of the table of contents as (index of first block, entry), by index.

    `places` gives the index in the document for each page and anchor. An entry with no link begins
    where the next one does, and one whose page is unknown is left out.
    """
    starts = []
    at = None
    for line in reversed(lines):
        found = places.get(line.link, places.get(line.link.partition("#")[0]))
        if found is not None or (not line.link and at is not None):
            at = at if found is None else found
            starts.append((at or 0, line))
    starts.reverse()
    return sorted(starts, key=lambda start: start[0])


def _sections(
    starts: list[tuple[int, _ContentsLine]], first: int, document: Document
) -> list[Section]:
    """Return the document's blocks from index `first` on as nested sections, one for each entry.

    `starts` holds the entries of the table of contents, as from `_with_first_blocks`. The blocks
    before the first entry are put in sections at the front.
    """
    blocks = document.blocks
    # What the contents do not reach is a cover, unless they lack whole chapters.
    before = regroup_sections([Section(blocks=blocks[first : starts[0][0]], name="cover")])
    holders = [(-1, top := Section(children=before))]
    for (start, line), (end, _) in pairwise([*starts, (len(blocks), starts[0][1])]):
        while holders[-1][0] >= line.depth:
            holders.pop()
        section = Section(line.title, blocks[start:end], name=line.link)
        holders[-1][1].children.append(section)
        holders.append((line.depth, section))
    return top.children
