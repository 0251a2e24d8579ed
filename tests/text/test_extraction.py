"""The network that a book and a list of concepts give, and the account of it."""

import subprocess
import sys

import pytest
from text.samples import write

from learnwalk.text import extraction, reading
from learnwalk.text.extraction import read_book


def pairs(folder, text, listed, **options):
    """Return the edges that a text gives with a list, each as two names and a weight."""
    book = write(folder, {"book.txt": text, "list.csv": listed})
    net = read_book(book, concepts=folder / "list.csv", **options).network
    return {(*sorted((a, b)), weight) for a, b, weight, _ in net.edge_rows()}


def test_synonyms_and_inflections_count_once_a_sentence(tmp_path):
    text = "Matrices have a kernel, or null-space. A matrix's null spaces. Matrix, null. Space too."
    assert pairs(tmp_path, text, "matrix\nnull space, kernel") == {("matrix", "null space", 2)}


def test_only_the_substring_rule_finds_a_name_inside_a_word_or_a_longer_name(tmp_path):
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
    extracted = read_book(book, concepts=tmp_path / "list.csv")
    assert extracted.network.left_out == ("cat", "dog", "yeti")
    summary = "\n".join(extracted.summary())
    for part in ("3 sentences", "cats = cat", "concept: yeti.", "the rest: cat, dog."):
        assert part in summary


def test_concepts_may_be_a_python_list(tmp_path):
    book = write(tmp_path, {"a.txt": 'He said "firn melts." Run a_b.py on ice and salt, coarse.'})
    net = read_book(book, concepts=["salt, coarse", ("ice", "firn")]).network
    assert net.edge_rows() == [("ice", "salt, coarse", 1, 2)]
    assert net.quotes == {1: 'He said "firn melts."', 2: "Run a_b.py on ice and salt, coarse."}
    assert (list(net.synonyms["ice"]), net.place(2).file) == (["firn"], "a.txt")


def test_the_released_names_are_the_extraction():
    assert (reading.read_book, reading.Reading) == (read_book, extraction.Extraction)


@pytest.mark.parametrize("library", ["sentencex", "stopwordsiso", "wordfreq"])
def test_a_missing_library_is_named_when_a_book_is_read(tmp_path, library):
    code = (
        f"import sys; sys.modules[{library!r}] = None;"
        "from learnwalk.text.reading import read_book; read_book(sys.argv[1])"
    )
    book = write(tmp_path, {"a.txt": "Ice and snow."})
    result = subprocess.run([sys.executable, "-c", code, book], capture_output=True, text=True)
    assert f"text extra, and {library} is not installed" in result.stderr.splitlines()[-1]
