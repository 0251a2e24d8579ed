"""Nothing is lost or guessed in silence."""

import random

import pytest
from text.contents.projects import PROJECTS, opened
from text.samples import epub, pdf, sentences, write

from learnwalk.errors import LearnwalkError, LearnwalkWarning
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


def test_a_zipped_copy_is_known_by_its_words(tmp_path):
    main = r"\documentclass{book}\begin{document}" + text(1, 900) + r"\end{document}"
    write(tmp_path, {"main.tex": main, "whole.epub": epub([f"<p>{text(1, 900)}</p>"])})
    book, warned = opened(tmp_path)
    assert "Passed over as copies of what was read: whole.epub." in book.notes
    assert warned == ""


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


def lesson(seed, length=20):
    return " ".join(text(100 * seed + n, 10) for n in range(length))


def test_the_words_that_were_kept_and_left_out_add_up(tmp_path):
    source = f"# Preface\n\n{lesson(1, 2)}\n\n# Ice\n\n{lesson(2, 17)}\n\n```\n{lesson(3, 1)}\n```"
    assert opened(write(tmp_path, {"a.md": source}))[0].notes[:3] == [
        "Kept 85% of 200 words of prose.",
        "Left out 20 words of front and back matter (among them: Preface).",
        "Left out 10 words of sentences set as code or tables.",
    ]


@pytest.mark.parametrize(
    ("name", "source", "kind"),
    [
        ("a.md", "{}\n\n```\n{}\n```", "code"),
        ("a.html", "<p>{}</p><pre>{}</pre>", "code"),
        ("a.html", "<p>{}</p><table><tr><td>{}</td></tr></table>", "tables"),
        ("a.tex", r"{}\begin{{tabular}}{{l}} {} \end{{tabular}}", "tables"),
    ],
)
def test_prose_that_was_dropped_is_a_warning_and_code_is_not(tmp_path, name, source, kind):
    warned = opened(write(tmp_path, {name: source.format(lesson(1), lesson(2))}))[1]
    assert warned.startswith("50% of the prose was dropped")
    assert f"words as {kind} in {name}" in warned
    code = "for ice in range(10): melt(ice, 2) " * 10
    assert opened(write(tmp_path, {name: source.format(lesson(1), code)}))[1] == ""


def test_a_book_that_is_mostly_left_out_as_back_matter_is_a_warning(tmp_path):
    source = f"Ice.\n\n{'Ice melts. ' * 9}\n\n" * 9 + f"# Colophon\n\n{lesson(1, 600)}"
    assert "left out as front and back matter" in opened(write(tmp_path, {"a.md": source}))[1]


def test_prose_under_an_unknown_suffix_is_named_and_code_is_not(tmp_path):
    main = r"\documentclass{book}\begin{document}\input{a}\end{document}"
    script = "\n".join(f"// {text(n, 10)}\nmelt({n});" for n in range(40))
    write(tmp_path, {"main.tex": main, "a.tex": lesson(1), "b/b.m4": lesson(2), "c.go": script})
    for path in (tmp_path, tmp_path / "main.tex"):
        assert "was not read: b/b.m4. If a program" in opened(path)[1]


def test_a_refusal_names_the_files_that_were_not_read(tmp_path):
    write(tmp_path, {"README.md": "Build it.", "ice.typ": lesson(1)})
    with pytest.raises(LearnwalkError, match="typst compile"), pytest.warns(LearnwalkWarning):
        read_book(tmp_path)


@pytest.mark.parametrize("newer", ["ice-3rd", "ice_second"])
def test_an_edition_is_known_by_an_ordinal_after_the_name(tmp_path, newer):
    write(tmp_path, {f"{d}/{n}.md": text(f"{d}{n}") for d in ("ice", newer) for n in (1, 2)})
    assert opened(tmp_path)[0].outline.paragraphs[0].file == f"{newer}/1.md"


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a.html", '<p>Ice me<span class="pageno">{12}</span>lts. Snow falls.</p>'),
        ("a.txt", "Ice me[Pg 12]lts. Snow falls."),
        ("a.Rmd", "> ```{theorem, ice}\nIce melts.\n```\n\nSnow falls.\n\n```{r}\nplot(1)\n```"),
    ],
)
def test_page_markers_and_quoted_chunks_leave_the_prose_whole(tmp_path, name, source):
    assert sentences(write(tmp_path, {name: source})) == ["Ice melts", "Snow falls"]
