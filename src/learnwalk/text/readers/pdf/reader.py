"""Open a PDF, and refuse one that is damaged, locked or scanned."""

import re
from collections import Counter
from contextlib import closing
from pathlib import Path

import pypdfium2
from tqdm import tqdm

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_PAGES
from learnwalk.text.document import Document, Dropped
from learnwalk.text.readers.pdf.bookmarks import by_page, read_bookmarks
from learnwalk.text.readers.pdf.furniture import without_furniture
from learnwalk.text.readers.pdf.layout import Layout
from learnwalk.text.readers.pdf.line import Line
from learnwalk.text.readers.pdf.page import page_lines
from learnwalk.text.sources import Sources, refuse_huge_package

_NO_TITLE = re.compile(r"(?i)untitled.*|microsoft word - .*|.*\.(html?|docx?|dvi|tex|pdf|indd)")


def read_pdf(path: Path, sources: Sources, document: Document) -> None:
    refuse_huge_package(path)
    try:
        with path.open("rb") as file, closing(pypdfium2.PdfDocument(file)) as pdf:
            pages = _pages(pdf, path, sources)
            bookmarks = read_bookmarks(pdf)
            title = pdf.get_metadata_value("Title").strip()
    except (pypdfium2.PdfiumError, UnicodeError) as error:
        if "password" in str(error).lower():
            raise LearnwalkError(f"{path} needs a password. Save a copy without one.") from None
        raise LearnwalkError(f"{path} is not a sound PDF. Download or export it again.") from None

    document.title = "" if _NO_TITLE.fullmatch(title) else title
    sizes: Counter[float] = Counter()
    for line in (line for page in pages for line in page):
        sizes[line.size] += len(line.words)
    body_size = max(sizes, key=sizes.__getitem__, default=0)
    bodies = without_furniture(pages, body_size)
    _check_for_scans(bodies, path, document)
    document.dropped[Dropped.RUNNING_HEAD] += sum(map(len, pages)) - sum(map(len, bodies))
    layout = Layout(bodies, body_size, document)
    marked = by_page(bookmarks, bodies, body_size)
    for number, lines in enumerate(bodies):
        layout.write_page(number + 1, lines, marked[number])
    layout.end_paragraph()
    document.page = None
    words = sum(word.kind is None for page in bodies for line in page for word in line.words)
    if layout.words_in_tables > max(100, words / 3):
        document.warn(
            f"{layout.words_in_tables / words:.0%} of the words of {path.name} were dropped as "
            "tables. If they are prose, use the book's source."
        )


def _pages(pdf: pypdfium2.PdfDocument, path: Path, sources: Sources) -> list[list[Line]]:
    if len(pdf) > MAX_PAGES:
        raise LearnwalkError(
            f"{path} has {len(pdf):,} pages, and the limit is {MAX_PAGES:,}. Add a part of it."
        )
    pages = []
    for number in tqdm(range(len(pdf)), path.name, unit="page", leave=False, disable=None, delay=1):
        with closing(pdf[number]) as page:
            characters = page.get_textpage()
            sources.spend(characters.count_chars(), path)
            pages.append(page_lines(characters))
    return pages


def _check_for_scans(pages: list[list[Line]], path: Path, document: Document) -> None:
    empty = sum(not page for page in pages)
    if empty == len(pages):
        raise LearnwalkError(
            f"{path} has no text: it is probably a scan. "
            "Recognise its text first, for example with OCRmyPDF, or use the book's source."
        )
    if 4 * empty > len(pages):
        document.notes.append(
            f"{empty:,} of the {len(pages):,} pages of {path.name} have no text. "
            "If they are scans, recognise their text first."
        )
