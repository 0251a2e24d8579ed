"""Hand a file to the reader of its format."""

from collections.abc import Callable
from pathlib import Path

from learnwalk.text.document import Document
from learnwalk.text.formats import FORMAT_OF
from learnwalk.text.readers.asciidoc.reader import read_asciidoc
from learnwalk.text.readers.epub import read_epub
from learnwalk.text.readers.html import read_html
from learnwalk.text.readers.latex.reader import read_latex
from learnwalk.text.readers.markdown.reader import read_markdown, read_notebook
from learnwalk.text.readers.opendocument import read_opendocument
from learnwalk.text.readers.org import read_org
from learnwalk.text.readers.pdf.reader import read_pdf
from learnwalk.text.readers.plain import read_plain
from learnwalk.text.readers.rst import read_rst
from learnwalk.text.readers.slides import read_powerpoint
from learnwalk.text.readers.subtitles import read_subtitles
from learnwalk.text.readers.word import read_word
from learnwalk.text.readers.xml import read_xml
from learnwalk.text.sources import Sources

_READERS: dict[str, Callable[[Path, Sources, Document], None]] = {
    "LaTeX": read_latex,
    "XML": read_xml,
    "HTML": read_html,
    "Markdown": read_markdown,
    "notebook": read_notebook,
    "reStructuredText": read_rst,
    "AsciiDoc": read_asciidoc,
    "Org": read_org,
    "Word": read_word,
    "OpenDocument": read_opendocument,
    "PowerPoint": read_powerpoint,
    "subtitles": read_subtitles,
    "EPUB": read_epub,
    "PDF": read_pdf,
    "plain text": read_plain,
}


def read_file(path: Path, sources: Sources, document: Document) -> None:
    with sources.reading(path):
        _READERS[FORMAT_OF[path.suffix.lower()]](path, sources, document)
    document.end_paragraph()
