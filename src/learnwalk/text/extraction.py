"""Extract the network of a book from its text.

`read_book` opens the book, splits its prose into sentences, takes the user's concepts or discovers
them, and finds which of them each sentence mentions. Two concepts that share a sentence form an
edge. The result is an `Extraction`: the network, with an account of how it was made.
"""

from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Literal

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.extras import needs_text_extra
from learnwalk.network.temporal import Network
from learnwalk.network.terms import STAR
from learnwalk.text.book import open_book
from learnwalk.text.concept_list import (
    Concept,
    ConceptNames,
    read_concept_list,
    write_concept_list,
)
from learnwalk.text.discovery.choice import MAX_DISCOVERED_CONCEPTS, Discovery, discover_concepts
from learnwalk.text.discovery.definitions import with_definitions, with_stars
from learnwalk.text.discovery.marks import Marks, marks_of
from learnwalk.text.discovery.phrases import BookWords
from learnwalk.text.languages import ENGLISH, detect_language, language_called
from learnwalk.text.matching import MATCH_RULES, concepts_by_phrase, find_mentions
from learnwalk.text.sentences import prose_of

_LANGUAGE_LIBRARIES = ("sentencex", "simplemma", "stopwordsiso", "wordfreq")


@dataclass(frozen=True)
class Extraction:
    """An extraction holds a book's network, the concepts that were sought, and the account.

    Attributes
    ----------
    network : Network
        The concepts and edges, with the chapters, and the text and place of the sentences.
    concepts : tuple of Concept
        Every concept that was sought, with its synonyms: the user's in their order, or those that
        were discovered, best first. Some may be absent from the network.
    account : tuple of str
        What was read, what was left out and what was guessed, a line each.
    """

    network: Network
    concepts: tuple[Concept, ...]
    account: tuple[str, ...]

    def summary(self) -> list[str]:
        """Return the lines that say what was read, what was left out and what was guessed."""
        return list(self.account)

    def write_concepts(self, path: Path) -> None:
        """Write the concepts as a list that the user can edit.

        Given to `read_book` as `concepts`, the list yields this network again.

        Parameters
        ----------
        path : Path or str
            The file to write. One that exists is replaced.
        """
        starred = {name for name, by in self.network.defined_by.items() if by == STAR}
        write_concept_list(Path(path), self.concepts, starred)


@needs_text_extra()
def read_book(
    path: Path,
    *,
    concepts: Path | str | ConceptNames | None = None,
    match: Literal["word", "substring"] = "word",
    exercises: bool = True,
    solutions: bool = False,
    markup: bool = True,
    max_concepts: int | None = None,
    encoding: str | None = None,
    language: str | None = None,
    chapters: str | None = None,
) -> Extraction:
    """Read a book's text, and return its network with an account of what was read.

    Parameters
    ----------
    path : Path or str
        The book's main file, its manifest, or a folder of its chapters.
    concepts : Path, str or sequence, optional
        The concepts to look for. Give a file with one concept a line, or a sequence whose items
        are each a name, or a name followed by its synonyms. By default the concepts are
        discovered in the prose. If a file stars some concepts, those are the defined ones.
    match : {"word", "substring"}, default "word"
        With "word", a concept is mentioned where its name stands as whole words, outside any
        longer concept. "substring" is the paper's rule, by which "linear" is also mentioned in
        "linear system" and in "collinear".
    exercises : bool, default True
        Whether to read the exercises.
    solutions : bool, default False
        Whether to read solutions, answers and hints.
    markup : bool, default True
        Whether to heed the author's terms, index and headings. Without them, concepts are
        discovered from the prose alone, and none is marked as defined.
    max_concepts : int, optional
        Discover the best so many concepts, from 2 to 5,000. By default the evidence decides how
        many. It cannot be given with `concepts`.
    encoding : str, optional
        The encoding of the book's files and of the list, if it is not Unicode. By default a
        declared one is used, or one is guessed.
    language : str, optional
        The book's language, such as "de" or "German". By default it is detected.
    chapters : str, optional
        Which titles open the chapters: "level-1", "level-2" and so on for a level of heading,
        "numbered", "contents", "main" or "none". By default the most plausible are taken.

    Returns
    -------
    Extraction
        The network, the concepts that were sought, and the account.

    Raises
    ------
    LearnwalkError
        If an option is invalid, the book or the list cannot be read, the language is not
        supported, no sentence mentions two concepts, or the `text` extra is not installed.

    Warns
    -----
    LearnwalkWarning
        If part of the book was not read, or its order, chapters, encoding or language is in doubt.
    """
    # If one is missing, say so now, and not after a long book has been parsed.
    for library in _LANGUAGE_LIBRARIES:
        import_module(library)
    _check_options(concepts, match, max_concepts)
    listed = None if concepts is None else read_concept_list(concepts, encoding)
    stated = None if language is None else language_called(language)

    book = open_book(
        Path(path), exercises=exercises, solutions=solutions, encoding=encoding, chapters=chapters
    )
    outline = book.outline
    prose = prose_of(
        outline, stated or detect_language([p.text for p in outline.paragraphs], book.path)
    )
    if not prose.words:
        raise book.no_prose()

    words = BookWords(prose)
    marks = marks_of(book, prose) if markup else Marks()
    sought, notes = (
        Discovery(listed, []) if listed else discover_concepts(words, marks, max_concepts)
    )
    index, notes_on_names = concepts_by_phrase(sought, prose.phrase, merge=match == "word")
    mentions = find_mentions(prose.lemmas, index, match)
    if not any(len(names) > 1 for names in mentions):
        advice = "Check that the list is for this book." if listed else "List them with --concepts."
        raise LearnwalkError(
            f"No sentence of {path} ({count_of(len(prose.words), 'sentence')}) holds two concepts. "
            + (" ".join(book.document.warnings) or advice)
        )

    network = Network.from_mentions(
        mentions,
        concepts=(name for names in index.values() for name in names),
        chapters=prose.chapters,
        about={"title": outline.title} if outline.title else {},
        synonyms={name: synonyms for name, synonyms in sought if synonyms},
        language=prose.language.code,
        places=[
            (p.file, "" if p.page is None else str(p.page), p.section) for p in prose.paragraphs
        ],
        texts=prose.texts,
    )
    if markup:
        network = with_definitions(network, index, marks, words, mentions)
    if listed:
        network = with_stars(network, listed.starred)

    mentioned = set().union(*mentions)
    list_name = Path(concepts).name if isinstance(concepts, str | PathLike) else "the list"
    origin = f"from {list_name}" if listed else "chosen from the text"
    how = "as whole words" if match == "word" else "also inside longer words"
    if prose.language != ENGLISH:
        notes.insert(0, f"Read as {prose.language.name}{'' if stated else ', which was detected'}.")
    account = (
        *book.extent(network),
        f"Matched {count_of(len(mentioned), 'concept')} {origin}, {how}.",
        *book.notes,
        *notes,
        *notes_on_names,
        *_notes_on_left_out(network, mentioned, match),
    )
    return Extraction(network, tuple(sought), account)


def _check_options(concepts: object, match: str, max_concepts: int | None) -> None:
    """Refuse an unknown rule of matching, and a `max_concepts` that cannot be met."""
    if match not in MATCH_RULES:
        raise LearnwalkError(f"--match must be word or substring, not {match!r}.")
    if max_concepts is None:
        return
    if concepts is not None:
        raise LearnwalkError("--max-concepts does not apply to your own list. Give one of the two.")
    if not 2 <= max_concepts <= MAX_DISCOVERED_CONCEPTS:
        raise LearnwalkError(
            f"--max-concepts must be from 2 to {MAX_DISCOVERED_CONCEPTS:,}, not {max_concepts}."
        )


def _notes_on_left_out(network: Network, mentioned: set[str], match: str) -> list[str]:
    """Return the account's lines on concepts that were sought but are not in the network."""
    notes = []
    if absent := [name for name in network.left_out if name not in mentioned]:
        where = " outside a longer concept" if match == "word" else ""
        notes.append(f"Never found{where}: {first_few(absent)}.")
    if apart := [name for name in network.left_out if name in mentioned]:
        notes.append(f"Left out, since no sentence ties them to the rest: {first_few(apart)}.")
    return notes
