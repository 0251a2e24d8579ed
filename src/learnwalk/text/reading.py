"""Read a book, and count its concepts into a network."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Literal

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.network.temporal import Network
from learnwalk.text.book import open_book
from learnwalk.text.concept_list import Concept, Listed, read_concept_list, write_concept_list
from learnwalk.text.discovery.choice import MOST_CONCEPTS, Discovery, discover_concepts
from learnwalk.text.discovery.marks import Marks, defining_sentences, marks_of
from learnwalk.text.languages import ENGLISH, detect_language, language_called
from learnwalk.text.matching import concepts_by_phrase, substring_matches, whole_word_matches
from learnwalk.text.sentences import prose_of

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
    concepts: Path | str | Listed | None = None,
    match: Literal["word", "substring"] = "word",
    exercises: bool = True,
    solutions: bool = False,
    markup: bool = True,
    max_concepts: int | None = None,
    encoding: str | None = None,
    language: str | None = None,
) -> Reading:
    """Read the main file of a book, or a folder of its chapters.

    Without a list of `concepts`, up to `max_concepts` are found in the prose, helped by the
    author's definitions, index and headings unless `markup` is false. The `language`, such as
    "de" or "German", is detected unless it is given.
    """
    _check_options(concepts, match, max_concepts)
    listed = None if concepts is None else read_concept_list(concepts, encoding)
    stated = None if language is None else language_called(language)
    book = open_book(Path(path), exercises=exercises, solutions=solutions, encoding=encoding)
    outline = book.outline
    prose = prose_of(
        outline, stated or detect_language([p.text for p in outline.paragraphs], book.path)
    )
    if not prose.words:
        raise book.no_prose()
    marks = marks_of(book, prose) if markup else Marks()
    sought, notes = (
        Discovery(listed, []) if listed else discover_concepts(prose, marks, max_concepts)
    )
    names, twins = concepts_by_phrase(sought, prose.phrase, merge=match != "substring")
    mentions = [
        {name for key in keys for name in names[key]}
        for keys in _MATCHERS[match](prose.lemmas, names)
    ]
    if not any(len(names) > 1 for names in mentions):
        raise LearnwalkError(
            f"No sentence of {path} ({count_of(len(prose.words), 'sentence')}) holds two concepts. "
            + ("Check that the list is for this book." if listed else "List them with --concepts.")
        )
    mentioned = set().union(*mentions)
    network = Network.from_mentions(
        mentions,
        concepts=(name for group in names.values() for name in group),
        chapters=prose.chapters,
        defined=(name for key in marks.terms for name in names.get(key, ())),
        about={"title": outline.title} if outline.title else {},
        synonyms={name: synonyms for name, synonyms in sought if synonyms},
        language=prose.language.code,
        places=[
            (p.file, "" if p.page is None else str(p.page), p.section) for p in prose.paragraphs
        ],
        texts=prose.texts,
    )
    if markup:
        network = replace(network, defined_at=defining_sentences(prose, names, mentions))
    source = Path(concepts).name if isinstance(concepts, str | PathLike) else "the list"
    origin = f"from {source}" if listed else "found in the text"
    if prose.language != ENGLISH:
        notes.insert(0, f"Read as {prose.language.name}{'' if stated else ', which was detected'}.")
    account = [
        *book.extent(network),
        f"Matched {count_of(len(mentioned), 'concept')} {origin}, by the {match} rule.",
        *book.notes,
        *notes,
        *twins,
    ]
    if absent := [name for name in network.left_out if name not in mentioned]:
        alone = " outside a longer concept" if match == "word" else ""
        account.append(f"Never found{alone}: {first_few(absent)}.")
    if apart := [name for name in network.left_out if name in mentioned]:
        account.append(f"Left out, since no sentence ties them to the rest: {first_few(apart)}.")
    return Reading(network, tuple(sought), tuple(account))


def _check_options(concepts: object, match: str, max_concepts: int | None) -> None:
    if match not in _MATCHERS:
        raise LearnwalkError(f"--match must be word or substring, not {match!r}.")
    if max_concepts is None:
        return
    if concepts is not None:
        raise LearnwalkError("--max-concepts does not apply to your own list. Give one of the two.")
    if not 2 <= max_concepts <= MOST_CONCEPTS:
        raise LearnwalkError(
            f"--max-concepts must be from 2 to {MOST_CONCEPTS:,}, not {max_concepts}."
        )
