"""A PDF gets its headings, columns, tables and notes from the places of its characters."""

import random
import textwrap

import pytest
from text.contents.projects import opened
from text.contents.projects import titles as chapter_titles
from text.samples import pdf, sentences, write
from text.typeset import document_of, headings, paragraphs

from learnwalk.text.document import Dropped
from learnwalk.text.formats.pdf.headings import Bookmark, bookmarks_by_page
from learnwalk.text.formats.pdf.lines import Line, Word

WORDS = ["ice", "snow", "melts", "under", "the", "old", "glacier", "and", "flows", "away"]
TEXT = "Ice melts in the warm days of spring."


def book(tmp_path, *pages):
    # The second font of the samples is the one that is put in bold.
    data = pdf(pages).replace(b"/BaseFont/Courier", b"/BaseFont/XX-Bold")
    return write(tmp_path, {"a.pdf": data})


@pytest.mark.parametrize("seed", range(12))
def test_columns_read_alike_in_whatever_order_they_were_written(tmp_path, seed):
    draw = random.Random(seed)
    columns = 2 + seed % 2
    text = [" ".join(draw.choices(WORDS, k=draw.randint(6, 14))).capitalize() for _ in range(20)]
    lines = textwrap.wrap(". ".join(text) + ".", 96 // columns)
    rows = -(-len(lines) // columns)
    placed = [
        (40 + 520 // columns * (n // rows), 700 - 12 * (n % rows), "R", 10, line)
        for n, line in enumerate(lines)
    ]
    if seed % 3:
        placed.sort(key=lambda line: -line[1])
    title = (40, 740, "R", 20, "On the melting of the ice of all the old glaciers")
    path = book(tmp_path, [title, *placed])
    assert sentences(path) == text
    assert headings(path) == [title[-1]]


def test_a_table_of_two_columns_is_no_prose(tmp_path):
    cells = ["Blue ice of age", "Fresh snow of May", "Old firn of note", "Hard hail of June"] * 2
    rows = [(x, 680 - 12 * n, "R", 10, cell) for n, cell in enumerate(cells) for x in (70, 300)]
    path = book(tmp_path, [(70, 700, "R", 10, TEXT), *rows])
    assert sentences(path) == [TEXT[:-1]]
    assert document_of(path).dropped[Dropped.TABLE] == 1


def test_a_book_that_is_mostly_tables_gets_a_warning(tmp_path):
    rows = [(x, 680 - 12 * n, "R", 10, "Blue ice") for n in range(40) for x in (70, 300)]
    warned = opened(book(tmp_path, [(70, 700, "R", 10, TEXT), *rows]))[1]
    assert warned.startswith("95% of the words")


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([(70, 700, "R", 20, "C++")], ["C++"]),
        ([(70, 700, "R", 20, "Chapter 2")], ["Chapter 2"]),
        ([(70, 740, "R", 30, "2"), (70, 700, "R", 20, "Water")], ["Water"]),
        ([(70, 700, "M", 10, "2.1 Water")], ["2.1 Water"]),
        ([(400, 700, "R", 20, "A")], []),
        ([(50, 670, "R", 30, "A")], []),
    ],
)
def test_short_headings(tmp_path, lines, expected):
    text = [(70, 670 - 12 * n, "R", 10, TEXT) for n in range(3)]
    assert headings(book(tmp_path, [*lines, *text])) == expected


def test_a_paragraph_knows_its_first_page_and_a_note_waits_for_its_end(tmp_path):
    first = [
        (70, 700, "R", 10, "The ice of the old glacier"),
        (400, 700, "R", 8, "Look at it."),
        (70, 688, "R", 10, "melts in the warm days of"),
        (70, 100, "R", 8, "Some never does."),
    ]
    second = [(70, 600, "R", 10, "late spring."), (70, 560, "R", 10, TEXT)]
    assert [(p.text, p.page) for p in paragraphs(book(tmp_path, first, second))] == [
        ("The ice of the old glacier melts in the warm days of late spring.", 1),
        ("Look at it.", 1),
        ("Some never does.", 1),
        (TEXT, 2),
    ]


def test_bold_words_are_highlighted(tmp_path):
    line = [(70, 700, "R", 10, "We call it"), (114, 700, "M", 10, "firn.")]
    assert paragraphs(book(tmp_path, line))[0].highlighted == ("firn",)


def page(title, words):
    def line(text, size):
        return Line([Word(word, 0, 0, None, False, 0) for word in text.split()], 0, size)

    return [line(title, 20), line("ice " * words, 10)][: 1 + bool(words)]


def headed(*titles):
    """Return a page with a title in large type on each of its first lines, and then prose."""
    lines = [(70, 740 - 40 * n, "R", 24 - 4 * n, title) for n, title in enumerate(titles)]
    return [*lines, *((70, 600 - 12 * n, "R", 10, f"{titles[-1]}: {TEXT}") for n in range(4))]


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        (["1", "2", "3", "4"], ["Ice", "Snow", "Rain", "Dew"]),
        (["1.1", "1.2", "2.1", "2.2"], ["Cold", "Wet"]),
    ],
)
def test_a_part_is_told_from_a_chapter_with_a_title_page(tmp_path, numbers, expected):
    titles = ["Ice", "Snow", "Rain", "Dew"]
    pages = [headed(f"{number} {title}") for number, title in zip(numbers, titles, strict=True)]
    pages = [[(70, 400, "R", 30, "Cold")], *pages[:2], [(70, 400, "R", 30, "Wet")], *pages[2:]]
    marks = [(1, "Cold"), (2, "Ice"), (2, "Snow"), (1, "Wet"), (2, "Rain"), (2, "Dew")]
    path = write(tmp_path, {"a.pdf": pdf(pages, bookmarks=marks)})
    assert chapter_titles(path) == expected


def test_a_stamp_on_every_page_is_no_heading(tmp_path):
    pages = [[*headed(title), (200, 300, "R", 60, "DRAFT")] for title in ("Ice", "Snow", "Rain")]
    assert headings(book(tmp_path, *pages)) == ["Ice", "Snow", "Rain"]


@pytest.mark.parametrize(("x", "step"), [(30, 1), (500, 1), (30, 5)])
def test_the_numbers_of_lines_are_left_out(tmp_path, x, step):
    lines = []
    for n in range(1, 16):
        lines += [(x, 700 - 12 * n, "R", 10, str(n))] * (n % step == 0)
        lines.insert(len(lines) - (x > 70 and n % step == 0), (70, 700 - 12 * n, "R", 10, TEXT))
    assert sentences(book(tmp_path, lines)) == [TEXT[:-1]] * 15


def test_a_bookmark_that_points_back_is_moved_to_its_heading():
    pages = [page(title, 100) for title in ("Ice", "Snow", "Tables")]
    bookmarks = [Bookmark(1, "1 Ice", 0), Bookmark(1, "2 Snow", 1), Bookmark(1, "A Tables", 0)]
    assert [b.title for b in bookmarks_by_page(bookmarks, pages, 10)[2]] == ["A Tables"]
