"""Every format gives the same prose, however the file was saved."""

import codecs

import pytest
from text import samples
from text.samples import BOOKS, CHAPTERS, SENTENCES, SOLUTION, pdf, prose, sentences, write

from learnwalk.errors import LearnwalkError
from learnwalk.text.book import parse_book
from learnwalk.text.document import Heading
from learnwalk.text.reading import read_book

TEXT_SUFFIXES = [".tex", ".ptx", ".html", ".md", ".txt"]


@pytest.fixture(params=BOOKS)
def book(request, tmp_path):
    return write(tmp_path, {f"book{request.param}": BOOKS[request.param]})


def test_only_the_teaching_prose_is_kept(book):
    assert sentences(book) == SENTENCES
    assert prose(book).chapters == CHAPTERS


def test_exercises_and_solutions_follow_the_options(book):
    assert sentences(book, exercises=False) == SENTENCES[:-1]
    assert sentences(book, solutions=True) == [*SENTENCES, SOLUTION]


def test_the_network_counts_sentences(book, tmp_path):
    net = read_book(book, concepts=write(tmp_path, {"list.csv": samples.CONCEPTS})).network
    assert {(*sorted((a, b)), weight, first) for a, b, weight, first in net.edge_rows()} == {
        ("glacier", "ice", 1, 1),
        ("glacier", "moraine", 1, 2),
        ("meltwater", "moraine", 1, 3),
        ("glacier", "meltwater", 1, 4),
    }
    assert net.sentences == 4
    if book.suffix not in (".txt", ".pdf"):
        assert net.defined == ("glacier",)
        assert net.about == {"title": "Cold Places"}


@pytest.mark.filterwarnings("ignore::learnwalk.errors.LearnwalkWarning")
@pytest.mark.parametrize("suffix", TEXT_SUFFIXES)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: f"\n\n{text}".replace("\n", "  \n").encode(),
    ],
    ids=["bom", "utf-16", "cp1252", "crlf", "cr", "padded"],
)
def test_a_file_reads_alike_however_it_was_saved(tmp_path, suffix, save):
    text = BOOKS[suffix].decode().replace("mass", "névé")
    path = write(tmp_path, {f"BOOK{suffix.upper()}": save(text)})
    assert sentences(path) == [sentence.replace("mass", "névé") for sentence in SENTENCES]


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("a.txt", "An eﬃcient ﬁeld of gla\xadciers.", ["An efficient field of glaciers"]),
        ("a.txt", "A well-\nknown eigen-\nvector.", ["A well-known eigenvector"]),
        ("a.txt", "Edit /etc/ice.conf with ice_tool now.", ["Edit with now"]),
        ("a.txt", "Ice melts, e.g. in May. See Fig. 2.", ["Ice melts e g in May", "See Fig 2"]),
        ("a.md", "It costs $5 for ice and $6 for snow.", ["It costs for ice and for snow"]),
        ("a.md", "Type `$a` for ice and `b$` for snow.", ["Type for ice and for snow"]),
        ("a.md", "The sum\n\n$$\nx + y\n$$\n\nis small.", ["The sum is small"]),
        ("a.md", "Ice melts.\n\n| kind of ice |\n|--|\n| blue ice |", ["Ice melts"]),
        ("a.md", "Ice melts.\n\n::: {.solution}\nIt is warm.\n:::", ["Ice melts"]),
        ("a.md", "Ice melts.\n\n## Solutions\n\nSalt dissolves.", ["Ice melts", "Salt dissolves"]),
        ("a.md", "Example 1. Melt it.\n\nSolution. Add heat.", ["Melt it", "Add heat"]),
        ("a.html", "<p>Ice melts<li><a href='#s'>Snow and hail</a>", ["Ice melts"]),
        ("a.html", "<dl class=toc><dt>Old snow</dl><p>Ice melts", ["Ice melts"]),
        ("a.html", "<table><tr><td><p>Ice melts</p></td></tr></table>", ["Ice melts"]),
        ("a.xml", "<a><b>Ice <c2>melts</c2> fast</b><b>So it</b></a>", ["Ice melts fast", "So it"]),
        ("a.xml", "<p>Ice<fn>Or snow.</fn> melts&mdash;fast.</p>", ["Ice melts fast", "Or snow"]),
        ("a.xml", '<!DOCTYPE p [<!ENTITY i "Ice">]><p>&i; melts.</p>', ["Ice melts"]),
        ("a.xml", "<example><solution><p>Add heat.</p></solution></example>", ["Add heat"]),
    ],
)
def test_details_of_prose(tmp_path, name, source, expected):
    assert sentences(write(tmp_path, {name: source})) == expected


def test_a_preface_set_above_the_chapters_does_not_swallow_them(tmp_path):
    text = "# Preface\n\nThank you.\n\n## Ice\n\nIce melts in spring.\n\n## Snow\n\nSnow falls."
    assert prose(write(tmp_path, {"a.md": text})).chapters == [("Ice", 1), ("Snow", 2)]


def test_parts_are_not_chapters(tmp_path):
    text = "# Part I\n\n## Ice\n\nIce melts.\n\n# Part II\n\n## Snow\n\nSnow falls."
    assert prose(write(tmp_path, {"a.md": text})).chapters == [("Ice", 1), ("Snow", 2)]


def test_short_introductions_to_parts_are_not_chapters(tmp_path):
    chapter = "# {}\n\n" + "Ice melts.\n\n" * 5
    part = "# Introduction\n\nRead on.\n\n" + chapter * 2
    text = (chapter + part * 2).format(*"VWXYZ")
    chapters = prose(write(tmp_path, {"a.md": text})).chapters
    assert chapters == list(zip("VWXYZ", (1, 6, 12, 17, 23), strict=True))


def test_sections_that_recur_in_two_chapters_are_not_a_table_of_contents(tmp_path):
    chapter = "# {}\n\n## Aims\n\nLearn it.\n\n## Facts\n\nIce melts.\n\n## Summary\n\nIt goes.\n\n"
    assert len(sentences(write(tmp_path, {"a.md": (chapter * 2).format("Ice", "Snow")}))) == 6


CNXML = '<document xmlns="http://cnx.rice.edu/cnxml">{}</document>'


@pytest.mark.parametrize(
    ("name", "source", "marks"),
    [
        ("a.html", "<h2>Glossary</h2><dl><dt>firn<dd>Old snow.</dl>", "defined"),
        ("a.html", "<dl class=glossary><dt>firn:<dd><p>Old snow.</dl>", "defined"),
        ("a.html", "<h2>Key terms</h2><p><b>firn</b>: Old snow.", "defined"),
        ("a.html", "<dl><dt>firn<dd>Old snow.</dl>", "highlighted"),
        ("a.html", "<p><strong>firn</strong>: Old snow.", "highlighted"),
        ("a.ptx", "<gi><title>firn</title><p>Old snow.</p></gi>", "defined"),
        ("a.ptx", "<dl><li><title>firn</title><p>Old snow.</p></li></dl>", "highlighted"),
        (
            "a.xml",
            "<glossentry><glossterm>firn</glossterm><para>Old snow.</para></glossentry>",
            "defined",
        ),
        (
            "a.cnxml",
            CNXML.format("<definition><term>firn</term><meaning>Old snow.</meaning></definition>"),
            "defined",
        ),
        (
            "a.cnxml",
            CNXML.format('<para><term class="no-emphasis">firn</term>: Old snow.</para>'),
            "indexed",
        ),
    ],
)
def test_a_term_is_marked_and_stays_with_its_definition(tmp_path, name, source, marks):
    paragraph = parse_book(write(tmp_path, {name: source}))[0].blocks[-1]
    assert paragraph.text == "firn: Old snow."
    found = {kind for kind in ("defined", "highlighted", "indexed") if getattr(paragraph, kind)}
    assert (found, getattr(paragraph, marks)[0].rstrip(":")) == ({marks}, "firn")


def test_a_citation_in_a_note_is_not_prose(tmp_path):
    text = '<para>Ice<note class="reference">Agassiz, Louis. 1840.</note> melts.</para>'
    assert sentences(write(tmp_path, {"a.cnxml": CNXML.format(text)})) == ["Ice melts"]


def test_environments_that_an_absent_package_ends_do_not_pile_up(tmp_path):
    source = r"\def\ea{\begin{exe}}" + (r"\section{Ice}" + r"\ea Ice melts.\z " * 100) * 3
    assert sentences(write(tmp_path, {"a.tex": source})) == ["Ice melts"] * 300


@pytest.mark.parametrize(
    "inset",
    [
        "> # Aims\n>\n> # { .recap }",
        "-----------\nkind  age\n----- -----\nold   ten\n\nnew   one\n-----------",
    ],
)
def test_a_quotation_or_a_table_in_markdown_opens_no_section(tmp_path, inset):
    book = write(tmp_path, {"a.md": f"# Ice\n\n{inset}\n\nIce melts."})
    assert [block[:2] for block in parse_book(book)[0].blocks if isinstance(block, Heading)] == [
        (1, "Ice")
    ]
    assert sentences(book) == ["Ice melts"]


def test_a_scanned_pdf_is_said_to_have_no_text(tmp_path):
    with pytest.raises(LearnwalkError, match=r"has no text.*scan"):
        read_book(write(tmp_path, {"scan.pdf": pdf([[], []])}))


def test_a_partly_scanned_pdf_is_noted(tmp_path):
    page = [(70, 700, "R", 10, "Ice is a solid. Snow is ice. Snow is a solid.")]
    reading = read_book(write(tmp_path, {"a.pdf": pdf([page, [], []])}))
    assert any("2 of the 3 pages" in line for line in reading.summary())
