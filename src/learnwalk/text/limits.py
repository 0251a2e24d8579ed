"""Sizes past which a book is refused. docs/books.md sets them beside real books."""

MAX_TEXT_BYTES = 50_000_000
"""Of all the source files of a book together, and of the text in a PDF or EPUB."""
MAX_PACKED_BYTES = 1_000_000_000
"""Of a PDF or EPUB, which is mostly pictures."""
MAX_FILES = 10_000
MAX_MANIFEST_BYTES = 1_000_000
MAX_PAGES = 10_000
MAX_INCLUDE_DEPTH = 32
MAX_NESTING = 250
MAX_EXPANDED_TOKENS = 5_000_000
MAX_BOOK_CONCEPTS = 10_000
MAX_NAME_LENGTH = 200
MAX_LIST_BYTES = 2_000_000
MAX_SENTENCE_WORDS = 200
"""A longer run without a full stop is cut, since its pairs grow with the square of its length."""
