"""One small network, and the files that hold it."""

import io

import numpy as np
import openpyxl
from scipy import sparse
from scipy.io import savemat

import learnwalk as lw

HEADER = ("source", "target", "weight", "first_sentence")
EDGES = [
    ("vector", "matrix", 3, 1),
    ("Cramér’s rule", "matrix", 2.5, 12),
    ("row, echelon", "vector", 1234, 1500),
    ("NA", "null", 1, 7),
    ("null", "matrix", 0.125, 2044),
]
SENTENCES = 3000
NETWORK = lw.Network.from_edges(EDGES, SENTENCES)
CSV = """source,target,weight,first_sentence
vector,matrix,3,1
Cramér’s rule,matrix,2.5,12
"row, echelon",vector,1234,1500
NA,null,1,7
null,matrix,0.125,2044
"""
WEIGHTS = NETWORK.weights.toarray()
FILTRATION = np.where(WEIGHTS > 0, NETWORK.first_sentences.toarray(), np.inf)


def xlsx_bytes(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def npy_bytes(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def npz_bytes(**arrays):
    file = io.BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()


def sparse_bytes(matrix):
    file = io.BytesIO()
    sparse.save_npz(file, matrix)
    return file.getvalue()


def object_array(items):
    return np.fromiter(items, dtype=object)


def pickled_npy_bytes(pickled):
    """An object array's header before any pickle."""
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "|O", "fortran_order": False, "shape": (1,)}
    )
    return file.getvalue() + pickled


def edges_of(net):
    return {tuple(sorted((a, b))): (weight, first) for a, b, weight, first in net.edge_rows()}


def mat_bytes(**variables):
    file = io.BytesIO()
    savemat(file, variables)
    return file.getvalue()
