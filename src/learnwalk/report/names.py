"""Find a concept of a book by a name that someone else typed."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

# Applied to singulars and plurals alike, so each needs only to make the two meet.
_ENDINGS = (
    (r"(?<=\w\w)(ices|ix|ex|exes|ixes)$", "x"),
    (r"(?<=\w\w)ies$", "y"),
    (r"(?<=\w[sx])(es|is|e)$|(?<=\w[cs]h)es$|(?<=\w\w[^s])s$", ""),
)


class Names:
    """Tries a name as it is, then whatever its case and hyphens, then as singular or plural."""

    def __init__(self, concepts: Sequence[str]) -> None:
        # Reversed, so that of two concepts with one form the earlier is found.
        numbered = list(enumerate(concepts))[::-1]
        self._forms = [
            (form, {form(name): number for number, name in numbered})
            for form in (str, _folded, _stem)
        ]

    def find(self, spellings: Iterable[str]) -> int | None:
        """The number of the concept that the first known spelling names."""
        found = (known.get(form(name)) for name in spellings for form, known in self._forms)
        return next((number for number in found if number is not None), None)


def _folded(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).casefold().replace("’", "'")
    return " ".join(re.sub(r"(?<=\w)[-‐–_](?=\w)", " ", plain).split())


def _stem(name: str) -> str:
    stem = _folded(name)
    for ending, replacement in _ENDINGS:
        stem, found = re.subn(ending, replacement, stem)
        if found:
            break
    return stem
