"""Write a network in a form that other programs read, and that `load_network` reads back."""

import csv
import io
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import guard, marked
from learnwalk.network.temporal import Network
from learnwalk.network_files.columns import COLUMNS

DELIMITERS = {".csv": ",", ".tsv": "\t"}


def save_network(net: Network, path: Path) -> None:
    """The suffix of `path` chooses the format."""
    suffix = path.suffix.lower()
    if suffix in DELIMITERS:
        content = _edge_list_bytes(net, DELIMITERS[suffix])
    elif suffix == ".graphml":
        from learnwalk.network_files.graphml import graphml_bytes

        content = graphml_bytes(net)
    else:
        raise LearnwalkError(
            f"{path} does not say which format to write. End its name in .csv, .tsv or .graphml."
        )
    write_atomically(path, content)


def _edge_list_bytes(net: Network, delimiter: str) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows((guard(a), guard(b), weight, first) for a, b, weight, first in net.edge_rows())
    return marked(text.getvalue()).encode()
