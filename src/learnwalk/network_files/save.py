"""Write a network in a form that other programs read, and that `load_network` reads back."""

from __future__ import annotations

import csv
import io
import json
import re
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import guard, with_mark_for_excel
from learnwalk.network.temporal import Network
from learnwalk.network_files.columns import COLUMNS
from learnwalk.tables.cells import quoted

if TYPE_CHECKING:
    import networkx as nx

DELIMITERS = {".csv": ",", ".tsv": "\t"}
"""The suffixes of the edge lists that can be written, and what separates their cells."""
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def save_network(net: Network, path: Path) -> None:
    """Write a network to a file, whole or not at all.

    Parameters
    ----------
    net : Network
        Its final weights are written, whatever its reading.
    path : Path
        Its suffix chooses the format: .csv or .tsv for the edges alone, or .graphml for the
        length, chapters, defined concepts and credit too.

    Raises
    ------
    LearnwalkError
        If the suffix is another, or if GraphML cannot hold a character of a name.
    """
    suffix = path.suffix.lower()
    if suffix in DELIMITERS:
        content = _edge_list_bytes(net, DELIMITERS[suffix])
    elif suffix == ".graphml":
        content = graphml_bytes(net)
    else:
        raise LearnwalkError(
            f"{path} does not say which format to write. End its name in .csv, .tsv or .graphml."
        )
    write_atomically(path, content)


def _edge_list_bytes(net: Network, delimiter: str) -> bytes:
    """Return the network's edges as a table that is safe to open in a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows((guard(a), guard(b), weight, first) for a, b, weight, first in net.edge_rows())
    return with_mark_for_excel(text.getvalue()).encode()


def graphml_bytes(net: Network) -> bytes:
    """Return the network as a GraphML file, and refuse a character that XML cannot hold."""
    import networkx as nx

    for text in (*net.concepts, *net.about, *net.about.values()):
        if _NOT_XML.search(text):
            raise LearnwalkError(
                f"{quoted(text)} holds a control character, which XML cannot. "
                "Add the book again without it."
            )
    file = io.BytesIO()
    nx.write_graphml_xml(to_graph(net), file, named_key_ids=True)
    return file.getvalue()


def to_graph(net: Network) -> nx.Graph:
    """Return the network as a NetworkX graph, with attributes only of types that GraphML has."""
    import networkx as nx

    graph = nx.Graph()
    graph.graph.update(net.about, sentences=net.sentences)
    if net.chapters:
        graph.graph["chapters"] = json.dumps(net.chapters)
    graph.add_nodes_from(net.concepts)
    nx.set_node_attributes(graph, dict.fromkeys(net.defined, True), "defined")
    for source, target, weight, first in net.edge_rows():
        graph.add_edge(source, target, weight=float(weight), first_sentence=first)
    return graph
