"""Networks to and from NetworkX graphs."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import networkx as nx

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.network.temporal import Network
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.edge_list import draft_from_table
from learnwalk.network_files.names import distinct_names
from learnwalk.tables.cells import as_cell, clean_name, quoted
from learnwalk.tables.table import SAMPLE_ROWS, Row, Table, find_columns, plain_label

IS_DIRECTED = "learnwalk.is_directed"
"""The attribute of an edge in a file that may mix both kinds, which NetworkX cannot."""
_NOT_ABOUT = ("sentences", "chapters", "id", "mode")


def to_graph(net: Network) -> nx.Graph:
    """A graph whose attributes are all of types that GraphML has."""
    graph = nx.Graph()
    graph.graph.update(net.about, sentences=net.sentences)
    if net.chapters:
        graph.graph["chapters"] = json.dumps(net.chapters)
    graph.add_nodes_from(net.concepts)
    nx.set_node_attributes(graph, dict.fromkeys(net.defined, True), "defined")
    for source, target, weight, first in net.edge_rows():
        graph.add_edge(source, target, weight=float(weight), first_sentence=first)
    return graph


def draft_from_graph(
    graph: nx.Graph, origin: object, options: EdgeOptions, name_keys: Sequence[str] = ()
) -> Draft:
    """A node's name is its attribute under one of `name_keys`, or else the node itself."""
    cautions: list[str] = []
    given = _labels(graph, name_keys, origin, cautions)
    names = dict(zip(graph, distinct_names(given, origin), strict=True))
    table = _table(graph, names, origin, options)
    table.cautions += cautions
    # The ends are not attributes, whatever those are called.
    options = replace(options, columns={**options.columns, "source": 1, "target": 2})
    draft = draft_from_table(table, options, named=True)
    stated = graph.graph.get("sentences")
    return replace(
        draft,
        sentences=draft.sentences if stated is None else _number(stated),
        concepts=list(names.values()),
        chapters=_chapters(graph.graph.get("chapters", ()), origin),
        defined=[names[node] for node, defined in graph.nodes(data="defined") if defined is True],
        about={
            key: value
            for key, value in graph.graph.items()
            if isinstance(key, str) and isinstance(value, str) and key not in _NOT_ABOUT
        },
    )


def _labels(graph: nx.Graph, keys: Sequence[str], origin: object, cautions: list[str]) -> list[Any]:
    """igraph and Gephi number their nodes, and keep the names in an attribute."""
    found = (
        {
            node: name
            for node, label in graph.nodes(data=key)
            if label is not None and (name := clean_name(str(label)))
        }
        for key in keys
    )
    labels = max(found, key=len, default={})
    if not labels or 2 * len(labels) < len(graph):
        return list(graph)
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
    return [labels.get(node, node) for node in graph]


def _table(
    graph: nx.Graph, names: Mapping[Any, str], origin: object, options: EdgeOptions
) -> Table:
    edges = list(graph.edges(data=True))
    defaults = dict(graph.graph.get("edge_default", {}))
    keys = dict.fromkeys(chain((key for *_, values in edges for key in values), defaults))
    # Gephi can write both weight and Weight. The earlier is taken.
    by_label = {plain_label(key): key for key in reversed(keys)}
    attributes = [key for key in by_label.values() if key not in (IS_DIRECTED, "id")][::-1]
    cautions = []
    for at in find_columns(attributes, options.spellings).get("weight", [])[:1]:
        key = attributes[at]
        if key not in defaults and (bare := sum(key not in values for *_, values in edges)):
            defaults[key] = 1
            cautions.append(f"{origin}: {count_of(bare, 'edge')} without a {key} got the weight 1.")
    rows, undirected = [], set()
    for source, target, values in edges:
        cells = (_number(values.get(key, defaults.get(key, ""))) for key in attributes)
        rows.append(Row(None, [names[source], names[target], *cells]))
        if not values.get(IS_DIRECTED, graph.is_directed()):
            undirected.add(len(rows) - 1)
    sample = [cells for _, cells in rows[:SAMPLE_ROWS]]
    labels = ["", "", *map(str, attributes)]
    return Table(
        origin, labels, rows, sample, unit="edge", cautions=cautions, undirected=undirected
    )


def _number(value: Any) -> Any:
    """Some programs store every attribute as text."""
    if isinstance(value, str):
        with suppress(ValueError):
            return int(value) if value.isdecimal() and len(value) < 40 else float(value)
    return "" if value is None else as_cell(value)


def _chapters(given: Any, origin: object) -> list[tuple[str, int]]:
    try:
        pairs = json.loads(given) if isinstance(given, str) else given
        return [(str(title), int(first)) for title, first in pairs]
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise LearnwalkError(
            f"{origin}: the attribute `chapters` must be a list of [title, first sentence] pairs. "
            "Mend or remove it."
        ) from None
