"""Markdown as bookdown, Quarto, MyST, MkDocs, mdBook, Hugo and Jekyll write it."""

import json

import pytest
from text.formats.markups import lines_of, marked, read

CASES = {
    "bookdown": (
        "# (PART) Cold {-}\n\n# Ice {#ice .unnumbered}\n\\index{ice|see {\\texttt{snow}}}\n\n"
        "See \\@ref(fig:a) for `r 1 + 1` kinds [see @doe, p. 3] of ice.\n\n\\newpage\n\n"
        "(ref:cap) Blue ice.\n\n```{r, fig.cap='The `ice`'}\n# No heading\n```\n\n"
        "```{block2, type='rmdnote'}\nIce flows.\n```\n\n```{exercise}\nMelt it.\n```",
        ["# Ice", "See for kinds of ice.", "Ice flows.", "exercises: Melt it."],
    ),
    "a callout's heading is no section": (
        "::: {.callout-tip collapse='true'}\n# Solution\nIt melts.\n:::\n\nIce flows @fig-a here.",
        ["solutions: It melts.", "Ice flows here."],
    ),
    "Quarto's divs": (
        "::: {#fig-a}\nBlue ice.\n:::\n\n:::: {#exr-a}\nMelt it.\n\n"
        "::: solution\nHeat.\n:::\n::::\n"
        '::: {.content-visible when-format="pdf"}\nPrint.\n:::\n'
        '::: {.content-hidden when-format="pdf"}\nWeb.\n:::\n::: content-hidden\nNever.\n:::',
        ["exercises: Melt it.", "solutions: Heat.", "Web."],
    ),
    "MyST's gates": (
        "```{solution-start} a\n```\nHeat.\n```{solution-end}\n```\n+++\n"
        "```{eval-rst}\n.. note:: Ice flows.\n```\n```{only} latex\nPrint.\n```",
        ["solutions: Heat.", "Ice flows."],
    ),
    "MkDocs": (
        '!!! note "A title"\n\n    Ice flows.\n\n    ??? success "Answer"\n        Heat.\n\n'
        '=== "Python"\n    ```\n    melt it\n    ```\n    It melts.\n\nSnow falls.',
        ["Ice flows.", "solutions: Heat.", "It melts.", "Snow falls."],
    ),
    "Hugo": (
        '+++\ntitle = "Ice: a study"\n+++\n{{< hint info >}}\nIce [flows]({{< ref "a" >}}).\n'
        "{{< /hint >}}\n\n{{< highlight go >}}\nmelt it\n{{< /highlight >}}\n"
        '{{< figure caption="Blue ice." >}}\n\n{{% exercise %}}\nMelt it.\n{{% /exercise %}}',
        ["Ice: a study", "Ice flows.", "exercises: Melt it."],
    ),
    "Jekyll": (
        "---\n# A remark\ntitle: >\n  Ice\n  ages\n---\n{% comment %}\nNo.\n{% endcomment %}\n"
        "Ice {{ site.name }} flows.\n{: .lead}\n\n{% include video.html %}",
        ["Ice ages", "Ice flows."],
    ),
    "a title is one heading": ("---\ntitle: Ice\n---\n# Ice\nIt flows.", ["# Ice", "It flows."]),
    "rules are no front matter": ("---\n\nIce flows.\n\n---\n", ["Ice flows."]),
    "a footnote follows its paragraph": (
        "Ice[^a] flows^[Slowly.] on.\n\n# References\n\n[^a]: Old ice.\n\n    And snow.",
        ["Ice flows on.", "Old ice. And snow.", "Slowly.", "# References"],
    ),
    "markup within code is code": (
        "Type `{{#include a.md}}` or `$x`, then `$y`.\n\n1. Ice.\n\n    ```\n    ::: exercise\n"
        "    {{#include a.md}}\n    ```\n\n    It flows.\n\n<!--\n{{#include book.md}}\n-->",
        ["Type or , then .", "Ice.", "It flows."],
    ),
    "tables": (
        "ice  snow\n---- ----\nold  new\n\n: Kinds\n\n|a||b|\n|--|\n|ice|\n\nIce flows.",
        ["Ice flows."],
    ),
    "money is no formula": (
        "Pay $5 for ice, or $ 6 for snow, if $ x_1 $ or \\\\(y\\\\) holds.",
        ["Pay $5 for ice, or $ 6 for snow, if or holds."],
    ),
    "links between pages": ("< [Ice](a.md) | [Snow](b.md) >\n\nIce flows.", ["Ice flows."]),
    "addresses": (
        "See <https://ice.org/a>, https://ice.org/b?c=d or :numref:`ice`.",
        ["See , or ."],
    ),
    "details": (
        "<details><summary>Show the answer</summary>\n\nHeat.\n</details>",
        ["solutions: Heat."],
    ),
}


@pytest.mark.parametrize(("text", "expected"), CASES.values(), ids=CASES)
def test_a_dialect_leaves_only_its_prose(tmp_path, text, expected):
    document, book_files = read(tmp_path, {"book.md": text})
    assert lines_of(document) == expected
    assert book_files.absent == document.warnings == []


def test_glossaries_define_terms(tmp_path):
    text = (
        "```{glossary}\nfirn\n  Old snow.\n\nsnout\n: The end.\n```\n\n"
        "A [tarn]{.term} is a lake.\n\n# Glossary\n\nserac\n: A tower of ice."
    )
    document, _ = read(tmp_path, {"book.md": text})
    assert marked(document, "defined") == ["firn", "snout", "tarn", "serac"]


@pytest.mark.parametrize("selection", ["3", "2:4", "middle"])
def test_an_include_takes_its_lines_or_anchor(tmp_path, selection):
    part = "One.\n<!-- ANCHOR: middle -->\nTwo.\n<!-- ANCHOR_END: middle -->\nThree."
    files = {"book.md": f"{{{{#include a.md:{selection}}}}}", "a.md": part}
    assert lines_of(read(tmp_path, files)[0]) == ["Two."]


def test_a_fence_that_swallows_the_file_is_named(tmp_path):
    document, _ = read(tmp_path, {"book.md": "Ice.\n\n```python\n" + "Snow falls.\n" * 30})
    assert "book.md is never closed" in document.warnings[0]


def test_an_old_notebook_has_headings_and_hidden_cells_stay_so(tmp_path):
    cells = [
        {"cell_type": "heading", "level": 2, "source": ["Ice"]},
        {"cell_type": "code", "input": ["melt it"]},
        {"cell_type": "markdown", "source": "No.", "metadata": {"tags": ["remove-cell"]}},
        {"cell_type": "markdown", "source": "It flows."},
    ]
    document, _ = read(tmp_path, {"a.ipynb": json.dumps({"worksheets": [{"cells": cells}]})})
    assert lines_of(document) == ["## Ice", "It flows."]
