"""One way in for every source of a network."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from learnwalk.errors import LearnwalkError, LearnwalkWarning, counted, some
from learnwalk.network.stored import bundled_books, read_stored
from learnwalk.network.temporal import Network
from learnwalk.network_files.bounded import check_size, read_bounded
from learnwalk.network_files.delimited import read_delimited
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.matrix_files import read_matrices
from learnwalk.network_files.names import look_alikes
from learnwalk.source_kinds import Kind, kind_of, refuse_unfitting

if TYPE_CHECKING:
    import networkx as nx

    from learnwalk.text.reading import Reading

_TEXT_LIBRARIES = (
    *("lxml", "markdown_it", "pylatexenc", "pypdfium2"),
    *("sentencex", "simplemma", "wordfreq", "yaml", "pypandoc"),
)


def load_network(
    source: str | os.PathLike[str] | nx.Graph,
    sentences: int | None = None,
    *,
    filtration: str | os.PathLike[str] | None = None,
    concepts: str | os.PathLike[str] | None = None,
    match: Literal["word", "substring"] | None = None,
    exercises: bool | None = None,
    solutions: bool | None = None,
    markup: bool | None = None,
    max_concepts: int | None = None,
    encoding: str | None = None,
) -> Network:
    """Load a network. An option that does not apply to `source` is refused.

    Args:
        source: A bundled book's name; the path of an edge list (.csv, .tsv, .txt, .xlsx),
            matrices (.npy, .npz), GraphML, a campaign's books/NAME.json, or a book's source or
            folder; or a NetworkX graph whose edges have `weight` and `first_sentence`.
        sentences: The length of the book. If a network neither states it nor is given it, the
            book ends at its last new edge, with a warning.
        filtration: The matrix of first sentences, where `source` holds only the weights.
        concepts: For matrices, a file that names their rows. For a book, the concepts to count.
        match: Find a book's concepts as whole words (the default) or as substrings.
        exercises: Read a book's exercises. They are read by default.
        solutions: Read the solutions to its exercises. They are not by default.
        markup: Let the author's definition and index marks suggest concepts, as by default.
        max_concepts: The most concepts to take from a book's text.
        encoding: The encoding of a text file that has no byte-order mark.
    """
    given: dict[str, Any] = {
        "sentences": sentences,
        "filtration": None if filtration is None else _as_path(filtration),
        "concepts": None if concepts is None else _as_path(concepts),
        "match": match,
        "exercises": exercises,
        "solutions": solutions,
        "markup": markup,
        "max_concepts": max_concepts,
        "encoding": encoding,
    }
    options = {option: value for option, value in given.items() if value is not None}
    found, kind = locate(source, encoding)
    refuse_unfitting(kind, _origin(found), ((option, f"{option}=") for option in options))
    if kind is Kind.BOOK:
        net = read_book_source(found, **options).network
    else:
        net = read_network(found, kind, **options)
    # A stored network named them when it was added.
    if net.left_out and kind is not Kind.STORED:
        _warn(left_out_note(net))
    return net


def locate(source: object, encoding: str | None) -> tuple[Any, Kind]:
    """The path or graph that `source` stands for, and its kind."""
    if isinstance(source, str) and source in (bundled := bundled_books()):
        return bundled[source], Kind.STORED
    if isinstance(source, str | os.PathLike) and os.fspath(source):
        path = _as_path(source)
        return path, kind_of(path, encoding)

    import networkx as nx

    if not isinstance(source, nx.Graph):
        what = "an empty name" if isinstance(source, str) else f"a {type(source).__name__}"
        raise LearnwalkError(
            f"A network cannot be loaded from {what}. Give a path, a bundled book's name or a "
            "NetworkX graph, or use Network.from_edges."
        )
    return source, Kind.GRAPH


def read_network(found: Any, kind: Kind, sentences: int | None = None, **options: Any) -> Network:
    """Read any kind of source but a book's."""
    if kind is Kind.STORED:
        check_size(found)
        return _with_length(read_stored(found), sentences)
    draft = _read_draft(found, kind, **options)
    try:
        net = draft.build(sentences)
    except LearnwalkError as error:
        raise LearnwalkError(f"{_origin(found)}: {error}") from None
    if sentences is None and draft.sentences is None:
        _warn(
            f"{_origin(found)} does not say how long the book is, so it is taken to end at its "
            f"last new edge, in sentence {net.sentences:,}. Give the true number with "
            "--sentences, or sentences= in Python."
        )
    if alike := look_alikes([*net.concepts, *net.left_out]):
        _warn(
            f"These names look alike, but are separate concepts: {some(alike)}. "
            "If they are one, spell them the same."
        )
    return net


def read_book_source(path: Path, **options: Any) -> Reading:
    """Read a book, with one message if the libraries for that are not installed."""
    try:
        from learnwalk.text.reading import read_book

        return read_book(path, **options)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in _TEXT_LIBRARIES:
            raise
        raise LearnwalkError(
            f"Reading a book's source needs the text extra, and {error.name} is not installed. "
            'Run `pip install ".[text]"` in the learnwalk checkout.'
        ) from None


def left_out_note(net: Network) -> str:
    return (
        f"Left out {counted(len(net.left_out), 'concept')} that no walk could reach from the "
        f"largest component: {some([repr(name) for name in net.left_out], 50)}."
    )


def _read_draft(
    found: Any,
    kind: Kind,
    filtration: Path | None = None,
    concepts: Path | None = None,
    encoding: str | None = None,
) -> Draft:
    # NetworkX and openpyxl are slow to import, and most files need neither.
    if kind is Kind.GRAPH:
        from learnwalk.network_files.graphs import draft_from_graph

        return draft_from_graph(found, _origin(found))
    if kind is Kind.GRAPHML:
        from learnwalk.network_files.graphml import read_graphml

        return read_graphml(read_bounded(found), found, encoding)
    if kind is Kind.WORKBOOK:
        from learnwalk.network_files.workbook import read_workbook

        return read_workbook(read_bounded(found), found)
    if kind is Kind.MATRICES:
        return read_matrices(found, filtration, concepts, encoding)
    return read_delimited(read_bounded(found), found, encoding)


def _with_length(net: Network, sentences: int | None) -> Network:
    if sentences is None or sentences == net.sentences:
        return net
    checked = Network.from_edges(net.edge_rows(), sentences, chapters=net.chapters)
    if net.mentions is not None and sentences < (last := int(net.mentions.sentence.max())):
        raise LearnwalkError(
            f"The book is said to have {sentences:,} sentences, but mentions a concept in "
            f"sentence {last:,}. Give at least that many sentences."
        )
    return replace(net, sentences=checked.sentences)


def _as_path(given: str | os.PathLike[str]) -> Path:
    # `Path.expanduser` raises on a name such as Excel's ~$edges.xlsx.
    return Path(os.path.expanduser(given))  # noqa: PTH111


def _origin(found: object) -> str:
    return str(found) if isinstance(found, Path) else "The graph"


def _warn(message: str) -> None:
    warnings.warn(message, LearnwalkWarning, stacklevel=3)
