"""Files that NetworkX parses, each first mended where NetworkX would lose or refuse something."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import Element

import networkx as nx
from networkx.readwrite.gexf import GEXFReader

from learnwalk.errors import LearnwalkError
from learnwalk.files.bounded import read_bounded, reporting_damage
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_CONCEPTS
from learnwalk.network_files.graphml import parse_graphml
from learnwalk.network_files.graphs import IS_DIRECTED
from learnwalk.network_files.xml_trees import only_graph, parse_xml

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]+)")
_GML_TOKEN = re.compile(
    r'"[^"]*"|#.*|\bgraph\s*\[|\bmultigraph\s+\d|(?<=\s)[+-]?\w+(?:[+-]\d+)?(?=[\s\]])'
)
_PAJEK_SECTION = re.compile(r"^[ \t]*\*(\w+)(.*)", re.MULTILINE)


def read_graph(path: Path, form: str, encoding: str | None) -> nx.Graph:
    data = read_bounded(path)
    text = decode_text(data, path, encoding or _legacy_encoding(data)).strip().rstrip("\x1a")
    with reporting_damage(path, form), warnings.catch_warnings():
        # They are about ports and untyped keys, neither of which changes an edge.
        warnings.filterwarnings("ignore", module="networkx")
        return _PARSERS[form](re.sub(r"\r\n?", "\n", text), path)


def _legacy_encoding(data: bytes) -> str | None:
    """A declared code page. Editors leave a declaration of UTF in place whatever they save as."""
    declared = _DECLARED_ENCODING.match(data)
    return declared[1].decode() if declared and b"utf" not in declared[1].lower() else None


def _parse_gml(text: str, path: Path) -> nx.Graph:
    def mended(token: re.Match[str]) -> str:
        if re.fullmatch(r"graph\s*\[", word := token[0]):
            # Other programs repeat an edge without saying so.
            return f"{word} multigraph 1 "
        if word.startswith("multigraph"):
            return ""
        if word.lstrip("+-").upper() in ("INF", "NAN"):
            return word.upper()
        # NetworkX reads igraph's 1e-05 as 1.
        return re.sub(r"^([+-]?\d+)(?=[eE][+-]?\d+$)", r"\1.0", word)

    return nx.parse_gml(_GML_TOKEN.sub(mended, text), label=None)


def _parse_gexf(text: str, path: Path) -> nx.Graph:
    """Only ids, labels, edges and their fixed attributes: Gephi's others trip NetworkX up."""
    reader = GEXFReader()
    ns = f"{{{reader.NS_GEXF}}}"
    tree = only_graph(parse_xml(text, path, ns), ns, path)
    graph = nx.MultiDiGraph()
    attributes: dict[str, dict[str, str]] = {}
    defaults: dict[str, object] = {}
    for group in tree.iterfind(f"{ns}attributes[@class='edge']"):
        for attribute in group:
            attribute.set("type", "string")
        found, their_defaults = reader.find_gexf_attributes(group)
        attributes |= found
        defaults |= their_defaults
    attributes.setdefault("weight", {"title": "weight", "type": "string", "mode": "static"})
    changing = {key for key, attribute in attributes.items() if attribute["mode"] == "dynamic"}
    graph.add_nodes_from(
        (node.get("id"), {"label": node.get("label")}) for node in tree.iter(f"{ns}node")
    )
    for edge in tree.iter(f"{ns}edge"):
        for values in edge.iterfind(f"{ns}attvalues"):
            if any(value.get("for") in changing & {"weight"} for value in values):
                raise LearnwalkError(f"{path} has weights that change. Export one time slice.")
            values[:] = [value for value in values if value.get("for") not in changing]
        found = reader.decode_attr_elements(attributes, edge) | _gexf_values(edge)
        kind = edge.get("type", tree.get("defaultedgetype"))
        found[IS_DIRECTED] = kind == "directed"
        graph.add_edges_from([(edge.attrib["source"], edge.attrib["target"], found)])
    if any("weight" in values for *_, values in graph.edges(data=True)):
        defaults.setdefault("weight", 1)
    graph.graph["edge_default"] = defaults
    return graph


def _gexf_values(edge: Element) -> dict[str, str]:
    return {key: edge.attrib[key] for key in ("weight", "timestamp", "start") if key in edge.attrib}


def _parse_pajek(text: str, path: Path) -> nx.Graph:
    """A section at a time, since NetworkX takes all that follows the first for its edges."""
    graph = nx.MultiDiGraph(edge_default={"weight": 1})
    _, *parts = _PAJEK_SECTION.split(text)
    for name, heading, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        lines = [line for line in map(str.strip, body.split("\n")) if line and line[0] != "%"]
        if (name := name.lower()) == "vertices":
            if graph:
                raise LearnwalkError(f"{path} holds more than a network. Save that by itself.")
            if (size := int(heading.split()[0])) > MAX_CONCEPTS:
                raise LearnwalkError(f"{path} has more than {MAX_CONCEPTS:,} concepts, the limit.")
            graph.add_nodes_from(map(str, range(1, size + 1)))
            for line in lines:
                node, *label = re.findall(r'"[^"]*"|\S+', line)[:2]
                graph.nodes[str(int(node))]["label"] = "".join(label).strip('"')
        elif name in ("arcs", "edges", "arcslist", "edgeslist", "matrix"):
            pairs = _pajek_pairs(name, [line.split() for line in lines], len(graph))
            for source, target, values in nx.parse_pajek(["*vertices 0", "*arcs", *pairs]).edges(
                data=True
            ):
                if source not in graph or target not in graph:
                    raise ValueError(f"the edge {source} {target} has no such vertex")
                graph.add_edge(source, target, **values, **{IS_DIRECTED: "edges" not in name})
        elif name != "network":
            raise LearnwalkError(f"{path} has a section *{name}. Save the network by itself.")
    return graph


def _pajek_pairs(section: str, rows: list[list[str]], size: int) -> list[str]:
    if section == "matrix":
        # In a two-mode network the columns are the vertices that follow those of the rows.
        offset = 0 if len(rows) == size else len(rows)
        if any(offset + len(row) != size for row in rows):
            raise ValueError("its matrix does not fit its vertices")
        entries = (
            (i, j, w) for i, row in enumerate(rows, 1) for j, w in enumerate(row, offset + 1)
        )
        return [f"{i} {j} {weight}" for i, j, weight in entries if float(weight)]
    if section.endswith("list"):
        return [f"{int(source)} {int(target)}" for source, *targets in rows for target in targets]
    # What follows a weight is how to draw the edge.
    return [
        f"{int(a)} {int(b)} {'' if not rest or rest[0].isalpha() else float(rest[0])}"
        for a, b, *rest in rows
    ]


def _parse_edgelist(text: str, path: Path) -> nx.Graph:
    """What `networkx.write_edgelist` writes by default. NumPy's numbers spell out their type."""
    lines = re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", text).split("\n")
    delimiter = next((mark for mark in "\t,;" if f"{mark}{{" in lines[-1]), None)
    lines = [line for line in lines if not line.startswith("# ")]
    return nx.parse_edgelist(lines, None, delimiter, create_using=nx.MultiDiGraph)


_PARSERS: dict[str, Callable[[str, Path], nx.Graph]] = {
    "a GraphML network": parse_graphml,
    "a GML network": _parse_gml,
    "a GEXF network": _parse_gexf,
    "a Pajek network": _parse_pajek,
    "a NetworkX edge list": _parse_edgelist,
}
