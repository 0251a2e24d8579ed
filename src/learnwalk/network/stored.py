"""Write and read the JSON file in which campaigns and the package keep a network."""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import DamagedError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer
from learnwalk.network.chapters import Chapter, Place
from learnwalk.network.mentions import Mentions
from learnwalk.network.temporal import Network

BUNDLED_FOLDER = Path(__file__).parent.parent / "books"
_TIGHT = (",", ":")


def bundled_books() -> dict[str, Path]:
    """Return the stored file of each book that comes with learnwalk, by the book's name."""
    return {path.stem: path for path in sorted(BUNDLED_FOLDER.glob("*.json"))}


def write_stored(net: Network, path: Path) -> None:
    """Write a network to a JSON file atomically, with digests by which damage is noticed."""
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
        "weight": _as_json_list(net.weight),
        "first_sentence": net.first.tolist(),
        # As text, since strict JSON has no infinity.
        "half_life": None if net.half_life is None else repr(net.half_life),
        "mentions": net.mentions
        and dict(zip(Mentions._fields, map(_as_json_list, net.mentions), strict=True)),
        "mentions_digest": _digest_of(net.mentions),
        "language": net.language,
        "synonyms": dict(net.synonyms),
        "places": [(sentence, *place) for sentence, place in net.places],
        "quotes": dict(net.quotes),
        "defined_at": dict(net.defined_at),
        "defined_by": dict(net.defined_by),
    }
    lines = (f'"{key}": {json.dumps(value, separators=_TIGHT)}' for key, value in fields.items())
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def read_stored(path: Path) -> Network:
    """Read a network that `write_stored` wrote, in this or any earlier release.

    Raises
    ------
    DamagedError
        If the file is no such network, or does not match its digests.
    NewerFormatError
        If a later release wrote it in a format that this one does not know.
    """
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
            **(_fields_since_version_2(fields) if fields["format_version"] > 1 else {}),
        )
        mentions_intact = _digest_of(net.mentions) == fields.get("mentions_digest")
        if mentions_intact and net.digest == fields["book_digest"]:
            return net
    except NewerFormatError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        pass
    raise DamagedError(
        f"{path} is damaged, or is not a network that learnwalk stored. "
        "Add the book again with `learnwalk add NAME FILE --replace`."
    )


def _fields_since_version_2(fields: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments of `Network` that format 1 lacks. The last two may be absent."""
    columns = fields["mentions"]
    kinds = dict.fromkeys(Mentions._fields, "int64") | {"weight": "float64"}
    return {
        "half_life": fields["half_life"] and float(fields["half_life"]),
        "mentions": columns and Mentions._make(np.array(columns[k], kinds[k]) for k in kinds),
        "language": fields["language"],
        "synonyms": {name: tuple(others) for name, others in fields["synonyms"].items()},
        "places": tuple((sentence, Place(*place)) for sentence, *place in fields["places"]),
        "quotes": {int(sentence): text for sentence, text in fields["quotes"].items()},
        "defined_at": dict(fields.get("defined_at", {})),
        "defined_by": dict(fields.get("defined_by", {})),
    }


def _as_json_list(values: NDArray) -> list[float]:
    """Return an array as a list in which whole numbers are ints, which are shorter in JSON."""
    return [int(value) if value % 1 == 0 else value for value in values.tolist()]


def _digest_of(mentions: Mentions | None) -> str | None:
    """Return a SHA-256 of the mentions, which a digest in the paper's reading leaves out."""
    if mentions is None:
        return None
    return hashlib.sha256(np.concatenate(mentions).astype("<f8").tobytes()).hexdigest()
