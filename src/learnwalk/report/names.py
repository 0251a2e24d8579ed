"""Find a concept of a book by a name that someone else typed."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

_PLURAL_ENDINGS = (
    ("", "s"),
    ("", "es"),
    ("y", "ies"),
    ("is", "es"),
    ("ix", "ices"),
    ("ex", "ices"),
)


class Names:
    """Tries a name as it is, then whatever its case and hyphens, then as plural or singular."""

    def __init__(self, concepts: Sequence[str]) -> None:
        # Reversed, so that of two concepts with one form the earlier is found.
        numbered = list(enumerate(concepts))[::-1]
        self._exact = {name: number for number, name in numbered}
        self._folded = {_folded(name): number for number, name in numbered}
        self._plural = {form: number for number, name in numbered for form in _plurals(name)}

    def find(self, spellings: Iterable[str]) -> int | None:
        """The number of the concept that the first known spelling names."""
        found = (number for name in spellings for number in self._tries(name))
        return next((number for number in found if number is not None), None)

    def _tries(self, name: str) -> Iterator[int | None]:
        yield self._exact.get(name)
        yield self._folded.get(_folded(name))
        yield self._plural.get(_folded(name))
        yield from map(self._folded.get, _plurals(name))


def holds_name(text: str, name: str) -> bool:
    """Whether the name stands in the text as whole words, in the singular or the plural."""
    words = f" {_words(text)} "
    return any(f" {_words(form)} " in words for form in (name, *_plurals(name)))


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", _folded(text)))


def _folded(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).casefold().replace("’", "'")
    return " ".join(re.sub(r"(?<=\w)[-‐–_](?=\w)", " ", plain).split())


def _plurals(name: str) -> list[str]:
    """Every English plural that the name might have."""
    one = _folded(name)
    return [one.removesuffix(end) + many for end, many in _PLURAL_ENDINGS if one.endswith(end)]
