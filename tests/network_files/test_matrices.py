import io

import numpy as np
import pytest
from network_files.samples import (
    FILTRATION,
    NETWORK,
    WEIGHTS,
    npy_bytes,
    npz_bytes,
    object_array,
    sparse_bytes,
)
from scipy import sparse

import learnwalk as lw

pytestmark = pytest.mark.filterwarnings("error")
NAMES = np.array(NETWORK.concepts)
WHOLE = {"weights": WEIGHTS, "first_sentence": FILTRATION, "concepts": NAMES}


def changed(matrix, value, *places):
    copy = matrix.copy()
    for place in places:
        copy[place] = value
    return copy


@pytest.mark.parametrize(
    "arrays",
    [
        WHOLE,
        {"A": WEIGHTS, "F": FILTRATION, "names": NAMES},
        WHOLE | {"concepts": NAMES.astype(object)},
        WHOLE | {"concepts": np.char.encode(NAMES, "utf-8")},
        WHOLE | {"weights": WEIGHTS + 9 * np.eye(NETWORK.n)},
        WHOLE | {"weights": np.triu(WEIGHTS)},
        WHOLE | {"weights": np.asfortranarray(np.tril(WEIGHTS), dtype=">f4")},
        WHOLE | {"first_sentence": np.nan_to_num(FILTRATION, posinf=-1).astype(np.int16)},
    ],
)
def test_an_archive_reads_as_the_edge_list_does(load, arrays):
    assert load("net.npz", npz_bytes(**arrays)).digest == NETWORK.digest


def test_an_archive_may_state_the_length(save):
    path = save("net.npz", npz_bytes(**WHOLE, sentences=2500))
    assert lw.load_network(path).sentences == 2500
    assert lw.load_network(path, 2600).sentences == 2600


@pytest.mark.parametrize("form", ["dense", "csr", "csc", "coo"])
def test_two_files_and_a_list_of_names(load, save, form):
    def content(matrix):
        return (
            npy_bytes(matrix.toarray()) if form == "dense" else sparse_bytes(matrix.asformat(form))
        )

    net = load(
        "A.npz",
        content(NETWORK.weights),
        filtration=save("F.npz", content(NETWORK.first_sentences)),
        concepts=save("names.txt", "\r\n".join(NAMES).encode("utf-16")),
    )
    assert net.digest == NETWORK.digest


@pytest.mark.parametrize("pair", [np.stack, object_array])
def test_one_file_may_hold_both(load, save, pair):
    content = npy_bytes(pair([WEIGHTS, FILTRATION]))
    names = save("names.npy", npy_bytes(NAMES))
    assert load("net.npy", content, concepts=names).digest == NETWORK.digest
    assert load("net.npy", content).edge_rows()[0] == ("concept 0", "concept 1", 3, 1)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"weights": WEIGHTS}, "no matrix of first sentences.*--filtration"),
        ({"arr_0": WEIGHTS, "arr_1": FILTRATION}, "'arr_0', 'arr_1'.* which is which"),
        ({"weights": FILTRATION, "first_sentence": WEIGHTS}, "weights hold infinity"),
        (WHOLE | {"weights": WEIGHTS[1:]}, "square"),
        (WHOLE | {"weights": WEIGHTS.astype(str)}, "not numbers"),
        (WHOLE | {"weights": 0 * WEIGHTS}, "no edges"),
        (WHOLE | {"weights": changed(WEIGHTS, 0, (1, 0))}, r"\[0, 1\] has a weight and .*\[1, 0\]"),
        (WHOLE | {"weights": changed(WEIGHTS, 8, (1, 0))}, r"entry \[0, 1\] and entry \[1, 0\]"),
        (WHOLE | {"weights": changed(WEIGHTS, np.nan, (0, 1))}, r"entry \[0, 1\]: .* not nan"),
        (WHOLE | {"first_sentence": FILTRATION - 1}, "whole number from 1"),
        (WHOLE | {"first_sentence": FILTRATION[1:, 1:]}, "6 × 6, and .* 5 × 5"),
        (WHOLE | {"concepts": NAMES[1:]}, "6 rows, and 5 names"),
        (WHOLE | {"concepts": changed(NAMES, "x", 0, 2)}, "number 1 and 3 are both named 'x'"),
        (WHOLE | {"concepts": np.full(6, 2**30, "u4").view("U1")}, "not Unicode"),
        (WHOLE | {"sentences": [1, 2]}, "one number"),
    ],
)
def test_a_fault_is_named(load, arrays, message):
    with pytest.raises(lw.LearnwalkError, match=message):
        load("net.npz", npz_bytes(**arrays))


def test_a_declared_shape_is_not_allocated(load):
    file = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**7, 10**7)}
    np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(lw.LearnwalkError, match="declares the shape"):
        load("net.npy", file.getvalue())


def test_a_huge_sparse_matrix_is_refused(save):
    huge = save("huge.npz", sparse_bytes(sparse.coo_array(([1], ([0], [1])), (10**12, 10**12))))
    with pytest.raises(lw.LearnwalkError, match="the limit is 50,000"):
        lw.load_network(huge, filtration=huge)


@pytest.mark.parametrize(
    ("index", "pointers"), [(10**8, [0, 1, 1]), (-1, [0, 1, 1]), (1, [0, 10**17, 0])]
)
def test_sparse_indices_are_not_trusted(save, index, pointers):
    content = npz_bytes(format="csr", shape=[2, 2], data=[1], indices=[index], indptr=pointers)
    wild = save("wild.npz", content)
    with pytest.raises(lw.LearnwalkError, match="damaged"):
        lw.load_network(wild, filtration=wild)
