"""Read a pickled NumPy array without running anything that the pickle names.

NumPy's own constructors trust their arguments, so even they are not safe to hand to a pickle.
Here their names stand for inert records, from which arrays are built afterwards.
"""

import io
import pickle
import pickletools
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_OPCODES
from learnwalk.tables.cells import quoted

_MAX_NESTING = 2
_PLAIN_DTYPE = re.compile(r"[biufSU]\d{1,6}|O[48]?")
# Hashing a deeply nested key overflows the C stack, and an array has no dictionary or set.
_HASHING = {"DICT", "SETITEM", "SETITEMS", "ADDITEMS", "FROZENSET"}


class _Record:
    """The arguments and state that a constructor would have been given."""

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments

    def __setstate__(self, state: Any) -> None:
        self.state = state


class _Array(_Record):
    pass


class _Scalar(_Record):
    pass


class _Latin1(_Record):
    """Protocol 2 has no bytes, and spells them `_codecs.encode(text, "latin1")`."""


_STAND_INS = {
    ("numpy.core.multiarray", "_reconstruct"): _Array,
    ("numpy.core.multiarray", "scalar"): _Scalar,
    ("numpy", "ndarray"): _Record,
    ("numpy", "dtype"): _Record,
    ("_codecs", "encode"): _Latin1,
}


class _ArrayUnpickler(pickle.Unpickler):
    def __init__(self, data: bytes, path: Path) -> None:
        super().__init__(io.BytesIO(data), encoding="latin1")
        self._path = path

    def find_class(self, module: str, name: str) -> type:
        if stand_in := _STAND_INS.get((module.replace("numpy._core", "numpy.core"), name)):
            return stand_in
        raise _not_plain(self._path, quoted(f"{module}.{name}"))


class _Builder:
    """Counts what it builds, since a pickle can repeat a large value at two bytes a time."""

    def __init__(self, budget: int) -> None:
        self._budget = budget

    def build(self, value: Any, depth: int = 0) -> Any:
        self._spend(len(value) + 1 if isinstance(value, str | bytes) else 1)
        if isinstance(value, str | bytes | int | float):
            return value
        if isinstance(value, _Scalar):
            return self._plain(*value.arguments)[0].item()
        if not isinstance(value, _Array) or depth >= _MAX_NESTING:
            raise ValueError("it holds more than arrays of numbers and names")
        *_, shape, dtype, fortran, content = value.state
        if _dtype(dtype).hasobject:
            items = (self.build(item, depth + 1) for item in content)
            return np.fromiter(items, dtype=object).reshape(shape)
        return self._plain(dtype, content).reshape(shape, order="F" if fortran else "C")

    def _plain(self, dtype: _Record, content: Any) -> NDArray:
        raw = content.arguments[0] if isinstance(content, _Latin1) else content
        self._spend(len(raw))
        return flat_array(raw.encode("latin1") if isinstance(raw, str) else raw, _dtype(dtype))

    def _spend(self, size: int) -> None:
        self._budget -= size
        if self._budget < 0:
            raise ValueError("it unpacks to many times its size")


def unpickle_array(data: bytes, path: Path) -> NDArray:
    """An array of numbers or names, or an array of such arrays."""
    for count, (opcode, argument, _) in enumerate(pickletools.genops(data)):
        if opcode.name in _HASHING:
            raise _not_plain(path, "a dictionary, a set or another object")
        # The unpickler allocates its memo up to the highest index that is named.
        if count > MAX_OPCODES or (opcode.name.endswith("PUT") and (argument or 0) > MAX_OPCODES):
            raise ValueError(f"it has more than {MAX_OPCODES:,} pickled items")
    array = _Builder(budget=16 * len(data)).build(_ArrayUnpickler(data, path).load())
    return np.asarray(array)


def flat_array(raw: bytes | memoryview, dtype: np.dtype) -> NDArray:
    """NumPy would make strings of any code points, which Python then chokes on."""
    array = np.frombuffer(raw, dtype)
    if dtype.kind == "U" and (array.view(f"{dtype.byteorder}u4") > sys.maxunicode).any():
        raise ValueError("its text is not Unicode")
    return array


def _dtype(record: _Record) -> np.dtype:
    code, byte_order = record.arguments[0], record.state[1]
    if not _PLAIN_DTYPE.fullmatch(code) or byte_order not in ("<", ">", "|", "="):
        raise ValueError("it holds more than arrays of numbers and names")
    return np.dtype(object if code.startswith("O") else byte_order + code)


def _not_plain(path: Path, what: str) -> LearnwalkError:
    return LearnwalkError(
        f"{path} is a pickle that holds {what}. Loading that could run code, so learnwalk reads "
        "only plain arrays. Save them with numpy.savez(FILE, weights=A, first_sentence=F)."
    )
