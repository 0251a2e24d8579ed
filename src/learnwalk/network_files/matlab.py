"""MATLAB's .mat files, up to version 7."""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from learnwalk.errors import LearnwalkError
from learnwalk.files.bounded import reporting_damage
from learnwalk.limits import MAX_UNPACKED_BYTES


def read_mat(data: bytes, path: Path) -> dict[str, Any]:
    """The variables, and the fields of structs such as SuiteSparse's `Problem`, as arrays."""
    from scipy.io import loadmat, whosmat

    if data.startswith((b"MATLAB 7.3", b"\x89HDF", b"# Created by Octave")):
        raise LearnwalkError(f"{path} is not in a form that SciPy reads. Use save(FILE, '-v7').")
    with reporting_damage(path, "a MATLAB file"), warnings.catch_warnings(action="ignore"):
        declared = whosmat(io.BytesIO(data))
        cells = sum(
            math.prod(shape) for _, shape, kind in declared if kind not in ("sparse", "logical")
        )
        if 8 * cells > MAX_UNPACKED_BYTES:
            raise LearnwalkError(
                f"{path} unpacks to more than {MAX_UNPACKED_BYTES >> 20} MiB, the limit. "
                "Save only the network, as sparse matrices."
            )
        variables = loadmat(io.BytesIO(data), simplify_cells=True)
        fields = [value for value in variables.values() if isinstance(value, dict)]
        return {
            name: _array(value)
            for group in (*fields, variables)
            for name, value in group.items()
            if not name.startswith("__") and not isinstance(value, dict | list)
        }


def _array(value: Any) -> Any:
    if not sparse.issparse(value):
        return np.asarray(value)
    if value.format != "csc":
        return value
    # Only in COO does SciPy check every index. A damaged CSC can corrupt memory.
    lengths = np.diff(value.indptr)
    if (lengths < 0).any() or lengths.sum() > len(value.indices):
        raise ValueError("its index pointers do not fit its values")
    columns = np.arange(len(lengths)).repeat(lengths)
    filled = slice(len(columns))
    return sparse.coo_array((value.data[filled], (value.indices[filled], columns)), value.shape)
