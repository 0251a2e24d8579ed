"""Read a book, and count its concepts into a network."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from learnwalk.errors import LearnwalkError, counted, some
from learnwalk.network.temporal import Network
from learnwalk.text.book import open_book
from learnwalk.text.concept_list import Concept, read_concept_list, write_concept_list
from learnwalk.text.discovery.choice import Hints, discover_concepts
from learnwalk.text.lemmas import Key
from learnwalk.text.limits import MAX_BOOK_CONCEPTS
from learnwalk.text.matching import cooccurrences, substring_matches, whole_word_matches
from learnwalk.text.outline import Outline
from learnwalk.text.prose import Prose, prose_of

_MATCHERS = {"word": whole_word_matches, "substring": substring_matches}


@dataclass(frozen=True)
class Reading:
    network: Network
    concepts: tuple[Concept, ...]
    """All that were looked for: the user's in their order, or those of the text, best first."""
    account: tuple[str, ...]

    def summary(self) -> list[str]:
        """What was read and what was left out, a line each."""
        return list(self.account)

    def write_concepts(self, path: Path) -> None:
        """Write a list to edit. Passed back as `concepts`, it gives this network again."""
        write_concept_list(Path(path), self.concepts)


def read_book(
    path: Path,
    *,
    concepts: Path | None = None,
    match: Literal["word", "substring"] = "word",
    exercises: bool = True,
    solutions: bool = False,
    markup: bool = True,
    max_concepts: int | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read the main file of a book, or a folder of its chapters.

    Without a list of `concepts`, up to `max_concepts` are found in the prose, helped by the
    author's definitions, index and headings unless `markup` is false.
    """
    _check_options(concepts, match, max_concepts)
    listed = None if concepts is None else read_concept_list(Path(concepts), encoding)
    book = open_book(Path(path), exercises=exercises, solutions=solutions, encoding=encoding)
    outline = book.outline
    prose = prose_of(outline)
    if not prose.words:
        raise book.no_prose()
    hints = _hints(outline, prose) if markup else Hints()
    sought = listed or discover_concepts(prose, hints, max_concepts)
    names, notes = _names_by_key(sought, prose, keep_twins=match == "substring")
    mentions = [
        {name for key in keys for name in names[key]}
        for keys in _MATCHERS[match](prose.lemmas, names)
    ]
    edges = cooccurrences(mentions)
    if not edges:
        raise LearnwalkError(
            f"No sentence of {path} ({counted(len(prose.words), 'sentence')}) holds two concepts. "
            + ("Check that the list is for this book." if listed else "List them with --concepts.")
        )
    mentioned = set().union(*mentions)
    network = Network.from_edges(
        edges,
        len(prose.words),
        concepts=(name for group in names.values() for name in group),
        chapters=prose.chapters,
        defined=(name for key in hints.defined for name in names.get(key, ())),
        about={"title": outline.title} if outline.title else {},
    )
    origin = f"from {Path(concepts).name}" if concepts else "found in the text"
    account = [
        *book.extent(network),
        f"Matched {counted(len(mentioned), 'concept')} {origin}, by the {match} rule.",
        *book.notes,
        *notes,
    ]
    if absent := [name for name in network.left_out if name not in mentioned]:
        alone = " outside a longer concept" if match == "word" else ""
        account.append(f"Never found{alone}: {some(absent)}.")
    if apart := [name for name in network.left_out if name in mentioned]:
        account.append(f"Left out, since no sentence ties them to the rest: {some(apart)}.")
    return Reading(network, tuple(sought), tuple(account))


def _check_options(concepts: Path | None, match: str, max_concepts: int | None) -> None:
    if match not in _MATCHERS:
        raise LearnwalkError(f"--match must be word or substring, not {match!r}.")
    if max_concepts is None:
        return
    if concepts is not None:
        raise LearnwalkError("--max-concepts does not apply to your own list. Give one of the two.")
    # Half the limit on a list, which leaves room for the synonyms.
    if not 2 <= max_concepts <= MAX_BOOK_CONCEPTS // 2:
        raise LearnwalkError(
            f"--max-concepts must be from 2 to {MAX_BOOK_CONCEPTS // 2:,}, not {max_concepts}."
        )


def _hints(outline: Outline, prose: Prose) -> Hints:
    def keys(phrases: Iterable[str]) -> frozenset[Key]:
        return frozenset(map(prose.key, set(phrases)))

    return Hints(
        defined=keys(term for paragraph in outline.paragraphs for term in paragraph.defined),
        indexed=keys(term for paragraph in outline.paragraphs for term in paragraph.indexed)
        | keys(outline.headings),
    )


def _names_by_key(
    concepts: list[Concept], prose: Prose, *, keep_twins: bool
) -> tuple[dict[Key, list[str]], list[str]]:
    """The concepts that each phrase stands for, and a note on names that are the same phrase.

    Twins such as "vector" and "vectors" are one concept, except under the published rule.
    """
    names: defaultdict[Key, list[str]] = defaultdict(list)
    first_named: dict[Key, str] = {}
    twins = []
    for name, synonyms in concepts:
        first = first_named.setdefault(prose.key(name), name)
        if first != name:
            twins.append(f"{name} = {first}")
        owner = name if keep_twins else first
        for phrase in (name, *synonyms):
            if not (key := prose.key(phrase)):
                raise LearnwalkError(f"The concept {phrase!r} has no word in it. Remove it.")
            if owner not in names[key]:
                names[key].append(owner)
    treatment = "Kept apart, with equal counts" if keep_twins else "Merged"
    return dict(names), [f"{treatment}, as forms of one phrase: {some(twins)}."] if twins else []
