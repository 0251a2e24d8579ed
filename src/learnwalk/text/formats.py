"""The formats of books, by suffix. Importable without the `text` extra."""

_SUFFIXES = {
    "LaTeX": (".tex", ".ltx", ".latex"),
    "XML": (".xml", ".ptx", ".dbk", ".docbook", ".cnxml"),
    "HTML": (".html", ".htm", ".xhtml"),
    "Markdown": (".md", ".markdown", ".rmd", ".qmd"),
    "EPUB": (".epub",),
    "PDF": (".pdf",),
    "plain text": (".txt", ".text"),
}
FORMAT_OF = {suffix: name for name, suffixes in _SUFFIXES.items() for suffix in suffixes}
BOOK_SUFFIXES = frozenset(FORMAT_OF)
PACKED_FORMATS = frozenset({"EPUB", "PDF"})
"""A file's size says little about the length of its text."""
HOW_TO_CONVERT: dict[str, str] = {}
"""For each suffix of prose that is not read, a sentence that says how to convert it."""
