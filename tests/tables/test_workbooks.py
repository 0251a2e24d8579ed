import datetime
import io
import zipfile

import pytest
from network_files.samples import CSV, EDGES, HEADER, NETWORK, xlsx_bytes

import learnwalk as lw
from learnwalk.files import archives
from learnwalk.tables import table_files

pytestmark = pytest.mark.filterwarnings("error")
TABLE = [HEADER, *EDGES]


def edited(old, new):
    """The plain workbook with the XML of its sheet changed."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx_bytes(edges=TABLE))) as plain,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        assert old in plain.read("xl/worksheets/sheet1.xml")
        for name in plain.namelist():
            part = plain.read(name)
            archive.writestr(name, part.replace(old, new) if "sheet1" in name else part)
    return file.getvalue()


@pytest.mark.parametrize(
    "sheets",
    [
        {"edges": TABLE},
        {"notes": [["Read me"]], "edges": TABLE},
        {"edges": [["Title"], [], *[(None, *row, None, "note") for row in TABLE]]},
        {"edges": [[str(cell) for cell in row] for row in TABLE]},
    ],
    ids=["plain", "second sheet", "title and margins", "numbers as text"],
)
def test_a_workbook_reads_as_the_csv_does(load, sheets):
    assert load("edges.xlsx", xlsx_bytes(**sheets)).digest == NETWORK.digest


def test_a_column_without_a_label_is_named_but_a_lone_note_is_not(load):
    noted = [HEADER, (*EDGES[0], "check this"), *EDGES[1:]]
    assert load("edges.xlsx", xlsx_bytes(edges=noted)).digest == NETWORK.digest
    unlabelled = [HEADER, *((*edge, 7) for edge in EDGES)]
    with pytest.warns(lw.LearnwalkWarning, match="right of column 4 were not read"):
        assert load("edges.xlsx", xlsx_bytes(edges=unlabelled)).digest == NETWORK.digest


def test_a_workbook_named_csv_is_still_a_workbook(load):
    assert load("edges.csv", xlsx_bytes(edges=TABLE)).digest == NETWORK.digest


def test_a_wrong_declared_range_loses_no_rows(load):
    assert load("edges.xlsx", edited(b"A1:D6", b"A1:D2")).digest == NETWORK.digest


def test_a_numeric_cell_is_never_grouped_thousands(load):
    net = load("edges.xlsx", xlsx_bytes(edges=[HEADER, (1, 2, 1.234, 5)]))
    assert net.edge_rows() == [("1", "2", 1.234, 5)]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"one": TABLE, "two": TABLE}, "several sheets: 'one', 'two'"),
        ({"one": EDGES}, "sheet 'one' has no header .*--columns"),
        ({"one": [*TABLE, ("matrix", "vector", 4, 1)]}, "sheet 'one', row 2 and row 7"),
        (
            {"one": [HEADER, ("a", datetime.date(2020, 3, 1), 1, 1)]},
            "row 2: the target is the date",
        ),
    ],
)
def test_a_fault_is_named_with_its_row(load, sheets, message):
    with pytest.raises(lw.LearnwalkError, match=message):
        load("edges.xlsx", xlsx_bytes(**sheets))


def test_what_is_not_a_workbook_is_refused(load):
    with pytest.raises(lw.LearnwalkError, match=r"not an \.xlsx workbook"):
        load("edges.xlsx", CSV)
    with pytest.raises(lw.LearnwalkError, match=r"as \.xlsx or \.csv"):
        load("edges.ods", CSV)


def test_entities_are_refused(load):
    with pytest.raises(lw.LearnwalkError, match="XML entities"):
        load("edges.xlsx", edited(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'))


def test_an_archive_bomb_is_refused(load, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(lw.LearnwalkError, match="unpacks to 2 MiB"):
        load("edges.xlsx", edited(b"<sheetData>", b"<sheetData>" + b" " * 2**21))


def test_a_huge_row_number_is_not_counted_up_to(load, monkeypatch):
    monkeypatch.setattr(table_files, "_SHEET_ROWS", 1000)
    with pytest.raises(lw.LearnwalkError, match="more than 1,000 rows"):
        load("edges.xlsx", edited(b'<row r="6"', b'<row r="999999999999"'))
