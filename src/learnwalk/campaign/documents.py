"""The final metrics in a job's signac document, beside whatever users keep there."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from learnwalk.campaign.jobs import Job
from learnwalk.campaign.stamps import StoredFileError
from learnwalk.campaign.store import DOCUMENT, Campaign
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header
from learnwalk.model.metrics import METRICS


def read_document(campaign: Campaign, job: Job) -> dict[str, Any]:
    path = Path(campaign.job_file(job, DOCUMENT))
    try:
        document = json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    except ValueError:
        document = None
    if not isinstance(document, dict):
        raise StoredFileError(path, "damaged")
    return document


def record_metrics(campaign: Campaign, job: Job, final: dict[str, float]) -> None:
    stamp = {**header("document"), "book_digest": campaign.books.load(job.setting.book).digest}
    path = Path(campaign.job_file(job, DOCUMENT))
    write_atomically(path, json.dumps(read_document(campaign, job) | final | {"learnwalk": stamp}))


def forget_metrics(campaign: Campaign, job: Job) -> None:
    """Take out what `record_metrics` put in, so that `signac find` no longer matches it."""
    with suppress(StoredFileError):
        if document := read_document(campaign, job):
            kept = {key: document[key] for key in document if key not in (*METRICS, "learnwalk")}
            write_atomically(Path(campaign.job_file(job, DOCUMENT)), json.dumps(kept))
