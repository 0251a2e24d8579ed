"""The final metrics in a job's signac document, beside whatever users keep there."""

import io
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from learnwalk.campaign.stamps import StoredFileError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header
from learnwalk.model.metrics import METRICS

DOCUMENT = "signac_job_document.json"
STATE_POINT = "signac_statepoint.json"
_OUR_KEYS = (*METRICS, "learnwalk")
_QUOTED_KEYS = [f'"{key}"'.encode() for key in _OUR_KEYS]


def read_document(path: Path | str) -> dict[str, Any]:
    try:
        document = json.loads(Path(path).read_bytes())
    except FileNotFoundError:
        return {}
    except ValueError:
        document = None
    if not isinstance(document, dict):
        raise StoredFileError(path, "damaged")
    return document


def holds_metrics(path: str, digest: str) -> bool:
    """Status asks this of every job, so it looks for the keys without parsing."""
    try:
        with io.FileIO(path) as file:
            content = file.readall()
    except OSError:
        return False
    return digest.encode() in content and all(key in content for key in _QUOTED_KEYS)


def final_metrics(path: str) -> list[object]:
    document = read_document(path)
    return [document.get(name) for name in METRICS]


def record_metrics(path: str, digest: str, final: list[float]) -> None:
    ours = zip(_OUR_KEYS, [*final, {**header("document"), "book_digest": digest}], strict=True)
    write_atomically(Path(path), json.dumps(read_document(path) | dict(ours)))


def users_part(path: Path | str) -> dict[str, Any]:
    return {key: value for key, value in read_document(path).items() if key not in _OUR_KEYS}


def forget_metrics(path: Path | str) -> None:
    """Take out what `record_metrics` put in, so that `signac find` no longer matches it."""
    with suppress(StoredFileError):
        if Path(path).exists():
            write_atomically(Path(path), json.dumps(users_part(path)))


def forget_metrics_of_book(workspace: Path, book: str) -> None:
    for path in workspace.glob(f"*/{DOCUMENT}"):
        with suppress(StoredFileError):
            if read_document(path.with_name(STATE_POINT)).get("book") == book:
                forget_metrics(path)
