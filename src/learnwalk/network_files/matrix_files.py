"""Find the two matrices, and the concepts' names, in the files that a user gives."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from learnwalk.errors import LearnwalkError, some
from learnwalk.files.decoding import decode_text
from learnwalk.network_files.arrays import NPY_MAGIC, read_npy, read_npz
from learnwalk.network_files.bounded import ZIP_MAGIC, parsing, read_bounded
from learnwalk.network_files.columns import plain_label
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.matrices import draft_from_matrices
from learnwalk.network_files.names import quoted

_KEYS = {
    "weights": ("weights", "weight", "a", "cooc"),
    "filtration": ("firstsentence", "firstsentences", "first", "filtration", "f", "filt"),
    "concepts": ("concepts", "names"),
    "sentences": ("sentences",),
}
_SAVE_ADVICE = "numpy.savez(FILE, weights=A, first_sentence=F, concepts=names)"
# (dimensions, holds objects) of np.stack([A, F]) and of an object array of the two.
_PAIRS = ((3, False), (1, True))


def read_matrices(
    path: Path, filtration: Path | None, concepts: Path | None, encoding: str | None
) -> Draft:
    parts = _parts(path, alone="weights")
    if filtration:
        parts["filtration"] = _parts(filtration, alone="filtration").get("filtration")
    if parts.get("filtration") is None or "weights" not in parts:
        lacking = "first sentences" if "weights" in parts else "weights"
        raise LearnwalkError(
            f"{filtration if filtration and 'weights' in parts else path} has no matrix of "
            f"{lacking}. Give the weights as FILE and the first sentences with --filtration, "
            f"or save both with {_SAVE_ADVICE}."
        )
    names: Sequence[str] | None = None
    if concepts:
        names = _read_names(concepts, encoding)
    elif "concepts" in parts:
        names = names_in(parts["concepts"], path)
    draft = draft_from_matrices(parts["weights"], parts["filtration"], names, path)
    if "sentences" not in parts:
        return draft
    if parts["sentences"].size != 1 or parts["sentences"].dtype.kind not in "iuf":
        raise LearnwalkError(f"{path}: `sentences` must be one number, the length of the book.")
    return replace(draft, sentences=parts["sentences"].item())


def names_in(array: NDArray, path: Path) -> list[str]:
    with parsing(path, "a list of names"):
        names = array.tolist()
        if array.ndim != 1 or not all(isinstance(name, str | bytes | int) for name in names):
            raise LearnwalkError(f"{path}: the concepts must be one flat list of names.")
        return [name.decode() if isinstance(name, bytes) else str(name) for name in names]


def _read_names(path: Path, encoding: str | None) -> list[str]:
    data = read_bounded(path)
    if data.startswith(NPY_MAGIC):
        return names_in(read_npy(data, path), path)
    return [line for line in decode_text(data, path, encoding).splitlines() if line.strip()]


def _parts(path: Path, alone: str) -> dict[str, Any]:
    """The arrays of a file by their roles. A single matrix has the role `alone`."""
    data = read_bounded(path)
    if not data.startswith(ZIP_MAGIC):
        array = read_npy(data, path)
        if array.shape[:1] == (2,) and (array.ndim, array.dtype.hasobject) in _PAIRS:
            return {"weights": array[0], "filtration": array[1]}
        if array.ndim == 1 and array.dtype.hasobject:
            raise LearnwalkError(
                f"{path} holds a list of {len(array):,} items, not a matrix. For the paper's ten "
                f"networks run `learnwalk fetch --from DIR`; save your own with {_SAVE_ADVICE}."
            )
        return {alone: array}
    arrays = read_npz(data, path)
    if {"format", "shape", "data"} <= arrays.keys():
        return {alone: _sparse_matrix(arrays, path)}
    plain = {plain_label(key): array for key, array in arrays.items()}
    parts = {role: plain[key] for role, keys in _KEYS.items() for key in keys[::-1] if key in plain}
    if not parts and len(arrays) == 1:
        return {alone: next(iter(arrays.values()))}
    if not parts:
        raise LearnwalkError(
            f"{path} holds the arrays {some([quoted(key) for key in arrays]) or '(none)'}, and "
            f"their names do not say which is which. Save them with {_SAVE_ADVICE}."
        )
    return parts


def _sparse_matrix(arrays: dict[str, NDArray], path: Path) -> Any:
    """What `scipy.sparse.save_npz` wrote, as COO.

    Only there does SciPy check every index. A damaged CSR can pass `check_format`, and then
    corrupt memory.
    """
    with parsing(path, "a sparse matrix in CSR, CSC or COO form"):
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
