"""reStructuredText is parsed as Sphinx and Runestone write it."""

import pytest
from docutils.parsers.rst import directives, roles
from text.formats.markups import lines_of, marked, read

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
    assert lines_of(read(tmp_path, {"a.rst": RUNESTONE})[0]) == [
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
    assert lines_of(document) == ["firn: névé: Old snow."]


def test_an_included_section_takes_its_level_from_the_includer(tmp_path):
    include = ".. include:: b.inc\n   :start-after: begin\n"
    files = {"a.rst": f"Ice\n===\n\nOld\n---\n\n{include}\n{include}"}
    document, _ = read(tmp_path, files | {"b.inc": "No.\n\n.. begin\n\nNew\n---\n\nSnow."})
    assert lines_of(document) == ["# Ice", "## Old", *["## New", "Snow."] * 2]


def test_docutils_is_left_as_it_was(tmp_path):
    before = directives.directive, roles.role
    read(tmp_path, {"a.rst": RUNESTONE})
    assert (directives.directive, roles.role) == before


@pytest.mark.parametrize(
    ("condition", "is_read"),
    [
        ("html and not epub", True),
        ("not latex and html", True),
        ("not (latex or epub)", True),
        ("not (latex or html)", False),
        ("not html", False),
        ("latex", False),
    ],
)
def test_a_passage_for_some_media_is_read_if_the_web_has_it(tmp_path, condition, is_read):
    document, _ = read(
        tmp_path, {"a.rst": f"Ice flows.\n\n.. only:: {condition}\n\n   It melts.\n"}
    )
    assert ("It melts." in lines_of(document)) == is_read
