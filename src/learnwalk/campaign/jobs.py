"""A job is one book, one reader and one seed: this module checks it and keeps its document.

signac stores two files for each job. The *state point* holds the job's values, and `parse_job`
checks them and returns a `Job`. (signac's own object, which operations are given, is always called
`SignacJob` here.) The *job document* is shared with the user: learnwalk keeps the final metrics in
it, so that `signac find` can filter on them, and leaves every other key alone.
"""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.campaign.parameters import Differing, Parameters, value_text
from learnwalk.campaign.stamps import StoredFileError, read_stored_file, short_checksum
from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header
from learnwalk.model.parameters import Reader, checked_reader, checked_seed

STATE_POINT_FILE = "signac_statepoint.json"
DOCUMENT_FILE = "signac_job_document.json"
STATE_POINT_KEYS = ("book", *Reader._fields, "seed")
BOOK_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")

EARLIER_METRICS = (
    *("node_recall", "edge_recall", "precision", "precision_current", "prediction_precision"),
    *("prediction_precision_taught", "prediction_recall", "self_overlap", "memories"),
)
"""The metrics that formats 1 and 2 stored, in their order. Later formats name theirs."""

_STATE_POINT_KEY_SET = frozenset(STATE_POINT_KEYS)
# File systems take names of up to 255 bytes.
_LONGEST_ENDING = 100


class Setting(NamedTuple):
    """A setting is a state point without its seed. Its jobs are replicas of each other."""

    book: str
    reader: Reader
    differing: Differing = ()
    """The further parameters that are not at their defaults."""

    def __str__(self) -> str:
        values = [("book", self.book), *self.reader._asdict().items(), *self.differing]
        return " ".join(f"{name}={value_text(value)}" for name, value in values)

    @property
    def file(self) -> str:
        """Return the path of this setting's archive within a stage's folder of results.

        An example is "austin/D1_alpha0_betainf_gamma0.npz".
        """
        values = (f"{name}{value_text(value)}" for name, value in self.reader._asdict().items())
        return f"{self.book}/{'_'.join(values)}{self.file_ending}"

    @property
    def file_ending(self) -> str:
        """Return the end of an archive's name: ".npz", or with a further parameter ",tail=2.npz".

        Parameters that would make it too long, or have capitals, are written as a checksum.
        """
        text = "".join(f",{name}={value_text(value)}" for name, value in self.differing)
        # Some file systems take capitals for small letters.
        is_plain = len(text) <= _LONGEST_ENDING and text == text.lower()
        return f"{text if is_plain else ',' + short_checksum(text.encode())}.npz"


class Job(NamedTuple):
    """A job holds a checked state point and signac's id. Jobs sort by book, reader and seed."""

    setting: Setting
    seed: int
    id: str

    def __str__(self) -> str:
        return f"job {self.id} ({self.setting} seed={self.seed})"


def state_point(setting: Setting, seed: int) -> dict[str, Any]:
    """Return the state point that signac stores for a setting and a seed."""
    return {
        "book": setting.book,
        **setting.reader._asdict(),
        **dict(setting.differing),
        "seed": seed,
    }


def parse_job(job_id: str, point: Mapping[str, Any], parameters: Parameters) -> Job:
    """Check a stored state point and return its job, or raise a message that says what is wrong.

    Jobs that were made without init.py may hold anything.
    """
    further = {}
    if point.keys() != _STATE_POINT_KEY_SET:
        further = {key: value for key, value in point.items() if key not in _STATE_POINT_KEY_SET}
        if unknown := [key for key in further if key not in parameters.defaults]:
            raise LearnwalkError(
                f"The state point has the extra key {unknown[0]!r}. "
                f"{parameters.advice_on(unknown[0])}"
            )
        if missing := [key for key in STATE_POINT_KEYS if key not in point]:
            raise LearnwalkError(f"The state point has no {' and no '.join(missing)}.")
    *shared, seed = [point[key] for key in STATE_POINT_KEYS]
    try:
        differing = parameters.differing(further) if further else ()
        return Job(_checked_setting(differing, *shared), checked_seed(seed), job_id)
    except TypeError:
        raise LearnwalkError("The state point must hold single values, not lists.") from None


@lru_cache(maxsize=2**16)
def _checked_setting(differing: Differing, book: Any, *parameters: Any) -> Setting:
    """Check a book's name and a reader's parameters, once for all the seeds that share them."""
    check_book_name(book)
    return Setting(book, checked_reader(*parameters), differing)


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


# The job document


def read_job_document(path: Path | str) -> dict[str, Any]:
    """Return a job document's content, which is empty if there is no file. Raise if damaged."""
    try:
        document = json.loads(read_stored_file(path))
    except FileNotFoundError:
        return {}
    except ValueError:
        document = None
    if not isinstance(document, dict):
        raise StoredFileError(path, "damaged")
    return document


def record_metrics(path: str, digest: str, final: dict[str, float]) -> str:
    """Put a job's final metrics and its book's digest into its document, beside the user's keys.

    It returns the checksum by which a document and an archive show that they belong together.
    """
    checksum = short_checksum(json.dumps(final).encode())
    about = {"book_digest": digest, "metrics": list(final), "final": checksum}
    document = users_entries(path) | final | {"learnwalk": header("document") | about}
    write_atomically(path, json.dumps(document), flush=True)
    return checksum


def holds_metrics(path: str, digest: str, checksum: str | None) -> bool:
    """Return whether a job document records this book digest and checksum, and has its metrics.

    The metrics' values are not compared. `checksum` is what `record_metrics` gave. None matches
    any, since the archives of formats 1 and 2 have none.
    """
    try:
        document = read_job_document(path)
    except (OSError, StoredFileError):
        return False
    about = _about(document)
    is_same = about.get("book_digest") == digest and checksum in (None, about.get("final"))
    return is_same and all(name in document for name in metric_names(document))


def users_entries(path: Path | str) -> dict[str, Any]:
    """Return the entries of a job document that learnwalk did not write."""
    document = read_job_document(path)
    ours = {"learnwalk", *metric_names(document)}
    return {key: value for key, value in document.items() if key not in ours}


def _about(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return a job document's entry "learnwalk", which describes its metrics, or {} if absent."""
    return about if isinstance(about := document.get("learnwalk"), dict) else {}


def metric_names(document: Mapping[str, Any]) -> Sequence[str]:
    """Return the names of the metrics that learnwalk has put into a job document."""
    names = _about(document).get("metrics")
    return list(map(str, names)) if isinstance(names, list) else EARLIER_METRICS


def forget_metrics(path: Path | str) -> None:
    """Take the metrics out of a job document, so that `signac find` no longer matches them."""
    with suppress(StoredFileError):
        if Path(path).exists():
            write_atomically(path, json.dumps(users_entries(path)), flush=True)


def forget_metrics_of_book(workspace: Path, book: str) -> None:
    """Take the metrics out of the documents of all jobs on one book."""
    for path in workspace.glob(f"*/{DOCUMENT_FILE}"):
        with suppress(StoredFileError):
            if read_job_document(path.with_name(STATE_POINT_FILE)).get("book") == book:
                forget_metrics(path)
