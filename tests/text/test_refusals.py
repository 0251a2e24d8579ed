"""Bad input gets one message that names the cause."""

import pytest
from text.samples import BOOKS, epub, write

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_INCLUDE_DEPTH, MAX_TEXT_BYTES
from learnwalk.text.formats.latex import expansion
from learnwalk.text.reading import read_book


def including(name):
    return f'<p xmlns:xi="http://www.w3.org/2001/XInclude"><xi:include href="{name}"/></p>'


ENTITIES = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
CASES = {
    "cycle: a.tex → b.tex → a.tex": {"a.tex": r"\input{b}", "b.tex": r"\input{a}"},
    "cycle: a.xml → a.xml": {"a.xml": including("a.xml")},
    "../b.tex, which is outside": {"in/a.tex": r"\input{../b}", "b.tex": "Ice melts."},
    "../b.xml, which is outside": {"in/a.xml": including("../b.xml"), "b.xml": "<p/>"},
    "no prose.*missing: gone.tex": {"a.tex": r"\include{gone}"},
    "no prose.*missing: gone.xml": {"a.xml": including("gone.xml")},
    "Includes are nested more": {
        f"{n}.tex": rf"\input{{{n + 1}}}" for n in range(MAX_INCLUDE_DEPTH + 5)
    },
    "more than 10,000 files": {
        "a.tex": r"\input{b}" * 101,
        "b.tex": r"\input{c}" * 101,
        "c.tex": "",
    },
    "entities that expand": {"a.xml": f'<!DOCTYPE p [<!ENTITY e0 "ice">{ENTITIES}]><p>&e11;</p>'},
    "entity that is not defined in the file": {
        "a.xml": '<!DOCTYPE p [<!ENTITY other SYSTEM "b.txt">]><p>&other;</p>',
        "b.txt": "Ice melts.",
    },
    "a.xml nests its elements": {"a.xml": "<p>" * 300 + "</p>" * 300},
    "a.html nests its elements": {"a.html": "<div>" * 300 + "Ice melts."},
    "a.tex is nested more than": {"a.tex": r"\begin{quote}" * 300},
    "begin{align} that never ends": {"a.tex": r"Ice \begin{align} x"},
    "not well-formed XML.*line 2": {"a.xml": "<p>\n<q></p>"},
    "not a sound PDF": {"a.pdf": b"%PDF-1.4 ice"},
    "not a sound EPUB": {"a.epub": BOOKS[".epub"][:-40]},
    "locked by DRM": {
        "a.epub": epub(
            extra={"META-INF/encryption.xml": '<e><CipherReference URI="in/page%201.xhtml"/></e>'}
        )
    },
    "is not text": {"a.txt": bytes(range(256))},
    "has no prose": {"a.md": ""},
    "holds two concepts": {"a.txt": "Ice melts."},
    "not in a format of books": {"a.doc": "Ice melts."},
}


@pytest.mark.parametrize("message", CASES)
def test_the_message_names_the_cause(tmp_path, message):
    with pytest.raises(LearnwalkError, match=message):
        read_book(write(tmp_path, CASES[message]))


def test_a_link_out_of_the_folder_is_outside_it(tmp_path):
    main = write(tmp_path, {"in/a.tex": r"\input{b}", "b.tex": "Ice melts."})
    (tmp_path / "in" / "b.tex").symlink_to(tmp_path / "b.tex")
    with pytest.raises(LearnwalkError, match="outside"):
        read_book(main)


def test_an_archive_bomb_is_refused(tmp_path):
    bomb = epub([" " * MAX_TEXT_BYTES])
    assert len(bomb) < 100_000
    with pytest.raises(LearnwalkError, match="more than 50 MB"):
        read_book(write(tmp_path, {"a.epub": bomb}))


def test_macros_that_call_each_other_are_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(expansion, "MAX_EXPANDED_TOKENS", 10_000)
    with pytest.raises(LearnwalkError, match="macros that call each other"):
        read_book(write(tmp_path, {"a.tex": r"\def\a{\b\b}\def\b{\a\a}\a"}))


@pytest.mark.parametrize(
    "options", [{"match": "fuzzy"}, {"max_concepts": 1}, {"max_concepts": 5, "concepts": "a.txt"}]
)
def test_bad_options_are_named(tmp_path, options):
    with pytest.raises(LearnwalkError, match="--" + next(iter(options)).replace("_", "-")):
        read_book(write(tmp_path, {"a.md": BOOKS[".md"]}), **options)


def test_a_book_given_as_the_list_is_refused(tmp_path):
    book = write(tmp_path, {"a.txt": "Ice melts. " * 50})
    with pytest.raises(LearnwalkError, match="one concept on each line"):
        read_book(book, concepts=book)
