"""One way in for every source of a network."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from learnwalk.errors import LearnwalkError, LearnwalkWarning, count_of, first_few
from learnwalk.files.bounded import check_size
from learnwalk.network.stored import bundled_books, read_stored
from learnwalk.network.temporal import Network
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.edge_list import draft_from_table
from learnwalk.network_files.matrix_files import read_matrices
from learnwalk.network_files.names import look_alikes
from learnwalk.network_files.options import as_path, checked_options
from learnwalk.source_kinds import EDGE_OPTIONS, TABLES, Kind, kind_of, refuse_unfitting
from learnwalk.tables.table_files import is_frame, read_table

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

    from learnwalk.text.reading import Reading

_TEXT_LIBRARIES = (
    *("lxml", "markdown_it", "pylatexenc", "pypdfium2"),
    *("sentencex", "simplemma", "wordfreq", "yaml", "pypandoc"),
)


def load_network(
    source: str | os.PathLike[str] | nx.Graph | pd.DataFrame,
    sentences: int | None = None,
    *,
    events: bool = False,
    static: bool = False,
    symmetrise: Literal["sum", "mean", "max"] | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    filtration: str | os.PathLike[str] | None = None,
    concepts: str | os.PathLike[str] | Iterable[str | Sequence[str]] | None = None,
    match: Literal["word", "substring"] | None = None,
    exercises: bool | None = None,
    solutions: bool | None = None,
    markup: bool | None = None,
    max_concepts: int | None = None,
    encoding: str | None = None,
    language: str | None = None,
) -> Network:
    """Load a network. An option that does not apply to `source` is refused.

    Args:
        source: A bundled book's name; the path of an edge list, matrices, a graph, a campaign's
            books/NAME.json, or a book's source or folder; a DataFrame; or a NetworkX graph.
        sentences: The length of the book. If a network neither states it nor is given it, the
            book ends at its last new edge, with a warning.
        events: Each row is one event, at a `sentence` or a `time`: count them.
        static: There are no times, so every edge is there from sentence 1.
        symmetrise: How to combine the weights of an edge's two directions.
        columns: The label, or the number from 1, of any of `source`, `target`, `weight`,
            `first_sentence`, `sentence` and `time`. A `weight` of None makes every weight 1.
        filtration: The matrix of first sentences, where `source` holds only the weights.
        concepts: A file or a list: the names of a matrix's rows, or the concepts to count in a
            book, each a name or a name with its synonyms.
        match: Find a book's concepts as whole words (the default) or as substrings.
        exercises: Read a book's exercises. They are read by default.
        solutions: Read the solutions to its exercises. They are not by default.
        markup: Let the author's definition and index marks suggest concepts, as by default.
        max_concepts: The most concepts to take from a book's text.
        encoding: The encoding of a text file that has no byte-order mark.
        language: A book's language, such as "de" or "German". It is detected by default.
    """
    given: dict[str, Any] = {
        "sentences": sentences,
        "events": events,
        "static": static,
        "symmetrise": symmetrise,
        "columns": columns,
        "filtration": filtration,
        "concepts": concepts,
        "match": match,
        "exercises": exercises,
        "solutions": solutions,
        "markup": markup,
        "max_concepts": max_concepts,
        "encoding": encoding,
        "language": language,
    }
    options = checked_options(given)
    found, kind = locate(source, options)
    refuse_unfitting(kind, _origin(found), ((option, f"{option}=") for option in options))
    if kind is Kind.BOOK:
        net = read_book_source(found, **options).network
    else:
        net, _ = read_network(found, kind, **options)
    # A stored network named them when it was added.
    if net.left_out and kind is not Kind.STORED:
        warnings.warn(left_out_note(net), LearnwalkWarning, stacklevel=2)
    return net


def locate(source: object, options: Mapping[str, Any]) -> tuple[Any, Kind]:
    """The path, table or graph that `source` stands for, and its kind."""
    if isinstance(source, str) and source in (bundled := bundled_books()):
        return bundled[source], Kind.STORED
    if isinstance(source, str | os.PathLike) and os.fspath(source):
        path = as_path(source)
        return path, kind_of(path, options)
    if is_frame(source):
        return source, Kind.FRAME

    import networkx as nx

    if not isinstance(source, nx.Graph):
        what = "an empty name" if isinstance(source, str) else f"a {type(source).__name__}"
        raise LearnwalkError(
            f"A network cannot be loaded from {what}. Give a path, a bundled book's name, a "
            "DataFrame or a NetworkX graph, or give a list of edges to Network.from_edges."
        )
    return source, Kind.GRAPH


def read_network(
    found: Any, kind: Kind, sentences: int | None = None, **options: Any
) -> tuple[Network, Sequence[str]]:
    """Read any kind of source but a book's, and give the account of its rows and columns."""
    if kind is Kind.STORED:
        check_size(found)
        return _with_length(read_stored(found), sentences), []
    edges = EdgeOptions(**{option: options.pop(option) for option in EDGE_OPTIONS & set(options)})
    draft = _read_draft(found, kind, edges, **options)
    is_guessed = sentences is None and draft.sentences is None
    try:
        net = draft.build(sentences)
    except LearnwalkError as error:
        raise LearnwalkError(f"{_origin(found)}: {error}") from None
    for caution in draft.cautions:
        _warn(caution)
    if is_guessed:
        if edges.static:
            net = replace(net, sentences=net.m // 2)
            guess = f"have a sentence for each edge, {net.sentences:,} in all"
        else:
            last = "event" if draft.are_events else "new edge"
            guess = f"end at its last {last}, in sentence {net.sentences:,}"
        _warn(
            f"{_origin(found)} does not say how long the book is, so it is taken to {guess}. "
            "Give the true number with --sentences, or sentences= in Python."
        )
    if alike := look_alikes([*net.concepts, *net.left_out]):
        _warn(
            f"These names look alike, but are separate concepts: {first_few(alike)}. "
            "If they are one, spell them the same."
        )
    return net, draft.account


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
        f"Left out {count_of(len(net.left_out), 'concept')} that no walk could reach from the "
        f"largest component: {first_few([repr(name) for name in net.left_out], 50)}."
    )


def _read_draft(found: Any, kind: Kind, edges: EdgeOptions, **options: Any) -> Draft:
    if kind in TABLES:
        return draft_from_table(read_table(found, edges.spellings, **options), edges)
    if kind is Kind.MATRICES:
        return read_matrices(found, edges, **options)
    # NetworkX is slow to import, and most files do not need it.
    from learnwalk.network_files.graph_files import read_graph
    from learnwalk.network_files.graphs import draft_from_graph

    if kind is Kind.GRAPH:
        return draft_from_graph(found, _origin(found), edges)
    graph = read_graph(found, kind.value, options.get("encoding"))
    return draft_from_graph(graph, found, edges, name_keys=("name", "label"))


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


def _origin(found: object) -> str:
    return (
        str(found)
        if isinstance(found, Path)
        else "The DataFrame"
        if is_frame(found)
        else "The graph"
    )


def _warn(message: str) -> None:
    """At the caller of `load_network`."""
    warnings.warn(message, LearnwalkWarning, stacklevel=4)
