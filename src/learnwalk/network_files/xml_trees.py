"""What GraphML and GEXF share."""

from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from learnwalk.errors import LearnwalkError
from learnwalk.files.bounded import refuse_entities


def parse_xml(text: str, path: Path, namespace: str) -> Element:
    """The tree, with the root's namespace, whichever version it is or none, made `namespace`."""
    refuse_entities(text, path)
    root = fromstring(text)
    own = root.tag.rpartition("}")[0]
    for element in root.iter():
        its, _, name = element.tag.rpartition("}")
        if its in (own, ""):
            element.tag = namespace + name
    return root


def only_graph(root: Element, namespace: str, path: Path) -> Element:
    graphs = root.findall(f"{namespace}graph")
    if len(graphs) != 1:
        raise LearnwalkError(f"{path} holds {len(graphs)} graphs. Save one graph by itself.")
    return graphs[0]
