"""`load_network` and `learnwalk add` tell the format of a source, and check its options."""

import inspect
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from network_files import fixtures
from network_files.samples import CSV, NETWORK, SENTENCES, edges_of

import learnwalk as lw
from learnwalk.load_options import OPTIONS
from learnwalk.network import stored
from learnwalk.network.stored import write_stored

command, load, save = fixtures.command, fixtures.load, fixtures.save

TOP = "source,target,weight,first_sentence"
PETS = {("cat", "dog"): (3, 1), ("dog", "owl"): (2, 4)}
PROSE = """# Gardens

A seed needs soil. The soil holds water. A seed drinks water from the soil.
Every root grows from a seed. A root takes from source to target, by weight, first.
"""
LIST = "seed\nsoil\nwater\nroot\n"


@pytest.fixture
def add(command, save):
    save("edges.csv", CSV)
    return lambda *flags: command("add", "small", "edges.csv", "--sentences", SENTENCES, *flags)


@pytest.fixture
def book(save):
    pytest.importorskip("sentencex", reason="needs the text extra")
    save("list.txt", LIST)
    return save("garden.md", PROSE)


def test_a_book_is_stored_with_its_credit(add):
    result = add("--title", "Small", "--licence", "CC0")
    assert result.status == 0
    assert "Added small: 6 concepts, 10 directed edges, 3,000 sentences" in result.out
    net = lw.load_network("books/small.json")
    assert (net.digest, net.about) == (NETWORK.digest, {"title": "Small", "licence": "CC0"})


def test_the_same_network_again_changes_only_its_credit(add):
    add("--title", "Old", "--licence", "CC0")
    assert "already" in add().out
    assert "already" in add("--title", "New").out
    assert lw.load_network("books/small.json").about == {"title": "New", "licence": "CC0"}


def test_another_network_needs_replace(add, save):
    add()
    save("edges.csv", CSV + "vector,null,1,9\n")
    assert "--replace" in add("--title", "New").err
    assert lw.load_network("books/small.json").digest == NETWORK.digest
    assert "The next run redoes any jobs on it." in add("--replace").out
    assert lw.load_network("books/small.json").m == NETWORK.m + 2


def test_left_out_concepts_and_failed_assumptions_are_told(add, save):
    save("edges.csv", CSV + "island,isle,1,5\n")
    result = add()
    assert "'island', 'isle'" in result.out
    assert "warning: A walk mixes slowly" in result.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["../x", "absent.csv"], "cannot be a book's name"),
        (["x", "absent.csv"], "absent.csv does not exist"),
        (["x", "absent"], "neither a file nor a bundled book"),
        (["x", ""], "empty name"),
        (["x", "signac.rc"], "not a kind of file"),
        (["x", "edges.csv", "--sentences", "0"], "whole number from 1"),
        (["x", "edges.csv", "--no-markup", "--solutions"], "take --solutions or --no-markup"),
        (["x", "edges.csv", "--write-concepts", "out.txt"], "take --write-concepts"),
        (["x", "prose.txt", "--sentences", "9"], "book's source, which does not take --sentences"),
        (["x", "prose.txt", "--write-concepts", "prose.txt"], "would overwrite"),
    ],
)
def test_a_mistake_is_one_message_and_writes_nothing(command, save, tmp_path, arguments, message):
    save("edges.csv", CSV)
    save("prose.txt", PROSE)
    before = set(tmp_path.rglob("*"))
    result = command("add", *arguments)
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert message in result.err
    assert set(tmp_path.rglob("*")) == before


def test_a_books_source_is_read_and_its_list_written(command, book):
    result = command("add", "garden", book, "--concepts", "list.txt", "--write-concepts", "out.txt")
    assert "5 sentences" in result.out
    net = lw.load_network("books/garden.json")
    assert sorted(net.concepts) == sorted(LIST.split())
    assert lw.load_network(book, concepts="out.txt").digest == net.digest


def test_no_list_is_written_when_the_book_is_refused(add, command, book, tmp_path):
    add()
    result = command("add", "SMALL", book, "--concepts", "list.txt", "--write-concepts", "out.txt")
    assert "only in case" in result.err
    assert not list(tmp_path.glob("*out.txt*"))


def test_every_flag_reaches_read_book(command, book, monkeypatch):
    def refuse(path, **options):
        raise lw.LearnwalkError(repr(sorted(options.items())))

    monkeypatch.setattr("learnwalk.text.extraction.read_book", refuse)
    flags = "--match substring --no-exercises --solutions --no-markup --max-concepts 9"
    expected = {"match": "substring", "exercises": False, "solutions": True, "markup": False}
    expected |= {"max_concepts": 9, "encoding": "cp850"}
    result = command("add", "garden", book, *flags.split(), "--encoding", "cp850")
    assert repr(sorted(expected.items())) in result.err
    with pytest.raises(lw.LearnwalkError) as caught:
        lw.load_network(book, **expected)
    assert str(caught.value) == repr(sorted(expected.items()))


def test_a_missing_text_extra_is_one_message(command, save):
    hide = "import sys; sys.modules.update(dict.fromkeys(['sentencex', 'simplemma', 'lxml']))"
    script = f"{hide}; from learnwalk.cli import main; sys.exit(main())"
    arguments = [sys.executable, "-c", script, "add", "garden", save("garden.md", PROSE)]
    result = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "-m pip install" in result.stderr


def test_a_bundled_book_loads_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(stored, "BUNDLED_FOLDER", tmp_path)
    stored.write_stored(NETWORK, tmp_path / "small.json")
    assert lw.load_network("small").digest == NETWORK.digest
    assert lw.load_network("small", sentences=4000).sentences == 4000
    with pytest.raises(lw.LearnwalkError, match="at least"):
        lw.load_network("small", sentences=10)
    with pytest.raises(lw.LearnwalkError, match="does not take match="):
        lw.load_network("small", match="word")


def test_a_stored_network_may_have_the_name_of_a_manifest(tmp_path):
    write_stored(NETWORK, tmp_path / "book.json")
    assert lw.load_network(tmp_path / "book.json").digest == NETWORK.digest


@pytest.mark.filterwarnings("error")
def test_the_account_adds_up(command, save):
    save("e.csv", f"Pets\n{TOP},note\ncat,dog,3,1,\n# old\ndog,cat,3,1,\ndog,owl,2,4,\n")
    assert command("add", "pets", "e.csv").out.splitlines()[1:6] == [
        "Columns: 'source' as source, 'target' as target, 'weight' as weight, 'first_sentence' "
        "as first_sentence; ignored 'note'.",
        "Used 2 of 5 rows, for 2 edges of total weight 5.",
        "Skipped 1 row (line 1): above the table.",
        "Skipped 1 row (line 4): comments.",
        "Skipped 1 row (line 5): an earlier row the other way round.",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "We go from here to there.\nIt is a very long way.\n",
        "Cells, like us, grow.\nCells, unlike us, split.\n",
        "1\tA seed needs soil and some water\n2\tThe soil holds all of the water\n",
        "the cat sat down\nthe dog ran off\n",
        "From: Ann\nTo: Bob\n\nA seed needs soil.\n",
    ],
)
@pytest.mark.filterwarnings("error")
def test_prose_is_not_taken_for_a_table(load, text):
    with pytest.raises(lw.LearnwalkError, match="is a book's source"):
        load("book.txt", text)


@pytest.mark.parametrize(
    "text",
    ["apple pear\npear plum\n", "gene a\tgene b\tkind\nx y\tz\tup\nz\tw\tdown\n", "1 2\n3 4\n"],
)
@pytest.mark.filterwarnings("error")
def test_a_table_is_not_taken_for_prose(save, text):
    with pytest.raises(lw.LearnwalkError, match=r"--static|--columns"):
        lw.load_network(save("edges.txt", text))


@pytest.mark.filterwarnings("ignore::learnwalk.LearnwalkWarning")
def test_the_row_numbers_of_a_list_are_not_concepts(save):
    pytest.importorskip("sentencex", reason="needs the text extra")
    book = save("book.md", "# Cells\n\nA cell has a membrane. The membrane holds a protein.\n")
    names = ["cell", "membrane", "protein"]
    listed = save("list.csv", '"","x"\n"1","cell"\n"2","membrane"\n"3","protein"\n')
    for concepts in (listed, names, pd.Series(names)):
        assert sorted(lw.load_network(book, concepts=concepts).concepts) == names


@pytest.mark.filterwarnings("error")
def test_a_dataframe_is_sent_to_load_network():
    frame = pd.DataFrame([("cat", "dog", 3, 1), ("dog", "owl", 2, 4)], columns=TOP.split(","))
    with pytest.raises(lw.LearnwalkError, match="load_network"):
        lw.Network.from_edges(frame)
    assert edges_of(lw.load_network(frame, 20)) == PETS


@pytest.mark.parametrize(
    "options",
    [
        {"sentences": "9"},
        {"events": "yes"},
        {"symmetrise": "min"},
        {"columns": ["source"]},
        {"columns": {"origin": 1}},
        {"columns": {"source": "absent"}},
        {"concepts": 5},
        {"concepts": [None]},
        {"filtration": np.eye(2)},
        {"encoding": 8},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("error")
def test_a_wrong_type_is_a_learnwalk_error(save, options):
    with pytest.raises(lw.LearnwalkError, match=next(iter(options))[:6]):
        lw.load_network(save("net.csv", CSV), **options)


def test_the_signature_and_its_docstring_have_the_options_of_the_table():
    _, *keywords = inspect.signature(lw.load_network).parameters
    assert set(keywords) == OPTIONS.keys() - {"write_concepts"}
    assert all(f"\n{keyword} : " in inspect.getdoc(lw.load_network) for keyword in keywords)


def test_numpys_truth_values_are_switches(load):
    assert load("net.csv", "from,to\na,b\n", static=np.True_, events=np.False_).m == 2


def test_every_warning_points_at_the_line_that_loads(save):
    path = save("edges.csv", (CSV + "island,isle,1,5\n").encode("cp1252"))
    with pytest.warns(lw.LearnwalkWarning) as caught:
        lw.load_network(path)
    # Of the encoding, of the length, and of the concepts that were left out.
    assert [warning.filename for warning in caught] == [__file__] * 3


def test_a_network_file_imports_only_the_libraries_that_it_needs(save):
    slow = "{'networkx', 'openpyxl', 'pandas', 'numba', 'lxml'}"
    script = (
        "import sys, learnwalk; learnwalk.load_network(sys.argv[1], 3000); "
        f"print(sorted({slow} & set(sys.modules)))"
    )
    arguments = [sys.executable, "-c", script, save("edges.csv", CSV)]
    assert subprocess.run(arguments, capture_output=True, text=True, check=True).stdout == "[]\n"
