"""A format that is not read is refused by its name, and is never taken for a list of edges."""

import pytest
from network_files.samples import edges_of

import learnwalk as lw


@pytest.mark.parametrize(
    ("file", "text", "name"),
    [
        ("a.tgf", "a bee\nb hive\n#\na b\n", "Trivial Graph"),
        ("a.txt", "1 bee\n2 hive\n#\n1 2\n", "Trivial Graph"),
        ("a.xml", '<?xml version="1.0"?>\n<cmap xmlns="http://cmap.ihmc.us/xml/cmap/"/>', "Cmap"),
        ("a.txt", "// bees\nstrict digraph G {\na -> b\nb -> c\n}\n", "DOT"),
        ("a.dat", "DL N=3\nformat=edgelist1\ndata:\n1 2\n2 3\n", "UCINET"),
        ("a.col", "c bees\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("a.csv", "nodedef>name VARCHAR,label VARCHAR\na,bee\nb,hive\n", "GDF"),
        ("a.lgl", "# a\nb 2\nc 1\n# b\nc 4\n", "LGL"),
        ("a.adjlist", "1 2 3\n2 3 4\n", "adjacency list"),
        ("a.json", '{"directed": false, "nodes": [{"id": 1}], "links": []}', "graph in JSON"),
        ("a.csv", '<?xml version="1.0"?>\n<rows a="1">\n</rows>\n', "XML"),
        ("a.csv", "<!DOCTYPE html>\n<html lang='en'>\n", "a web page"),
        ("a.rds", "X\n", "R's own data"),
    ],
)
def test_another_format_is_refused_by_name(load, file, text, name):
    with pytest.raises(lw.LearnwalkError, match=f"{file} is .*{name}.* does not read"):
        load(file, text, static=True)


def test_naming_the_two_ends_reads_any_rows_as_edges(load):
    net = load("a.sif", "a pp b\nb pp c\n", static=True, columns={"source": 1, "target": 3})
    assert set(edges_of(net)) == {("a", "b"), ("b", "c")}
