"""Pack arrays into the bytes of an uncompressed .npz file, and unpack them again.

The bytes are those that `numpy.savez` writes, and a test holds that. But `savez` and `load` spend
as long on each small archive as a short walk takes, since they go through `zipfile`, and parse each
array's header as Python source. So the few fields of the zip format are filled in here.

`unpack` is only for bytes whose checksum has matched. A user's files go through `archives.py`.
"""

import io
import math
import struct
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

# Beyond 2 GB a zip file needs further records, so NumPy packs what is not small.
_MOST_BYTES = 2**24

# A zip file is its members, each after a header, then an entry for each, and then an ending.
# Headers and entries share these fields: zip 4.5, no flags, no compression, and 1 January 1980.
_PLAIN = struct.pack("<5H", 45, 0, 0, 0, 33)
_HEADER_START = b"PK\3\4" + _PLAIN
_ENTRY_START = b"PK\1\2\x2d\3" + _PLAIN
_HEADER = struct.Struct("<14sIiiHH")
"""The start, the CRC, -1 for both sizes, and the lengths of the name and of `_SIZES`."""
_SIZES = struct.Struct("<HHQQ")
"""This follows a header's name: the tag 1, its own length of 16, and the member's size twice."""
_ENTRY = struct.Struct("<16sIIIH8xII")
"""The start, the CRC, the size twice, the name's length, permissions, and the header's offset."""
_ENDING = struct.Struct("<4s4xHHII2x")
"""The start, the number of entries twice, their length and their offset. No comment follows."""
# An array's header begins with 8 bytes that name the format, and 2 that give its further length.
_NPY_START = 10


def pack(arrays: Mapping[str, Any]) -> bytes:
    """Return the bytes of an .npz file that holds the arrays. Equal arrays give equal bytes."""
    named: dict[str, Any] = {name: np.asarray(values) for name, values in arrays.items()}
    if any(array.nbytes > _MOST_BYTES or array.dtype.hasobject for array in named.values()):
        np.savez(buffer := io.BytesIO(), **named)
        return buffer.getvalue()
    members: list[Any] = []
    entries, offset = b"", 0
    for name, array in named.items():
        file = f"{name}.npy".encode("ascii")
        start, values = _npy_header(array.dtype, array.shape, np.isfortran(array)), array.ravel("A")
        crc, size = zlib.crc32(values, zlib.crc32(start)), len(start) + values.nbytes
        header = _HEADER.pack(_HEADER_START, crc, -1, -1, len(file), _SIZES.size)
        header += file + _SIZES.pack(1, 16, size, size)
        members += header, start, values
        entries += _ENTRY.pack(_ENTRY_START, crc, size, size, len(file), 0o600 << 16, offset) + file
        offset += len(header) + size
    ending = _ENDING.pack(b"PK\5\6", len(named), len(named), len(entries), offset)
    return b"".join([*members, entries, ending])


def unpack(content: bytes) -> dict[str, NDArray]:
    """Return the arrays of an intact .npz file that `pack` or `numpy.savez` wrote."""
    arrays, offset = {}, 0
    while content.startswith(_HEADER_START[:4], offset):
        name_length, sizes_length = _HEADER.unpack_from(content, offset)[-2:]
        offset += _HEADER.size
        name = content[offset : offset + name_length].decode().removesuffix(".npy")
        offset += name_length + sizes_length
        start = offset + _NPY_START
        start += int.from_bytes(content[start - 2 : start], "little")
        shape, is_fortran, dtype = _parsed_npy_header(content[offset:start])
        values = np.frombuffer(content, dtype, math.prod(shape), start)
        # The copy is aligned, and can be written to.
        arrays[name] = values.copy().reshape(shape, order="F" if is_fortran else "C")
        offset = start + values.nbytes
    return arrays


@lru_cache(maxsize=4096)
def _npy_header(dtype: np.dtype, shape: tuple[int, ...], is_fortran: bool) -> bytes:
    """Return the bytes that stand before an array's values in an .npy file."""
    fields = {"descr": npy.dtype_to_descr(dtype), "fortran_order": is_fortran, "shape": shape}
    npy.write_array_header_1_0(buffer := io.BytesIO(), fields)
    return buffer.getvalue()


@lru_cache(maxsize=4096)
def _parsed_npy_header(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype]:
    """Return the shape of an array, whether it is in Fortran's order, and its type."""
    npy.read_magic(buffer := io.BytesIO(header))
    return npy.read_array_header_1_0(buffer)
