"""The formats of books, by suffix. Importable without the `text` extra."""

_SUFFIXES = {
    "LaTeX": (".tex", ".ltx", ".latex"),
    "XML": (".xml", ".ptx", ".dbk", ".docbook", ".cnxml"),
    "HTML": (".html", ".htm", ".xhtml"),
    "Markdown": (".md", ".markdown", ".mkd", ".mdown", ".rmd", ".qmd", ".mdx"),
    "notebook": (".ipynb",),
    "reStructuredText": (".rst",),
    "AsciiDoc": (".adoc", ".asciidoc", ".asc"),
    "Org": (".org",),
    "Word": (".docx",),
    "OpenDocument": (".odt", ".odp"),
    "PowerPoint": (".pptx",),
    "EPUB": (".epub",),
    "PDF": (".pdf",),
    "subtitles": (".srt", ".vtt"),
    "plain text": (".txt", ".text"),
}
FORMAT_OF = {suffix: name for name, suffixes in _SUFFIXES.items() for suffix in suffixes}
BOOK_SUFFIXES = frozenset(FORMAT_OF)
PACKED_FORMATS = frozenset({"EPUB", "PDF", "Word", "OpenDocument", "PowerPoint", "notebook"})
"""A file's size says little about the length of its text."""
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
