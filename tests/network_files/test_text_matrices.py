"""Matrices that were saved as text, with names or in Matrix Market."""

import io

import numpy as np
import pandas as pd
import pytest
from network_files.samples import FILTRATION, NETWORK, WEIGHTS, edges_of, sparse_bytes, xlsx_bytes
from scipy import sparse
from scipy.io import mmwrite

import learnwalk as lw
from learnwalk.network_files import matrices

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ["from", "to", "2nd law"]
FRAME = pd.DataFrame([[0, 2.5, 0], [2.5, 0, 4], [0, 4, 0]], NAMES, NAMES)
EDGES = {("from", "to"): (2.5, 1), ("2nd law", "to"): (4, 1)}
SAME = {
    "pandas.csv": FRAME.to_csv(),
    "named index.tsv": FRAME.to_csv(sep="\t", index_label="concept"),
    "columns in another order.csv": FRAME[NAMES[::-1]].to_csv(),
    "title.csv": "My matrix,,,\n\n" + FRAME.to_csv(),
    "write.csv2.csv": '"";"from";"to";"X2nd.law"\n"from";NA;2,5;0\n"to";2,5;NA;4\n"2nd law";0;4;NA',
    "write.table.txt": '"from" "to" "2nd law"\n"from" 0 2.5 0\n"to" 2.5 0 4\n"2nd law" 0 4 0\n',
    "triangle.csv": ",from,to,2nd law\nfrom,-\nto,2.5,-\n2nd law,,4,-\n",
    "sheet.xlsx": xlsx_bytes(m=[[None, *NAMES], *map(list, FRAME.itertuples())]),
}


@pytest.mark.parametrize("name", SAME)
def test_a_matrix_with_names_is_read(load, name):
    assert edges_of(load(name, SAME[name], static=True)) == EDGES


def test_a_frame_with_names_is_a_matrix():
    assert edges_of(lw.load_network(FRAME, 9, static=True)) == EDGES


def test_the_rows_need_no_names_unless_the_header_is_one_of_edges(load):
    rows = "\n1,2,3\n2,3,1\n3,1,2\n"
    assert edges_of(load("m.csv", "a,b,c" + rows, static=True))["a", "c"] == (3, 1)
    assert edges_of(load("m.csv", "from,to,weight" + rows, static=True))["1", "2"] == (3, 1)


def test_numbers_may_be_the_names(load):
    net = load("m.csv", pd.DataFrame(FRAME.to_numpy()).to_csv(), static=True)
    assert edges_of(net) == {("0", "1"): (2.5, 1), ("1", "2"): (4, 1)}


def test_first_sentences_come_from_a_second_matrix(load, save):
    weights, firsts = (
        pd.DataFrame(matrix, NETWORK.concepts, NETWORK.concepts) for matrix in (WEIGHTS, FILTRATION)
    )
    net = load("A.csv", weights.to_csv(), filtration=save("F.csv", firsts.to_csv()))
    assert net.digest == NETWORK.digest
    with pytest.raises(lw.LearnwalkError, match="name their rows differently"):
        load("A.csv", weights.to_csv(), filtration=save("F.csv", firsts[::-1].to_csv()))
    with pytest.raises(lw.LearnwalkError, match=r"is a matrix, .* --static"):
        load("A.csv", weights.to_csv())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b,c\na,0,1,1\nb,1,0,x\nc,1,1,0\n", "line 3: 'x', under 'c', is not a number"),
        (",a,b,c,total\na,0,1,1,2\nb,1,0,1,2\nc,1,1,0,2\n", "3 rows and 4 columns"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nd,1,1,0\n", "different names, such as 'd' and 'c'"),
        ("text,a,b,c\nx,0,1,1\ny,1,0,1\n", "looks like a matrix whose rows and columns"),
        ("text,a,b,c\nx,0,1,1\na,1,0,1\ny,1,1,1\n", "looks like a matrix whose rows"),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", "--symmetrise"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 2,5\n2 3 1\n", "',' among"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 2\n2 3 1\n", "Matrix Market"),
        ("%%MatrixMarket matrix array real general\n9000 9000\n1\n", "too short"),
    ],
)
def test_a_faulty_matrix_is_refused_with_its_cause(load, text, cause):
    with pytest.raises(lw.LearnwalkError, match=cause):
        load("m.csv", text, static=True)


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_what_scipy_writes_as_matrix_market_reads_back(load, form, symmetry):
    file = io.BytesIO()
    mmwrite(file, form(FRAME.to_numpy()), comment="three nodes", symmetry=symmetry)
    assert edges_of(load("m.mtx", file.getvalue(), static=True, concepts=NAMES)) == EDGES


def test_matrix_market_numbers_its_concepts_from_one(load):
    text = "%MatrixMarket matrix coordinate pattern symmetric\r\n3 3 2\r\n2 1\r\n\r\n3 2"
    assert set(edges_of(load("m.mtx", text, static=True))) == {("1", "2"), ("2", "3")}


def test_the_limit_counts_edges_whether_they_fill_one_triangle_or_two(load, monkeypatch):
    monkeypatch.setattr(matrices, "MAX_EDGES", 3)
    assert load("m.npz", sparse_bytes(sparse.csr_array(np.ones((3, 3)))), static=True).m == 6
    with pytest.raises(lw.LearnwalkError, match="more than 3 edges"):
        load("m.npz", sparse_bytes(sparse.csr_array(np.eye(5, k=1))), static=True)
