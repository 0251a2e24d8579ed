"""What holds for every light markup and office format: one book, safe includes, no traceback."""

import json
import os
import random
import re

import pytest
from text.formats.markups import (
    PACKAGES,
    POWERPOINT,
    ROLLING,
    SUBRIP,
    TEXTS,
    lines_of,
    marked,
    read,
    zipped,
)

from learnwalk.errors import LearnwalkError
from learnwalk.text import book_files
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT, pandoc
from learnwalk.text.formats.elements import text_of

BOOKS = TEXTS | {suffix: zipped(members) for suffix, members in PACKAGES.items()}
INCLUDES = [
    (".rst", ".. include:: {}"),
    (".adoc", "include::{}[]"),
    (".org", '#+INCLUDE: "{}"'),
    (".qmd", "{{{{< include {} >}}}}"),
    (".md", "{{{{#include {}}}}}"),
    (".md", '--8<-- "{}"'),
    (".md", "{{% include_relative {} %}}"),
    (".md", "```{{include}} {}\n```"),
    (".Rmd", "```{{r, child = '{}'}}\n```"),
    (".mdx", "import Part from '{}'\n\n<Part />"),
]
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 25))
PRINTED = r"""
    { } [ ] ( ) < > </ /> <!-- --> $ $$ \ ` `` ``` ~~~ ::: :: .. * ** _ | |=== ---- ==== ++++ -- +
    = == # % : , " ' @ [^1] [^1]: {{< >}} {% %} !!! ((( ))) << >> --- \index{ {r} {note} {glossary}
    {include} {eval-rst} {exercise-end} include:: ifdef:: ifeval:: endif::[] [preface] #+INCLUDE:
    #+begin_src :term: glossary:: <details> <div> null 1 ² ǂ0ǂ
"""
SYNTAX = [*PRINTED.split(), "\n\n", "\n   ", *"\n\n\n \t\f\0\x02\u2028\ue000\ufffb"]


@pytest.mark.parametrize("suffix", BOOKS)
def test_every_format_gives_the_same_book(tmp_path, suffix):
    document, _ = read(tmp_path, {f"book{suffix}": BOOKS[suffix]})
    assert [re.sub("^#+", "#", line) for line in lines_of(document)] == [
        "# Ice",
        "A glacier is a mass of ice. It leaves a moraine of height behind.",
        "# Water",
        "Meltwater cuts through the moraine.",
        "exercises: Find the meltwater.",
    ]
    assert marked(document, "highlighted") == ["moraine"]
    if suffix in (".rst", ".adoc", ".md"):
        assert marked(document, "defined") == ["glacier"]
        assert marked(document, "indexed") == ["glacier", "mass"]
    assert document.warnings == []


@pytest.mark.parametrize(("suffix", "include"), INCLUDES)
def test_an_include_is_read_in_its_place_and_a_missing_one_noted(tmp_path, suffix, include):
    present, absent = (include.format(f"parts/{name}{suffix}") for name in "ab")
    absent = absent.replace("Part", "Other")
    files = {f"book{suffix}": f"One.\n\n{present}\n\n{absent}\n\nThree.\n"}
    document, seen = read(tmp_path, files | {f"parts/a{suffix}": "Two.\n"})
    assert lines_of(document) == ["One.", "Two.", "Three."]
    assert seen.absent == [f"parts/b{suffix} (in book{suffix})"]
    assert len(seen.seen) == 2


@pytest.mark.parametrize(("suffix", "include"), INCLUDES)
@pytest.mark.parametrize(
    ("target", "cause"), [("../away", "outside"), ("link", "outside"), ("book", "cycle")]
)
def test_an_include_stays_in_the_folder_and_ends(tmp_path, suffix, include, target, cause):
    folder = tmp_path / "book"
    folder.mkdir()
    (tmp_path / f"away{suffix}").write_text("Not the book's.")
    (folder / f"link{suffix}").symlink_to(tmp_path / f"away{suffix}")
    with pytest.raises(LearnwalkError, match=cause):
        read(folder, {f"book{suffix}": include.format(target + suffix) + "\n"})


def test_an_absolute_include_starts_at_the_book(tmp_path):
    (away := tmp_path / "away.rst").write_text("Not the book's.")
    files = {"in/a.rst": f".. include:: {away}\n\n.. include:: /b.rst", "b.rst": "Ice."}
    assert lines_of(read(tmp_path / "book", files)[0]) == ["Ice."]


@pytest.mark.parametrize(
    ("name", "include"), [("asciidoc", "include::{}[]"), ("org", '#+INCLUDE: "{}"')]
)
def test_pandoc_opens_no_file_of_its_own(tmp_path, name, include):
    (away := tmp_path / "away.txt").write_text("Hidden")
    try:
        text = text_of(pandoc.convert_markup(include.format(away) + "\n", name, away))
    except LearnwalkError as error:
        text = str(error)
    assert "Hidden" not in text


def test_pandoc_has_a_limit_of_time(tmp_path, monkeypatch):
    monkeypatch.setattr(pandoc, "MAX_PANDOC_SECONDS", 0)
    with pytest.raises(LearnwalkError, match="took pandoc over 0 s"):
        read(tmp_path, {"book.org": TEXTS[".org"]})


@pytest.mark.parametrize(("suffix", "members"), [*PACKAGES.items(), (".pptx", POWERPOINT)])
def test_a_package_is_measured_unpacked_and_without_pictures(
    tmp_path, monkeypatch, suffix, members
):
    monkeypatch.setattr(book_files, "MAX_TEXT_BYTES", 10_000)
    name, first = f"book{suffix}", next(iter(members))
    assert lines_of(read(tmp_path, {name: zipped(members | {"word/media/a.png": "x" * 20_000})})[0])
    with pytest.raises(LearnwalkError, match="the limit"):
        read(tmp_path, {name: zipped(members | {first: members[first] + " " * 20_000})})


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.docx", b"\xd0\xcf\x11\xe0 and more", "has a password"),
        ("a.odt", zipped({"META-INF/manifest.xml": "<encryption-data/>"}), "has a password"),
        ("a.pptx", "version https://git-lfs", "not a sound PowerPoint file"),
        ("a.docx", zipped({"a.txt": "Ice."}), "pandoc cannot read"),
        ("a.ipynb", '{"cells": [', "not a sound notebook"),
        ("a.ipynb", '{"cells": [1]}', "not a sound notebook"),
        ("a.srt", "Ice is cold.", "not sound SubRip"),
        ("a.rst", "".join(f"{' ' * n}a\n\n" for n in range(300)), "too deep"),
        ("a.md", "".join(f"{'`' * n}{{note}}\n" for n in range(60, 3, -1)), "the limit"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_refusal_names_its_cause(tmp_path, name, content, cause):
    with pytest.raises(LearnwalkError, match=cause):
        read(tmp_path, {name: content})


def test_a_format_is_read_or_converted_and_not_both():
    assert {".typ", ".doc", ".mobi"} <= HOW_TO_CONVERT.keys()
    assert not HOW_TO_CONVERT.keys() & BOOK_SUFFIXES


def mutated(text, draw):
    pieces = re.findall(r"<[^<>]*>|\w+|.", text, re.DOTALL)
    for _ in range(draw.choice([1, 2, 4, 16])):
        start, other = (draw.randrange(len(pieces) + 1) for _ in range(2))
        pieces[start : start + draw.choice([0, 0, 1, 5, 30])] = draw.choice(
            [
                [],
                pieces[other : other + draw.randrange(20)],
                draw.choices(SYNTAX, k=draw.randint(1, 4)),
                ["\n", draw.choice(SYNTAX), draw.choice([" a\n", "\n"])],
                [draw.choice(SYNTAX)] * 20,
            ]
        )
    return "".join(pieces)


def damaged(original, draw):
    if original is TEXTS[".ipynb"] and draw.random() < 0.7:
        cell = {"cell_type": "markdown", "source": mutated(TEXTS[".md"], draw)}
        return json.dumps({"cells": [cell]})
    if isinstance(original, str):
        return mutated(original, draw)
    if draw.random() < 0.2:
        data = bytearray(zipped(original))
        data[draw.randrange(len(data))] = draw.randrange(256)
        return bytes(data)
    name = draw.choice(list(original))
    between_tags = re.sub(
        ">([^<]+)<", lambda text: f">{mutated(text[1], draw)}<", original[name], count=1
    )
    return zipped(original | {name: draw.choice([between_tags, mutated(original[name], draw)])})


FUZZED = TEXTS | PACKAGES | {".pptx": POWERPOINT, ".srt": SUBRIP, ".vtt": ROLLING}


@pytest.mark.filterwarnings("ignore::learnwalk.errors.LearnwalkWarning")
@pytest.mark.parametrize("suffix", FUZZED)
def test_damage_never_ends_in_a_traceback(tmp_path, suffix):
    """Set FUZZ_ROUNDS for a longer search."""
    rounds = ROUNDS // 5 if suffix in (".adoc", ".org", ".docx") else ROUNDS
    parsed = 0
    for seed in range(rounds):
        try:
            read(tmp_path, {f"book{suffix}": damaged(FUZZED[suffix], random.Random(seed))})
            parsed += 1
        except LearnwalkError as error:
            assert str(error).endswith("."), seed
    assert parsed > rounds / 20, "nearly every mutant was refused, so the parser was hardly tried"
