"""GraphML, as NetworkX, igraph, Gephi and Cytoscape exchange it."""

import io
import re
import warnings
from pathlib import Path

import networkx as nx

from learnwalk.errors import LearnwalkError
from learnwalk.files.decoding import decode_text
from learnwalk.network.temporal import Network
from learnwalk.network_files.bounded import parsing, refuse_entities
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.graphs import draft_from_graph, to_graph
from learnwalk.network_files.names import quoted

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]+)")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_graphml(data: bytes, path: Path, encoding: str | None) -> Draft:
    text = decode_text(data, path, encoding or _legacy_encoding(data)).strip()
    refuse_entities(text, path)
    with parsing(path, "GraphML"), warnings.catch_warnings():
        # They are about ports and untyped keys, neither of which changes an edge.
        warnings.filterwarnings("ignore", module="networkx")
        graphs = list(nx.GraphMLReader(edge_key_type=str)(string=_in_namespace(text)))
    if len(graphs) != 1:
        raise LearnwalkError(f"{path} holds {len(graphs)} graphs. Save one graph as GraphML.")
    return draft_from_graph(graphs[0], path, _name_key(graphs[0]))


def graphml_bytes(net: Network) -> bytes:
    for text in (*net.concepts, *net.about, *net.about.values()):
        if _NOT_XML.search(text):
            raise LearnwalkError(
                f"{quoted(text)} holds a control character, which XML cannot. "
                "Add the book again without it."
            )
    file = io.BytesIO()
    nx.write_graphml_xml(to_graph(net), file, named_key_ids=True)
    return file.getvalue()


def _legacy_encoding(data: bytes) -> str | None:
    """A declared code page. Editors leave a declaration of UTF in place whatever they save as."""
    declared = _DECLARED_ENCODING.match(data)
    return declared[1].decode() if declared and b"utf" not in declared[1].lower() else None


def _in_namespace(text: str) -> str:
    """NetworkX finds no graph in a file that leaves the namespace out."""
    return text.replace("<graphml>", f'<graphml xmlns="{nx.GraphMLReader.NS_GRAPHML}">', 1)


def _name_key(graph: nx.Graph) -> str | None:
    """igraph and Gephi number their nodes, and keep the names in an attribute."""
    for key in ("name", "label"):
        if all(key in values for _, values in graph.nodes(data=True)):
            return key
    return None
