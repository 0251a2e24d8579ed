"""Damaged books give a network or a LearnwalkError. Set FUZZ_ROUNDS for a longer search."""

import os
import random
import re

import pytest
from text.contents.projects import PROJECTS, opened, weighted
from text.samples import BOOKS, HTML, epub, write

from learnwalk.errors import LearnwalkError
from learnwalk.text.reading import read_book

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 50))
PRINTED = r"""
    { } [ ] $ $$ \[ \( % # #1 ~ * & < > </ /> <!-- ]]> &#0; &amp; " ' ` ``` ::: ---
    | = : . - ² ١ ﬃ
    \ \\ \def \let \newcommand \newenvironment \newtheorem \newif \iffalse \else \fi \input \mw
    \begin \end \begin{document} \end{document} \item \index \footnote \section \' \ss \verb \title
    \usepackage \import \mainmatter <p> </p> <title> </title> <h1> <b> <dfn> <fn/> <table> <main>
    <head> <idx/> <info/> <em/> Definition Contents Preface Chapter Exercises Solution. 1.1 ===
"""
SYNTAX = [*PRINTED.split(), "\n\n", *"\n \t\f\x02\u2028\u0301\ufffb\ufffc"]


def mutated(data, draw, syntax=SYNTAX):
    pieces = re.findall(rb"<[^<>]*>|\\?\w+|.", data, re.DOTALL)
    for _ in range(draw.choice([1, 2, 4, 16])):
        start = draw.randrange(len(pieces) + 1)
        end = start + draw.choice([0, 0, 1, 1, 5, 50])
        other = draw.randrange(len(pieces) + 1)
        pieces[start:end] = draw.choice(
            [
                [],
                pieces[other : other + draw.randrange(20)],
                [draw.choice(syntax).encode() for _ in range(draw.randint(1, 4))],
                [draw.choice(syntax).encode()] * 20,
                [draw.randbytes(len(piece)) for piece in pieces[start : start + 1]],
            ]
        )
    return b"".join(pieces)


@pytest.mark.filterwarnings("ignore::learnwalk.errors.LearnwalkWarning")
@pytest.mark.parametrize("suffix", [*BOOKS, ".list"])
def test_damage_never_ends_in_a_traceback(tmp_path, suffix):
    read = 0
    for seed in range(ROUNDS):
        draw = random.Random(seed)
        listed = None
        if suffix == ".list":
            names = mutated(b'concept,synonyms\nglacier,"ice, old"\nmoraine\nmeltwater', draw)
            listed = write(tmp_path, {"list.csv": names})
            book = write(tmp_path, {"book.md": BOOKS[".md"]})
        elif suffix == ".epub" and seed % 2:
            page = mutated(HTML.encode(), draw).decode(errors="replace")
            book = write(tmp_path, {"book.epub": epub([page])})
        else:
            book = write(tmp_path, {f"book{suffix}": mutated(BOOKS[suffix], draw)})
        try:
            reading = read_book(book, concepts=listed, solutions=True)
        except LearnwalkError as error:
            assert str(error).endswith("."), seed
        else:
            reading.write_concepts(tmp_path / "again.txt")
            again = read_book(book, concepts=tmp_path / "again.txt", solutions=True)
            assert again.network.digest == reading.network.digest, seed
            read += 1
    assert read > ROUNDS / 50, "nearly every mutant was refused, so the parsers were hardly tried"


OF_MANIFESTS = r"""
    - : [ ] { } ( ) , " ' * ** ? & ! # | > ~ . .. / \ % %00 = &a *a !!set <<: null 1e999 ² --- +++
    file: part: chapters: glob: children: root: nav: href: auto rmd_subdir: docs_dir: weight: date:
    .. toctree:: :glob: ```{toctree} <li> </li> <ol> <module/> <subcollection> snow ice.md index
"""
IN_MANIFESTS = [*OF_MANIFESTS.split(), "\n", "\n  ", "\n- ", "\t", " ", "\0", "x" * 300]
FOLDERS = {
    **PROJECTS,
    "dates": weighted("{}.md", "date", [f"2020-01-0{day}" for day in range(1, 5)]),
    "links": {
        "README.md": "[a](b.html) [c](a.html)",
        "a.html": "<p>Ice melts.",
        "b.html": "<p>So.",
    },
    "main file": {"a.tex": r"\documentclass{b}\input{b} \include{c}", "b.tex": "Ice.", "c.tex": ""},
}


@pytest.mark.parametrize("tool", FOLDERS)
def test_a_damaged_project_never_ends_in_a_traceback(tmp_path, tool):
    files = FOLDERS[tool]
    manifest = write(tmp_path, files)
    read = 0
    for seed in range(ROUNDS // 5):
        draw = random.Random(f"{tool} {seed}")
        name = draw.choice([*files, *list(files)[:2] * 3])
        write(tmp_path, {name: mutated(files[name].encode(), draw, IN_MANIFESTS)})
        try:
            book, _ = opened(draw.choice([tmp_path, manifest, tmp_path / name]))
        except LearnwalkError as error:
            assert str(error).endswith("."), seed
        else:
            starts = [at for _, at in book.outline.chapters]
            assert starts == sorted(starts), seed
            read += 1
        write(tmp_path, {name: files[name]})
    assert read, "every mutant was refused, so the manifest was hardly tried"
