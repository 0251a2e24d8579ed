"""GraphML, as NetworkX, igraph, Gephi, Cytoscape and yEd exchange it."""

import io
import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

import networkx as nx

from learnwalk.errors import LearnwalkError
from learnwalk.network.temporal import Network
from learnwalk.network_files.graphs import IS_DIRECTED, to_graph
from learnwalk.network_files.xml_trees import only_graph, parse_xml
from learnwalk.tables.cells import quoted

_NS = f"{{{nx.GraphMLReader.NS_GRAPHML}}}"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse_graphml(text: str, path: Path) -> nx.Graph:
    """NetworkX refuses, or reads only in part, much that is valid. So the tree is tidied first."""
    root = parse_xml(text, path, _NS)
    graph = only_graph(root, _NS, path)
    if next(root.iter(f"{_NS}hyperedge"), None) is not None:
        raise LearnwalkError(f"{path} has hyperedges. Replace each by edges between its pairs.")
    reader = nx.GraphMLReader(edge_key_type=str, force_multigraph=True)
    _flatten(graph)
    _tidy_keys(root, reader)
    return reader.make_graph(graph, *reader.find_graphml_keys(root))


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


def _flatten(graph: Element) -> None:
    """Lift nested nodes and edges, and make each edge an arc that no other can replace."""
    for inner in graph.iter(f"{_NS}graph"):
        default = str(inner.get("edgedefault") == "directed")
        for edge in inner.iterfind(f"{_NS}edge"):
            edge.attrib.pop("id", None)
            is_directed = edge.attrib.pop("directed", default).strip().lower() in ("true", "1")
            SubElement(edge, f"{_NS}data", key=IS_DIRECTED).text = str(is_directed)
            if edge.get("source") is None or edge.get("target") is None:
                raise ValueError("an edge lacks its source or target")
    graph.set("edgedefault", "directed")
    parts = [*graph.iter(f"{_NS}node"), *graph.iter(f"{_NS}edge")]
    graph[:] = [*graph.iterfind(f"{_NS}data"), *parts]
    for part in parts:
        part.attrib.pop("yfiles.foldertype", None)
        part[:] = part.findall(f"{_NS}data")


def _tidy_keys(root: Element, reader: nx.GraphMLReader) -> None:
    """Declare every key, trim its values, and make it text if one does not fit its type."""
    SubElement(root, f"{_NS}key", {"id": IS_DIRECTED, "attr.type": "boolean"})
    keys = {key.get("id"): key for key in root.iterfind(f"{_NS}key")}
    values = [(key, value) for key in keys.values() for value in key.iterfind(f"{_NS}default")]
    for data in list(root.iter(f"{_NS}data")):
        if (name := data.get("key", "")) not in keys:
            keys[name] = SubElement(root, f"{_NS}key", id=name)
        values.append((keys[name], data))
    for key in keys.values():
        title = key.get("attr.name", key.get("id", ""))
        # NetworkX lets an edge replace another that has the same "key".
        key.set("attr.name", "key " if title == "key" else title)
        if key.get("attr.type") not in reader.python_type:
            key.set("attr.type", "string")
        if key.get("for", "all") == "all":
            key.set("for", "edge")
    for key, value in values:
        value.text = (value.text or "").strip() or None
        kind = reader.python_type[key.get("attr.type")]
        if value.text is None:
            if value.tag == f"{_NS}default":
                key.remove(value)
            continue
        try:
            reader.convert_bool[value.text.lower()] if kind is bool else kind(value.text)
        except (KeyError, ValueError):
            key.set("attr.type", "string")
