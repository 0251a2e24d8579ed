"""AsciiDoc keeps its levels, conditionals and prefaces on its way through pandoc."""

import pytest
from text.formats.markups import lines_of, read


def test_asciidoc_levels_prefaces_and_places(tmp_path):
    files = {
        "book.adoc": "= Cold\nAn Author\n:parts: in\n\n[preface]\n== Why\nThanks.\n\n"
        "include::{parts}/a.adoc[leveloffset=+1]\n\nSnow\n----\n\nIt falls.\n\n"
        ":leveloffset: 2\ninclude::in/a.adoc[tag=flow]\n",
        "in/a.adoc": "// tag::flow[]\n= Ice\n\nIt flows.\n// end::flow[]\n\n== Firn\n",
    }
    document, _ = read(tmp_path, files)
    matter = [f"front and back matter: {text}" for text in ("## Why", "Thanks.")]
    chapters = ["## Ice", "It flows.", "### Firn", "## Snow", "It falls.", "### Ice", "It flows."]
    assert lines_of(document) == ["# Cold", *matter, *chapters]
    assert document.title == "Cold"
    assert document.blocks[4].file == "in/a.adoc"


def test_asciidoc_conditionals(tmp_path):
    text = (
        ":n: 10\n:a:\nifdef::a+b[]\nNo.\nifndef::b[]\nNo.\nendif::[]\nendif::[]\nifdef::a,b[One.]\n"
        "ifeval::[{n} > 9]\nTwo.\nendif::[]\n:a!:\nifndef::a[Three.]\n"
        "ifdef::backend-pdf[include::print.adoc[]]\n////\ninclude::old.adoc[]\n////\n"
    )
    document, book_files = read(tmp_path, {"a.adoc": text})
    assert (lines_of(document), book_files.absent) == (["One. Two. Three."], [])


def test_asciidoc_inline_markup_that_pandoc_misreads(tmp_path):
    text = (
        'Say "`take `*.c` now`" of pass:[<span class="a">old ice</span>] and +melt+ it'
        " in <<a>>.footnote:[With some\nmore heat.]"
        "(((+=, sortas=*)))\n\n++++\n<p>Snow falls.</p>\n++++\n"
    )
    expected = ["Say “take now” of old ice and it in .", "With some more heat.", "Snow falls."]
    assert lines_of(read(tmp_path, {"a.adoc": text})[0]) == expected


@pytest.mark.parametrize("delimiter", ["----", "===="])
def test_an_asciidoc_block_that_never_closes_is_named(tmp_path, delimiter):
    document, _ = read(tmp_path, {"a.adoc": f"Ice.\n\n{delimiter}\nSnow.\n"})
    assert "never closed" in document.warnings[0]
