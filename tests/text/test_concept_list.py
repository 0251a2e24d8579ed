"""Lists of concepts, as users write them and as learnwalk writes them."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from text.samples import write

from learnwalk.errors import LearnwalkError
from learnwalk.text.concept_list import Concept, read_concept_list, write_concept_list


@pytest.mark.parametrize(
    "content",
    [
        "ice, firn\nNA\n",
        "# notes\n\n ice | firn \nNA\nIce",
        "Concept;Synonyms\r\nice;firn\r\nNA;\r\n;\r\n",
        'sep=,\n"ice","firn"\n"NA",""',
        "My list\n\nNotes\tSynonyms\tTerm\nseen\tfirn\tice\n\t\tNA",
        "- ice, firn\n- NA",
        "ice\tfirn\nNA".encode("utf-16"),
    ],
)
def test_lists_read_alike(tmp_path, content):
    path = write(tmp_path, {"list.txt": content})
    assert read_concept_list(path) == [Concept("ice", ("firn",)), Concept("NA")]


@pytest.mark.parametrize(
    "content",
    [
        '"","x"\n"1","cell"\n"2","wall"\n',
        '"x"\n"1" "cell"\n"2" "wall"\n',
        '"x"\n"cell"\n"wall"\n',
        ",0\n0,cell\n1,wall\n",
        ",term\n3,cell\n7,wall\n",
        "Unnamed: 0,concept,notes\n0,cell,small\n1,wall,\n",
        "0,cell\n1,wall\n",
        "0\ncell\nwall\n",
    ],
)
def test_row_numbers_are_no_concepts(tmp_path, content):
    path = write(tmp_path, {"list.csv": content})
    assert read_concept_list(path) == [Concept("cell"), Concept("wall")]


def test_a_spreadsheet_cell_may_hold_several_synonyms(tmp_path):
    path = write(tmp_path, {"list.csv": 'ice,"firn, old\nsnow"\n'})
    assert read_concept_list(path) == [Concept("ice", ("firn", "old snow"))]


def test_an_empty_list_is_refused(tmp_path):
    with pytest.raises(LearnwalkError, match="lists no concepts"):
        read_concept_list(write(tmp_path, {"list.txt": "# nothing\n"}))


NAMES = st.text("ab1 ,;|\"'=-.", min_size=1).map(lambda name: " ".join(name.split())).filter(bool)


@given(st.lists(NAMES, min_size=2, unique=True))
def test_a_written_list_reads_back(tmp_path_factory, names):
    path = tmp_path_factory.getbasetemp() / "written.txt"
    concepts = [Concept(names[0], ("firn", "old snow")), *map(Concept, names[1:])]
    write_concept_list(path, concepts)
    assert read_concept_list(path) == concepts


def test_lists_and_suffixes_need_no_text_extra():
    code = (
        "import sys, learnwalk.text.concept_list, learnwalk.text.formats;"
        "sys.exit(bool({'lxml', 'simplemma', 'wordfreq', 'sentencex'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


MARKED = "concept,mark,synonyms\nmass,Starred\ngoat,struck,kid\ncart,,trolley,wagon\nGoat\n"


def test_a_list_stars_strikes_and_merges_concepts(tmp_path):
    listed = read_concept_list(write(tmp_path, {"list.csv": MARKED}))
    assert listed == [Concept("mass"), Concept("cart", ("trolley", "wagon"))]
    assert (listed.starred, listed.struck) == (("mass",), ("goat",))
    assert listed.key_concepts() == [Concept("mass")]


def test_every_concept_is_key_in_a_list_without_stars():
    assert read_concept_list(["mass", "cart"]).key_concepts() == [Concept("mass"), Concept("cart")]


def test_stars_are_written_and_read_back(tmp_path):
    concepts = [Concept("mass"), Concept("cart", ("trolley",)), Concept("a, b", ("c",))]
    write_concept_list(tmp_path / "list.txt", concepts, starred={"a, b"})
    listed = read_concept_list(tmp_path / "list.txt")
    assert (listed, listed.starred) == (concepts, ("a, b",))


def test_a_users_own_column_of_marks_is_passed_over(tmp_path):
    path = write(tmp_path, {"list.csv": "concept,synonyms,mark\ncart,trolley,7\nmass,,B\n"})
    assert read_concept_list(path) == [Concept("cart", ("trolley",)), Concept("mass")]


@pytest.mark.parametrize(
    ("row", "message"),
    [("cart,trolley", "gives 'cart' the mark 'trolley'"), ("cart,struck", "strikes every concept")],
)
def test_an_unknown_mark_or_a_wholly_struck_list_is_refused(tmp_path, row, message):
    with pytest.raises(LearnwalkError, match=message):
        read_concept_list(write(tmp_path, {"list.csv": f"concept,mark,synonyms\n{row}\n"}))
