"""Org keeps its includes and its words on its way through pandoc."""

from text.formats.markups import lines_of, read


def test_org_includes_go_under_their_headline(tmp_path):
    files = {
        "a.org": '#+TITLE: Cold\n* Ice\n#+INCLUDE: "b.org::*Firn"\n#+INCLUDE: "b.org" :minlevel 1 '
        ':lines "-3"\n#+INCLUDE: "c.py" src python\n',
        "b.org": "* Snow\nIt falls.\n** Firn\nIt is old.\n** Hail\n",
    }
    expected = ["Cold", "# Ice", "## Firn", "It is old.", "# Snow", "It falls."]
    assert lines_of(read(tmp_path, files)[0]) == expected


def test_a_line_that_stops_pandoc_keeps_its_words(tmp_path):
    text = "- ice (\\ x -> 3 * x + y)\n- snow (fun x -> x + y)\n\nIt *falls*.\n"
    words = " ".join(lines_of(read(tmp_path, {"a.org": text})[0])).split()
    assert {"ice", "snow", "falls."} <= set(words)
