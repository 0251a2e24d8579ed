"""Networks to and from NetworkX graphs."""

import json
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import networkx as nx

from learnwalk.errors import LearnwalkError
from learnwalk.network.temporal import Network
from learnwalk.network_files.columns import find_columns
from learnwalk.network_files.draft import Draft, PlacedEdge, checked_edges
from learnwalk.network_files.names import distinct_names, quoted

_NOT_ABOUT = ("sentences", "chapters", "id")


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


def draft_from_graph(graph: nx.Graph, origin: object, name_key: str | None = None) -> Draft:
    """A node's name is its attribute `name_key`, or else the node itself."""
    given = (values[name_key] if name_key else node for node, values in graph.nodes(data=True))
    names = dict(zip(graph, distinct_names(given, origin), strict=True))
    return Draft(
        checked_edges(_edges(graph, names, origin), origin),
        sentences=_number(graph.graph.get("sentences")),
        concepts=list(names.values()),
        chapters=_chapters(graph.graph.get("chapters", ()), origin),
        defined=[names[node] for node, defined in graph.nodes(data="defined") if defined is True],
        about={
            key: value
            for key, value in graph.graph.items()
            if isinstance(key, str) and isinstance(value, str) and key not in _NOT_ABOUT
        },
    )


def _edges(graph: nx.Graph, names: Mapping[Any, str], origin: object) -> Iterator[PlacedEdge]:
    defaults = graph.graph.get("edge_default", {})
    keys = list(dict.fromkeys(key for *_, values in graph.edges(data=True) for key in values))
    keys += [key for key in defaults if key not in keys]
    columns = {column: keys[found[0]] for column, found in find_columns(keys).items()}
    for source, target, values in graph.edges(data=True):
        numbers = []
        for column in ("weight", "first_sentence"):
            key = columns.get(column, column)
            if (value := values.get(key, defaults.get(key))) is None:
                raise LearnwalkError(
                    f"{origin}: the edge {quoted(names[source])} – {quoted(names[target])} has no "
                    f"{column}. Give every edge the attributes weight and first_sentence."
                )
            numbers.append(_number(value))
        yield None, names[source], names[target], numbers[0], numbers[1]


def _number(value: Any) -> Any:
    """Some programs store every attribute as text, and an integer may be too large for a float."""
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        return math.inf
    if not isinstance(value, str):
        return value
    with suppress(ValueError):
        return float(value)
    return quoted(value)


def _chapters(given: Any, origin: object) -> list[tuple[str, int]]:
    try:
        pairs = json.loads(given) if isinstance(given, str) else given
        return [(str(title), int(first)) for title, first in pairs]
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise LearnwalkError(
            f"{origin}: the attribute `chapters` must be a list of [title, first sentence] pairs. "
            "Mend or remove it."
        ) from None
