"""Our own packing of arrays must be NumPy's, since a result is known by the hash of its bytes."""

import io
import sys

import numpy as np
import pytest

from learnwalk.files import npz

TABLE = np.arange(12.0).reshape(3, 4)
ARRAYS = {
    "table": TABLE,
    "fortran": TABLE.T,
    "strided": TABLE[::2, ::-1],
    "strided_fortran": TABLE.T[::2],
    "odd": np.arange(3, dtype=np.uint8),
    "empty": np.empty((0, 3), np.float32),
    "number": 0.5,
    "whole": 7,
    "columns": ["tau", "größe"],
    "looks_like_a_header": np.frombuffer(b"PK\3\4" * 20, np.uint16),
}
CASES = [{}, ARRAYS, ARRAYS | {"large": np.ones(2**21 + 1)}]


def saved(arrays):
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


@pytest.mark.skipif(sys.version_info < (3, 11, 4), reason="zipfile filled two fields differently")
@pytest.mark.parametrize("arrays", CASES)
def test_packed_bytes_are_those_of_numpy(arrays):
    assert npz.pack(arrays) == saved(arrays)


@pytest.mark.parametrize("write", [npz.pack, saved])
@pytest.mark.parametrize("arrays", CASES)
def test_arrays_come_back_as_numpy_loads_them(arrays, write):
    unpacked, loaded = npz.unpack(write(arrays)), np.load(io.BytesIO(write(arrays)))
    assert list(unpacked) == list(loaded) == list(arrays)
    for name, array in unpacked.items():
        np.testing.assert_array_equal(array, loaded[name], strict=True)
        np.testing.assert_array_equal(array, arrays[name])
        assert array.flags.writeable
        assert array.flags.aligned


def test_objects_are_never_unpickled():
    with pytest.raises(ValueError, match="OBJECT"):
        npz.unpack(npz.pack({"things": [None]}))
