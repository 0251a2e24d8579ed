"""A manifest gives a book's files, their order and its chapters, for each publishing tool."""

import codecs
import zipfile
from pathlib import Path

import pytest
from text.bee_books import assert_is_read_whole
from text.contents.projects import (
    PARAGRAPHS,
    PROJECTS,
    TITLES,
    chapter_pages,
    opened,
    pages,
    titles,
)
from text.samples import write

import learnwalk as lw
from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.text.manifest_names import is_manifest

BOOKS = Path(__file__).with_name("books")
CHAPTERS = list(zip(TITLES, (0, 1, 3), strict=True))
CLUTTER = {
    "README.md": "# Cold Places\n\nBuild it with make.",
    "CONTRIBUTING.md": "# Helping\n\nSend a patch.",
    "old/snow.md": "# Snow\n\nSnow fell on the glacier.",
}


def assert_is_the_book(path):
    """Assert that a path gives the book of `PROJECTS`, without a warning."""
    book, warned = opened(path)
    assert [paragraph.text for paragraph in book.outline.paragraphs] == PARAGRAPHS
    assert (book.outline.chapters, warned) == (CHAPTERS, "")


@pytest.mark.parametrize("tool", PROJECTS)
def test_the_folder_the_manifest_and_the_front_page_give_one_book(tmp_path, tool):
    manifest, front = (tmp_path / name for name in list(PROJECTS[tool])[:2])
    write(tmp_path, PROJECTS[tool] | CLUTTER)
    assert is_manifest(manifest)
    for path in (tmp_path, manifest, front)[: 2 if tool == "Hugo" else 3]:
        assert_is_the_book(path)


@pytest.mark.parametrize(
    "name",
    [
        "openstax-collection",
        "quarto-front-page/index.qmd",
        "quarto-order",
        "sphinx-front-page/index.rst",
    ],
)
def test_all_that_a_manifest_lists_is_read_in_order_without_a_warning(name):
    assert_is_read_whole(BOOKS / name)


def test_a_table_with_the_name_of_leanpubs_list_is_no_manifest(tmp_path):
    table = write(tmp_path, {"Book.txt": "source\ttarget\tsentence\nice\tsnow\t1\nice\tsea\t2\n"})
    assert not is_manifest(table)


@pytest.mark.parametrize("tool", PROJECTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_manifest_reads_alike_as_windows_saves_it(tmp_path, tool, encoding):
    saved = {n: t.replace("\n", "\r\n").encode(encoding) for n, t in PROJECTS[tool].items()}
    write(tmp_path, saved)
    assert_is_the_book(tmp_path)


@pytest.mark.parametrize("tool", ["EPUB 2", "EPUB 3"])
def test_a_zipped_epub_is_the_same_book(tmp_path, tool):
    with zipfile.ZipFile(tmp_path / "book.epub", "w") as archive:
        for name, text in PROJECTS[tool].items():
            archive.writestr(name, text)
    assert_is_the_book(tmp_path / "book.epub")


def test_chapters_of_an_epub_may_begin_within_a_page(tmp_path):
    page = "".join(f'<p><a id="{n}"/>{text}</p>' for n, text in enumerate(PARAGRAPHS))
    lines = "".join(f'<li><a href="a.html#{n}">{title}</a></li>' for title, n in CHAPTERS)
    package = (
        '<p><item id="a" href="a.html"/><item href="n" properties="nav"/><itemref idref="a"/></p>'
    )
    assert_is_the_book(
        write(tmp_path, {"a.opf": package, "a.html": page, "n": f"<ol>{lines}</ol>"})
    )


@pytest.mark.parametrize(
    "listed",
    [
        b"snow.md\nIce.MD\nmelt.md",
        b"# In order\n\n./snow.md \nice\nm*.md\n",
        codecs.BOM_UTF16_LE + '".\\snow.md"\r\nice.md\r\nmelt.md\r\n'.encode("utf-16-le"),
    ],
)
def test_a_list_of_files_overrules_the_manifest(tmp_path, listed):
    wrong = {"_quarto.yml": "book:\n  chapters: [melt.md, ice.md, snow.md]"}
    assert_is_the_book(write(tmp_path, {"order.txt": listed, **chapter_pages("{}.md"), **wrong}))


def test_load_network_takes_a_list_and_warns_as_add_does(tmp_path):
    listed = write(tmp_path, {"order.txt": "snow.md\nice.md\nmelt.md", **chapter_pages("{}.md")})
    concepts = ["snow", "ice", "glacier"]
    assert [title for title, _ in lw.load_network(listed, concepts=concepts).chapters] == TITLES
    with pytest.warns(LearnwalkWarning, match="order of ice.md, melt.md, snow.md was guessed"):
        lw.load_network(tmp_path, concepts=concepts)


def test_one_chapter_of_a_book_is_read_alone_with_a_warning(tmp_path):
    write(tmp_path, PROJECTS["mdBook"])
    book, warned = opened(tmp_path / "text" / "melt.md")
    assert len(book.outline.paragraphs) == 1
    assert f"one of the 4 files of a book. For the whole of it, add {tmp_path}." in warned


def test_a_listed_file_that_is_missing_or_unreadable_is_a_warning(tmp_path):
    listed = "book:\n  chapters: [snow.md, gone.md, ice.md, hail.typ, melt.md]"
    write(tmp_path, {"_quarto.yml": listed, "hail.typ": "Hail.", **chapter_pages("{}.md")})
    book, warned = opened(tmp_path)
    assert book.outline.chapters == CHAPTERS
    assert "missing: gone.md." in warned
    assert "typst compile" in warned


def test_bookdown_without_a_list_goes_by_the_alphabet_with_a_warning(tmp_path):
    index = "---\ntitle: Cold\nsite: bookdown::bookdown_site\n---\n"
    write(
        tmp_path, {"index.Rmd": index, "_draft.Rmd": "# Hail\n\nHail.", **chapter_pages("{}.Rmd")}
    )
    assert titles(tmp_path) == ["Ice", "Melting", "Snow"]
    assert "order of ice.Rmd, melt.Rmd, snow.Rmd was guessed" in opened(tmp_path)[1]


@pytest.mark.parametrize(
    ("base", "profile", "listed"),
    [
        ("index.Rmd", "_bookdown_{}.yml", "rmd_files: [{}]"),
        ("_quarto.yml", "_quarto-{}.yml", "book:\n  chapters: [{}]"),
    ],
)
def test_a_profile_may_hold_the_list_of_chapters(tmp_path, base, profile, listed):
    files = {
        base: "---\nsite: bookdown::bookdown_site\n" + "---\n" * base.endswith("Rmd"),
        profile.format("draft"): listed.format("ice.Rmd, snow.Rmd"),
        profile.format("final"): listed.format("snow.Rmd, ice.Rmd, melt.Rmd"),
    }
    assert titles(write(tmp_path, files | chapter_pages("{}.Rmd"))) == titles(tmp_path) == TITLES
    assert f"Those of {profile.format('draft')} differ" in opened(tmp_path)[1]
    assert titles(tmp_path / profile.format("draft")) == ["Ice", "Snow"]


def test_the_introduction_of_a_part_goes_with_its_first_chapter(tmp_path):
    listed = "book:\n  chapters:\n  - snow.md\n  - part: p.md\n    chapters: [ice.md, melt.md]"
    write(
        tmp_path, {"_quarto.yml": listed, "p.md": "# Later\n\nRead on.", **chapter_pages("{}.md")}
    )
    assert opened(tmp_path)[0].outline.chapters == [("Snow", 0), ("Ice", 1), ("Melting", 4)]


def test_of_two_editions_the_later_is_read_and_the_other_named(tmp_path):
    for folder in ("first-edition", "second-edition"):
        write(tmp_path / folder, PROJECTS["GitBook"])
    book, warned = opened(tmp_path)
    assert book.outline.paragraphs[0].file == "second-edition/snow.md"
    assert "first-edition" in warned


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1},' * 9}]\n" for n in range(1, 12))
REFUSED = {
    "_toc.yml is not well-formed.*line 2": {"_toc.yml": "root: a\n  b: c: d"},
    "book.toml is not well-formed": {"book.toml": "[book"},
    "is not well-formed": {"_toc.yml": "- " * 2000},
    "lists more than 10,000 files": {"_toc.yml": LAUGHS.replace("[x]", "[]") + "parts: *a11"},
    "the limit for a manifest": {"_toc.yml": "#" * 1_000_001},
    "None of the files .* beginning with gone": {"_toc.yml": "root: gone", "a.md": "Ice."},
    "not there: gone.md": {"list.txt": "a.md\ngone.md", "a.md": "Ice melts."},
    "../a.md, which is outside": {"in/_toc.yml": "root: ../a.md", "a.md": "Ice melts."},
    "../b.md, which is outside": {"in/list.txt": "../b.md", "b.md": "Ice melts."},
    "../c.html, which is outside": {
        "in/a.opf": '<p><item id="a" href="../c.html"/><itemref idref="a"/></p>',
        "c.html": "Ice melts.",
    },
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_manifest_is_refused_with_the_cause(tmp_path, message):
    with pytest.raises(LearnwalkError, match=message):
        opened(write(tmp_path, REFUSED[message]))


@pytest.mark.parametrize("manifest", [{}, {"SUMMARY.md": "- [Snow](snow.md)\n- [Ice](ice.md)"}])
def test_a_chapter_that_links_out_of_the_folder_is_refused(tmp_path, manifest):
    write(tmp_path, pages("{}.md"))
    write(tmp_path / "in", {"ice.md": "Ice melts.", **manifest})
    (tmp_path / "in" / "snow.md").symlink_to(tmp_path / "snow.md")
    with pytest.raises(LearnwalkError, match="outside"):
        opened(tmp_path / "in")
