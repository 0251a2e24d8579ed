"""Open a book: find its files, parse them into one document, and divide that into chapters.

`open_book` runs these steps in order, and gathers the account of what was read and what was not.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from tqdm import tqdm

from learnwalk.errors import LearnwalkError, warn_user
from learnwalk.network.temporal import Network
from learnwalk.text import account
from learnwalk.text.book_files import BookFiles
from learnwalk.text.contents import ChapterRule, Contents, Entry
from learnwalk.text.contents.file_names import is_front_page
from learnwalk.text.contents.search import find_contents
from learnwalk.text.document import Block, Document
from learnwalk.text.formats import format_of, parse_file
from learnwalk.text.outline import Outline, outline_of
from learnwalk.text.sections import Section, join_sections, nest_sections, regroup_sections

_MOST_COPIES_TRIED = 3


@dataclass(frozen=True)
class Book:
    """A book holds all the text that was parsed, its division into chapters, and its account."""

    path: Path
    """The file or folder that the user named."""
    document: Document
    outline: Outline
    files: int
    """The number of files that were parsed."""
    notes: list[str]
    """The lines of the account that say what was left out, and where the order came from."""

    def extent(self, network: Network) -> list[str]:
        """Return the account's first lines: the size of the book and of each chapter."""
        return account.describe_chapters(network, self.outline, self.files)

    def no_prose(self) -> LearnwalkError:
        """Return the error for a book that gave no sentence, with all that may explain why."""
        advice = [*self.document.warnings, *self.notes] or [
            "Check that it is the book's main file."
        ]
        return LearnwalkError(" ".join([f"{self.path} has no prose to read.", *advice]))


def open_book(
    path: Path,
    *,
    exercises: bool = True,
    solutions: bool = False,
    encoding: str | None = None,
    chapters: str | None = None,
) -> Book:
    """Parse a book and divide it into chapters, with a warning for whatever was lost or guessed.

    Parameters
    ----------
    path : Path
        The book's folder, manifest or main file, or a plain list of its files.
    exercises, solutions : bool
        Whether to keep exercises, and their solutions, in the outline.
    encoding : str, optional
        The encoding of the files. Without it, each file's own is declared or guessed.
    chapters : str, optional
        The name of the division into chapters. By default it is the most plausible one, which may
        be that of another copy of the book in the same folder.

    Returns
    -------
    Book
        The document, its outline and the account.

    Raises
    ------
    LearnwalkError
        If `path` holds no book or several, or a file is damaged, lies outside the book's folder
        or passes a limit, or if the book has no division of the name `chapters`.
    """

    def opened(source: Path) -> Book:
        document, files = parse_book(source, encoding)
        outline = outline_of(document, exercises=exercises, solutions=solutions, chapters=chapters)
        notes = account.account_for_text(document, outline, is_chosen=chapters is not None)
        return Book(path, document, outline, files, [*notes, *document.notes])

    book = opened(path)
    if chapters is None and (doubt := account.doubt_of_chapters(book.outline)):
        book = _with_plausible_chapters(book, doubt, opened)
    for message in book.document.warnings:
        warn_user(message)
    return book


def _with_plausible_chapters(book: Book, doubt: str, opened: Callable[[Path], Book]) -> Book:
    """Return another copy of the book, such as its PDF, if that has plausible chapters.

    If no copy in its folder does, return `book`. `opened` parses the copy at a path. `doubt` says
    what is wrong with the chapters of `book`, for the warning that the copy gets.
    """
    for path in book.document.copies[:_MOST_COPIES_TRIED]:
        with suppress(LearnwalkError):
            copy = opened(path)
            if not copy.outline.divisions[0].doubt:
                copy.document.warn(
                    f"Read {path}, a copy of the book, since the files that would be preferred "
                    f"give no plausible chapters: {doubt}. To read those, give --chapters "
                    f"{book.outline.divisions[0].name}."
                )
                return copy
    return book


def parse_book(path: Path, encoding: str | None = None) -> tuple[Document, int]:
    """Return all the text of the book at `path` as one document, and the number of its files.

    Notes and warnings about the files are recorded in the document, and are not issued.
    """
    contents, inventory = find_contents(path)
    listed = [file for file in contents.files() if file not in contents.passed_over]
    files = BookFiles(contents.folder, encoding)
    files.components = contents.components
    files.refuse_if_too_long(
        file for file in listed if not ((known := format_of(file)) and known.is_packed)
    )
    document = Document(files.current_name)
    # How many files a main file includes is not known until it is parsed.
    total = len(listed) if len(listed) > 1 else None
    with tqdm(
        desc="Reading", total=total, unit=" files", leave=False, disable=None, delay=1
    ) as bar:
        if total is None:
            files.on_open = bar.update
        sections = _parse_entries(contents, files, document, bar.update)
    if len(listed) > 1:
        # The title of one file is not that of the book.
        document.title = contents.title
        document.blocks = _assemble(sections, contents)
    account.account_for_files(contents, inventory, files, document)
    # The members of an archive are not files.
    return document, sum(file.is_file() for file in files.seen)


def _parse_entries(
    contents: Contents, files: BookFiles, document: Document, after_each: Callable[[], object]
) -> list[Section]:
    """Parse the file of each entry into `document`, and return a section for each top entry.

    A file is skipped if it is passed over, or if another has already included it. `after_each` is
    called once for each file that is parsed, to show progress.
    """
    starts: list[tuple[Section, int]] = []

    def parse_entry(entry: Entry) -> Section:
        section, file = Section(entry.title, is_part=entry.is_part), entry.file
        if file and file not in contents.passed_over and file.resolve() not in files.seen:
            starts.append((section, len(document.blocks)))
            document.begin_file()
            parse_file(file, files, document)
            section.stated_title = document.title
            stands_for_folder = is_front_page(file) and (entry.children or len(starts) > 1)
            section.name = file.parent.name if stands_for_folder else file.stem
            if (known := format_of(file)) and known.states_levels:
                section.format_name = known.name
            after_each()
        section.children = [parse_entry(child) for child in entry.children]
        return section

    sections = [parse_entry(entry) for entry in contents.entries]
    # Only now, since a later file may declare that the earlier ones were front matter.
    for (section, start), (_, end) in pairwise([*starts, (Section(), len(document.blocks))]):
        section.blocks = document.blocks[start:end]
    return sections


def _assemble(sections: list[Section], contents: Contents) -> list[Block]:
    """Return the blocks of all sections as one list, joined as `contents.chapter_rule` says."""
    if contents.chapter_rule is ChapterRule.HEADINGS:
        return join_sections(sections, contents.title)
    if contents.chapter_rule is ChapterRule.EITHER:
        sections = regroup_sections(sections)
    return nest_sections(sections, contents.title)
