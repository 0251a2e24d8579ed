"""Find the two matrices, and the concepts' names, in the files that a user gives."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.files.archives import ZIP_MAGIC
from learnwalk.files.bounded import read_bounded, reporting_damage
from learnwalk.files.decoding import decode_text
from learnwalk.network_files.arrays import NPY_MAGIC, read_npy, read_npz
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.matlab import read_mat
from learnwalk.network_files.matrices import draft_from_matrices
from learnwalk.tables.cells import quoted
from learnwalk.tables.table import plain_label

_KEYS = {
    "weights": ("weights", "weight", "a", "cooc"),
    "filtration": ("firstsentence", "firstsentences", "first", "filtration", "f", "filt"),
    "concepts": ("concepts", "names"),
    "sentences": ("sentences",),
}
_COLUMNS = {"weight": "weights", "first_sentence": "filtration"}
_SAVE_ADVICE = "numpy.savez(FILE, weights=A, first_sentence=F, concepts=names)"
# (dimensions, holds objects) of np.stack([A, F]) and of an object array of the two.
_PAIRS = ((3, False), (1, True))
_NUMBERED = re.compile(r'"?(\d{1,6})"?[,;\t ](.+)')


def read_matrices(
    path: Path,
    options: EdgeOptions,
    filtration: Path | None = None,
    concepts: Path | Sequence[str] | None = None,
    encoding: str | None = None,
) -> Draft:
    named = {column: key for column, key in options.columns.items() if key is not None}
    parts, notes = _parts(path, "weights", named)
    if filtration:
        parts["filtration"] = _parts(filtration, "filtration", {})[0].get("filtration")
    if "weights" not in parts or (parts.get("filtration") is None and not options.static):
        lacking = "first sentences" if "weights" in parts else "weights"
        raise LearnwalkError(
            f"{filtration if filtration and 'weights' in parts else path} has no matrix of "
            f"{lacking}. Give the weights as FILE and the first sentences with --filtration, "
            "name the two with --columns weight=NAME first_sentence=NAME, or give --static for "
            "a network without times."
        )
    names = _read_names(concepts, encoding) if isinstance(concepts, Path) else concepts
    if names and not all(isinstance(name, str) for name in names):
        raise LearnwalkError("The rows of a matrix take one name each, and no synonyms.")
    if names is None and "concepts" in parts:
        names = names_in(parts["concepts"], path)
    firsts = None if options.static else parts["filtration"]
    draft = draft_from_matrices(parts["weights"], firsts, names, path, options)
    draft = replace(draft, account=[*notes, *draft.account])
    if "sentences" not in parts:
        return draft
    if parts["sentences"].size != 1 or parts["sentences"].dtype.kind not in "iuf":
        raise LearnwalkError(f"{path}: `sentences` must be one number, the length of the book.")
    return replace(draft, sentences=parts["sentences"].item())


def names_in(array: NDArray, path: Path) -> list[str]:
    with reporting_damage(path, "a list of names"):
        names = array.tolist()
        if array.ndim != 1 or not all(isinstance(name, str | bytes | int) for name in names):
            raise LearnwalkError(f"{path}: the concepts must be one flat list of names.")
        return [name.decode() if isinstance(name, bytes) else str(name) for name in names]


def _read_names(path: Path, encoding: str | None) -> list[str]:
    data = read_bounded(path)
    if data.startswith(NPY_MAGIC):
        return names_in(read_npy(data, path), path)
    lines = [line for line in decode_text(data, path, encoding).splitlines() if line.strip()]
    # R and pandas write a header, and a number before each name.
    numbered = [_NUMBERED.fullmatch(line) for line in lines[1:]]
    numbers = [int(match[1]) for match in numbered if match]
    is_header = "".join(lines[:1]).startswith(('"', ",", ";", "\t"))
    if is_header and numbers and numbers in ([*range(len(numbered))], [*range(1, len(lines))]):
        return [next(csv.reader([match[2]], delimiter="\0"))[0] for match in numbered if match]
    return lines


def _parts(path: Path, alone: str, named: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The arrays of a file by their roles, and an account. A single matrix has the role `alone`."""
    data = read_bounded(path)
    if data.startswith(ZIP_MAGIC):
        arrays = read_npz(data, path)
        if {"format", "shape", "data"} <= arrays.keys():
            return {alone: _sparse_matrix(arrays, path)}, []
    elif ".mat" in map(str.lower, path.suffixes):
        arrays = read_mat(data, path)
        labels = arrays.get("labels", np.zeros(1)).ravel().tolist()
        # They are the usual names in MATLAB, unless they number the nodes' communities.
        if len({label for label in labels if isinstance(label, str)}) == len(labels):
            arrays.setdefault("names", arrays.pop("labels"))
    else:
        array = read_npy(data, path)
        if array.shape[:1] == (2,) and (array.ndim, array.dtype.hasobject) in _PAIRS:
            return {"weights": array[0], "filtration": array[1]}, []
        if array.ndim == 1 and array.dtype.hasobject:
            raise LearnwalkError(
                f"{path} holds a list of {len(array):,} items, not a matrix. For the paper's ten "
                f"networks run `learnwalk fetch --from DIR`; save your own with {_SAVE_ADVICE}."
            )
        return {alone: array}, []
    keys = _roles(arrays, alone, named, path)
    read = ", ".join(f"{quoted(key)} as {role}" for role, key in keys.items())
    ignored = first_few([quoted(key) for key in arrays if key not in keys.values()])
    note = f"Arrays: {read}{f'; ignored {ignored}' * bool(ignored)}."
    return {role: arrays[key] for role, key in keys.items()}, [note]


def _roles(
    arrays: Mapping[str, Any], alone: str, named: Mapping[str, Any], path: Path
) -> dict[str, str]:
    held = first_few([quoted(key) for key in arrays]) or "(none)"
    plain = {plain_label(key): key for key in arrays if key not in named.values()}
    keys = {role: plain[key] for role, its in _KEYS.items() for key in its[::-1] if key in plain}
    for column, key in named.items():
        if column not in _COLUMNS or key not in arrays:
            raise LearnwalkError(
                f"{path} holds the arrays {held}. Name them with --columns weight=NAME "
                "first_sentence=NAME."
            )
        keys[_COLUMNS[column]] = key
    if {"weights", "filtration"} & keys.keys():
        return keys
    others = [key for key in arrays if key not in keys.values()]
    squares = [key for key in others if arrays[key].ndim == 2 and len({*arrays[key].shape}) == 1]
    if len(squares or others) != 1:
        raise LearnwalkError(
            f"{path} holds the arrays {held}, and their names do not say which is which. Name "
            "them with --columns weight=NAME first_sentence=NAME."
        )
    return keys | {alone: (squares or others)[0]}


def _sparse_matrix(arrays: dict[str, NDArray], path: Path) -> Any:
    """What `scipy.sparse.save_npz` wrote, as COO.

    Only there does SciPy check every index. A damaged CSR can pass `check_format`, and then
    corrupt memory.
    """
    with reporting_damage(path, "a sparse matrix in CSR, CSC or COO form"):
        form = arrays["format"].astype(str).item()
        values = arrays["data"].astype(float, casting="same_kind")
        if form == "coo":
            places = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        else:
            lengths = np.diff(arrays["indptr"])
            if not ((lengths >= 0) & (lengths <= len(values))).all() or lengths.sum() != len(
                values
            ):
                raise ValueError("its index pointers do not fit its values")
            major, minor = np.arange(len(lengths)).repeat(lengths), arrays["indices"]
            places = {"csr": (major, minor), "csc": (minor, major)}[form]
        return sparse.coo_array((values, tuple(places)), shape=tuple(arrays["shape"].tolist()))
