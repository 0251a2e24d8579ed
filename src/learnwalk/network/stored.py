"""The JSON file in which campaigns and the package keep a network."""

import json
from pathlib import Path

import numpy as np

from learnwalk.errors import DamagedError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer
from learnwalk.network.chapters import Chapter
from learnwalk.network.temporal import Network

BUNDLED_FOLDER = Path(__file__).parent.parent / "books"
_TIGHT = (",", ":")


def bundled_books() -> dict[str, Path]:
    """The file of each book that comes with learnwalk."""
    return {path.stem: path for path in sorted(BUNDLED_FOLDER.glob("*.json"))}


def write_stored(net: Network, path: Path) -> None:
    fields = {
        **header("network"),
        "book_digest": net.digest,
        "about": dict(net.about),
        "sentences": net.sentences,
        "chapters": net.chapters,
        "concepts": net.concepts,
        "defined": net.defined,
        "left_out": net.left_out,
        "source": net.source.tolist(),
        "target": net.target.tolist(),
        "weight": [int(w) if w.is_integer() else w for w in net.weight.tolist()],
        "first_sentence": net.first.tolist(),
    }
    lines = (f'"{key}": {json.dumps(value, separators=_TIGHT)}' for key, value in fields.items())
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def read_stored(path: Path) -> Network:
    try:
        fields = json.loads(path.read_bytes())
        refuse_newer(fields, path)
        net = Network(
            concepts=tuple(fields["concepts"]),
            sentences=fields["sentences"],
            source=np.array(fields["source"], dtype=np.int64),
            target=np.array(fields["target"], dtype=np.int64),
            weight=np.array(fields["weight"], dtype=np.float64),
            first=np.array(fields["first_sentence"], dtype=np.int64),
            chapters=tuple(Chapter(*chapter) for chapter in fields["chapters"]),
            defined=tuple(fields["defined"]),
            left_out=tuple(fields["left_out"]),
            about=fields["about"],
        )
        if net.digest == fields["book_digest"]:
            return net
    except NewerFormatError:
        raise
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        pass
    raise DamagedError(
        f"{path} is damaged, or is not a network that learnwalk stored. "
        "Add the book again with `learnwalk add NAME FILE --replace`."
    )
