"""Parse the array files of NumPy, SciPy and MATLAB, without trusting what they declare.

The libraries' own loaders would allocate any shape that a header states, follow any index of a
sparse matrix, and run whatever a pickle names. Here sizes and indices are checked first, and of a
pickle only arrays, names and numbers are read.
"""

import io
import math
import pickle
import pickletools
import re
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray
from scipy import sparse

from learnwalk.errors import LearnwalkError
from learnwalk.files.archives import ZipArchive
from learnwalk.files.bounded import reporting_damage
from learnwalk.limits import MAX_OPCODES, MAX_UNPACKED_BYTES
from learnwalk.tables.cells import quoted

NPY_MAGIC = b"\x93NUMPY"


def read_npy(data: bytes, path: Path) -> NDArray:
    """Return the array in the bytes of a .npy file. `path` is what messages call the file.

    Raises
    ------
    LearnwalkError
        If the file is damaged, or is a pickle of anything but plain arrays.
    """
    with reporting_damage(path, "a NumPy array"), warnings.catch_warnings():
        # NumPy remarks on headers that Python 2 wrote.
        warnings.simplefilter("ignore")
        stream = io.BytesIO(data)
        if npy_format.read_magic(stream) == (1, 0):
            shape, fortran, dtype = npy_format.read_array_header_1_0(stream)
        else:
            shape, fortran, dtype = npy_format.read_array_header_2_0(stream)
        if dtype.hasobject:
            return _unpickle_array(stream.read(), path)
        size, content = math.prod(shape) * dtype.itemsize, memoryview(data)[stream.tell() :]
        if min(shape, default=0) < 0 or size > len(content):
            raise ValueError(f"it declares the shape {shape} and holds {len(content):,} bytes")
        return _flat_array(content[:size], dtype).reshape(shape, order="F" if fortran else "C")


def read_npz(data: bytes, path: Path) -> dict[str, NDArray]:
    """Return the arrays in the bytes of a .npz file, by name."""
    with reporting_damage(path, "a NumPy archive"):
        archive = ZipArchive(data)
        archive.check_total_size(path)
        return {
            name.removesuffix(".npy"): read_npy(archive.read(name), path)
            for name in dict.fromkeys(archive.names)
            if name.endswith(".npy")
        }


def read_mat(data: bytes, path: Path) -> dict[str, Any]:
    """Return the dense and sparse arrays in the bytes of a MATLAB file up to version 7, by name.

    The fields of a struct, such as SuiteSparse's `Problem`, count as variables of their own.
    """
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
        structs = [value for value in variables.values() if isinstance(value, dict)]
        return {
            name: _matlab_array(value)
            for group in (*structs, variables)
            for name, value in group.items()
            if not name.startswith("__") and not isinstance(value, dict | list)
        }


def _flat_array(raw: bytes | memoryview, dtype: np.dtype) -> NDArray:
    """Return bytes as a flat array, and refuse text that is not Unicode.

    NumPy would make strings of any code points, which Python then chokes on.
    """
    array = np.frombuffer(raw, dtype)
    if dtype.kind == "U" and (array.view(f"{dtype.byteorder}u4") > sys.maxunicode).any():
        raise ValueError("its text is not Unicode")
    return array


# Sparse matrices. All are rebuilt as COO, the only form in which SciPy checks every index. A
# damaged CSR or CSC can pass `check_format`, and then corrupt memory.


def sparse_from_npz(arrays: Mapping[str, NDArray], path: Path) -> sparse.coo_array:
    """Rebuild a sparse matrix from the arrays that `scipy.sparse.save_npz` wrote."""
    with reporting_damage(path, "a sparse matrix in CSR, CSC or COO form"):
        form = arrays["format"].astype(str).item()
        values = arrays["data"].astype(float, casting="same_kind")
        if form == "coo":
            places = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        else:
            major = _expand_pointers(arrays["indptr"], least=len(values), most=len(values))
            minor = arrays["indices"]
            places = {"csr": (major, minor), "csc": (minor, major)}[form]
        return sparse.coo_array((values, tuple(places)), shape=tuple(arrays["shape"].tolist()))


def _matlab_array(value: Any) -> Any:
    """Return a MATLAB variable as a dense array, or as a sparse one whose indices are checked."""
    if not sparse.issparse(value):
        return np.asarray(value)
    if value.format != "csc":
        return value
    # MATLAB may keep room for more values than a matrix has.
    columns = _expand_pointers(value.indptr, least=0, most=len(value.indices))
    filled = slice(len(columns))
    return sparse.coo_array((value.data[filled], (value.indices[filled], columns)), value.shape)


def _expand_pointers(pointers: NDArray, least: int, most: int) -> NDArray:
    """Return the row of each value of a CSR matrix, or the column for CSC, from its `indptr`.

    The pointers must account for between `least` and `most` values.
    """
    lengths = np.diff(pointers)
    if not ((lengths >= 0) & (lengths <= most)).all() or not least <= lengths.sum() <= most:
        raise ValueError("its index pointers do not fit its values")
    return np.arange(len(lengths)).repeat(lengths)


# Pickled arrays. NumPy's own constructors trust their arguments, so even they are not safe to hand
# to a pickle. Their names stand for inert records, from which the arrays are built afterwards.

_DEEPEST_ARRAY = 2
_PLAIN_DTYPE = re.compile(r"[biufSU]\d{1,6}|O[48]?")
# Hashing a deeply nested key overflows the C stack, and an array has no dictionary or set.
_HASHING_OPCODES = {"DICT", "SETITEM", "SETITEMS", "ADDITEMS", "FROZENSET"}


def _unpickle_array(data: bytes, path: Path) -> NDArray:
    """Return a pickled array of numbers or names, or an array of such arrays, running no code."""
    for count, (opcode, argument, _) in enumerate(pickletools.genops(data)):
        if opcode.name in _HASHING_OPCODES:
            raise _not_plain_error(path, "a dictionary, a set or another object")
        # The unpickler allocates its memo up to the highest index that is named.
        if count > MAX_OPCODES or (opcode.name.endswith("PUT") and (argument or 0) > MAX_OPCODES):
            raise ValueError(f"it has more than {MAX_OPCODES:,} pickled items")
    records = _ArrayUnpickler(data, path).load()
    return np.asarray(_ArrayBuilder(budget=16 * len(data)).build(records))


class _PickledCall:
    """A pickled call keeps the arguments and state that a constructor would have been given."""

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments

    def __setstate__(self, state: Any) -> None:
        self.state = state


class _PickledArray(_PickledCall):
    """A pickled array has its shape, dtype, order and content in its state."""


class _PickledScalar(_PickledCall):
    """A pickled scalar has its dtype and its bytes as arguments."""


class _PickledBytes(_PickledCall):
    """Pickled bytes are spelt `_codecs.encode(text, "latin1")` in protocol 2, which has none."""


_STAND_INS = {
    ("numpy.core.multiarray", "_reconstruct"): _PickledArray,
    ("numpy.core.multiarray", "scalar"): _PickledScalar,
    ("numpy", "ndarray"): _PickledCall,
    ("numpy", "dtype"): _PickledCall,
    ("_codecs", "encode"): _PickledBytes,
}


class _ArrayUnpickler(pickle.Unpickler):
    """This unpickler gives inert records for NumPy's constructors, and refuses any other name."""

    def __init__(self, data: bytes, path: Path) -> None:
        super().__init__(io.BytesIO(data), encoding="latin1")
        self._path = path

    def find_class(self, module: str, name: str) -> type:
        """Return the inert class that stands in for one of NumPy's names, and refuse any other."""
        if stand_in := _STAND_INS.get((module.replace("numpy._core", "numpy.core"), name)):
            return stand_in
        raise _not_plain_error(self._path, quoted(f"{module}.{name}"))


class _ArrayBuilder:
    """An array builder turns the inert records into arrays, within a budget of bytes.

    The budget is needed because a pickle can repeat a large value at two bytes a time.
    """

    def __init__(self, budget: int) -> None:
        self._budget = budget

    def build(self, value: Any, depth: int = 0) -> Any:
        """Return the array, name or number that the unpickled `value` stands for.

        `depth` is the number of arrays that enclose it.
        """
        self._spend(len(value) + 1 if isinstance(value, str | bytes) else 1)
        if isinstance(value, str | bytes | int | float):
            return value
        if isinstance(value, _PickledScalar):
            return self._plain_array(*value.arguments)[0].item()
        if not isinstance(value, _PickledArray) or depth >= _DEEPEST_ARRAY:
            raise ValueError("it holds more than arrays of numbers and names")
        *_, shape, dtype, fortran, content = value.state
        if _plain_dtype(dtype).hasobject:
            items = (self.build(item, depth + 1) for item in content)
            return np.fromiter(items, dtype=object).reshape(shape)
        return self._plain_array(dtype, content).reshape(shape, order="F" if fortran else "C")

    def _plain_array(self, dtype: _PickledCall, content: Any) -> NDArray:
        """Return the flat array of numbers or text whose bytes are `content`."""
        raw = content.arguments[0] if isinstance(content, _PickledBytes) else content
        self._spend(len(raw))
        raw = raw.encode("latin1") if isinstance(raw, str) else raw
        return _flat_array(raw, _plain_dtype(dtype))

    def _spend(self, size: int) -> None:
        """Take `size` bytes from the budget, and raise if it is used up."""
        self._budget -= size
        if self._budget < 0:
            raise ValueError("it unpacks to many times its size")


def _plain_dtype(record: _PickledCall) -> np.dtype:
    """Return the dtype that a pickle describes, and refuse any but numbers, text and objects."""
    code, byte_order = record.arguments[0], record.state[1]
    if not _PLAIN_DTYPE.fullmatch(code) or byte_order not in ("<", ">", "|", "="):
        raise ValueError("it holds more than arrays of numbers and names")
    return np.dtype(object if code.startswith("O") else byte_order + code)


def _not_plain_error(path: Path, what: str) -> LearnwalkError:
    """Return the error for a pickle that holds something besides plain arrays."""
    return LearnwalkError(
        f"{path} is a pickle that holds {what}. Loading that could run code, so learnwalk reads "
        "only plain arrays. Save them with numpy.savez(FILE, weights=A, first_sentence=F)."
    )
