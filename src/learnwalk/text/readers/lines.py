"""Undo the line breaks of typeset or wrapped text."""

import re

from wordfreq import zipf_frequency

BULLET = re.compile(r"(?:[•◦▪‣∙●○■\x88\uf0b7*+–-]|\(?(?:\d{1,2}|[a-z])\)|\d{1,2}\.)\s+")
_BROKEN_WORD = re.compile(r"(?<![^\W\d_])([^\W\d_]{1,40})[-\xad\u2010]\n([^\W\d_]{1,40})")
_COMMON_ZIPF = 3.0
_WORD_ZIPF = 2.1


def join_lines(lines: list[str]) -> str:
    return _BROKEN_WORD.sub(_mended, "\n".join(lines)).replace("\n", " ")


def _mended(broken: re.Match[str]) -> str:
    """Keep the hyphen only between two words that do not make one, as in "well-known"."""
    left, right = broken.groups()
    is_word = zipf_frequency(left + right, "en") >= _WORD_ZIPF
    both_words = min(zipf_frequency(left, "en"), zipf_frequency(right, "en")) >= _COMMON_ZIPF
    compound = right[0].isupper() or (both_words and len(right) > 2 and not is_word)
    return f"{left}-{right}" if compound else left + right
