"""A folder without a manifest gives its main file, or else its own files in a sound order."""

from pathlib import Path

import pytest
from text.bee_books import assert_is_read_whole, extract
from text.contents.projects import PARAGRAPHS, TITLES, XI, chapter_pages, opened, titles, weighted
from text.samples import prose, sentences, write

from learnwalk.errors import LearnwalkError
from learnwalk.text.book import parse_book

BOOKS = Path(__file__).with_name("books")


def test_files_are_chapters_in_natural_order(tmp_path):
    names = ["ch10.txt", "appendix.txt", "Ch2.txt", "ch3.md", "intro.txt", "LICENSE.txt", ".a.txt"]
    write(tmp_path, dict.fromkeys(names, "Ice melts."))
    titles = [title for title, _ in prose(tmp_path).chapters]
    assert titles == ["intro", "Ch2", "ch3", "ch10", "appendix"]


def test_a_second_copy_of_the_book_is_passed_over_and_named(tmp_path):
    write(tmp_path, {"1.md": "Ice melts.", "2.md": "Snow falls.", "1.html": "<p>Ice melts."})
    assert sentences(tmp_path) == ["Ice melts", "Snow falls"]
    assert "Passed over as copies of what was read: 1.html." in parse_book(tmp_path)[0].notes


def test_web_pages_follow_their_links(tmp_path):
    pages = {
        "a.html": "<p>Hail hurts.",
        "b.html": '<link href="a.html" rel="next"><p>Snow falls.',
        "c.html": '<link rel="next" href="b.html"><p>Ice melts.',
    }
    write(tmp_path, pages)
    assert sentences(tmp_path) == ["Ice melts", "Snow falls", "Hail hurts"]


def test_the_main_file_of_a_folder_is_found(tmp_path):
    files = {
        "z.xml": f'<book {XI}><xi:include href="in/b.xml"/><xi:include href="a.xml"/></book>',
        "in/b.xml": f'<chapter {XI}><xi:include href="c.xml"/></chapter>',
        "in/c.xml": "<p>Ice melts.</p>",
        "a.xml": "<p>Snow falls.</p>",
        "draft.xml": "<p>Not this.</p>",
    }
    write(tmp_path, files)
    assert sentences(tmp_path) == ["Ice melts", "Snow falls"]


def test_two_main_files_are_not_guessed_between(tmp_path):
    main = r"\documentclass{book}\begin{document}\input{c}\end{document}"
    other = main.replace("{c}", "{d}")
    write(tmp_path, {"a.tex": main, "b.tex": other, "c.tex": "Ice melts.", "d.tex": "Snow falls."})
    with pytest.raises(LearnwalkError, match=r"several main files: a\.tex, b\.tex"):
        parse_book(tmp_path)


def latex_main(*names):
    inputs = "".join(rf"\input{{{name}}}" for name in names)
    return rf"\documentclass{{book}}\begin{{document}}{inputs}\end{{document}}"


def latex_chapters():
    return {
        f"{t}.tex": rf"\chapter{{{t}}} {text}" for t, text in zip(TITLES, PARAGRAPHS, strict=False)
    }


def test_the_main_file_is_the_one_that_takes_in_the_most(tmp_path):
    files = {
        "whole.tex": latex_main(*TITLES),
        "sample.tex": latex_main("Snow"),
        "cover.tex": latex_main("blurb"),
        "blurb.tex": "Buy.",
        "old/whole.tex": latex_main("../Melting", "../Ice", "../Snow"),
    }
    write(tmp_path, files | latex_chapters())
    assert titles(tmp_path) == TITLES


def test_a_file_of_options_is_preferred_to_the_main_file_that_needs_it(tmp_path):
    files = {"a4.tex": r"\def\last{Melting}\input{x}", "x.tex": latex_main("Snow", "Ice", r"\last")}
    write(tmp_path, files | latex_chapters())
    assert titles(tmp_path) == TITLES


def test_lectures_that_are_each_a_document_make_one_book(tmp_path):
    for number, title in enumerate(TITLES, 9):
        body = rf"\section{{Aims}} {PARAGRAPHS[0]} \input{{macros}} \section{{More}} Ice melts."
        text = (
            rf"\documentclass{{article}}\title{{{title}}}\begin{{document}}{body}\end{{document}}"
        )
        write(tmp_path, {f"lecture{number}.tex": text, "macros.tex": ""})
    assert titles(tmp_path) == TITLES


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("weight", (-1, 2, 3, 10)),
        ("sidebar_position", (1, 2, 2.5, 3)),
        ("date", ("2020-01-09", "2020-01-10T09:00:00Z", "'January 20, 2020'", "1 Feb 2020")),
    ],
)
def test_front_matter_gives_the_order(tmp_path, key, values):
    write(tmp_path, weighted("{}.md", key, values) | {"hail.md": "---\ndraft: true\n---\nHail."})
    assert (titles(tmp_path), opened(tmp_path)[1]) == (["Snow", "Ice", "Blue ice", "Melting"], "")


def test_numbers_in_names_outrank_the_dates_of_editing(tmp_path):
    files = {f"{n}.md": f"---\ndate: 2020-01-0{9 - n}\n---\nIce melts." for n in (1, 2, 3)}
    write(tmp_path, files)
    assert titles(tmp_path) == ["1", "2", "3"]


@pytest.mark.parametrize("numbers", [("IV", "V", "IX"), ("two", "three", "four")])
def test_numbers_may_be_roman_or_spelt(tmp_path, numbers):
    write(tmp_path, {f"chapter-{number}.md": "Ice melts." for number in numbers})
    assert titles(tmp_path) == [f"chapter-{number}" for number in numbers]


def test_the_links_of_a_readme_give_the_order(tmp_path):
    readme = "[a](snow.md), [b](./ice.html#top), [c](melt.md)"
    front = write(tmp_path, {"README.md": readme, **chapter_pages("{}.md")})
    assert titles(tmp_path) == titles(front) == TITLES


def test_a_numbered_subfolder_is_a_chapter(tmp_path):
    for number, title in enumerate(TITLES):
        files = {"README.md": f"# {title}", "1.md": "# One\n\nIce.", "2.md": "# Two\n\nSnow."}
        write(tmp_path / "book" / f"ch{number}", files)
    assert titles(tmp_path) == TITLES


def test_files_of_sections_continue_their_chapter(tmp_path):
    heads = ["# Snow", "## Flakes", "# Ice", "## Floes", "# Melting"]
    write(tmp_path, {f"{n}.md": f"{head}\n\nIce melts." for n, head in enumerate(heads)})
    assert titles(tmp_path) == TITLES


def test_a_file_may_hold_several_chapters(tmp_path):
    write(
        tmp_path,
        {"1.md": "# Snow\n\nIt falls.\n\n# Ice\n\nIt is.", "2.md": "# Melting\n\nIt goes."},
    )
    assert titles(tmp_path) == TITLES


def test_a_heading_on_every_page_is_no_chapters_title(tmp_path):
    write(tmp_path, {f"{n}.md": f"# Cold 101\n## {t}\n\nIce melts." for n, t in enumerate(TITLES)})
    assert titles(tmp_path) == TITLES


def test_of_a_course_given_each_year_the_last_is_read(tmp_path):
    for year in (2019, 2021, 2020):
        write(tmp_path / str(year), {"1.md": f"Ice melts in {year}.", "2.md": "Snow falls."})
    book, warned = opened(tmp_path)
    assert [paragraph.file for paragraph in book.outline.paragraphs] == ["2021/1.md", "2021/2.md"]
    assert "took 2019/, 2020/ for other editions" in warned


@pytest.mark.parametrize(
    ("kept", "other"),
    [
        ("text/{}.md", "text_v1/{}.md"),
        ("text-v2/{}.md", "text/{}.md"),
        ("en/{}.md", "de/{}.md"),
        ("{}.md", "{}.fr.md"),
        ("{}.md", "{} - Copy.md"),
        ("{}-backup.md", "drafts/{}.md"),
    ],
)
def test_translations_and_copies_are_passed_over(tmp_path, kept, other):
    write(tmp_path, {form.format(n): "Ice melts." for n in (1, 2) for form in (kept, other)})
    files = [paragraph.file for paragraph in opened(tmp_path)[0].outline.paragraphs]
    assert files == [kept.format(1), kept.format(2)]


@pytest.mark.parametrize(
    "table",
    [
        {"Makefile": "CHAPTERS = snow ice melt"},
        {"_data/nav.yml": "- url: /snow/\n- url: /ice/\n- url: /melt/"},
        {"sidebars.js": "module.exports = {book: ['snow', 'ice', 'melt']}"},
        {"README.md": "See [this](melt.md).\n\n1. [a](snow.md)\n2. [b](ice.md)\n3. [c](melt.md)"},
    ],
)
def test_a_menu_or_a_makefile_gives_the_order(tmp_path, table):
    write(tmp_path, table | chapter_pages("{}.md"))
    assert (titles(tmp_path), opened(tmp_path)[1]) == (TITLES, "")


def test_files_numbered_as_sections_make_chapters(tmp_path):
    for number, title in enumerate(TITLES):
        write(
            tmp_path, {f"{number}.00.md": f"# {title}\n\nIt is.", f"{number}.01.md": "# A\n\nSo."}
        )
    assert titles(tmp_path) == TITLES


def test_the_page_of_a_part_is_no_chapter(tmp_path):
    files = {"list.txt": "snow.md\npart2.md\nice.md\nmelt.md", "part2.md": "# Later\n\nGo."}
    assert titles(write(tmp_path, files | chapter_pages("{}.md"))) == TITLES


def test_short_files_beside_numbered_chapters_are_passed_over(tmp_path):
    files = {f"lec{n}.md": f"Glacier {n} " + "melts and " * 20 for n in range(5)}
    write(tmp_path, files | {"macros.tex": "Set it.", "__indent_temp.md": files["lec0.md"]})
    assert (titles(tmp_path), opened(tmp_path)[1]) == ([f"lec{n}" for n in range(5)], "")


@pytest.mark.parametrize(
    "name", ["front-matter-order", "markdown-and-notebooks", "with-housekeeping"]
)
def test_a_folder_of_chapters_is_read_in_order_without_a_warning(name):
    assert_is_read_whole(BOOKS / name)


def test_housekeeping_is_named():
    summary = extract(BOOKS / "with-housekeeping")[0].summary()
    assert "Passed over as housekeeping: CODE_OF_CONDUCT.md, TODO.md." in summary


def test_a_table_of_contents_gives_the_order_and_is_no_chapter(tmp_path):
    links = "# Chapters\n\n- [a](snow.md)\n- [b](ice.md)\n- [c](melt.md)"
    write(tmp_path, {"table-of-contents.md": links, **chapter_pages("{}.md")})
    assert (titles(tmp_path), opened(tmp_path)[1]) == (TITLES, "")


def test_a_category_file_names_and_places_its_folder(tmp_path):
    for position, title in enumerate(TITLES):
        category = f'{{"label": "{title}", "position": {position + 1}}}'
        files = {"_category_.json": category, "1.md": "Ice melts.", "2.md": "Snow falls."}
        write(tmp_path / f"on-{title.lower()}", files)
    assert titles(tmp_path) == TITLES


def test_a_short_appendix_is_kept_although_its_name_gives_its_language(tmp_path):
    files = {f"ch{n}.en.md": f"# Ice {n}\n\n" + f"Ice melts on day {n}. " * 60 for n in range(1, 6)}
    write(tmp_path, files | {"apa.en.md": "# Huts\n\n" + "The hut stands high. " * 10})
    assert titles(tmp_path)[-2:] == ["Ice 5", "Huts"]
