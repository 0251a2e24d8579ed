"""The four columns of an edge list, under the names that people give them."""

import re
from collections.abc import Iterable

COLUMNS = ("source", "target", "weight", "first_sentence")
# Letters and digits only. Where a table has two names for one column, the earlier is taken.
_SPELLINGS = {
    "source": ("source", "from", "concept1", "node1"),
    "target": ("target", "to", "concept2", "node2"),
    "weight": ("weight", "weights", "count", "cooccurrences"),
    "first_sentence": ("firstsentence", "firstsentences", "first", "filtration"),
}


def plain_label(label: object) -> str:
    """A label without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(label)).casefold()


def find_columns(labels: Iterable[object]) -> dict[str, list[int]]:
    """The positions among `labels` of each column that is there: one, unless it is repeated."""
    plain = [plain_label(label) for label in labels]
    found = {}
    for column, spellings in _SPELLINGS.items():
        if spelling := next((name for name in spellings if name in plain), None):
            found[column] = [index for index, label in enumerate(plain) if label == spelling]
    return found
