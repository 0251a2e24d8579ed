"""Tell what kind of source a file is, and which options each kind takes."""

from collections.abc import Iterable
from enum import Enum
from pathlib import Path

from learnwalk.errors import LearnwalkError, some
from learnwalk.network.stored import bundled_books
from learnwalk.network_files.bounded import ZIP_MAGIC
from learnwalk.network_files.delimited import looks_like_edge_list
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT
from learnwalk.text.manifest_names import is_manifest


class Kind(Enum):
    """The value is how a message speaks of it."""

    EDGE_LIST = "an edge list"
    WORKBOOK = "an edge list in a workbook"
    MATRICES = "a network in matrices"
    GRAPHML = "a GraphML network"
    GRAPH = "a NetworkX graph"
    STORED = "a stored network"
    BOOK = "a book's source"


_OPTIONS = {
    Kind.EDGE_LIST: {"sentences", "encoding"},
    Kind.WORKBOOK: {"sentences"},
    Kind.MATRICES: {"sentences", "filtration", "concepts", "encoding"},
    Kind.GRAPHML: {"sentences", "encoding"},
    Kind.GRAPH: {"sentences"},
    Kind.STORED: {"sentences"},
    Kind.BOOK: {
        *("concepts", "match", "exercises", "solutions", "markup", "max_concepts", "encoding"),
        "write_concepts",
    },
}
_SUFFIXES = {
    **dict.fromkeys((".csv", ".tsv", ".tab", ".edges", ".edgelist"), Kind.EDGE_LIST),
    **dict.fromkeys((".xlsx", ".xlsm"), Kind.WORKBOOK),
    **dict.fromkeys((".npy", ".npz"), Kind.MATRICES),
    ".graphml": Kind.GRAPHML,
    ".json": Kind.STORED,
}
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")


def kind_of(path: Path, encoding: str | None = None) -> Kind:
    """By the suffix, and by the first bytes where a suffix can mean two things."""
    if path.is_dir():
        return Kind.BOOK
    if not path.is_file():
        raise _no_file(path)
    suffix = path.suffix.lower()
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise LearnwalkError(f"{path} is empty. Save it again.")
    if is_manifest(path):
        return Kind.BOOK
    kind = _SUFFIXES.get(suffix)
    if kind is Kind.EDGE_LIST and head.startswith(ZIP_MAGIC):
        return Kind.WORKBOOK
    if kind:
        return kind
    if suffix == ".xml" and b"<graphml" in head.replace(b"\0", b""):
        return Kind.GRAPHML
    if suffix in _OTHER_SPREADSHEETS:
        raise LearnwalkError(f"learnwalk does not read {suffix}. Save {path} as .xlsx or .csv.")
    if suffix in HOW_TO_CONVERT:
        raise LearnwalkError(f"learnwalk does not read {path}. {HOW_TO_CONVERT[suffix]}")
    if (suffix == ".txt" or suffix not in BOOK_SUFFIXES) and looks_like_edge_list(path, encoding):
        return Kind.EDGE_LIST
    if suffix in BOOK_SUFFIXES:
        return Kind.BOOK
    raise LearnwalkError(
        f"{path} is not a kind of file that learnwalk reads. A network is "
        f"{', '.join(_SUFFIXES)}; a book is a folder or {', '.join(sorted(BOOK_SUFFIXES))}."
    )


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
        f"{path} is neither a file nor a bundled book ({some(list(bundled_books())) or 'none'}). "
        f"A campaign's own book loads by its path, books/{path}.json."
    )
