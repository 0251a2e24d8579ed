"""A job is one book, one reader and one seed: this module checks it and keeps its document.

signac stores two files for each job. The *state point* holds the job's values, and `parse_job`
checks them and returns a `Job`. (signac's own object, which operations are given, is always called
`SignacJob` here.) The *job document* is shared with the user: learnwalk keeps the final metrics in
it, so that `signac find` can filter on them, and leaves every other key alone.
"""

import io
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.campaign.stamps import StoredFileError
from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header
from learnwalk.model.metrics import METRICS
from learnwalk.model.parameters import Reader, checked_reader, checked_seed

STATE_POINT_FILE = "signac_statepoint.json"
DOCUMENT_FILE = "signac_job_document.json"
STATE_POINT_KEYS = ("book", *Reader._fields, "seed")
BOOK_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")

_STATE_POINT_KEY_SET = frozenset(STATE_POINT_KEYS)
_OUR_DOCUMENT_KEYS = (*METRICS, "learnwalk")
_QUOTED_DOCUMENT_KEYS = [f'"{key}"'.encode() for key in _OUR_DOCUMENT_KEYS]


class Setting(NamedTuple):
    """A setting is a state point without its seed. Its jobs are replicas of each other."""

    book: str
    reader: Reader

    def __str__(self) -> str:
        values = (f"{name}={number_text(value)}" for name, value in self.reader._asdict().items())
        return " ".join([f"book={self.book}", *values])

    @property
    def file(self) -> str:
        """Return the path of this setting's archive within a stage's folder of results."""
        values = (f"{name}{number_text(value)}" for name, value in self.reader._asdict().items())
        return f"{self.book}/{'_'.join(values)}.npz"


class Job(NamedTuple):
    """A job holds a checked state point and signac's id. Jobs sort by book, reader and seed."""

    setting: Setting
    seed: int
    id: str

    def __str__(self) -> str:
        return f"job {self.id} ({self.setting} seed={self.seed})"


def state_point(setting: Setting, seed: int) -> dict[str, Any]:
    """Return the state point that signac stores for a setting and a seed."""
    return {"book": setting.book, **setting.reader._asdict(), "seed": seed}


def parse_job(job_id: str, point: Mapping[str, Any]) -> Job:
    """Check a stored state point and return its job, or raise a message that says what is wrong.

    Jobs that were made without init.py may hold anything.
    """
    if point.keys() != _STATE_POINT_KEY_SET:
        extra = [f"the extra key {key!r}" for key in point if key not in _STATE_POINT_KEY_SET]
        missing = [f"no {key}" for key in STATE_POINT_KEYS if key not in point]
        raise LearnwalkError(
            f"The state point has {' and '.join(extra + missing)}. It must be exactly "
            f"{', '.join(STATE_POINT_KEYS)}: keep anything else in the job document."
        )
    *shared, seed = [point[key] for key in STATE_POINT_KEYS]
    try:
        return Job(_checked_setting(*shared), checked_seed(seed), job_id)
    except TypeError:
        raise LearnwalkError("The state point must hold single values, not lists.") from None


@lru_cache(maxsize=2**16)
def _checked_setting(book: Any, *parameters: Any) -> Setting:
    """Check a book's name and a reader's parameters, once for all the seeds that share them."""
    check_book_name(book)
    return Setting(book, checked_reader(*parameters))


def check_book_name(name: object) -> None:
    """Raise unless a book's name is plain enough to be a file name and a word in a script."""
    if not isinstance(name, str) or not BOOK_NAME.fullmatch(name):
        raise LearnwalkError(
            f"{name!r} cannot be a book's name. Use up to 64 of A-Z, a-z, 0-9, '-', '_' and '.', "
            "beginning with a letter or digit."
        )
    # Its folder in figures/ could take the place of a file there.
    if name.lower().endswith((".csv", ".html", ".json", ".pdf", ".png")):
        raise LearnwalkError(f"{name!r} cannot be a book's name. Leave out the file suffix.")


def number_text(number: float) -> str:
    """Write a parameter with all the digits that identify it, and no trailing ".0"."""
    return repr(number).removesuffix(".0")


# The job document


def read_job_document(path: Path | str) -> dict[str, Any]:
    """Return a job document's content, which is empty if there is no file. Raise if damaged."""
    try:
        document = json.loads(Path(path).read_bytes())
    except FileNotFoundError:
        return {}
    except ValueError:
        document = None
    if not isinstance(document, dict):
        raise StoredFileError(path, "damaged")
    return document


def record_metrics(path: str, digest: str, final: list[float]) -> None:
    """Put a job's final metrics and its book's digest into its document, beside the user's keys."""
    values = [*final, {**header("document"), "book_digest": digest}]
    ours = dict(zip(_OUR_DOCUMENT_KEYS, values, strict=True))
    write_atomically(Path(path), json.dumps(read_job_document(path) | ours))


def holds_metrics(path: str, digest: str) -> bool:
    """Return whether a job document names every metric, and the book with this digest.

    Status asks this of every job, so it looks for the keys without parsing.
    """
    try:
        with io.FileIO(path) as file:
            content = file.readall()
    except OSError:
        return False
    return digest.encode() in content and all(key in content for key in _QUOTED_DOCUMENT_KEYS)


def recorded_metrics(path: str) -> list[object]:
    """Return the final metrics in a job document, in their order, with None for any it lacks."""
    document = read_job_document(path)
    return [document.get(name) for name in METRICS]


def users_entries(path: Path | str) -> dict[str, Any]:
    """Return the entries of a job document that learnwalk did not write."""
    document = read_job_document(path)
    return {key: value for key, value in document.items() if key not in _OUR_DOCUMENT_KEYS}


def forget_metrics(path: Path | str) -> None:
    """Take the metrics out of a job document, so that `signac find` no longer matches them."""
    with suppress(StoredFileError):
        if Path(path).exists():
            write_atomically(Path(path), json.dumps(users_entries(path)))


def forget_metrics_of_book(workspace: Path, book: str) -> None:
    """Take the metrics out of the documents of all jobs on one book."""
    for path in workspace.glob(f"*/{DOCUMENT_FILE}"):
        with suppress(StoredFileError):
            if read_job_document(path.with_name(STATE_POINT_FILE)).get("book") == book:
                forget_metrics(path)
