"""Read a network from a NetworkX graph, or from a file in GraphML, GML, GEXF or Pajek.

A graph's edges become the rows of a table and their attributes its columns, so it is read as an
edge list is. NetworkX parses the files, but it loses or refuses much that is valid, so each parser
here mends the file first. NetworkX is slow to import, and is imported only when it is needed.
"""

from __future__ import annotations

import json
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import Element, SubElement, fromstring

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.files.bounded import read_bounded, refuse_entities, reporting_damage
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_CONCEPTS
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.edge_list import Draft, distinct_names, draft_from_table
from learnwalk.tables.cells import as_cell, clean_name, quoted
from learnwalk.tables.table import SAMPLE_ROWS, Row, Table, find_columns, plain_label

if TYPE_CHECKING:
    import networkx as nx

GraphParser = Callable[[str, Path], "nx.Graph"]
"""Turns the text of a file into a graph. The path is for messages."""

# A file may mix edges with and without a direction, which NetworkX cannot. So each edge is read
# as directed, and has the truth in this attribute.
_IS_DIRECTED = "learnwalk.is_directed"
# A parser leaves a list of cautions in this attribute of the graph.
_CAUTIONS = "learnwalk.cautions"
# Any other attribute of the graph that is text goes into `Network.about`.
_NOT_ABOUT = ("sentences", "chapters", "id", "mode")


def read_graph_file(
    parse: GraphParser,
    description: str,
    path: Path,
    options: EdgeOptions,
    encoding: str | None = None,
) -> Draft:
    """Read the network in a graph file, whose nodes are named by their `name` or `label`.

    Parameters
    ----------
    parse : callable
        The parser of the file's format, such as `parse_gml`.
    description : str
        What messages call that format, such as "a GML network".
    path : Path
        The file, which may be gzipped.
    options : EdgeOptions
        What the user said of the edges. A column is an attribute of theirs.
    encoding : str, optional
        The file's encoding, if the user named one.

    Raises
    ------
    LearnwalkError
        If the file is damaged or past a limit, or does not hold one valid network.
    """
    text = decode_text(read_bounded(path), path, encoding).strip().rstrip("\x1a")
    with reporting_damage(path, description), warnings.catch_warnings():
        # They are about ports and untyped keys, neither of which changes an edge.
        warnings.filterwarnings("ignore", module="networkx")
        graph = parse(re.sub(r"\r\n?", "\n", text), path)
    return draft_from_graph(graph, options, path, name_keys=("name", "label"))


def draft_from_graph(
    graph: nx.Graph, options: EdgeOptions, origin: object, name_keys: Sequence[str] = ()
) -> Draft:
    """Read the network in a NetworkX graph, with any length, chapters and credit that it states.

    Parameters
    ----------
    graph : networkx.Graph
        It may be directed, and may have parallel edges.
    options : EdgeOptions
        What the user said of the edges. A column is an attribute of theirs.
    origin : object
        What messages call the graph.
    name_keys : sequence of str, optional
        The attributes that may hold the nodes' names. By default a node is its own name.

    Raises
    ------
    LearnwalkError
        If two nodes have one name, or the edges are not those of a valid network.
    """
    given, cautions = _node_names(graph, name_keys, origin)
    names = dict(zip(graph, distinct_names(given, origin), strict=True))
    table = _edge_table(graph, names, origin, options)
    table.cautions += [*graph.graph.get(_CAUTIONS, ()), *cautions]
    # The ends are not attributes, whatever those are called.
    options = replace(options, columns={**options.columns, "source": 1, "target": 2})
    draft = draft_from_table(table, options, names_are_final=True)
    stated = graph.graph.get("sentences")
    return replace(
        draft,
        sentences=draft.sentences if stated is None else _attribute_as_cell(stated),
        concepts=list(names.values()),
        chapters=_read_chapters(graph.graph.get("chapters", ()), origin),
        defined=[names[node] for node, defined in graph.nodes(data="defined") if defined is True],
        about={
            key: value
            for key, value in graph.graph.items()
            if isinstance(key, str) and isinstance(value, str) and key not in _NOT_ABOUT
        },
    )


def _node_names(
    graph: nx.Graph, keys: Sequence[str], origin: object
) -> tuple[list[Any], list[str]]:
    """Return a name for each node in order, and cautions about the names that had to be made up.

    igraph and Gephi number their nodes, and keep the names in an attribute. Of the attributes in
    `keys`, in any letter case, the one that most nodes have is used, if at least half have it.
    Otherwise the nodes are their own names.
    """
    attributes = dict.fromkeys(chain(keys, *(values for _, values in graph.nodes(data=True))))
    found = {
        key: {
            node: name
            for node, label in graph.nodes(data=key)
            if label is not None and (name := clean_name(str(label)))
        }
        for key in (attributes if keys else ())
    }
    named = (found[key] for sought in keys for key in found if plain_label(key) == sought)
    labels = max(named, key=len, default={})
    if not labels or 2 * len(labels) < len(graph):
        return list(graph), _caution_about_ids(graph, found, origin)
    cautions = []
    uses = Counter(labels.get(node, str(node)) for node in graph)
    if bare := [quoted(node) for node in graph if node not in labels]:
        cautions.append(
            f"{origin}: nodes without a label are named by their ids: {first_few(bare)}."
        )
    if shared := [quoted(label) for label, count in uses.items() if count > 1]:
        cautions.append(
            f"{origin}: nodes that share a label have their ids added: {first_few(shared)}."
        )
    labels = {node: f"{its} ({node})" if uses[its] > 1 else its for node, its in labels.items()}
    return [labels.get(node, node) for node in graph], cautions


def _caution_about_ids(
    graph: nx.Graph, attributes: Mapping[Any, Mapping[Any, str]], origin: object
) -> list[str]:
    """Return a list with a caution if nodes are numbered and an attribute may hold their names.

    `attributes` maps each attribute to its text for each node.
    """
    rivals = [
        quoted(key)
        for key, values in attributes.items()
        if len({text for text in values.values() if text[0].isalpha()}) == len(graph) > 1
    ]
    if not rivals or not all(str(node)[-1:].isdecimal() for node in graph):
        return []
    return [
        f"{origin}: the nodes are named by their ids. If {first_few(rivals)} holds their names, "
        "call that attribute label."
    ]


def _edge_table(
    graph: nx.Graph, names: Mapping[Any, str], origin: object, options: EdgeOptions
) -> Table:
    """Return a table with a row for each edge: the names of its ends, and then its attributes."""
    edges = list(graph.edges(data=True))
    defaults = dict(graph.graph.get("edge_default", {}))
    keys = dict.fromkeys(chain((key for *_, values in edges for key in values), defaults))
    # Gephi can write both weight and Weight. The earlier is taken.
    by_label = {plain_label(key): key for key in reversed(keys)}
    attributes = [key for key in by_label.values() if key not in (_IS_DIRECTED, "id")][::-1]
    cautions = []
    for at in find_columns(attributes, options.spellings).get("weight", [])[:1]:
        key = attributes[at]
        if key not in defaults and (bare := sum(key not in values for *_, values in edges)):
            defaults[key] = 1
            cautions.append(f"{origin}: {count_of(bare, 'edge')} without a {key} got the weight 1.")
    rows, undirected = [], set()
    for source, target, values in edges:
        cells = (_attribute_as_cell(values.get(key, defaults.get(key, ""))) for key in attributes)
        rows.append(Row(None, [names[source], names[target], *cells]))
        if not values.get(_IS_DIRECTED, graph.is_directed()):
            undirected.add(len(rows) - 1)
    sample = [cells for _, cells in rows[:SAMPLE_ROWS]]
    labels = ["", "", *map(str, attributes)]
    return Table(
        origin, labels, rows, sample, unit="edge", cautions=cautions, undirected=undirected
    )


def _attribute_as_cell(value: Any) -> Any:
    """Return an attribute as a cell, and as a number if it spells one: some programs write text."""
    if isinstance(value, str):
        with suppress(ValueError):
            return int(value) if value.isdecimal() and len(value) < 40 else float(value)
    return "" if value is None else as_cell(value)


def _read_chapters(given: Any, origin: object) -> list[tuple[str, int]]:
    """Return each chapter's title and first sentence, from a list of pairs or from its JSON."""
    try:
        pairs = json.loads(given) if isinstance(given, str) else given
        return [(str(title), int(first)) for title, first in pairs]
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise LearnwalkError(
            f"{origin}: the attribute `chapters` must be a list of [title, first sentence] pairs. "
            "Mend or remove it."
        ) from None


# GraphML and GEXF, which are XML

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


def _parse_xml_graph(text: str, path: Path, namespace: str) -> tuple[Element, Element]:
    """Return the root of an XML file and its one <graph>, with their tags in `namespace`.

    The file's own namespace is replaced, whichever version it is, and so is a missing one.
    """
    refuse_entities(text, path)
    root = fromstring(text)
    own = root.tag.rpartition("}")[0]
    for element in root.iter():
        its, _, name = element.tag.rpartition("}")
        if its in (own, ""):
            element.tag = namespace + name
    graphs = root.findall(f"{namespace}graph")
    if len(graphs) != 1:
        raise LearnwalkError(f"{path} holds {len(graphs)} graphs. Save one graph by itself.")
    return root, graphs[0]


def parse_graphml(text: str, path: Path) -> nx.Graph:
    """Parse GraphML into a graph, flattening nested graphs and refusing hyperedges."""
    import networkx as nx

    root, graph = _parse_xml_graph(text, path, _GRAPHML)
    if next(root.iter(f"{_GRAPHML}hyperedge"), None) is not None:
        raise LearnwalkError(f"{path} has hyperedges. Replace each by edges between its pairs.")
    parser = nx.GraphMLReader(edge_key_type=str, force_multigraph=True)
    _flatten_graphml(graph)
    _tidy_graphml_keys(root, parser)
    return parser.make_graph(graph, *parser.find_graphml_keys(root))


def _flatten_graphml(graph: Element) -> None:
    """Move the nodes and edges of nested graphs into `graph`, and mark every edge as directed.

    An edge keeps its true direction in an attribute. It loses its id, since NetworkX would let an
    edge replace another with the same id.
    """
    for inner in graph.iter(f"{_GRAPHML}graph"):
        default = str(inner.get("edgedefault") == "directed")
        for edge in inner.iterfind(f"{_GRAPHML}edge"):
            edge.attrib.pop("id", None)
            is_directed = edge.attrib.pop("directed", default).strip().lower() in ("true", "1")
            SubElement(edge, f"{_GRAPHML}data", key=_IS_DIRECTED).text = str(is_directed)
            if edge.get("source") is None or edge.get("target") is None:
                raise ValueError("an edge lacks its source or target")
    graph.set("edgedefault", "directed")
    parts = [*graph.iter(f"{_GRAPHML}node"), *graph.iter(f"{_GRAPHML}edge")]
    graph[:] = [*graph.iterfind(f"{_GRAPHML}data"), *parts]
    for part in parts:
        part.attrib.pop("yfiles.foldertype", None)
        part[:] = part.findall(f"{_GRAPHML}data")


def _tidy_graphml_keys(root: Element, parser: nx.GraphMLReader) -> None:
    """Mend the attributes of a GraphML tree in place, so that NetworkX accepts them.

    Missing <key> declarations are added, and values are trimmed. An attribute becomes text if one
    of its values is not of the declared type.
    """
    key_tag, default_tag = f"{_GRAPHML}key", f"{_GRAPHML}default"
    SubElement(root, key_tag, {"id": _IS_DIRECTED, "attr.type": "boolean"})
    keys = {key.get("id"): key for key in root.iterfind(key_tag)}
    values = [(key, value) for key in keys.values() for value in key.iterfind(default_tag)]
    for data in list(root.iter(f"{_GRAPHML}data")):
        if (name := data.get("key", "")) not in keys:
            keys[name] = SubElement(root, key_tag, id=name)
        values.append((keys[name], data))
    for key in keys.values():
        title = key.get("attr.name", key.get("id", ""))
        # NetworkX lets an edge replace another that has the same "key".
        key.set("attr.name", "key " if title == "key" else title)
        if key.get("attr.type") not in parser.python_type:
            key.set("attr.type", "string")
        if key.get("for", "all") == "all":
            key.set("for", "edge")
    for key, value in values:
        value.text = (value.text or "").strip() or None
        kind = parser.python_type[key.get("attr.type")]
        if value.text is None:
            if value.tag == default_tag:
                key.remove(value)
            continue
        try:
            parser.convert_bool[value.text.lower()] if kind is bool else kind(value.text)
        except (KeyError, ValueError):
            key.set("attr.type", "string")


def parse_gexf(text: str, path: Path) -> nx.Graph:
    """Parse GEXF into a graph of its nodes, their labels, its edges and their attributes.

    All else that Gephi writes is left out, since it trips NetworkX up.
    """
    import networkx as nx
    from networkx.readwrite.gexf import GEXFReader

    parser = GEXFReader()
    ns = f"{{{parser.NS_GEXF}}}"
    _, tree = _parse_xml_graph(text, path, ns)
    graph = nx.MultiDiGraph()
    attributes: dict[str, dict[str, str]] = {}
    defaults: dict[str, object] = {}
    for group in tree.iterfind(f"{ns}attributes[@class='edge']"):
        for attribute in group:
            attribute.set("type", "string")
        theirs, their_defaults = parser.find_gexf_attributes(group)
        attributes |= theirs
        defaults |= their_defaults
    attributes.setdefault("weight", {"title": "weight", "type": "string", "mode": "static"})
    for declared in attributes.values():
        if declared["mode"] == "dynamic" and plain_label(declared["title"]) == "weight":
            declared["title"] = "weight"
    graph.add_nodes_from(
        (node.get("id"), {"label": node.get("label")}) for node in tree.iter(f"{ns}node")
    )
    for edge in tree.iter(f"{ns}edge"):
        history = defaultdict(list)
        for value in edge.iterfind(f"{ns}attvalues/{ns}attvalue"):
            history[attributes[value.attrib["for"]]["title"]].append(value.get("value", ""))
        found: dict[str, Any] = {title: its[0] for title, its in history.items()}
        found |= {
            key: edge.attrib[key] for key in ("weight", "timestamp", "start") if key in edge.attrib
        }
        # A value that changes is no number, so it is refused if its column is read.
        found |= {
            title: f"changing in time: {first_few(its, 3)}"
            for title, its in history.items()
            if len(set(its)) > 1
        }
        found[_IS_DIRECTED] = edge.get("type", tree.get("defaultedgetype")) == "directed"
        graph.add_edges_from([(edge.attrib["source"], edge.attrib["target"], found)])
    if any("weight" in values for *_, values in graph.edges(data=True)):
        defaults.setdefault("weight", 1)
    graph.graph["edge_default"] = defaults
    return graph


# GML

_GML_TOKEN = re.compile(
    r'"[^"]*"|#.*|\bgraph\s*\[|\bmultigraph\s+\d|(?<=\s)[+-]?\w+(?:[+-]\d+)?(?=[\s\]])'
)


def parse_gml(text: str, path: Path) -> nx.Graph:
    """Parse GML into a graph, allowing parallel edges and the numbers that igraph writes."""
    import networkx as nx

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


# Pajek

_PAJEK_SECTION = re.compile(r"^[ \t]*\*(\w+)(.*)", re.MULTILINE)
# What a project file holds beside its network. Each has a section *Vertices of its own.
_PAJEK_EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_NO_WEIGHT = re.compile(r"[A-Za-z]+|\[.*")
_PAJEK_RELATION = re.compile(r"^\d+\s*:\s*")


def parse_pajek(text: str, path: Path) -> nx.Graph:
    """Parse a Pajek network, or the one network of a project, with the edges of all relations.

    NetworkX is given one section at a time, since it takes all that follows the first section of
    edges for more of its edges.
    """
    import networkx as nx

    graph = nx.MultiDiGraph(edge_default={"weight": 1})
    _, *parts = _PAJEK_SECTION.split(text)
    is_extra = False
    for name, heading, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        lines = [line for line in map(str.strip, body.split("\n")) if line and line[0] != "%"]
        name = name.lower()
        is_extra = name in _PAJEK_EXTRAS or (is_extra and name != "network")
        if is_extra:
            continue
        if name == "vertices":
            if graph:
                raise LearnwalkError(f"{path} holds several networks. Save one by itself.")
            if (size := int(heading.split()[0])) > MAX_CONCEPTS:
                raise LearnwalkError(f"{path} has more than {MAX_CONCEPTS:,} concepts, the limit.")
            graph.add_nodes_from(map(str, range(1, size + 1)))
            for line in lines:
                node, *label = re.findall(r'"[^"]*"|\S+', line)[:2]
                graph.nodes[str(int(node))]["label"] = "".join(label).strip('"')
        elif name in ("arcs", "edges", "arcslist", "edgeslist", "matrix"):
            rows = [_PAJEK_RELATION.sub("", line).split() for line in lines]
            arcs = _pajek_arcs(name, rows, len(graph))
            section = nx.parse_pajek(["*vertices 0", "*arcs", *arcs])
            for source, target, values in section.edges(data=True):
                if source not in graph or target not in graph:
                    raise ValueError(f"the edge {source} {target} has no such vertex")
                graph.add_edge(source, target, **values, **{_IS_DIRECTED: "edges" not in name})
        elif name not in ("network", "description"):
            raise LearnwalkError(f"{path} has a section *{name}. Save the network by itself.")
    numbered = re.findall(r"(?m)^[ \t]*(?:\*\w+[ \t]*:[ \t]*(\d+)|(\d+)[ \t]*:)", text)
    if (relations := len(set(map("".join, numbered)))) > 1:
        graph.graph[_CAUTIONS] = [f"{path} has {relations} relations, which were read as one."]
    return graph


def _pajek_arcs(section: str, rows: list[list[str]], size: int) -> list[str]:
    """Rewrite the rows of any section of edges as lines "source target [weight]".

    `size` is the number of vertices.
    """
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
    # What follows a weight is how to draw the edge, or when it is there, as in [3-5].
    return [
        f"{int(a)} {int(b)} {'' if not rest or _NO_WEIGHT.fullmatch(rest[0]) else float(rest[0])}"
        for a, b, *rest in rows
    ]


# NetworkX's own edge list


def parse_networkx_list(text: str, path: Path) -> nx.Graph:
    """Parse lines such as `a b {'weight': 2}`, which `networkx.write_edgelist` writes."""
    import networkx as nx

    # NumPy's numbers spell out their type: np.float64(2.0).
    lines = re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", text).split("\n")
    delimiter = next((mark for mark in "\t,;" if f"{mark}{{" in lines[-1]), None)
    lines = [line for line in lines if not line.startswith("# ")]
    return nx.parse_edgelist(lines, None, delimiter, create_using=nx.MultiDiGraph)
