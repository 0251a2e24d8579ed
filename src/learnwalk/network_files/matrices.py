"""A network as two square matrices: the weights A and the filtration F."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.limits import MAX_CONCEPTS, MAX_EDGES
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.edge_list import draft_from_table
from learnwalk.network_files.names import distinct_names
from learnwalk.tables.table import Row, Table


def draft_from_matrices(
    weights: Any,
    filtration: Any,
    names: Sequence[object] | None,
    origin: object,
    options: EdgeOptions,
) -> Draft:
    """The edges of dense or sparse matrices. `filtration` is None for a static network.

    The diagonal is ignored, and so is F wherever A is 0: "never" may be written in any way.
    """
    weights = _square(weights, "weights", origin)
    matrices = {"weight": weights}
    if filtration is not None:
        matrices["first_sentence"] = filtration = _square(filtration, "first sentences", origin)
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
    rows, columns = _entries(weights, origin)
    if not options.symmetrise:
        _check_symmetric(rows, columns, size, origin)
    cells = (_at(matrix, rows, columns) for matrix in matrices.values())
    entries = [
        Row([i, j], (concepts[i], concepts[j], *values))
        for i, j, *values in zip(rows.tolist(), columns.tolist(), *cells, strict=True)
    ]
    sample = [entry.cells for entry in entries[:1]]
    table = Table(origin, ["", "", *matrices], entries, sample, unit="entry")
    ignored = {column: None for column, key in options.columns.items() if key is None}
    options = replace(options, columns={"source": 1, "target": 2, **ignored})
    draft = draft_from_table(table, options, named=True)
    loops = int(np.count_nonzero(weights.diagonal()))
    notes = [f"Ignored the diagonal, which has {count_of(loops, 'weight')}."] * bool(loops)
    return replace(draft, concepts=concepts, account=[*draft.account[1:], *notes])


def _square(matrix: Any, role: str, origin: object) -> Any:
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


def _entries(weights: Any, origin: object) -> tuple[Any, Any]:
    """Where A is not 0, off the diagonal."""
    size = weights.shape[0]
    filled = weights.nnz if sparse.issparse(weights) else np.count_nonzero(weights)
    if filled > 2 * MAX_EDGES + size:
        raise LearnwalkError(
            f"{origin} has more than {MAX_EDGES:,} edges, the limit. Leave out the weakest."
        )
    rows, columns = (index.astype(np.int64) for index in weights.nonzero())
    rows, columns = rows[rows != columns], columns[rows != columns]
    if np.isinf(_at(weights, rows, columns)).any():
        raise LearnwalkError(
            f"{origin}: the weights hold infinity, as a matrix of first sentences does. "
            "Give the weights first, with 0 where there is no edge."
        )
    return rows, columns


def _check_symmetric(rows: Any, columns: Any, size: int, origin: object) -> None:
    """One triangle may stand for both."""
    if (rows < columns).any() and (rows > columns).any():
        unmatched = np.flatnonzero(~np.isin(columns * size + rows, rows * size + columns))
        if unmatched.size:
            i, j = rows[unmatched[0]], columns[unmatched[0]]
            raise LearnwalkError(
                f"{origin}: entry [{i}, {j}] has a weight and entry [{j}, {i}] has none. Edges "
                "have no direction: combine the two with --symmetrise sum, mean or max."
            )


def _at(matrix: Any, rows: Any, columns: Any) -> list[float]:
    return np.asarray(matrix[rows, columns], dtype=float).tolist() if len(rows) else []
