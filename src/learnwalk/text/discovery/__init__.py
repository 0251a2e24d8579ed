"""Find the concepts of a book in its own prose. docs/extraction.md gives the method."""
