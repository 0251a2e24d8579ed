"""Read a network from two square matrices: the weights A and the first sentences F.

The paper calls F the filtration. `read_matrices` finds the two, and the concepts' names, in the
files that a user gives. `draft_from_matrices` makes a row of a table from each entry of A that is
not 0, so that the matrices are checked as an edge list is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from learnwalk.errors import LearnwalkError, count_of, first_few, warn_user
from learnwalk.files.archives import ZIP_MAGIC
from learnwalk.files.bounded import read_bounded, reporting_damage
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_CONCEPTS, MAX_EDGES
from learnwalk.network_files.arrays import NPY_MAGIC, read_mat, read_npy, read_npz, sparse_from_npz
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.edge_list import Draft, distinct_names, draft_from_table
from learnwalk.network_files.text_matrices import (
    MATRIX_MARKET_START,
    is_named_matrix,
    read_matrix_market,
    read_named_matrix,
)
from learnwalk.tables.cells import quoted
from learnwalk.tables.name_lists import whole_line_names
from learnwalk.tables.table import Row, Table, plain_label
from learnwalk.tables.table_files import read_table

# For each role of an array, the plain labels that it may be saved under, the likeliest first.
_ARRAY_NAMES = {
    "weights": ("weights", "weight", "a", "cooc"),
    "filtration": ("firstsentence", "firstsentences", "first", "filtration", "f", "filt"),
    "concepts": ("concepts", "names"),
    "sentences": ("sentences",),
}
_ROLE_OF_COLUMN = {"weight": "weights", "first_sentence": "filtration"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".parquet"}
_SAVE_ADVICE = "numpy.savez(FILE, weights=A, first_sentence=F, concepts=names)"
# (dimensions, holds objects) of np.stack([A, F]) and of an object array of the two.
_FORMS_OF_A_PAIR = ((3, False), (1, True))


def read_edge_table(source: Any, options: EdgeOptions, encoding: str | None = None) -> Draft:
    """Read a file or DataFrame that holds a table: a list of edges, or a matrix with names."""
    table = read_table(source, options.spellings, encoding, as_told=options.names_ends)
    if options.names_ends or not is_named_matrix(table, options.spellings):
        return draft_from_table(table, options)
    if not options.static:
        raise LearnwalkError(
            f"{table.origin} is a matrix, which has no times. Give --static, or a file with the "
            "matrix of first sentences as --filtration."
        )
    weights, names = read_named_matrix(table)
    draft = draft_from_matrices(weights, None, names, table.origin, options)
    account = [f"Read a matrix of {len(names):,} concepts.", *map(table.skipping, table.skipped)]
    return replace(
        draft, account=[*account, *draft.account], cautions=[*table.cautions, *draft.cautions]
    )


def read_matrices(
    path: Path,
    options: EdgeOptions,
    filtration: Path | None = None,
    concepts: Path | Sequence[str] | None = None,
    encoding: str | None = None,
) -> Draft:
    """Read the network whose matrices are in a .npy, .npz or .mat file, or are saved as text.

    Parameters
    ----------
    path : Path
        The file with A, and perhaps with F, the names and the book's length.
    options : EdgeOptions
        What the user said of the network. A column is the name of an array.
    filtration : Path, optional
        A file with F, if that is not in the first.
    concepts : Path or sequence of str, optional
        A name for each row, or a text or .npy file of those. They outrank names in `path`.
    encoding : str, optional
        The encoding of any text file.

    Raises
    ------
    LearnwalkError
        If a file is damaged, a matrix is missing or ambiguous, or the two are no valid network.
    """
    named = {column: key for column, key in options.columns.items() if key is not None}
    arrays, account = _read_arrays(path, "weights", named, encoding)
    if filtration:
        second, its_account = _read_arrays(filtration, "filtration", {}, encoding)
        account += its_account
        arrays["filtration"] = second.get("filtration")
        if "rows" in arrays and second.get("rows", arrays["rows"]) != arrays["rows"]:
            raise LearnwalkError(
                f"{path} and {filtration} name their rows differently. Give both the same "
                "concepts, in the same order."
            )
    if "weights" not in arrays or (arrays.get("filtration") is None and not options.static):
        lacking = "first sentences" if "weights" in arrays else "weights"
        raise LearnwalkError(
            f"{filtration if filtration and 'weights' in arrays else path} has no matrix of "
            f"{lacking}. Give the weights as FILE and the first sentences with --filtration, "
            "name the two with --columns weight=NAME first_sentence=NAME, or give --static for "
            "a network without times."
        )
    names = _read_row_names(concepts, encoding) if isinstance(concepts, Path) else concepts
    if names and not all(isinstance(name, str) for name in names):
        raise LearnwalkError("The rows of a matrix take one name each, and no synonyms.")
    if names is None and "concepts" in arrays:
        names = names_from_array(arrays["concepts"], path)
    names = arrays.get("rows") if names is None else names
    firsts = None if options.static else arrays["filtration"]
    draft = draft_from_matrices(arrays["weights"], firsts, names, path, options)
    draft = replace(draft, account=[*account, *draft.account])
    if "sentences" not in arrays:
        return draft
    if arrays["sentences"].size != 1 or arrays["sentences"].dtype.kind not in "iuf":
        raise LearnwalkError(f"{path}: `sentences` must be one number, the length of the book.")
    return replace(draft, sentences=arrays["sentences"].item())


def draft_from_matrices(
    weights: Any,
    filtration: Any,
    names: Sequence[object] | None,
    origin: object,
    options: EdgeOptions,
) -> Draft:
    """Read the edges of a network from its matrices, which may be dense or sparse.

    Parameters
    ----------
    weights : array of shape (n, n)
        A. Its diagonal is ignored. Unless the options say how to symmetrise it, it must be
        symmetric or fill one triangle.
    filtration : array of shape (n, n), or None for a static network
        F. It is ignored wherever A is 0, so "never" may be written in any way.
    names : sequence of length n, or None
        The concepts. By default they are "concept 0", "concept 1" and so on.
    origin : object
        What messages call the matrices.
    options : EdgeOptions
        What the user said of the network.

    Raises
    ------
    LearnwalkError
        If the shapes disagree, an entry is not a valid edge, or the network is past a limit.
    """
    weights = _checked_square(weights, "weights", origin)
    matrices = {"weight": weights}
    if filtration is not None:
        filtration = _checked_square(filtration, "first sentences", origin)
        matrices["first_sentence"] = filtration
    size = weights.shape[0]
    if filtration is not None and filtration.shape != weights.shape:
        raise LearnwalkError(
            f"{origin}: the weights are {size} × {size}, and the first sentences "
            f"{filtration.shape[0]} × {filtration.shape[0]}. Give matrices of one network."
        )
    if names is None:
        names = [f"concept {index}" for index in range(size)]
    if len(names) != size:
        raise LearnwalkError(
            f"{origin} has {size:,} rows, and {len(names):,} names were given. "
            "Give one name for each row, in order."
        )
    concepts = distinct_names(names, origin)
    rows, columns = _edge_entries(weights, origin)
    if not options.symmetrise:
        _check_mirrored(rows, columns, size, origin)
    cells = (_values_at(matrix, rows, columns) for matrix in matrices.values())
    entries = [
        Row([i, j], (concepts[i], concepts[j], *values))
        for i, j, *values in zip(rows.tolist(), columns.tolist(), *cells, strict=True)
    ]
    sample = [entry.cells for entry in entries[:1]]
    table = Table(origin, ["", "", *matrices], entries, sample, unit="entry")
    ignored = {column: None for column, key in options.columns.items() if key is None}
    options = replace(options, columns={"source": 1, "target": 2, **ignored})
    draft = draft_from_table(table, options, names_are_final=True)
    loops = int(np.count_nonzero(weights.diagonal()))
    notes = [f"Ignored the diagonal, which has {count_of(loops, 'weight')}."] * bool(loops)
    # The account's first line is about columns, which the user's matrices do not have.
    return replace(draft, concepts=concepts, account=[*draft.account[1:], *notes])


# Finding the arrays in a file


def _read_arrays(
    path: Path, lone_role: str, named: Mapping[str, Any], encoding: str | None
) -> tuple[dict[str, Any], list[str]]:
    """Return a file's arrays by their roles, and the account of which was taken for which.

    The roles are the keys of `_ARRAY_NAMES`. A file's only matrix gets `lone_role`, which is
    "weights" or "filtration". A matrix that was saved as text also gives "rows", the names of its
    rows. `named` holds the user's `--columns`.
    """
    data, suffixes = read_bounded(path), {suffix.lower() for suffix in path.suffixes}
    if MATRIX_MARKET_START.match(data[:99].replace(b"\0", b"")):
        matrix = read_matrix_market(data, path)
        numbers = [str(row + 1) for row in range(matrix.shape[0])]
        return {lone_role: matrix, "rows": numbers}, []
    if suffixes & _TABLE_SUFFIXES and not suffixes & {".npy", ".npz", ".mat"}:
        if not is_named_matrix(table := read_table(path, {}, encoding), EdgeOptions().spellings):
            raise LearnwalkError(
                f"{path} is not a matrix with names, so it does not go with --filtration. Name "
                "its rows and columns, or list the edges with their first_sentence."
            )
        matrix, names = read_named_matrix(table)
        for caution in table.cautions:
            warn_user(caution)
        return {lone_role: matrix, "rows": names}, list(map(table.skipping, table.skipped))
    if data.startswith(ZIP_MAGIC):
        arrays = read_npz(data, path)
        if {"format", "shape", "data"} <= arrays.keys():
            return {lone_role: sparse_from_npz(arrays, path)}, []
    elif ".mat" in suffixes:
        arrays = read_mat(data, path)
        labels = arrays.get("labels", np.zeros(1)).ravel().tolist()
        # They are the usual names in MATLAB, unless they number the nodes' communities.
        if len({label for label in labels if isinstance(label, str)}) == len(labels):
            arrays.setdefault("names", arrays.pop("labels"))
    else:
        array = read_npy(data, path)
        if array.shape[:1] == (2,) and (array.ndim, array.dtype.hasobject) in _FORMS_OF_A_PAIR:
            return {"weights": array[0], "filtration": array[1]}, []
        if array.ndim == 1 and array.dtype.hasobject:
            raise LearnwalkError(
                f"{path} holds a list of {len(array):,} items, not a matrix. For the paper's ten "
                f"networks run `learnwalk fetch --from DIR`; save your own with {_SAVE_ADVICE}."
            )
        return {lone_role: array}, []
    keys = _choose_arrays(arrays, lone_role, named, path)
    read = ", ".join(f"{quoted(key)} as {role}" for role, key in keys.items())
    ignored = first_few([quoted(key) for key in arrays if key not in keys.values()])
    note = f"Arrays: {read}{f'; ignored {ignored}' * bool(ignored)}."
    return {role: arrays[key] for role, key in keys.items()}, [note]


def _choose_arrays(
    arrays: Mapping[str, Any], lone_role: str, named: Mapping[str, Any], path: Path
) -> dict[str, str]:
    """Map each role that is found, such as "weights", to the name of its array in the file.

    The user's `--columns`, in `named`, come first, and then the usual names. If those find neither
    matrix, `lone_role` goes to the only square array that is left. If none is square, it goes to
    the only array that is left, whose shape is checked later. Any other case is refused.
    """
    held = first_few([quoted(key) for key in arrays]) or "(none)"
    plain = {plain_label(key): key for key in arrays if key not in named.values()}
    keys = {
        role: plain[label]
        for role, labels in _ARRAY_NAMES.items()
        for label in reversed(labels)
        if label in plain
    }
    for column, key in named.items():
        if column not in _ROLE_OF_COLUMN or key not in arrays:
            raise LearnwalkError(
                f"{path} holds the arrays {held}. Name them with --columns weight=NAME "
                "first_sentence=NAME."
            )
        keys[_ROLE_OF_COLUMN[column]] = key
    if {"weights", "filtration"} & keys.keys():
        return keys
    others = [key for key in arrays if key not in keys.values()]
    squares = [key for key in others if arrays[key].ndim == 2 and len({*arrays[key].shape}) == 1]
    if len(squares or others) != 1:
        raise LearnwalkError(
            f"{path} holds the arrays {held}, and their names do not say which is which. Name "
            "them with --columns weight=NAME first_sentence=NAME."
        )
    return keys | {lone_role: (squares or others)[0]}


def _read_row_names(path: Path, encoding: str | None) -> list[str]:
    """Return the names in a .npy file, or in a text file with one on each line."""
    data = read_bounded(path)
    if data.startswith(NPY_MAGIC):
        return names_from_array(read_npy(data, path), path)
    return whole_line_names(decode_text(data, path, encoding))


def names_from_array(array: NDArray, path: Path) -> list[str]:
    """Return a flat array of text, bytes or integers as names. `path` is for messages."""
    with reporting_damage(path, "a list of names"):
        names = array.tolist()
        if array.ndim != 1 or not all(isinstance(name, str | bytes | int) for name in names):
            raise LearnwalkError(f"{path}: the concepts must be one flat list of names.")
        return [name.decode() if isinstance(name, bytes) else str(name) for name in names]


# Checking the matrices


def _checked_square(matrix: Any, role: str, origin: object) -> Any:
    """Return a matrix as a dense or CSR array, and refuse all but a square of numbers.

    It may have at most `MAX_CONCEPTS` rows. `role` is what messages call it, such as "weights".
    """
    if not sparse.issparse(matrix):
        matrix = np.asarray(matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise LearnwalkError(
            f"{origin}: the {role} have the shape {matrix.shape}. Give a square matrix, with a "
            "row and a column for each concept."
        )
    if matrix.shape[0] > MAX_CONCEPTS:
        raise LearnwalkError(
            f"{origin} has {matrix.shape[0]:,} concepts, and the limit is {MAX_CONCEPTS:,}. "
            "Leave out the rarest."
        )
    if matrix.dtype.kind not in "biuf":
        raise LearnwalkError(
            f"{origin}: the {role} are of type {matrix.dtype}, not numbers. "
            "Save them with .astype(float)."
        )
    return sparse.csr_array(matrix) if sparse.issparse(matrix) else matrix


def _edge_entries(weights: Any, origin: object) -> tuple[NDArray, NDArray]:
    """Return the row and column indices of the weights that are not 0, off the diagonal.

    Infinite weights are refused, and so are more edges than the limit.
    """
    size = weights.shape[0]
    filled = weights.nnz if sparse.issparse(weights) else np.count_nonzero(weights)
    too_many = LearnwalkError(
        f"{origin} has more than {MAX_EDGES:,} edges, the limit. Leave out the weakest."
    )
    if filled > 2 * MAX_EDGES + size:
        raise too_many
    rows, columns = (index.astype(np.int64) for index in weights.nonzero())
    rows, columns = rows[rows != columns], columns[rows != columns]
    # An edge may have one entry or two.
    pairs = np.sort(np.minimum(rows, columns) * size + np.maximum(rows, columns))
    if np.count_nonzero(np.diff(pairs)) >= MAX_EDGES:
        raise too_many
    if np.isinf(_values_at(weights, rows, columns)).any():
        raise LearnwalkError(
            f"{origin}: the weights hold infinity, as a matrix of first sentences does. "
            "Give the weights first, with 0 where there is no edge."
        )
    return rows, columns


def _check_mirrored(rows: NDArray, columns: NDArray, size: int, origin: object) -> None:
    """Refuse an entry [i, j] without its [j, i], unless all entries lie in one triangle."""
    if (rows < columns).any() and (rows > columns).any():
        unmatched = np.flatnonzero(~np.isin(columns * size + rows, rows * size + columns))
        if unmatched.size:
            i, j = rows[unmatched[0]], columns[unmatched[0]]
            raise LearnwalkError(
                f"{origin}: entry [{i}, {j}] has a weight and entry [{j}, {i}] has none. Edges "
                "have no direction: combine the two with --symmetrise sum, mean or max."
            )


def _values_at(matrix: Any, rows: NDArray, columns: NDArray) -> list[float]:
    """Return the entries of a dense or sparse matrix at the given rows and columns."""
    return np.asarray(matrix[rows, columns], dtype=float).tolist() if len(rows) else []
