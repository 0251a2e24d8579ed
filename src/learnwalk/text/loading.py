"""Read the files of a book, in order, into one document."""

from pathlib import Path

from learnwalk.errors import LearnwalkError, some
from learnwalk.text.document import Document, Heading
from learnwalk.text.folders import book_files, format_of
from learnwalk.text.formats import BOOK_SUFFIXES, PACKED_FORMATS
from learnwalk.text.readers.by_format import read_file
from learnwalk.text.sources import Sources


def load_document(path: Path, encoding: str | None = None) -> tuple[Document, int]:
    """The book at `path`, a file or a folder, and the number of files that it took."""
    files, passed_over = book_files(path) if path.is_dir() else ([_checked_file(path)], [])
    sources = Sources(path if path.is_dir() else path.resolve().parent, encoding)
    document = Document(sources.current_name)
    sources.refuse_if_too_long(file for file in files if format_of(file) not in PACKED_FORMATS)
    starts = []
    for file in files:
        if file.resolve() in sources.seen:
            continue
        starts.append((len(document.blocks), file))
        read_file(file, sources, document)
    if len(starts) > 1:
        # The title of one file is not that of the book.
        document.title = ""
        _head_untitled_files(document, starts)
    if passed_over:
        names = some([file.relative_to(path) for file in passed_over])
        document.notes.append(f"Passed over these files of the folder: {names}.")
    if sources.absent:
        document.warn(f"Went on without these includes, which are missing: {some(sources.absent)}.")
    return document, len(sources.seen)


def _checked_file(path: Path) -> Path:
    if not path.is_file():
        raise LearnwalkError(f"There is no file or folder {path}. Check the name.")
    if path.suffix.lower() not in BOOK_SUFFIXES:
        raise LearnwalkError(
            f"{path} is not in a format of books that learnwalk reads. "
            f"Save it as one of {', '.join(sorted(BOOK_SUFFIXES))}."
        )
    return path


def _head_untitled_files(document: Document, starts: list[tuple[int, Path]]) -> None:
    """Make a file with no heading a chapter under its own name."""
    blocks = document.blocks
    top = min((block.level for block in blocks if isinstance(block, Heading)), default=1)
    end = len(blocks)
    for start, file in reversed(starts):
        if start < end and not any(isinstance(block, Heading) for block in blocks[start:end]):
            blocks.insert(start, Heading(top, file.stem))
        end = start
