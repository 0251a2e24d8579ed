"""Tell what kind of source a file is, and which options each kind takes."""

import re
from collections.abc import Iterable, Mapping
from enum import Enum
from pathlib import Path
from typing import Any

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.files.archives import ZIP_MAGIC
from learnwalk.files.bounded import read_start
from learnwalk.network.stored import bundled_books
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.tables.delimited import HEAD_SIZE, looks_like_table
from learnwalk.tables.table_files import WORKBOOK_SUFFIXES, refuse_other_spreadsheet
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT
from learnwalk.text.manifest_names import is_manifest


class Kind(Enum):
    """The value is how a message speaks of it."""

    EDGE_LIST = "an edge list"
    WORKBOOK = "an edge list in a workbook"
    PARQUET = "an edge list in Parquet"
    FRAME = "an edge list in a DataFrame"
    MATRICES = "a network in matrices"
    GRAPHML = "a GraphML network"
    GML = "a GML network"
    GEXF = "a GEXF network"
    PAJEK = "a Pajek network"
    NETWORKX_LIST = "a NetworkX edge list"
    GRAPH = "a NetworkX graph"
    STORED = "a stored network"
    BOOK = "a book's source"


TABLES = (Kind.EDGE_LIST, Kind.WORKBOOK, Kind.PARQUET, Kind.FRAME)
GRAPH_FILES = (Kind.GRAPHML, Kind.GML, Kind.GEXF, Kind.PAJEK, Kind.NETWORKX_LIST)
EDGE_OPTIONS = {"events", "static", "symmetrise", "columns"}
_OF_EDGES = {"sentences", *EDGE_OPTIONS}
_OPTIONS = {
    **dict.fromkeys((*TABLES, Kind.GRAPH), _OF_EDGES),
    **dict.fromkeys((*GRAPH_FILES, Kind.EDGE_LIST), _OF_EDGES | {"encoding"}),
    Kind.MATRICES: (_OF_EDGES - {"events"}) | {"filtration", "concepts", "encoding"},
    Kind.STORED: {"sentences"},
    Kind.BOOK: {
        *("concepts", "match", "exercises", "solutions", "markup", "max_concepts", "encoding"),
        *("language", "write_concepts"),
    },
}
_SUFFIXES = {
    **dict.fromkeys((".csv", ".tsv", ".tab", ".edges", ".edgelist", ".ncol"), Kind.EDGE_LIST),
    **dict.fromkeys(WORKBOOK_SUFFIXES, Kind.WORKBOOK),
    **dict.fromkeys((".parquet", ".pq"), Kind.PARQUET),
    **dict.fromkeys((".npy", ".npz", ".mat"), Kind.MATRICES),
    **dict.fromkeys((".graphml", ".graphmlz"), Kind.GRAPHML),
    ".gml": Kind.GML,
    ".gexf": Kind.GEXF,
    **dict.fromkeys((".net", ".paj", ".pajek"), Kind.PAJEK),
    ".json": Kind.STORED,
}
_STORED_START = re.compile(rb'\{\s*"format_version"')
_XML_ROOT = re.compile(rb"<(?:\w+:)?(graphml|gexf)[\s>]")
_PAJEK_START = re.compile(rb"^\W{0,9}\*vertices\s+\d", re.IGNORECASE | re.MULTILINE)
_ATTRIBUTES = re.compile(rb"(?:#.*\n)*[^{\n]+[ \t,;]\{(?:'.*)?\}\r?$", re.MULTILINE)


def kind_of(path: Path, options: Mapping[str, Any]) -> Kind:
    """By the suffix, and by the first bytes where a suffix can mean two things."""
    if path.is_dir():
        return Kind.BOOK
    if not path.is_file():
        raise _no_file(path)
    if not (start := read_start(path, HEAD_SIZE)):
        raise LearnwalkError(f"{path} is empty. Save it again.")
    # A campaign's book may have a manifest's name, as book.json does.
    if is_manifest(path) and not _STORED_START.match(start) and not options.keys() & EDGE_OPTIONS:
        return Kind.BOOK
    name = Path(path.name.lower())
    is_packed = name.suffix == ".gz"
    suffix = Path(name.stem).suffix if is_packed else name.suffix
    kind = _network_kind(suffix, start, options)
    if is_packed and (kind is Kind.STORED or (kind is None and suffix in BOOK_SUFFIXES)):
        raise LearnwalkError(f"{path} is gzipped, and is not a network's table. Unpack it first.")
    if kind:
        return kind
    if suffix in BOOK_SUFFIXES:
        return Kind.BOOK
    refuse_other_spreadsheet(path)
    if suffix in HOW_TO_CONVERT:
        raise LearnwalkError(f"learnwalk does not read {path}. {HOW_TO_CONVERT[suffix]}")
    raise LearnwalkError(
        f"{path} is not a kind of file that learnwalk reads. A network is "
        f"{', '.join(_SUFFIXES)}; a book is a folder or {', '.join(sorted(BOOK_SUFFIXES))}."
    )


def _network_kind(suffix: str, start: bytes, options: Mapping[str, Any]) -> Kind | None:
    kind, head = _SUFFIXES.get(suffix), start[:4096].replace(b"\0", b"")
    if kind is Kind.EDGE_LIST and start.startswith(ZIP_MAGIC):
        return Kind.WORKBOOK
    if suffix == ".xml" and (root := _XML_ROOT.search(head)):
        return Kind[root[1].decode().upper()]
    is_other = suffix != ".txt" and suffix in {*BOOK_SUFFIXES, *HOW_TO_CONVERT}
    if is_other or kind not in (None, Kind.EDGE_LIST):
        return kind
    if _ATTRIBUTES.match(head):
        return Kind.NETWORKX_LIST
    if kind or _PAJEK_START.search(head):
        return kind or Kind.PAJEK
    spellings = EdgeOptions(columns=options.get("columns", {})).spellings
    is_meant_as_book = bool(options.keys() - _OPTIONS[Kind.EDGE_LIST])
    if looks_like_table(start, spellings, options.get("encoding"), beyond_doubt=is_meant_as_book):
        return Kind.EDGE_LIST
    # The user says that it is one, so the reader should say what is wrong with it.
    return Kind.EDGE_LIST if options.keys() & EDGE_OPTIONS and b"\0" not in start else None


def refuse_unfitting(kind: Kind, origin: object, given: Iterable[tuple[str, str]]) -> None:
    """Raise if an option, given with the spelling that its user typed, does not fit `kind`."""
    if unfitting := [spelling for option, spelling in given if option not in _OPTIONS[kind]]:
        raise LearnwalkError(
            f"{origin} is {kind.value}, which does not take {' or '.join(unfitting)}. "
            f"Leave {'it' if len(unfitting) == 1 else 'them'} out."
        )


def _no_file(path: Path) -> LearnwalkError:
    if path.exists():
        return LearnwalkError(f"{path} is not a regular file. Save its content to one.")
    if path.suffix or len(path.parts) > 1:
        return LearnwalkError(f"{path} does not exist. Check the path.")
    return LearnwalkError(
        f"{path} is neither a file nor a bundled book ({first_few(list(bundled_books())) or 'none'}). "
        f"A campaign's own book loads by its path, books/{path}.json."
    )
