"""`learnwalk report`, as users run it."""

import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

import learnwalk as lw
from learnwalk.cli import main
from learnwalk.files.spreadsheet import unguard
from learnwalk.limits import MAX_REPORT_CONCEPTS
from learnwalk.network.stored import read_stored, write_stored
from learnwalk.report.report_page import checked_report_folder, write_report

TEXT_EXTRA = (
    *("docutils", "lxml", "markdown_it", "mdit_py_plugins", "py3langid", "pypandoc", "pypdfium2"),
    *("yaml", "sentencex", "stopwordsiso", "webvtt", "wordfreq"),
)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_page_and_tables_are_written_and_name_their_book(campaign, capsys):
    assert main(["report", "mine"]) == 0
    folder, net = campaign / "reports" / "mine", read_stored(campaign / "books" / "mine.json")
    assert "Wrote reports/mine/index.html" in capsys.readouterr().out.replace("\\", "/")
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert net.digest in page
    assert f"learnwalk {lw.__version__}" in page
    assert "tested against people only on six short texts" in page
    concepts = pd.read_csv(folder / "concepts.csv")
    assert tuple(concepts["concept"].map(unguard)) == net.concepts
    assert "'=SUM(A1)" in concepts["concept"].tolist()
    last = lw.predict(net, D=0.1, taus=[600], theory="refined").iloc[0]
    assert concepts["chance_D0.1"].mean() == pytest.approx(last["node_recall"], abs=1e-5)
    connections = pd.read_csv(folder / "connections.csv")
    assert connections["chance_D0.1"].mean() == pytest.approx(last["self_overlap"], abs=1e-5)


def test_a_bundled_book_needs_no_campaign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["report", "austin", "--D", "0.5"]) == 0
    assert pd.read_csv("reports/austin/readers.csv")["D"].tolist() == [0.5]


def test_a_second_run_gives_the_same_bytes_and_drops_a_stale_table(campaign, monkeypatch):
    main(["report", "mine", "--D", "1"])
    first = contents(campaign / "reports")
    main(["report", "mine", "--against", "draft", "--D", "1"])
    assert (campaign / "reports" / "mine" / "comparison.csv").exists()
    monkeypatch.chdir("books")
    main(["report", "mine", "--D", "1"])
    assert contents(campaign / "reports") == first


def test_a_list_chooses_the_key_concepts_and_what_is_missing_is_named(campaign, capsys):
    (campaign / "keys.txt").write_text("Concept 5\n$x\ncafé\n", encoding="cp1252")
    assert main(["report", "mine", "--key-concepts", "keys.txt", "--encoding", "cp1252"]) == 0
    assert "lacks 1 key concept: café" in capsys.readouterr().err
    assert pd.read_csv("reports/mine/key_concepts.csv")["concept"].tolist() == ["$x", "concept 5"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--alpha", "0.01"], "Forgetting puts"),
        (["--beta", "0"], "The simulated readers <b>shuffle</b>"),
        (["--gamma", "0.5"], "The simulated readers <b>retrace</b>"),
        (["--D", "3", "0.3", "3.0"], "0.3×-effort reader"),
        (["--D", "100000"], "too many steps to simulate"),
    ],
)
def test_the_page_says_what_kind_of_reader_was_asked_for(campaign, options, said):
    assert main(["report", "mine", "--out", "out", "--D", "1", *options]) == 0
    assert said in (campaign / "out" / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "edges",
    [
        [("a", "b", 1, 1)],
        [("a", "b", 1, 20)],
        [("a", "b", 0.25, 1), ("b", "c", 1e-3, 15), ("c", "d", 1, 20)],
        [("a", "b", 1e-30, 1), ("c", "d", 1e30, 2), ("b", "c", 1, 19)],
    ],
)
@pytest.mark.parametrize("options", [[], ["--alpha", "1", "--beta", "0"]])
def test_the_smallest_books_have_a_report(campaign, capsys, edges, options):
    write_stored(lw.Network.from_edges(edges, 20), campaign / "books" / "tiny.json")
    assert main(["report", "tiny", "--D", "1", *options]) == 0
    assert not capsys.readouterr().err
    assert pd.read_csv("reports/tiny/concepts.csv")["chance_D1"].between(0, 1).all()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["nothing"], "no book named 'nothing'"),
        (["../mine"], "cannot be a book's name"),
        (["mine", "--against", "nothing"], "no book named 'nothing'"),
        (["mine", "--against", "mine"], "a book other than mine"),
        (["mine", "--against", "hefferon"], "no concept in common"),
        (["mine", "--D", "0"], "D must be a finite number above 0"),
        (["mine", "--D", "1e-9"], "too small for one step"),
        (["mine", "--D", "1e9"], "The limit is"),
        (["mine", "--D", *"1234567"], "room for 6 readers"),
        (["mine", "--alpha", "nan"], "alpha must be"),
        (["mine", "--gamma", "1"], "Use a gamma below 1"),
        (["mine", "--encoding", "utf-8"], "--key-concepts"),
        (["mine", "--key-concepts", "absent.txt"], "no list of concepts"),
        (["mine", "--key-concepts", "site/concepts.csv"], "None of the key concepts (unicorn)"),
        (["mine", "--key-concepts", "site/concepts.csv", "--out", "site"], "Rename the list"),
        (["mine", "--out", "site"], "not part of an earlier report"),
        (["mine", "--out", "signac.rc/below"], "signac.rc is a file"),
    ],
)
def test_a_mistake_is_one_message_and_nothing_is_written(campaign, capsys, words, said):
    (campaign / "site").mkdir()
    (campaign / "site" / "concepts.csv").write_text("unicorn\n")
    before = contents(campaign)
    assert main(["report", *words]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert said in message
    assert contents(campaign) == before
    assert not (campaign / "reports").exists()


def test_too_many_concepts_are_refused(campaign, capsys):
    star = lw.Network.from_edges(("hub", str(leaf), 1, 50) for leaf in range(MAX_REPORT_CONCEPTS))
    write_stored(star, campaign / "books" / "big.json")
    assert main(["report", "big"]) == 1
    assert f"a report takes up to {MAX_REPORT_CONCEPTS:,}" in capsys.readouterr().err


def test_the_command_compares_a_syllabus_with_its_book(book, campaign, capsys):
    write_stored(book, campaign / "books" / "whole.json")
    write_stored(book.derive(chapters=[2, 3], half_life=5), campaign / "books" / "course.json")
    assert main(["report", "course", "--against", "whole", "--D", "0.2"]) == 0
    assert "course drops 2 of the 5 key concepts of whole" in capsys.readouterr().out
    assert pd.read_csv("reports/course/syllabus.csv")["taught_chapter"][0] == "A"
    page = (campaign / "reports" / "course" / "index.html").read_text(encoding="utf-8")
    assert "Dropped: 2 key concepts" in page
    assert "chances come from simulated readers" in page


@pytest.mark.parametrize(
    ("other_gain", "said"), [(-0.129, "fewer of the other"), (0.129, "do not lose")]
)
def test_the_cost_of_the_edits_is_called_a_loss_only_if_it_is_one(
    book_report, tmp_path, other_gain, said
):
    advice = book_report.advice
    gains = {"key_gain": 0.3, "other_gain": other_gain}
    together = {name: own._replace(**gains) for name, own in advice.together.items()}
    report = replace(book_report, advice=advice._replace(together=together))
    page = write_report(report, checked_report_folder(tmp_path)).read_text(encoding="utf-8")
    assert said in page
    assert "<b>0.3 more</b> key concepts" in page
    assert ("up to 0.13 fewer" in page) == (other_gain < 0)


def test_without_mentions_the_report_says_what_to_add(campaign, capsys):
    assert main(["report", "draft", "--D", "1"]) == 0
    assert "Add it again from the book's source" in capsys.readouterr().out
    keys = pd.read_csv("reports/draft/key_concepts.csv")
    assert keys[["sentences", "growing_chance", "fading_chance"]].isna().all(axis=None)
    assert keys["paper_chance"].tolist() == keys["chance_D1"].tolist()


def test_a_report_needs_no_text_extra(campaign):
    names = ["criterion", "nucleus", "Möbius strip", "thing"]
    for book, spelled in (("one", names), ("two", ["criteria", "nuclei", "Mobius strip", "other"])):
        net = lw.Network.from_mentions([["hub", name] for name in spelled * 5], language="en")
        write_stored(net, campaign / "books" / f"{book}.json")
    (campaign / "keys.txt").write_text("criteria\nnuclei\nMobius strip\nunicorn\n")
    # An entry of None makes importing that module fail.
    script = (
        f"import sys; sys.modules.update(dict.fromkeys({TEXT_EXTRA}));"
        "from learnwalk.cli import main; sys.exit(main())"
    )
    words = ["report", "one", "--against", "two", "--key-concepts", "keys.txt", "--D", "1"]
    run = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "warning: one lacks 1 key concept: unicorn.\n")
    assert set(pd.read_csv("reports/one/key_concepts.csv")["concept"]) == set(names[:3])
    assert set(pd.read_csv("reports/one/comparison.csv")["concept"]) == {"hub", *names[:3]}


def test_help_does_not_import_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "learnwalk", "report", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--key-concepts" in run.stdout
    assert "numpy" not in run.stderr
