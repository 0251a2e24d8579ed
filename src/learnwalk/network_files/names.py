"""Concepts' names: which spellings are one name, and how a message shows them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from learnwalk.errors import LearnwalkError

_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")


def clean_name(text: str) -> str:
    """One spelling for names that look the same: accents composed, and spaces plain and single."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def distinct_names(given: Iterable[object], origin: object) -> list[str]:
    """The cleaned names of numbered concepts, which must not merge."""
    numbers: dict[str, int] = {}
    for number, value in enumerate(given, start=1):
        name = clean_name(str(value))
        if numbers.setdefault(name, number) != number:
            raise LearnwalkError(
                f"{origin}: concepts number {numbers[name]} and {number} are both named "
                f"{quoted(name)}. Give each its own name."
            )
    return list(numbers)


def quoted(value: object) -> str:
    """A user's value, cut to fit a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def look_alikes(names: Iterable[str]) -> list[str]:
    """Groups that differ only in case, letter width or closing punctuation.

    They are not merged, since Q and q may well be two concepts.
    """
    groups = defaultdict(list)
    for name in names:
        groups[unicodedata.normalize("NFKC", name).casefold().rstrip(".,;:")].append(quoted(name))
    return [" and ".join(group) for group in groups.values() if len(group) > 1]
