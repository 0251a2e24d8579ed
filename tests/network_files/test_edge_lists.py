import unicodedata

import pytest
from network_files.samples import CSV, EDGES, HEADER, NETWORK, SENTENCES

import learnwalk as lw
from learnwalk.files import bounded
from learnwalk.tables import delimited

pytestmark = pytest.mark.filterwarnings("error")
TOP = ",".join(HEADER) + "\n"


def table(delimiter, rows=EDGES, header=HEADER):
    return "".join(delimiter.join(f'"{cell}"' for cell in row) + "\n" for row in [header, *rows])


SAME_NETWORK = {
    "plain": CSV,
    "mark": CSV.encode("utf-8-sig"),
    "excel unicode text": table("\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac line ends": CSV.replace("\n", "\r"),
    "dos end of file": CSV + "\x1a",
    "decimal commas": table(";").replace(".", ","),
    "german thousands": table(";").replace(".", ",").replace("1234", "1.234"),
    "french thousands": table(";").replace(".", ",").replace("1500", "1\u202f500"),
    "english thousands": table(",").replace("1234", "1,234").replace("1500", "1,500"),
    "whole numbers as floats": CSV.replace(",12\n", ",12.0\n").replace("1500", "1.5E+03"),
    "spaces": table(" "),
    "bars": table("|"),
    "header case": table(",", header=(" Source", "TARGET ", "Weight", "First sentence")),
    "header in words": CSV.replace("_", " ").replace(",", "\t").replace("\t ", ", "),
    "code fence": f"```csv\n{CSV}```\n",
    "header synonyms": table(",", header=("from", "to", "count", "first")),
    "column order": table(",", [row[::-1] for row in EDGES], HEADER[::-1]),
    "index and notes": table(",", [(0, *row, "x") for row in EDGES], ("", *HEADER, "note")),
    "title rows": "sep=,\nEdges from source, to target\n\n" + CSV,
    "commented header": "# " + CSV,
    "comments": CSV + "# checked, twice\n",
    "empty rows": CSV.replace("\n", "\n,,,\n\n"),
    "trailing separators": CSV.replace("\n", ",,\n"),
    "both directions": table(",", EDGES + [(b, a, *rest) for a, b, *rest in EDGES]),
    "two files joined": CSV.replace("NA,", f"\ufeff{TOP}NA,"),
    "padding": CSV.replace("vector,matrix,3,", " vector\xa0, matrix\u200b , 3 ,"),
    "decomposed accents": unicodedata.normalize("NFD", CSV),
}


@pytest.mark.parametrize("form", SAME_NETWORK)
def test_a_table_reads_the_same_however_it_was_saved(load, form):
    for name in ("edges.csv", "edges.txt", "edges"):
        assert load(name, SAME_NETWORK[form]).digest == NETWORK.digest


def test_a_code_page_is_guessed_aloud_or_named(load):
    with pytest.warns(lw.LearnwalkWarning, match="cp1252") as caught:
        assert load("edges.txt", CSV.encode("cp1252")).digest == NETWORK.digest
    assert len(caught) == 1
    assert load("edges.csv", CSV.encode("cp1250"), encoding="cp1250").digest == NETWORK.digest


@pytest.mark.parametrize(
    ("text", "edge"),
    [
        (TOP + "a,b,1.234,2\n", ("a", "b", 1.234, 2)),
        (TOP + 'a,b,"1,234","2,500"\n', ("a", "b", 1234, 2500)),
        (table(";", [("a", "b", "1.234", "2.500")]), ("a", "b", 1234, 2500)),
        (table(";", [("a", "b", "1,234", "2.500")]), ("a", "b", 1.234, 2500)),
        (TOP + "#,b,1,2\n", ("#", "b", 1, 2)),
        (TOP + "'=a,b,1,2\n", ("=a", "b", 1, 2)),
        (TOP + "007,1e3,1,2\n", ("007", "1e3", 1, 2)),
    ],
)
def test_cells_that_could_be_misread(load, text, edge):
    assert load("edges.csv", text).edge_rows() == [edge]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOP + "a,b,1,2\n\nb,a,3,2\n", "line 2 and line 4: .* weight 1 .* weight 3"),
        ("Title\n" + TOP + "a,b,x,2\n", "line 3: .* not 'x'"),
        (TOP + "a,b,,2\n", "line 2: .* an empty cell"),
        (TOP + "a,b,nan,2\n", "line 2: .* weight"),
        (TOP + "a,b,1e999,2\n", "line 2: .* weight"),
        (TOP + "a,b,-1,2\nb,c,0,2\nc,d,0,2\n", "line 2: .* 2 more edges"),
        (TOP + "a,b,1,0\n", "line 2: .* whole number from 1"),
        (TOP + "a,b,1,2.125\n", "line 2: .* whole number from 1"),
        (TOP + "a,a,1,2\n", "line 2: .* itself"),
        (TOP + "a,,1,2\n", "line 2: .* need a name"),
        (TOP + "a,\x1b[0mb,1,2\n", "line 2: .* control character"),
        (TOP + "#NAME?,b,1,2\n", "line 2: a spreadsheet has replaced"),
        (TOP + "a,b,1\n", "line 2: .* fewer cells"),
        (TOP + "a,b,1,5,2\n", "line 2: .* more cells"),
        (TOP + '"a,b,1,2\nc,d,1,2\n"e,f,1,2\n', "line 2: a quotation mark"),
        (TOP + '"a' + "b,c,1,2\n" * 20_000, "line 2: .* quotation mark"),
        (table(";", [("a", "b", "1,234", 2)]), "line 2: '1,234' could be 1234 or 1.234"),
        (table(";", [("a", "b", "1.234", 2)]), "line 2: '1.234' could be 1.234 or 1234"),
        (table(";", [("a", "b", "1,5", 2), ("b", "c", "1.5", 2)]), "line 2 and line 3: .* marks"),
        (TOP + "a,b,1,4000\n", "3,000 sentences, but .* 4,000"),
        ("source,target,weight\na,b,1\n", "line 1: the header has no first_sentence"),
        ("source,target,weight,weight,first\n", "weight twice"),
        ("a,b,1,2\nb,c,1,3\n", "no header .* 'a,b,1,2'"),
        (TOP, "no edges"),
        ("", "is empty"),
    ],
    ids=lambda value: value[-30:],
)
@pytest.mark.parametrize("name", ["edges.csv", "edges.txt"])
def test_a_fault_is_named_with_its_line(load, name, text, message):
    with pytest.raises(lw.LearnwalkError, match=message):
        load(name, text)


def test_limits_refuse_before_rows_are_read(load, monkeypatch):
    monkeypatch.setattr(delimited, "MAX_LINES", 5)
    with pytest.raises(lw.LearnwalkError, match="more than 5 lines"):
        load("edges.csv", CSV)
    monkeypatch.setattr(bounded, "MAX_FILE_BYTES", 100)
    with pytest.raises(lw.LearnwalkError, match="MiB, and the limit"):
        load("edges.csv", CSV)


def test_a_length_that_is_not_given_is_the_last_new_edge(save):
    with pytest.warns(lw.LearnwalkWarning, match="sentence 2,044.*--sentences"):
        assert lw.load_network(save("edges.csv", CSV)).sentences == 2044


def test_unreachable_concepts_are_named(load):
    with pytest.warns(lw.LearnwalkWarning, match="2 concepts .*'island', 'isle'"):
        assert load("edges.csv", CSV + "island,isle,1,5\n").digest == NETWORK.digest


@pytest.mark.parametrize("twin", ["Vector", "vector.", "ｖｅｃｔｏｒ"])
def test_names_that_look_alike_stay_apart_with_a_warning(load, twin):
    with pytest.warns(lw.LearnwalkWarning, match=f"'vector' and '{twin}'"):
        assert load("edges.csv", CSV + f"{twin},matrix,1,{SENTENCES}\n").n == NETWORK.n + 1


def test_the_real_network_has_its_stated_size(data):
    net = lw.load_network(data("networks") / "hefferon.csv", sentences=7015)
    assert (net.n, net.m, net.sentences) == (393, 12_686, 7015)
