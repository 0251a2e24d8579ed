"""Load a network from any source: a bundled book, a network file, a table, a graph or a book.

`load_network` checks the options against the table in `load_options`, tells the source's format,
refuses the options which that format does not take, and has the source read. `learnwalk add` takes
the same steps one by one, since it also prints the account.

To add a format of network file, give it a `SourceFormat` below, and list that in `_FORMAT_OF`.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from learnwalk.errors import LearnwalkError, count_of, first_few, warn_user
from learnwalk.extras import needs_text_extra
from learnwalk.files.archives import ZIP_MAGIC
from learnwalk.files.bounded import check_size, read_start
from learnwalk.files.other_formats import refuse_other_format
from learnwalk.load_options import OPTIONS, Content, as_path, checked_options, unfitting_options
from learnwalk.network.stored import bundled_books, read_stored
from learnwalk.network.temporal import Network
from learnwalk.network_files import graphs
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.edge_list import Draft, look_alikes
from learnwalk.network_files.matrices import read_edge_table, read_matrices
from learnwalk.network_files.text_matrices import MATRIX_MARKET_START
from learnwalk.tables.delimited import HEAD_SIZE, looks_like_table
from learnwalk.tables.table_files import WORKBOOK_SUFFIXES, is_frame
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT, format_of
from learnwalk.text.manifest_names import is_manifest

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

    from learnwalk.text.extraction import Extraction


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
    chapters: str | None = None,
) -> Network:
    """Load a network from a bundled book, a network file, a table, a graph or a book's files.

    Parameters
    ----------
    source : str, path, pandas.DataFrame or networkx.Graph
        A bundled book's name; the path of an edge list, matrices, a graph file, a campaign's
        books/NAME.json, or a book's main file or folder; a DataFrame of edges; or a graph.
    sentences : int, optional
        The length of the book, for any source but a book's files. If the source does not state it
        either, the book ends at its last new edge or event, or, if it is static, has a sentence
        for each edge.
    events : bool, default False
        Count each row of a table, or edge of a graph, as one event at a `sentence` or a `time`.
    static : bool, default False
        The network has no times, so every edge is there from sentence 1.
    symmetrise : {"sum", "mean", "max"}, optional
        How to combine the weights of an edge's two directions. Without it they must agree.
    columns : dict, optional
        The label, or the number from 1, of any of the columns "source", "target", "weight",
        "first_sentence", "sentence" and "time". A "weight" of None makes every weight 1. In a
        graph a label names an attribute of the edges, and in a file of matrices an array.
    filtration : str or path, optional
        A file with the matrix of first sentences, where `source` holds only the weights.
    concepts : str, path or iterable, optional
        A file or a list. For matrices, it has the name of each row. For a book, it has the
        concepts to count, each a name or a name with its synonyms; by default they are found in
        the text.
    match : {"word", "substring"}, optional
        Whether a book's concepts are found as whole words, the default, or anywhere.
    exercises : bool, optional
        Whether to read a book's exercises. By default they are read.
    solutions : bool, optional
        Whether to read the solutions to its exercises. By default they are not.
    markup : bool, optional
        Whether the author's definition and index marks suggest concepts. By default they do.
    max_concepts : int, optional
        The most concepts to find in a book's text.
    encoding : str, optional
        The encoding of text files that have no byte-order mark. It is detected by default.
    chapters : str, optional
        Which titles open a book's chapters: "level-1", "level-2" and so on for a level of heading,
        "numbered", "contents", "main" or "none". By default the most plausible are taken.
    language : str, optional
        A book's language, such as "de" or "German". It is detected by default.

    Returns
    -------
    Network
        The largest connected component. Its `left_out` names the other concepts.

    Raises
    ------
    LearnwalkError
        If the source is missing, damaged, past a limit or not a valid network; if an option has
        the wrong type, or does not apply to the source; or if the source is a book and a library
        of the `text` extra is not installed.

    Warns
    -----
    LearnwalkWarning
        For each guess, such as of the length or an encoding, and if concepts are left out.
    """
    given = dict(locals())
    del given["source"]
    options = checked_options(given)
    found, source_format = find_source(source, options)
    source_format.refuse_unfitting(options, _origin_of(found))
    if source_format is BOOK:
        net = read_book_source(found, **options).network
    else:
        net, _ = read_network(found, source_format, **options)
    # A stored network named them when it was added.
    if net.left_out and source_format is not _STORED:
        warn_user(left_out_note(net))
    return net


# The formats


@dataclass(frozen=True)
class SourceFormat:
    """A source format holds all that `load_network` knows of one kind of source."""

    description: str
    """What messages call such a source."""
    content: Content
    """What it holds, which decides the options that it takes."""
    suffixes: tuple[str, ...] = ()
    read_draft: Callable[..., Draft] | None = None
    """Takes the source, its `EdgeOptions`, and any other options by name. A book and a stored
    network need no draft."""

    def refuse_unfitting(
        self, options: Iterable[str], origin: object, *, as_flags: bool = False
    ) -> None:
        """Raise if any of the options, given by name, does not apply to this format.

        The message calls the source `origin`. It spells an option as in "--static" if `as_flags`,
        and otherwise as in "static=".
        """
        if names := unfitting_options(options, self.content):
            spelt = [OPTIONS[name].flag if as_flags else f"{name}=" for name in names]
            raise LearnwalkError(
                f"{origin} is {self.description}, which does not take {' or '.join(spelt)}. "
                f"Leave {'it' if len(spelt) == 1 else 'them'} out."
            )


def _graph_file(description: str, parse: graphs.GraphParser, *suffixes: str) -> SourceFormat:
    """Return the `SourceFormat` for a kind of text file that `parse` turns into a graph.

    `description` is what messages call such a file, such as "a GML network".
    """
    read = partial(graphs.read_graph_file, parse, description)
    return SourceFormat(description, Content.EDGES | Content.TEXT, suffixes, read)


_EDGE_LIST = SourceFormat(
    "an edge list",
    Content.EDGES | Content.TEXT,
    (".csv", ".tsv", ".tab", ".edges", ".edgelist", ".ncol"),
    read_edge_table,
)
_WORKBOOK = SourceFormat(
    "an edge list in a workbook", Content.EDGES, WORKBOOK_SUFFIXES, read_edge_table
)
_PARQUET = SourceFormat(
    "an edge list in Parquet", Content.EDGES, (".parquet", ".pq"), read_edge_table
)
_MATRICES = SourceFormat(
    "a network in matrices", Content.MATRICES, (".npy", ".npz", ".mat"), read_matrices
)
_GRAPHML = _graph_file("a GraphML network", graphs.parse_graphml, ".graphml", ".graphmlz")
_GML = _graph_file("a GML network", graphs.parse_gml, ".gml")
_GEXF = _graph_file("a GEXF network", graphs.parse_gexf, ".gexf")
_PAJEK = _graph_file("a Pajek network", graphs.parse_pajek, ".net", ".paj", ".pajek")
_STORED = SourceFormat("a stored network", Content.STORED, (".json",))
_FORMAT_OF = {
    suffix: known
    for known in (
        _EDGE_LIST,
        _WORKBOOK,
        _PARQUET,
        _MATRICES,
        _GRAPHML,
        _GML,
        _GEXF,
        _PAJEK,
        _STORED,
    )
    for suffix in known.suffixes
}

# These have no suffix of their own here. The formats of books are in `learnwalk.text.formats`.
_NETWORKX_LIST = _graph_file("a NetworkX edge list", graphs.parse_networkx_list)
_FRAME = SourceFormat("an edge list in a DataFrame", Content.EDGES, (), read_edge_table)
_GRAPH = SourceFormat(
    "a NetworkX graph", Content.EDGES, (), partial(graphs.draft_from_graph, origin="The graph")
)
BOOK = SourceFormat("a book's source", Content.BOOK)

_EDGE_OPTIONS = {option.name for option in fields(EdgeOptions)}


# Telling the format of a source

_STORED_START = re.compile(rb'\{\s*"format_version"')
_XML_ROOT = re.compile(rb"\W*?(?:<[?!].*?)?<(?:\w+:)?(graphml|gexf)[\s>]", re.DOTALL)
_GML_START = re.compile(rb"(?:(?:Creator|Version|#).*\n|\s)*+graph\s*\[")
_PAJEK_START = re.compile(rb"^\W{0,9}\*vertices\s+\d", re.IGNORECASE | re.MULTILINE)
_NETWORKX_LIST_START = re.compile(rb"(?:#.*\n)*[^{\n]+[ \t,;]\{(?:'.*)?\}\r?$", re.MULTILINE)


def find_source(source: object, options: Mapping[str, Any]) -> tuple[Any, SourceFormat]:
    """Return the path, DataFrame or graph that `source` stands for, and its format.

    The checked `options` help to tell a table from prose.

    Raises
    ------
    LearnwalkError
        If there is no such source, or it is of a format that learnwalk does not read.
    """
    if isinstance(source, str) and source in (bundled := bundled_books()):
        return bundled[source], _STORED
    if isinstance(source, str | os.PathLike) and os.fspath(source):
        path = as_path(source)
        return path, _format_of_path(path, options)
    if is_frame(source):
        return source, _FRAME

    import networkx as nx

    if not isinstance(source, nx.Graph):
        what = "an empty name" if isinstance(source, str) else f"a {type(source).__name__}"
        raise LearnwalkError(
            f"A network cannot be loaded from {what}. Give a path, a bundled book's name, a "
            "DataFrame or a NetworkX graph, or give a list of edges to Network.from_edges."
        )
    return source, _GRAPH


def _format_of_path(path: Path, options: Mapping[str, Any]) -> SourceFormat:
    """Return a path's format, told by its suffix or first bytes, or raise if it is not one we read.

    A folder is always a book. `options` are those of `load_network`, and settle doubtful cases.
    """
    if path.is_dir():
        return BOOK
    if not path.is_file():
        raise _no_file_error(path)
    if not (start := read_start(path, HEAD_SIZE)):
        raise LearnwalkError(f"{path} is empty. Save it again.")
    # A campaign's book may have a manifest's name, as book.json does.
    if is_manifest(path) and not _STORED_START.match(start) and not options.keys() & _EDGE_OPTIONS:
        return BOOK
    is_gzipped = path.suffix.lower() == ".gz"
    unpacked = Path(path.stem if is_gzipped else path.name)
    suffix = unpacked.suffix.lower()
    # Of the suffixes of prose, these two are also common for networks.
    is_prose = suffix not in (".txt", ".xml") and suffix in {*BOOK_SUFFIXES, *HOW_TO_CONVERT}
    found = None if is_prose else _network_format(path, suffix, start, options)
    if "filtration" in options and found in (_EDGE_LIST, _WORKBOOK, _PARQUET):
        return _MATRICES
    found = found or (BOOK if format_of(unpacked) else None)
    if is_gzipped and found in (_STORED, BOOK):
        raise LearnwalkError(f"{path} is gzipped, and is not a network's table. Unpack it first.")
    if found:
        return found
    if suffix in HOW_TO_CONVERT:
        raise LearnwalkError(f"learnwalk does not read {path}. {HOW_TO_CONVERT[suffix]}")
    raise LearnwalkError(
        f"{path} is not a kind of file that learnwalk reads. A network is "
        f"{', '.join(_FORMAT_OF)}; a book is a folder or {', '.join(sorted(BOOK_SUFFIXES))}."
    )


def _network_format(
    path: Path, suffix: str, start: bytes, options: Mapping[str, Any]
) -> SourceFormat | None:
    """Return the format of a file with this suffix and start, or None if it holds no network."""
    edges = EdgeOptions(columns=options.get("columns", {}))
    refuse_other_format(path, start, as_told=edges.names_ends)
    # Without its zero bytes, UTF-16 can be searched as ASCII.
    by_suffix, head = _FORMAT_OF.get(suffix), start[:4096].replace(b"\0", b"")
    if by_suffix is _EDGE_LIST and start.startswith(ZIP_MAGIC):
        return _WORKBOOK
    if by_suffix not in (None, _EDGE_LIST):
        return by_suffix
    if root := _XML_ROOT.match(head):
        return _GRAPHML if root[1] == b"graphml" else _GEXF
    if suffix == ".xml":
        return None
    if MATRIX_MARKET_START.match(head) and not edges.names_ends:
        return _MATRICES
    if _GML_START.match(head):
        return _GML
    if _NETWORKX_LIST_START.match(head):
        return _NETWORKX_LIST
    if by_suffix or _PAJEK_START.search(head):
        return by_suffix or _PAJEK
    is_meant_as_book = bool(unfitting_options(options, _EDGE_LIST.content))
    if looks_like_table(
        start, edges.spellings, options.get("encoding"), beyond_doubt=is_meant_as_book
    ):
        return _EDGE_LIST
    # If the options say that it is an edge list, reading it as one will show what is wrong.
    return _EDGE_LIST if options.keys() & _EDGE_OPTIONS and b"\0" not in start else None


def _no_file_error(path: Path) -> LearnwalkError:
    """Return the error for a path that is neither a folder nor a regular file."""
    if path.exists():
        return LearnwalkError(f"{path} is not a regular file. Save its content to one.")
    if path.suffix or len(path.parts) > 1:
        return LearnwalkError(f"{path} does not exist. Check the path.")
    bundled = first_few(list(bundled_books())) or "none"
    return LearnwalkError(
        f"{path} is neither a file nor a bundled book ({bundled}). "
        f"A campaign's own book loads by its path, books/{path}.json."
    )


# Reading a source


@needs_text_extra()
def read_book_source(path: Path, **options: Any) -> Extraction:
    """Extract a book's network with `read_book`, which is imported only now since that is slow."""
    from learnwalk.text.extraction import read_book

    return read_book(path, **options)


def read_network(
    found: Any, source_format: SourceFormat, sentences: int | None = None, **options: Any
) -> tuple[Network, Sequence[str]]:
    """Read any source but a book's files, and warn of each guess.

    Parameters
    ----------
    found, source_format
        What `find_source` returned.
    sentences : int, optional
        The length of the book, which outranks any that the source states.
    **options
        The other checked options of `load_network`, all of which the format must take.

    Returns
    -------
    net : Network
    account : sequence of str
        Which columns were read as what, and which rows were used or skipped, a line each.
    """
    if source_format.read_draft is None:
        check_size(found)
        return _with_length(read_stored(found), sentences), []
    edges = EdgeOptions(**{name: options.pop(name) for name in _EDGE_OPTIONS & set(options)})
    draft = source_format.read_draft(found, edges, **options)
    try:
        net = draft.build(sentences)
    except LearnwalkError as error:
        raise LearnwalkError(f"{_origin_of(found)}: {error}") from None
    for caution in draft.cautions:
        warn_user(caution)
    if sentences is None and draft.sentences is None:
        if edges.static:
            net = replace(net, sentences=net.m // 2)
            guess = f"have a sentence for each edge, {net.sentences:,} in all"
        else:
            last = "event" if draft.are_events else "new edge"
            guess = f"end at its last {last}, in sentence {net.sentences:,}"
        warn_user(
            f"{_origin_of(found)} does not say how long the book is, so it is taken to {guess}. "
            "Give the true number with --sentences, or sentences= in Python."
        )
    if alike := look_alikes([*net.concepts, *net.left_out]):
        warn_user(
            f"These names look alike, but are separate concepts: {first_few(alike)}. "
            "If they are one, spell them the same."
        )
    return net, draft.account


def left_out_note(net: Network) -> str:
    """Return a sentence that names the concepts outside a network's largest component."""
    return (
        f"Left out {count_of(len(net.left_out), 'concept')} that no walk could reach from the "
        f"largest component: {first_few([repr(name) for name in net.left_out], 50)}."
    )


def _with_length(net: Network, sentences: int | None) -> Network:
    """Return a stored network with its length set to `sentences`, or unchanged if that is None.

    Raise if an edge or a mention would then lie past the end of the book.
    """
    if sentences is None or sentences == net.sentences:
        return net
    checked = Network.from_edges(net.edge_rows(), sentences, chapters=net.chapters)
    if net.mentions is not None and sentences < (last := int(net.mentions.sentence.max())):
        raise LearnwalkError(
            f"The book is said to have {sentences:,} sentences, but mentions a concept in "
            f"sentence {last:,}. Give at least that many sentences."
        )
    return replace(net, sentences=checked.sentences)


def _origin_of(found: object) -> str:
    """Return a source's name for messages: its path, "The DataFrame" or "The graph"."""
    if isinstance(found, Path):
        return str(found)
    return "The DataFrame" if is_frame(found) else "The graph"
