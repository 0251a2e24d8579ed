import subprocess
import sys

import pytest
from network_files.samples import CSV, NETWORK, SENTENCES

import learnwalk as lw
from learnwalk.network import stored
from learnwalk.network.stored import write_stored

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
    assert "due again" in add("--replace").out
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


def test_every_flag_reaches_the_reader(command, book, monkeypatch):
    def refuse(path, **options):
        raise lw.LearnwalkError(repr(sorted(options.items())))

    monkeypatch.setattr("learnwalk.text.reading.read_book", refuse)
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
