"""Read the files of a book, in order, into one document."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from tqdm import tqdm

from learnwalk.errors import first_few
from learnwalk.text import sections
from learnwalk.text.accounting import Accounts
from learnwalk.text.contents.entries import Chapters, Contents, Entry
from learnwalk.text.contents.finding import find_contents
from learnwalk.text.contents.inventory import format_of
from learnwalk.text.contents.names import is_front_page
from learnwalk.text.document import Document
from learnwalk.text.formats import PACKED_FORMATS
from learnwalk.text.readers.by_format import read_file
from learnwalk.text.readers.epub import read_unzipped_epub
from learnwalk.text.sections import Section
from learnwalk.text.sources import Sources

# In the others, the first heading of a file has the top level whatever it looks like.
_STATING_LEVELS = ("LaTeX", "XML", "HTML", "Markdown", "notebook", "AsciiDoc", "Org", "Word")


def load_document(path: Path, encoding: str | None = None) -> tuple[Document, int]:
    """The book at `path`, a file or a folder, and the number of files that it took."""
    contents, inventory = find_contents(path)
    files = [file for file in contents.files() if file not in contents.passed_over]
    sources = Sources(contents.folder, encoding)
    sources.components = contents.components
    sources.refuse_if_too_long(file for file in files if format_of(file) not in PACKED_FORMATS)
    document = Document(sources.current_name)
    # How many files a main file includes is not known until it is read.
    total = len(files) if len(files) > 1 else None
    with tqdm(
        desc="Reading", total=total, unit=" files", leave=False, disable=None, delay=1
    ) as bar:
        if total is None:
            sources.on_open = bar.update
        read = _read(contents, sources, document, bar.update)
    if len(files) > 1:
        _arrange(read, contents, document)
    if contents.ordered_by:
        document.notes.insert(0, f"The order is from {contents.ordered_by}.")
    for message in contents.warnings:
        document.warn(message)
    if contents.missing:
        document.warn(
            f"Went on without these files, which {contents.source.name} lists and which are "
            f"missing: {first_few(contents.missing, 20)}."
        )
    if sources.absent:
        document.warn(
            f"Went on without these includes, which are missing: {first_few(sources.absent)}."
        )
    if inventory:
        Accounts(inventory, contents, sources, document).render()
    # The pages in an archive are not files.
    return document, sum(file.is_file() for file in sources.seen)


def _read(
    contents: Contents, sources: Sources, document: Document, done: Callable[[], object]
) -> list[Section]:
    starts: list[tuple[Section, int]] = []

    def section_of(entry: Entry) -> Section:
        section, file = Section(entry.title, is_part=entry.is_part), entry.file
        if file and file not in contents.passed_over and file.resolve() not in sources.seen:
            starts.append((section, len(document.blocks)))
            document.begin_file()
            (read_unzipped_epub if file.suffix == ".opf" else read_file)(file, sources, document)
            section.stated_title = document.title
            speaks_for_folder = is_front_page(file) and (entry.children or len(starts) > 1)
            section.name = file.parent.name if speaks_for_folder else file.stem
            section.format_name = format_of(file) if format_of(file) in _STATING_LEVELS else ""
            done()
        section.children = [section_of(child) for child in entry.children]
        return section

    read = [section_of(entry) for entry in contents.entries]
    # Only now, since a later file may declare that the earlier were front matter.
    for (section, start), (_, end) in pairwise([*starts, (Section(), len(document.blocks))]):
        section.blocks = document.blocks[start:end]
    return read


def _arrange(read: list[Section], contents: Contents, document: Document) -> None:
    # The title of one file is not that of the book.
    document.title = contents.title
    if contents.chapters is Chapters.HEADINGS:
        document.blocks = sections.join_sections(read, contents.title)
    elif contents.chapters is Chapters.EITHER:
        document.blocks = sections.nest_sections(sections.regroup_sections(read), contents.title)
    else:
        document.blocks = sections.nest_sections(read, contents.title)
