"""Helpers for the tests of the LaTeX and PDF readers."""

from learnwalk.text.document import Document, Heading, Paragraph
from learnwalk.text.readers.by_format import read_file
from learnwalk.text.sources import Sources


def document_of(path):
    sources = Sources(path.parent)
    document = Document(sources.current_name)
    read_file(path, sources, document)
    document.end_paragraph()
    return document


def paragraphs(path):
    return [block for block in document_of(path).blocks if isinstance(block, Paragraph)]


def headings(path):
    return [block.title for block in document_of(path).blocks if isinstance(block, Heading)]
