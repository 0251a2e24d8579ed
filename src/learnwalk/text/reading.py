"""Offer `read_book` and its result under the names that were released. See `extraction`."""

from learnwalk.extras import needs_text_extra

with needs_text_extra():
    from learnwalk.text.extraction import Extraction as Reading
    from learnwalk.text.extraction import read_book

__all__ = ["Reading", "read_book"]
