"""Nothing is lost or guessed in silence."""

import random

import pytest
from text.contents.projects import PROJECTS, opened
from text.samples import pdf, write

from learnwalk.text.reading import read_book

WORDS = "ice snow firn melt flows over under the cold blue old valley slowly rock and sea"


def text(seed, words=60):
    return " ".join(random.Random(seed).choices(WORDS.split(), k=words)).capitalize() + "."


@pytest.mark.parametrize("seed", range(10))
def test_every_file_of_prose_is_read_or_named(tmp_path, seed):
    draw = random.Random(seed)
    folders = ["", "", "old/", "notes/", "_build/", "figures/", "part1/"]
    names = ["1", "2", "ch3", "hail", "LICENSE", "TODO", "README", "index", "sleet"]
    suffixes = [".md", ".md", ".txt", ".html", ".tex", ".typ"]
    extra = {"".join(map(draw.choice, (folders, names, suffixes))): text(n) for n in range(9)}
    write(tmp_path, extra | draw.choice([{}, PROJECTS["GitBook"], PROJECTS["MkDocs"]]))
    book, _ = opened(tmp_path)
    read = {getattr(block, "file", "") for block in book.document.blocks}
    named = {word.rstrip(".,") for note in book.notes for word in note.split()}
    for name in extra:
        assert (name in read) != bool({name, f"{name.partition('/')[0]}/"} & named), name


@pytest.mark.parametrize(("words", "is_warned"), [(30, False), (600, True)])
def test_much_unread_prose_is_a_warning(tmp_path, words, is_warned):
    main = r"\documentclass{book}\begin{document}\input{a}\end{document}"
    write(tmp_path, {"main.tex": main, "a.tex": text(1, 600), "b.tex": text(2, words)})
    for path in (tmp_path, tmp_path / "main.tex"):
        book, warned = opened(path)
        assert "Passed over as not in main.tex: b.tex." in book.notes
        assert ("About 50% of the prose" in warned) is is_warned


def test_a_built_copy_is_known_by_its_words(tmp_path):
    page = [(70, 700 - 12 * n, "R", 10, text(1, 12 * n + 12)[-70:]) for n in range(5)]
    write(tmp_path, {"1.md": text(1), "2.md": text(2), "whole.pdf": pdf([page])})
    book, warned = opened(tmp_path)
    assert ("Passed over as copies of what was read: whole.pdf." in book.notes, warned) == (
        True,
        "",
    )


def test_a_chapter_in_a_format_that_is_not_read_says_how_to_convert_it(tmp_path):
    write(tmp_path, {"1.md": text(1), "2.typ": text(2), "3.md": text(3)})
    assert "Could not read 2.typ. Compile it" in opened(tmp_path)[1]


def test_repeated_text_is_a_warning(tmp_path):
    write(tmp_path, {"1.md": text(1), "2.md": text(2), "3.md": f"{text(1)}\n\n{text(3)}"})
    assert "3.md repeats 1.md" in opened(tmp_path)[1]


def test_the_summary_lists_the_chapters_with_their_sentences(tmp_path):
    write(tmp_path, PROJECTS["GitBook"])
    lines = read_book(tmp_path, concepts=["glacier", "ice", "snow"]).summary()
    assert lines[0] == "Read 4 sentences in 3 chapters, from 4 files."
    assert [line.split() for line in lines[1:4]] == [["1", "Snow"], ["2", "Ice"], ["1", "Melting"]]
