"""Helpers for the tests of the LaTeX and PDF parsers."""

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document, Heading, Paragraph
from learnwalk.text.formats import parse_file


def document_of(path):
    book_files = BookFiles(path.parent)
    document = Document(book_files.current_name)
    parse_file(path, book_files, document)
    document.end_paragraph()
    return document


def paragraphs(path):
    return [block for block in document_of(path).blocks if isinstance(block, Paragraph)]


def headings(path):
    return [block.title for block in document_of(path).blocks if isinstance(block, Heading)]
