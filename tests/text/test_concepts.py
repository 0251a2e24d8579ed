"""Lists of concepts, the two rules of matching, and concepts found in the text."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from text.samples import write

from learnwalk.errors import LearnwalkError
from learnwalk.text.concept_list import Concept, read_concept_list, write_concept_list
from learnwalk.text.matching import ConceptMatcher, substring_matches, whole_word_matches
from learnwalk.text.reading import read_book
from learnwalk.text.words import Lemmatiser


def pairs(folder, text, listed, **options):
    book = write(folder, {"book.txt": text, "list.csv": listed})
    net = read_book(book, concepts=folder / "list.csv", **options).network
    return {(*sorted((a, b)), weight) for a, b, weight, _ in net.edge_rows()}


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


def test_synonyms_and_inflections_count_once_a_sentence(tmp_path):
    text = "Matrices have a kernel, or null-space. A matrix's null spaces. Matrix, null. Space too."
    assert pairs(tmp_path, text, "matrix\nnull space, kernel") == {("matrix", "null space", 2)}


def test_the_two_rules(tmp_path):
    text = "Collinear points. A linear system has points. A linear point."
    listed = "linear\nlinear system\npoint"
    assert pairs(tmp_path, text, listed) == {("linear", "point", 1), ("linear system", "point", 1)}
    assert pairs(tmp_path, text, listed, match="substring") == {
        ("linear", "point", 3),
        ("linear", "linear system", 1),
        ("linear system", "point", 1),
    }


def test_the_summary_names_what_became_of_listed_concepts(tmp_path):
    text = "Ice and snow. Snow and hail. Cats and dogs."
    book = write(tmp_path, {"a.txt": text, "list.csv": "ice\nsnow\nhail\ncat\ncats\ndog\nyeti"})
    reading = read_book(book, concepts=tmp_path / "list.csv")
    assert reading.network.left_out == ("cat", "dog", "yeti")
    summary = "\n".join(reading.summary())
    for part in ("3 sentences", "cats = cat", "concept: yeti.", "the rest: cat, dog."):
        assert part in summary


PHRASES = st.lists(st.sampled_from(["a", "b", "ab"]), min_size=1, max_size=3).map(tuple)


@given(st.lists(PHRASES, max_size=4).map(lambda parts: sum(parts, ())), st.sets(PHRASES))
def test_matching_agrees_with_brute_force(sentence, keys):
    size = len(sentence)
    spans = [(i, j) for i in range(size) for j in range(i + 1, size + 1) if sentence[i:j] in keys]
    outermost = [(i, j) for i, j in spans if sum(a <= i and j <= b for a, b in spans) == 1]
    assert list(whole_word_matches([sentence], keys)) == [[sentence[i:j] for i, j in outermost]]
    inside = {key for key in keys if " ".join(key) in " ".join(sentence)}
    assert [set(found) for found in substring_matches([sentence] * 2, keys)] == [inside] * 2


@pytest.mark.parametrize(
    ("book", "word", "lemma"),
    [
        ("basis basis base", "bases", "basis"),
        ("acid base", "bases", "base"),
        ("spans spin", "span", "span"),
        ("eigenspace", "eigenspaces", "eigenspace"),
        ("submatrix", "submatrices", "submatrix"),
        ("", "Poincaré's", "poincare"),
    ],
)
def test_the_book_settles_doubtful_lemmas(book, word, lemma):
    assert Lemmatiser(book.split()).lemmas([word]) == (lemma,)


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


def test_concepts_may_be_a_python_list(tmp_path):
    book = write(tmp_path, {"a.txt": 'He said "firn melts." Run a_b.py on ice and salt, coarse.'})
    net = read_book(book, concepts=["salt, coarse", ("ice", "firn")]).network
    assert net.edge_rows() == [("ice", "salt, coarse", 1, 2)]
    assert net.quotes == {1: 'He said "firn melts."', 2: "Run a_b.py on ice and salt, coarse."}
    assert (list(net.synonyms["ice"]), net.place(2).file) == (["firn"], "a.txt")


def test_a_books_concepts_are_found_in_a_recall():
    finder = ConceptMatcher({"basis": [], "null space": ["kernel"], "space": [], "+": []})
    assert finder.mentions("Kernels have bases. Null spaces!\n\nspace") == [
        {"null space", "basis"},
        {"null space"},
        {"space"},
    ]
    assert (finder.named("Kernels"), finder.named("a kernel")) == (["null space"], [])
