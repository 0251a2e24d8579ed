import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from network_files.samples import object_array, pickled_npy_bytes

from learnwalk import LearnwalkError
from learnwalk.network_files.arrays import read_npy


def read(pickled):
    return read_npy(pickled_npy_bytes(pickled), Path("arrays.npy"))


class Call:
    def __init__(self, function, *arguments):
        self.call = (function, arguments)

    def __reduce__(self):
        return self.call


@pytest.mark.parametrize("protocol", [2, 3, 4])
def test_arrays_come_back_as_numpy_pickled_them(protocol):
    arrays = [
        np.array(["é", "basis"]),
        np.arange(6.0).reshape(2, 3).T,
        np.arange(4, dtype=">i2"),
        np.array([True, False]),
        object_array(["plain", np.str_("NumPy's"), 7]),
    ]
    found = read(pickle.dumps(object_array(arrays), protocol))
    assert [array.tolist() for array in found] == [array.tolist() for array in arrays]


def test_a_pickle_cannot_run_code(tmp_path):
    with pytest.raises(LearnwalkError, match=r"holds '\w+\.mkdir'"):
        read(pickle.dumps(object_array([Call(os.mkdir, str(tmp_path / "made"))])))
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("pickled", "message"),
    [
        (pickle.dumps(Call(np.ndarray, (1,), "O", b"AAAAAAAA")), "more than arrays"),
        (pickle.dumps(Call(np.ndarray, (10**15,))), "more than arrays"),
        (pickle.dumps(object_array([np.zeros(1, "i4,O")])), "dictionary"),
        (pickle.dumps(object_array([np.zeros(10_000)] * 1000), protocol=4), "many times its size"),
        (b"\x80\x02Nr\xff\xff\xff\x7f.", "pickled items"),
        (b"\x80\x04\x8e" + (2**50).to_bytes(8, "little") + b".", "damaged"),
    ],
    ids=["pointer", "huge", "fields", "repeats", "memo", "declared bytes"],
)
def test_numpys_own_names_cannot_be_misused(pickled, message):
    with pytest.raises(LearnwalkError, match=message):
        read(pickled)


def test_an_array_that_holds_itself_is_refused():
    loop = np.empty(1, dtype=object)
    loop[0] = loop
    with pytest.raises(LearnwalkError, match="more than arrays"):
        read(pickle.dumps(loop))
