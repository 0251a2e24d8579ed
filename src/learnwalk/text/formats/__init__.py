"""List the formats of books, and hand a file to the parser of its format.

A parser is a function `parse_NAME(path, sources, document)`. It gets all its text through
`sources`, and writes the headings and paragraphs that it finds into `document`. To add a format,
write its parser in a module of this package, and register one `Format` below.

This module imports quickly and without the `text` extra, since every command that takes a source
looks at the suffixes. So each record holds a small function that imports its parser when needed.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from pathlib import Path, PurePath

from learnwalk.text.document import Document
from learnwalk.text.formats import includes
from learnwalk.text.sources import Sources

Parser = Callable[[Path, Sources, Document], None]


@dataclass(frozen=True, eq=False)
class Format:
    """A format holds all that learnwalk knows about one kind of a book's files."""

    name: str
    suffixes: tuple[str, ...]
    """In lower case, each with its dot."""
    import_parser: Callable[[], Parser]
    _: KW_ONLY
    is_packed: bool = False
    """Whether a file holds pictures or is compressed, so that its size says little of its text."""
    is_built: bool = False
    """Whether it is often made from another format, which then tells more about the book."""
    may_be_data: bool = False
    """Whether its files hold data or settings as often as they hold prose."""
    may_have_front_matter: bool = True
    """Whether a file may open with a block of YAML or TOML for a site generator."""
    states_levels: bool = False
    """Whether a heading states its level. If not, a file's first heading has the top level."""
    sample_factor: int = 1
    """How many times the usual number of bytes it takes to get a fair sample of a file's words."""
    included_names: Callable[[str], set[includes.IncludedName]] | None = None
    """Scans a file's text for its includes. None if no main file gathers a book in this format."""
    is_whole_document: Callable[[str], bool] | None = None
    """Tells from a file's text that it is no mere piece of a document. None if nothing tells."""

    @property
    def is_authored(self) -> bool:
        """Return whether a file of this format is likely to be prose as its author wrote it."""
        return not (self.is_built or self.may_be_data)


FORMATS: list[Format] = []
"""Every format. Of the built formats, an earlier one tells more about a book than a later one."""


def format_of(path: PurePath) -> Format | None:
    """Return the format that a file's suffix stands for, or None if no parser reads it."""
    return _FORMAT_OF_SUFFIX.get(path.suffix.lower())


def parse_file(path: Path, sources: Sources, document: Document) -> None:
    """Parse one of a book's files, with all that it includes, and add its text to a document.

    Parameters
    ----------
    path
        A file with one of `BOOK_SUFFIXES`, or the `.opf` file of an unzipped EPUB.
    sources
        The way to the book's files.
    document
        Receives the headings and paragraphs, after those that it already has.

    Raises
    ------
    LearnwalkError
        If the file is damaged, passes a limit, or includes a file outside the book's folder.
    """
    if path.suffix == UNZIPPED_EPUB_SUFFIX:
        from learnwalk.text.readers.epub import read_unzipped_epub

        read_unzipped_epub(path, sources, document)
        return
    parse = _FORMAT_OF_SUFFIX[path.suffix.lower()].import_parser()
    with sources.reading(path):
        parse(path, sources, document)
    document.end_paragraph()


def _register(new: Format) -> Format:
    """Add a format to `FORMATS`, and return it."""
    FORMATS.append(new)
    return new


def _latex() -> Parser:
    from learnwalk.text.readers.latex.reader import read_latex

    return read_latex


LATEX = _register(
    Format(
        "LaTeX",
        (".tex", ".ltx", ".latex"),
        _latex,
        states_levels=True,
        included_names=includes.scan_latex,
        is_whole_document=includes.is_whole_latex,
    )
)


def _xml() -> Parser:
    from learnwalk.text.readers.xml import read_xml

    return read_xml


XML = _register(
    Format(
        "XML",
        (".xml", ".ptx", ".dbk", ".docbook", ".cnxml"),
        _xml,
        may_be_data=True,
        states_levels=True,
        included_names=includes.scan_xml,
        is_whole_document=includes.is_whole_xml,
    )
)


def _markdown() -> Parser:
    from learnwalk.text.readers.markdown.reader import read_markdown

    return read_markdown


MARKDOWN = _register(
    Format(
        "Markdown",
        (".md", ".markdown", ".mkd", ".mdown", ".rmd", ".qmd", ".mdx"),
        _markdown,
        states_levels=True,
    )
)


def _notebook() -> Parser:
    from learnwalk.text.readers.markdown.reader import read_notebook

    return read_notebook


NOTEBOOK = _register(
    Format("notebook", (".ipynb",), _notebook, is_packed=True, states_levels=True, sample_factor=50)
)


def _rst() -> Parser:
    from learnwalk.text.readers.rst import read_rst

    return read_rst


RST = _register(Format("reStructuredText", (".rst",), _rst))


def _asciidoc() -> Parser:
    from learnwalk.text.readers.asciidoc.reader import read_asciidoc

    return read_asciidoc


ASCIIDOC = _register(
    Format(
        "AsciiDoc",
        (".adoc", ".asciidoc", ".asc"),
        _asciidoc,
        states_levels=True,
        included_names=includes.scan_asciidoc,
    )
)


def _org() -> Parser:
    from learnwalk.text.readers.org import read_org

    return read_org


ORG = _register(
    Format("Org", (".org",), _org, states_levels=True, included_names=includes.scan_org)
)


def _html() -> Parser:
    from learnwalk.text.readers.html import read_html

    return read_html


HTML = _register(
    Format("HTML", (".html", ".htm", ".xhtml"), _html, is_built=True, states_levels=True)
)


def _epub() -> Parser:
    from learnwalk.text.readers.epub import read_epub

    return read_epub


EPUB = _register(
    Format("EPUB", (".epub",), _epub, is_packed=True, is_built=True, may_have_front_matter=False)
)


def _word() -> Parser:
    from learnwalk.text.readers.word import read_word

    return read_word


WORD = _register(
    Format(
        "Word",
        (".docx",),
        _word,
        is_packed=True,
        is_built=True,
        may_have_front_matter=False,
        states_levels=True,
    )
)


def _opendocument() -> Parser:
    from learnwalk.text.readers.opendocument import read_opendocument

    return read_opendocument


OPENDOCUMENT = _register(
    Format(
        "OpenDocument",
        (".odt", ".odp"),
        _opendocument,
        is_packed=True,
        is_built=True,
        may_have_front_matter=False,
    )
)


def _powerpoint() -> Parser:
    from learnwalk.text.readers.slides import read_powerpoint

    return read_powerpoint


POWERPOINT = _register(
    Format(
        "PowerPoint",
        (".pptx",),
        _powerpoint,
        is_packed=True,
        is_built=True,
        may_have_front_matter=False,
    )
)


def _pdf() -> Parser:
    from learnwalk.text.readers.pdf.reader import read_pdf

    return read_pdf


PDF = _register(
    Format("PDF", (".pdf",), _pdf, is_packed=True, is_built=True, may_have_front_matter=False)
)


def _subtitles() -> Parser:
    from learnwalk.text.readers.subtitles import read_subtitles

    return read_subtitles


SUBTITLES = _register(
    Format("subtitles", (".srt", ".vtt"), _subtitles, is_built=True, may_have_front_matter=False)
)


def _plain() -> Parser:
    from learnwalk.text.readers.plain import read_plain

    return read_plain


PLAIN_TEXT = _register(
    Format("plain text", (".txt", ".text"), _plain, is_built=True, may_have_front_matter=False)
)

_FORMAT_OF_SUFFIX = {suffix: known for known in FORMATS for suffix in known.suffixes}
BOOK_SUFFIXES = frozenset(_FORMAT_OF_SUFFIX)
IMPLIED_SUFFIXES = (".rst", ".md", ".ipynb", ".qmd", ".Rmd", ".mdx", ".txt", ".tex")
"""The suffixes to try, in order, where a manifest names a file without one."""
UNZIPPED_EPUB_SUFFIX = ".opf"
"""The suffix of the file that lists an EPUB's pages, and stands for them once it is unzipped."""

_CONVERSIONS = {
    ".typ": "Compile it to PDF with `typst compile FILE`, and add that.",
    ".doc .rtf .wpd": "Save it as .docx, or run `soffice --convert-to docx FILE`, and add that.",
    ".ppt .pps .ppsx": "Save it as .pptx, or run `soffice --convert-to pptx FILE`, and add that.",
    ".pages": "Export it from Pages to Word, and add the .docx.",
    ".gdoc .gslides": "Download it from Google Drive as .docx or .pptx, and add that.",
    ".mobi .azw .azw3 .fb2 .chm": "Run Calibre's `ebook-convert FILE book.epub`, and add that.",
    ".djvu": "Run `djvutxt FILE book.txt`, and add that.",
    ".ps": "Run `ps2pdf FILE`, and add the PDF.",
    ".dvi": "Add its LaTeX source, or run `dvipdfmx FILE` and add the PDF.",
    ".lyx": "Run `lyx --export latex FILE`, and add the .tex.",
    ".rnw": "Make the .tex with `knitr::knit()` in R, and add that.",
    ".texi .texinfo": "Run `makeinfo --html --no-split FILE`, and add the page.",
    ".textile .wiki": "Run `pandoc FILE -o book.html`, and add that.",
    ".ass .ssa .sbv": "Convert the subtitles to .srt, and add that.",
}
HOW_TO_CONVERT = {suffix: how for names, how in _CONVERSIONS.items() for suffix in names.split()}
"""For each suffix of prose that is not read, a sentence that says how to convert it."""

FORMAT_OF = {suffix: known.name for suffix, known in _FORMAT_OF_SUFFIX.items()}  # FORWARD
PACKED_FORMATS = frozenset(known.name for known in FORMATS if known.is_packed)  # FORWARD
