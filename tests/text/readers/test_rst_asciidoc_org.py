"""What reStructuredText, AsciiDoc and Org have beyond the book that every format shares."""

import pytest
from docutils.parsers.rst import directives, roles
from text.readers.markups import marked, read, shown

RUNESTONE = """\
.. mchoice:: q1
   :answer_a: It flows
              slowly.
   :correct: a
   :feedback_a: Yes.

   What does ice do?

.. question:: q2

   .. tabbed:: t

      .. tab:: Question

         .. actex:: e

            Melt it.
            ~~~~
            melt the ice

      .. tab:: Answer

         Heat it.

.. activecode:: a

   melt the ice

.. made-up:: A title

   Snow falls.

.. made-up::

   x = f[1]; y = g[2]

.. toctree::

   other
"""


def test_runestone_and_unknown_directives(tmp_path):
    assert shown(read(tmp_path, {"a.rst": RUNESTONE})[0]) == [
        "exercises: What does ice do?",
        "exercises: It flows slowly.",
        "solutions: Yes.",
        "exercises: Melt it.",
        "solutions: Heat it.",
        "Snow falls.",
    ]


def test_a_sphinx_glossary_defines_each_term(tmp_path):
    text = ".. glossary::\n   :sorted:\n\n   firn\n   névé : n\n      Old snow."
    document, _ = read(tmp_path, {"a.rst": text})
    assert marked(document, "defined") == ["firn", "névé"]
    assert shown(document) == ["firn: névé: Old snow."]


def test_an_included_section_takes_its_level_from_the_includer(tmp_path):
    include = ".. include:: b.inc\n   :start-after: begin\n"
    files = {"a.rst": f"Ice\n===\n\nOld\n---\n\n{include}\n{include}"}
    document, _ = read(tmp_path, files | {"b.inc": "No.\n\n.. begin\n\nNew\n---\n\nSnow."})
    assert shown(document) == ["# Ice", "## Old", *["## New", "Snow."] * 2]


def test_docutils_is_left_as_it_was(tmp_path):
    before = directives.directive, roles.role
    read(tmp_path, {"a.rst": RUNESTONE})
    assert (directives.directive, roles.role) == before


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
    assert shown(document) == ["# Cold", *matter, *chapters]
    assert document.title == "Cold"
    assert document.blocks[4].file == "in/a.adoc"


def test_asciidoc_conditionals(tmp_path):
    text = (
        ":n: 10\n:a:\nifdef::a+b[]\nNo.\nifndef::b[]\nNo.\nendif::[]\nendif::[]\nifdef::a,b[One.]\n"
        "ifeval::[{n} > 9]\nTwo.\nendif::[]\n:a!:\nifndef::a[Three.]\n"
        "ifdef::backend-pdf[include::print.adoc[]]\n////\ninclude::old.adoc[]\n////\n"
    )
    document, sources = read(tmp_path, {"a.adoc": text})
    assert (shown(document), sources.absent) == (["One. Two. Three."], [])


def test_asciidoc_inline_markup_that_pandoc_misreads(tmp_path):
    text = (
        'Say "`take `*.c` now`" of pass:[<span class="a">old ice</span>] and +melt+ it'
        " in <<a>>.footnote:[With some\nmore heat.]"
        "(((+=, sortas=*)))\n\n++++\n<p>Snow falls.</p>\n++++\n"
    )
    expected = ["Say “take now” of old ice and it in .", "With some more heat.", "Snow falls."]
    assert shown(read(tmp_path, {"a.adoc": text})[0]) == expected


@pytest.mark.parametrize("delimiter", ["----", "===="])
def test_an_asciidoc_block_that_never_closes_is_named(tmp_path, delimiter):
    document, _ = read(tmp_path, {"a.adoc": f"Ice.\n\n{delimiter}\nSnow.\n"})
    assert "never closed" in document.warnings[0]


def test_org_includes_go_under_their_headline(tmp_path):
    files = {
        "a.org": '#+TITLE: Cold\n* Ice\n#+INCLUDE: "b.org::*Firn"\n#+INCLUDE: "b.org" :minlevel 1 '
        ':lines "-3"\n#+INCLUDE: "c.py" src python\n',
        "b.org": "* Snow\nIt falls.\n** Firn\nIt is old.\n** Hail\n",
    }
    expected = ["Cold", "# Ice", "## Firn", "It is old.", "# Snow", "It falls."]
    assert shown(read(tmp_path, files)[0]) == expected


def test_a_line_that_stops_pandoc_keeps_its_words(tmp_path):
    text = "- ice (\\ x -> 3 * x + y)\n- snow (fun x -> x + y)\n\nIt *falls*.\n"
    words = " ".join(shown(read(tmp_path, {"a.org": text})[0])).split()
    assert {"ice", "snow", "falls."} <= set(words)
