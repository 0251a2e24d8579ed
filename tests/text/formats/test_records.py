"""Each format has one record, which can be looked up without loading any parser."""

import subprocess
import sys
from pathlib import Path

import pytest
from text.formats.markups import read

from learnwalk.errors import LearnwalkError
from learnwalk.text.formats import (
    ASCIIDOC,
    BOOK_SUFFIXES,
    FORMATS,
    LATEX,
    MARKDOWN,
    ORG,
    XML,
    format_of,
)
from learnwalk.text.formats.front_matter import front_matter_fields, split_title


def test_a_suffix_in_any_case_belongs_to_one_format_with_a_parser():
    assert sum(len(known.suffixes) for known in FORMATS) == len(BOOK_SUFFIXES)
    assert all(callable(known.import_parser()) for known in FORMATS)
    assert format_of(Path("ice.Rmd")) is MARKDOWN
    assert format_of(Path("ice.typ")) is None


def test_the_records_load_no_library():
    libraries = {"docutils", "lxml", "markdown_it", "numpy", "pypdfium2", "wordfreq", "yaml"}
    code = f"import sys, learnwalk.text.formats; assert not {libraries} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_parser_without_its_library_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "learnwalk.text.formats.subtitles", raising=False)
    monkeypatch.setitem(sys.modules, "webvtt", None)
    with pytest.raises(LearnwalkError, match="text extra, and webvtt is not installed"):
        read(tmp_path, {"a.srt": ""})


@pytest.mark.parametrize(
    ("known", "text"),
    [
        (LATEX, "\\input{ice}\n% \\input{snow}\n\\label{hail}"),
        (XML, '<xi:include href="ice"/>'),
        (ASCIIDOC, "Snow.\ninclude::ice[leveloffset=+1]\n"),
        (ORG, 'Snow.\n#+INCLUDE: "ice::*Firn"\n'),
    ],
)
def test_a_scan_finds_the_included_names(known, text):
    assert known.included_names(text) == {("ice", True)}


@pytest.mark.parametrize(
    "block", ["---\ntitle: Ice\nWeight: 2\n---\n", '+++\ntitle = "Ice"\nweight = 2\n+++\n']
)
def test_front_matter_gives_its_fields_and_its_title(block):
    assert front_matter_fields(f"{block}Note: it flows.") == {"title": "Ice", "weight": "2"}
    assert split_title(f"{block}It flows.") == ("Ice", "It flows.")
