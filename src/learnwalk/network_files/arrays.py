"""NumPy's .npy and .npz files, read without trusting what they declare."""

import io
import math
import warnings
from pathlib import Path

from numpy.lib import format as npy_format
from numpy.typing import NDArray

from learnwalk.files.archives import ZipArchive
from learnwalk.files.bounded import reporting_damage
from learnwalk.network_files.unpickle import flat_array, unpickle_array

NPY_MAGIC = b"\x93NUMPY"


def read_npy(data: bytes, path: Path) -> NDArray:
    """`numpy.load` would allocate any shape that the header declares, and unpickle anything."""
    with reporting_damage(path, "a NumPy array"), warnings.catch_warnings():
        # NumPy remarks on headers that Python 2 wrote.
        warnings.simplefilter("ignore")
        stream = io.BytesIO(data)
        if npy_format.read_magic(stream) == (1, 0):
            shape, fortran, dtype = npy_format.read_array_header_1_0(stream)
        else:
            shape, fortran, dtype = npy_format.read_array_header_2_0(stream)
        if dtype.hasobject:
            return unpickle_array(stream.read(), path)
        size, content = math.prod(shape) * dtype.itemsize, memoryview(data)[stream.tell() :]
        if min(shape, default=0) < 0 or size > len(content):
            raise ValueError(f"it declares the shape {shape} and holds {len(content):,} bytes")
        return flat_array(content[:size], dtype).reshape(shape, order="F" if fortran else "C")


def read_npz(data: bytes, path: Path) -> dict[str, NDArray]:
    arrays = {}
    with reporting_damage(path, "a NumPy archive"):
        archive = ZipArchive(data)
        archive.check_total_size(path)
        for name in archive.names:
            if name.endswith(".npy"):
                arrays[name[:-4]] = read_npy(archive.read(name), path)
    return arrays
