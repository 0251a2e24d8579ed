"""The chapters are those that are plausible as a whole, and the user can pick others."""

import io
import random
import re
import zipfile

import pytest
from text.contents.projects import opened
from text.contents.projects import titles as chapter_titles
from text.samples import pdf, write

import learnwalk as lw
from learnwalk.text.extraction import read_book

WORDS = "ice snow firn melt flows over under the cold blue old valley slowly rock and sea"
TITLES = ["Snow", "Firn", "Glaciers", "Moraines"]


def text(seed, sentences=8):
    draw = random.Random(seed)
    return " ".join(
        " ".join(draw.choices(WORDS.split(), k=10)).capitalize() + "." for _ in range(sentences)
    )


def chapters(heading="## {title}", sentences=8, titles=TITLES, first=1):
    return "".join(
        f"{heading.format(n=n, title=title)}\n\n{text(title, sentences)}\n\n"
        for n, title in enumerate(titles, first)
    )


def markdown(tmp_path, source):
    return write(tmp_path, {"a.md": source})


BOOKS = {
    "a title on two lines": f"# A PRIMER OF\n\n# COLD PLACES\n\n{chapters()}",
    "a wrapper": f"# Body\n\n{chapters()}# End\n\n## Index\n\nice, 3",
    "parts with plain names": f"# Falling\n\n{chapters('## {n} {title}', titles=TITLES[:2])}"
    f"# Flowing\n\n{chapters('## {n} {title}', titles=TITLES[2:], first=3)}",
    "parts with Roman numerals": f"# I. Falling\n\n{chapters('## {n} {title}', titles=TITLES[:2])}"
    f"# II. Flowing\n\n{chapters('## {n} {title}', titles=TITLES[2:], first=3)}",
    "a chapter 0 before the parts": chapters("# {n} {title}", titles=TITLES[:1], first=0)
    + f"# I Falling\n\n{chapters('## {n} {title}', titles=TITLES[1:2])}"
    + f"# II Flowing\n\n{chapters('## {n} {title}', titles=TITLES[2:], first=2)}",
    "titles under their numbers": chapters("## Chapter {n}\n\n### {title}"),
    "titles beside their numbers": chapters("## CHAPTER {n}\n\n## {title}"),
    "numbered lines": chapters("Chapter {n}: {title}"),
    "numbered titles at uneven levels": chapters("# Chapter {n}. {title}").replace(
        "# C", "### C", 1
    ),
    "a contents page": "# Contents\n\n"
    + "".join(f"{title} ........ {n}\n\n" for n, title in enumerate(TITLES))
    + f"# Cold\n\n{chapters('{title}')}",
    "an author's name": f"## A. N. Author\n\nOf the club.\n\n{chapters('## {n}. {title}')}",
    "an advertisement": f"{chapters()}## Index\n\nice, 3\n\n## DESERTS, $2\n\nNow ready.",
    "answers": f"{chapters()}## Appendix B • Answers to the exercises\n\n{text(9)}",
    "numbers on lines of their own": chapters("## {title}\n\n{n}"),
    "a title whose number was lost": chapters("## {n}. {title}").replace("2. Firn", "Firn"),
    "a title that is repeated": chapters("## {title}\n\nIce melts.\n\n## {title}"),
    "a title page": f"## The Club\n\nIce.\n\n## Contents\n\nSnow, 1\n\n{chapters()}",
    "a second index": f"{chapters()}## Index of peaks\n\nEiger, 3; Jungfrau, 14",
    "no-break spaces": chapters("##\xa0{title}"),
    "an abstract": f"## Abstract\n\n{text(9)}\n\n{chapters()}",
    "an empty heading": chapters().replace("## Firn", "##\n\nIce melts.\n\n## Firn"),
    "numbered steps": chapters("## {title}\n\n### 1. Look\n\nIce is blue.\n\n### 2. Wait"),
}


@pytest.mark.parametrize("name", BOOKS)
def test_the_chapters_are_found_despite(tmp_path, name):
    book, warned = opened(markdown(tmp_path, BOOKS[name]))
    outline = book.outline
    assert [title for title, _ in outline.chapters] == TITLES
    assert ("guessed" in warned) if name == "a contents page" else not warned
    for title, (_, start) in zip(TITLES, outline.chapters, strict=True):
        assert text(title) in [paragraph.text for paragraph in outline.paragraphs[start:][:2]]
    assert outline.paragraphs[-1].text == text(TITLES[-1])


def test_the_first_of_several_sections_is_not_the_title_of_its_chapter(tmp_path):
    source = chapters("# Lecture {n}\n\n## {title}\n\nIce melts.\n\n## More on {title}")
    assert chapter_titles(markdown(tmp_path, source)) == [f"Lecture {n}" for n in (1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("section", "is_kept"),
    [
        (text(7, 3), True),
        ("Agassiz, L. (1840). Studies on glaciers. Neuchâtel: Jent, 1-346.", False),
    ],
)
def test_a_section_called_references_is_kept_if_it_teaches(tmp_path, section, is_kept):
    source = chapters().replace("## Glaciers", f"### References\n\n{section}\n\n## Glaciers")
    kept = [p.text for p in opened(markdown(tmp_path, source))[0].outline.paragraphs]
    assert (section in kept) is is_kept


def test_implausible_chapters_are_a_warning_whose_flags_all_work(tmp_path):
    source = f"# Note\n\n{text(1)}\n\n# All\n\n{text(2, 600)}\n\n## Last\n\n{text(3)}"
    path = markdown(tmp_path, source)
    warned = opened(path)[1]
    assert warned.startswith("Found no plausible chapters: one holds nearly all the text.")
    offered = re.findall(r"--chapters (\S+) \((\d+) chapter", warned)
    assert {name for name, _ in offered} == {"level-1", "level-2", "none"}
    for name, count in offered:
        book, warned = opened(path, chapters=name)
        assert (len(book.outline.chapters), warned) == (int(count), "")


@pytest.mark.parametrize(("sentences", "is_warned"), [(50, False), (600, True)])
def test_only_a_long_text_needs_chapters(tmp_path, sentences, is_warned):
    assert (
        "no headings divide it" in opened(markdown(tmp_path, text(1, sentences)))[1]
    ) is is_warned


def test_a_last_chapter_on_an_index_is_kept(tmp_path):
    source = chapters(sentences=30) + f"## Index of refraction\n\n{text(9)}"
    assert chapter_titles(markdown(tmp_path, source)) == [*TITLES, "Index of refraction"]


@pytest.mark.parametrize(("body", "named"), [("", "2. Firn"), ("firn-slides.pdf", "Firn")])
def test_a_chapter_without_prose_is_named_and_is_no_gap_in_the_numbers(tmp_path, body, named):
    path = markdown(tmp_path, chapters("# {n}. {title}").replace(text("Firn"), body))
    summary = read_book(path, concepts=["ice", "snow", "rock"]).summary()
    assert f"These chapters have no prose: {named}." in summary
    assert not opened(path)[1]


def test_the_foreword_of_a_closing_essay_is_kept(tmp_path):
    source = f"{chapters()}## On deserts\n\n### Foreword\n\n{text(9)}"
    assert chapter_titles(markdown(tmp_path, source)) == [*TITLES, "On deserts"]


def test_a_link_to_the_contents_does_not_part_a_number_from_its_title(tmp_path):
    page = "".join(
        f'<h2>Chapter {n}</h2><div><a href="#top">Back</a></div><h3>{title}</h3><p>{text(n)}</p>'
        for n, title in enumerate(TITLES, 1)
    )
    assert chapter_titles(write(tmp_path, {"a.html": page})) == TITLES


def test_the_introduction_of_the_first_part_is_no_chapter_either(tmp_path):
    part = "# Introduction\n\nRead on.\n\n" + ("# {}\n\n" + "Ice melts.\n\n" * 5) * 2
    assert chapter_titles(markdown(tmp_path, (part * 3).format(*"UVWXYZ"))) == list("UVWXYZ")


def test_a_chapter_whose_title_looks_like_an_appendix_is_kept(tmp_path):
    titles = ["Snow", "R Notation", "Firn"]
    assert chapter_titles(markdown(tmp_path, chapters(titles=titles))) == titles


def test_the_introductions_to_the_book_and_to_its_first_part_stay_apart(tmp_path):
    chapter = "# {}\n\n" + "Ice melts.\n\n" * 5
    part = "# Introduction\n\nRead on.\n\n" + chapter * 2
    source = "# {}\n\nIce.\n\nSnow.\n\n" + part * 2
    outline = opened(markdown(tmp_path, source.format("Introduction", *"WXYZ")))[0].outline
    assert outline.chapters[:2] == [("Introduction", 0), ("W", 2)]


def test_a_few_words_after_the_last_numbered_chapter_are_no_chapter(tmp_path):
    source = chapters("# {n}. {title}", 30) + "# Plates\n\nIce at dawn."
    assert chapter_titles(markdown(tmp_path, source)) == TITLES


def test_a_number_that_is_skipped_is_a_warning(tmp_path):
    source = chapters("# {n}. {title}").replace("# 3. Glaciers", "Glaciers")
    assert "Found no chapter with the number 3." in opened(markdown(tmp_path, source))[1]


@pytest.mark.parametrize(
    ("before", "after", "strays"),
    [
        ("", chapters("# {n}. {title}", 8, ["Huts", "Maps"]), "'1. Huts', '2. Maps'"),
        (f"# Tiivistelmä\n\n{text(8)}\n\n", f"# Lähteet\n\n{text(9)}", "'Tiivistelmä', 'Lähteet'"),
    ],
    ids=["numbered anew", "matter in an unknown language"],
)
def test_short_pieces_outside_the_numbers_are_a_warning(tmp_path, before, after, strays):
    path = markdown(tmp_path, before + chapters("# {n}. {title}", 30) + after)
    book, warned = opened(path)
    assert len(book.outline.chapters) == 6
    assert f"may be no chapters: {strays}." in warned
    assert "or else --chapters main (4 chapters" in warned
    book, warned = opened(path, chapters="main")
    assert ([title for title, _ in book.outline.chapters], warned) == (TITLES, "")


@pytest.mark.parametrize("last", ["Conclusion", "Appendix", "B. Huts", "Glossary"])
def test_an_introduction_and_a_closing_piece_need_no_number(tmp_path, last):
    source = f"# Introduction\n\n{text(8)}\n\n{chapters('# {n}. {title}', 30)}# {last}\n\n{text(9)}"
    book, warned = opened(markdown(tmp_path, source))
    assert (len(book.outline.chapters), warned) == (6, "")


def test_the_letter_of_an_appendix_is_known_from_its_bookmark(tmp_path):
    printed = [*(f"{n} {title}" for n, title in enumerate(TITLES, 1)), "A Huts"]
    pages = [
        [(70, 700, "R", 20, title)]
        + [(70, 600 - 12 * n, "R", 10, text(title * n, 1)) for n in range(size)]
        for title, size in zip(printed, [9, 9, 9, 9, 2], strict=True)
    ]
    marks = [(1, title[2:]) for title in printed]
    book, warned = opened(write(tmp_path, {"a.pdf": pdf(pages, marks)}))
    assert ([title for title, _ in book.outline.chapters], warned) == ([*TITLES, "Huts"], "")


@pytest.mark.parametrize(("label", "is_warned"), [("", True), ("Chapter {}. ", False)])
def test_two_long_chapters_may_be_parts_unless_they_say_otherwise(tmp_path, label, is_warned):
    source = "".join(
        f"# {label.format(n)}{part}\n\n{chapters(sentences=200, titles=titles)}"
        for n, part, titles in [(1, "Falling", TITLES[:2]), (2, "Flowing", TITLES[2:])]
    )
    book, warned = opened(markdown(tmp_path, source))
    assert len(book.outline.chapters) == 2
    assert bool(re.search(r"may be parts.* --chapters level-2 \(4 chapters", warned)) is is_warned


def test_two_sequences_of_numbers_are_a_warning(tmp_path):
    lectures = chapters("Lecture {n}, {title}", 20)
    lectures = lectures.replace("Lecture 3", f"# 2. Flow\n\n{text(9)}\n\nLecture 3")
    book, warned = opened(markdown(tmp_path, f"# 1. Fall\n\n{lectures}"))
    assert [title for title, _ in book.outline.chapters] == TITLES
    assert re.match(r"Other titles are also numbered.* --chapters level-1 \(2 chapters", warned)


def test_parts_that_are_numbered_like_their_chapters_are_a_warning(tmp_path):
    source = "".join(
        f"# {n}. {part}\n\n" + chapters("## {n}. {title}", 8, [f"Old {part}", part], 2 * n - 1)
        for n, part in enumerate(TITLES, 1)
    )
    warned = opened(markdown(tmp_path, source))[1]
    assert re.match(r"Other titles are also numbered.* --chapters level-2 \(8 chapters", warned)


def test_numbers_that_start_again_are_a_warning(tmp_path):
    source = f"# Fall\n\n{chapters('## {n}. {title}')}# Flow\n\n"
    source += chapters("## {n}. {title}", titles=["Huts", "Maps"])
    warned = opened(markdown(tmp_path, source))[1]
    assert re.match(r"The numbers start again.* --chapters level-1 \(2 chapters", warned)


def test_a_title_page_among_unnumbered_chapters_is_a_warning(tmp_path):
    path = markdown(tmp_path, f"## Cold Places\n\nBy the club.\n\n{chapters()}")
    assert "may be no chapters: 'Cold Places'." in opened(path)[1]
    assert [title for title, _ in opened(path, chapters="main")[0].outline.chapters] == TITLES


def test_a_label_whose_accent_is_printed_apart_numbers_its_chapter(tmp_path):
    # In the standard encoding of a PDF, 302 is an acute accent and 365 an i without its dot.
    pages = [[(70, 700, "R", 24, "Cold Places"), (70, 600, "R", 10, "By the club.")]] + [
        [(70, 740, "R", 18, rf"Cap\302\365tulo {n}"), (70, 700, "R", 24, title)]
        + [(70, 600 - 12 * line, "R", 10, text(title * line, 1)) for line in range(4)]
        for n, title in enumerate(TITLES, 1)
    ]
    assert chapter_titles(write(tmp_path, {"a.pdf": pdf(pages)})) == TITLES


def test_top_headings_that_lose_only_by_their_lengths_are_a_warning(tmp_path):
    source = chapters("# {title}", 1, ["Aims", "Sources"]) + f"# Theory\n\n{chapters()}"
    book, warned = opened(markdown(tmp_path, source))
    assert [title for title, _ in book.outline.chapters][-4:] == TITLES
    assert re.match(r"The top headings divide.* --chapters level-1 \(3 chapters", warned)


def test_sections_that_recur_in_the_next_chapter_are_no_printed_contents(tmp_path):
    source = "# Contents\n\nSnow, 1\n\n" + chapters("# {title}", 60, TITLES[2:])
    twins = "".join(
        f"# {title}\n\n## Forming\n\n{text(title)}\n\n## Melting\n\n{text(title * 2)}\n\n"
        for title in TITLES[:2]
    )
    path = markdown(tmp_path, source.replace("# Glaciers", twins + "# Glaciers"))
    assert chapter_titles(path) == TITLES
    assert text("Snow") in [paragraph.text for paragraph in opened(path)[0].outline.paragraphs]


def test_the_user_picks_a_level_and_is_told_those_that_there_are(tmp_path):
    path = markdown(tmp_path, chapters("# {title}\n\n## On {title}"))
    net = lw.load_network(path, concepts=["ice", "snow", "rock"], chapters="level-2")
    assert [chapter.title for chapter in net.chapters] == [f"On {title}" for title in TITLES]
    with pytest.raises(lw.LearnwalkError, match=r'level-1 \(4 chapters: "Snow", "Firn", …\)'):
        lw.load_network(path, chapters="level-3")


def test_a_copy_is_read_if_only_it_has_plausible_chapters(tmp_path):
    flat = "\n\n".join(text(title, 150) for title in TITLES)
    page = "".join(f"<h1>{title}</h1><p>{text(title, 150)}</p>" for title in TITLES)
    write(tmp_path, {"cold.md": flat, "cold.html": page})
    book, warned = opened(tmp_path)
    assert [title for title, _ in book.outline.chapters] == TITLES
    assert "cold.html, a copy of the book" in warned
    assert opened(tmp_path, chapters="none")[0].outline.paragraphs[0].file == "cold.md"


def test_a_bookmark_that_holds_the_whole_book_is_no_chapter(tmp_path):
    titles = ["Text", *TITLES]
    pages = [[(70, 700, "R", 20, t), (70, 600, "R", 10, text(t, 1))] for t in titles]
    marks = [(1 + (title in TITLES), title) for title in titles]
    assert chapter_titles(write(tmp_path, {"a.pdf": pdf(pages, marks)})) == TITLES


WORD_STYLES = """<w:style w:type="paragraph" w:styleId="H"><w:name w:val="heading 1"/></w:style>
<w:style w:type="character" w:styleId="C"><w:name w:val="Big"/><w:link w:val="H"/></w:style>
<w:style w:type="paragraph" w:styleId="Own"><w:name w:val="Own"/>
<w:pPr><w:outlineLvl w:val="0"/></w:pPr></w:style>"""


@pytest.mark.parametrize(
    "opening",
    [
        '<w:pPr><w:outlineLvl w:val="0"/></w:pPr><w:r>',
        '<w:pPr><w:pStyle w:val="Own"/></w:pPr><w:r>',
        '<w:r><w:rPr><w:rStyle w:val="C"/></w:rPr>',
        '<w:r><w:rPr><w:sz w:val="40"/></w:rPr>',
    ],
)
def test_a_heading_in_word_needs_no_style_of_a_heading(tmp_path, opening):
    space = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    body = "".join(
        f"<w:p>{opening}<w:t>{t}</w:t></w:r></w:p><w:p><w:r><w:t>{text(t)}</w:t></w:r></w:p>"
        for t in TITLES
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(
            "_rels/.rels",
            '<Relationships><Relationship Target="word/document.xml" Type="http://schemas.'
            'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
        )
        archive.writestr(
            "word/document.xml", f"<w:document {space}><w:body>{body}</w:body></w:document>"
        )
        archive.writestr("word/styles.xml", f"<w:styles {space}>{WORD_STYLES}</w:styles>")
    assert chapter_titles(write(tmp_path, {"a.docx": packed.getvalue()})) == TITLES
