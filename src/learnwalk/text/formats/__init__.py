"""List the formats of books, and hand a file to the parser of its format.

A parser is a function `parse_NAME(path, files, document)`. It gets all its text through
`files`, and writes the headings and paragraphs that it finds into `document`. To add a format,
write its parser in a module of this package, and register one `Format` below.

Most formats reach the document by way of HTML: see `html.py`. What several parsers share is in
`includes.py`, `front_matter.py`, `directives.py`, `formulas.py`, `elements.py`, `office.py`,
`pandoc.py` and `zipped.py`. Every other module is the parser of one format.

This module imports quickly and without the `text` extra, since every command that takes a source
looks at the suffixes. So each record holds a small function that imports its parser when needed.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from pathlib import Path, PurePath

from learnwalk.extras import needs_text_extra
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document
from learnwalk.text.formats import includes

BookParser = Callable[[Path, BookFiles, Document], None]


@dataclass(frozen=True, eq=False)
class Format:
    """A format holds all that learnwalk knows about one kind of a book's files."""

    name: str
    suffixes: tuple[str, ...]
    """In lower case, each with its dot."""
    import_parser: Callable[[], BookParser]
    """Imports the format's module, and returns its parser."""
    _: KW_ONLY
    is_packed: bool = False
    """Whether a file holds pictures or is compressed, so that its size says little of its text."""
    is_built: bool = False
    """Whether it is often made from another format, which then tells more about the book."""
    may_be_data: bool = False
    """Whether its files hold data or configuration as often as they hold prose."""
    may_have_front_matter: bool = True
    """Whether a file may open with a block of YAML or TOML for a site generator."""
    states_levels: bool = False
    """Whether a heading states its level. If not, a file's first heading has the top level."""
    sample_factor: int = 1
    """How many times the usual number of bytes it takes to get a fair sample of a file's words."""
    included_names: Callable[[str], set[includes.IncludedName]] | None = None
    """Scans a file's text for its includes. None if no main file gathers a book in this format."""
    is_whole_document: Callable[[str], bool] | None = None
    """Tells from its text whether a file is a whole document. None if the text cannot tell."""

    @property
    def is_authored(self) -> bool:
        """Return whether a file of this format is likely to be prose as its author wrote it."""
        return not (self.is_built or self.may_be_data)


FORMATS: list[Format] = []
"""Every format. Of the built formats, an earlier one tells more about a book than a later one."""


def format_of(path: PurePath) -> Format | None:
    """Return the format that a file's suffix stands for, or None if no parser reads it."""
    return _FORMAT_OF_SUFFIX.get(path.suffix.lower())


@needs_text_extra()
def parse_file(path: Path, files: BookFiles, document: Document) -> None:
    """Parse one of a book's files, with all that it includes, and add its text to a document.

    Parameters
    ----------
    path
        A file with one of `BOOK_SUFFIXES`, or the `.opf` file of an unzipped EPUB.
    files
        Opens and decodes the book's files, and counts them against the limits.
    document
        Receives the headings and paragraphs, after those that it already has.

    Raises
    ------
    LearnwalkError
        If the file is damaged, passes a limit, or includes a file outside the book's folder, or if
        a library that its parser needs is not installed.
    """
    if path.suffix == UNZIPPED_EPUB_SUFFIX:
        from learnwalk.text.formats.epub import parse_unzipped_epub

        parse_unzipped_epub(path, files, document)
        return
    parse = _FORMAT_OF_SUFFIX[path.suffix.lower()].import_parser()
    with files.opened(path):
        parse(path, files, document)
    document.end_paragraph()


def _register(new: Format) -> Format:
    """Add a format to `FORMATS`, and return it."""
    FORMATS.append(new)
    return new


def _import_latex() -> BookParser:
    from learnwalk.text.formats.latex import parse_latex

    return parse_latex


LATEX = _register(
    Format(
        "LaTeX",
        (".tex", ".ltx", ".latex"),
        _import_latex,
        states_levels=True,
        included_names=includes.scan_latex,
        is_whole_document=includes.is_whole_latex,
    )
)


def _import_xml() -> BookParser:
    from learnwalk.text.formats.xml import parse_xml

    return parse_xml


XML = _register(
    Format(
        "XML",
        (".xml", ".ptx", ".dbk", ".docbook", ".cnxml"),
        _import_xml,
        may_be_data=True,
        states_levels=True,
        included_names=includes.scan_xml,
        is_whole_document=includes.is_whole_xml,
    )
)


def _import_markdown() -> BookParser:
    from learnwalk.text.formats.markdown import parse_markdown

    return partial(parse_markdown, prose_suffixes=MARKDOWN.suffixes + PLAIN_TEXT.suffixes)


MARKDOWN = _register(
    Format(
        "Markdown",
        (".md", ".markdown", ".mkd", ".mdown", ".rmd", ".qmd", ".mdx"),
        _import_markdown,
        states_levels=True,
    )
)


def _import_notebook() -> BookParser:
    from learnwalk.text.formats.notebook import parse_notebook

    return partial(parse_notebook, prose_suffixes=MARKDOWN.suffixes + PLAIN_TEXT.suffixes)


NOTEBOOK = _register(
    Format(
        "notebook",
        (".ipynb",),
        _import_notebook,
        is_packed=True,
        states_levels=True,
        sample_factor=50,
    )
)


def _import_rst() -> BookParser:
    from learnwalk.text.formats.rst import parse_rst

    return parse_rst


RST = _register(Format("reStructuredText", (".rst",), _import_rst))


def _import_asciidoc() -> BookParser:
    from learnwalk.text.formats.asciidoc import parse_asciidoc

    return parse_asciidoc


ASCIIDOC = _register(
    Format(
        "AsciiDoc",
        (".adoc", ".asciidoc", ".asc"),
        _import_asciidoc,
        states_levels=True,
        included_names=includes.scan_asciidoc,
    )
)


def _import_org() -> BookParser:
    from learnwalk.text.formats.org import parse_org

    return parse_org


ORG = _register(
    Format("Org", (".org",), _import_org, states_levels=True, included_names=includes.scan_org)
)


def _import_html() -> BookParser:
    from learnwalk.text.formats.html import parse_html

    return parse_html


HTML = _register(
    Format("HTML", (".html", ".htm", ".xhtml"), _import_html, is_built=True, states_levels=True)
)


def _import_epub() -> BookParser:
    from learnwalk.text.formats.epub import parse_epub

    return parse_epub


EPUB = _register(
    Format(
        "EPUB", (".epub",), _import_epub, is_packed=True, is_built=True, may_have_front_matter=False
    )
)


def _import_word() -> BookParser:
    from learnwalk.text.formats.word import parse_word

    return parse_word


WORD = _register(
    Format(
        "Word",
        (".docx",),
        _import_word,
        is_packed=True,
        is_built=True,
        may_have_front_matter=False,
        states_levels=True,
    )
)


def _import_opendocument() -> BookParser:
    from learnwalk.text.formats.opendocument import parse_opendocument

    return parse_opendocument


OPENDOCUMENT = _register(
    Format(
        "OpenDocument",
        (".odt", ".odp"),
        _import_opendocument,
        is_packed=True,
        is_built=True,
        may_have_front_matter=False,
    )
)


def _import_powerpoint() -> BookParser:
    from learnwalk.text.formats.powerpoint import parse_powerpoint

    return parse_powerpoint


POWERPOINT = _register(
    Format(
        "PowerPoint",
        (".pptx",),
        _import_powerpoint,
        is_packed=True,
        is_built=True,
        may_have_front_matter=False,
    )
)


def _import_pdf() -> BookParser:
    from learnwalk.text.formats.pdf import parse_pdf

    return parse_pdf


PDF = _register(
    Format(
        "PDF", (".pdf",), _import_pdf, is_packed=True, is_built=True, may_have_front_matter=False
    )
)


def _import_subtitles() -> BookParser:
    from learnwalk.text.formats.subtitles import parse_subtitles

    return parse_subtitles


SUBTITLES = _register(
    Format(
        "subtitles", (".srt", ".vtt"), _import_subtitles, is_built=True, may_have_front_matter=False
    )
)


def _import_plain_text() -> BookParser:
    from learnwalk.text.formats.plain_text import parse_plain_text

    return parse_plain_text


PLAIN_TEXT = _register(
    Format(
        "plain text",
        (".txt", ".text"),
        _import_plain_text,
        is_built=True,
        may_have_front_matter=False,
    )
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
"""For each suffix of prose that no parser reads, a sentence that says how to convert it."""
