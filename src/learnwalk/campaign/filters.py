"""Choose a campaign's jobs by signac's filters.

A filter sees each job with all its parameters, also those that its state point leaves at their
defaults. Conditions on parameters are tested first, on signac's cache, so that no other job's
folder is visited.
"""

import io
import re
from collections.abc import Iterable, Mapping
from contextlib import redirect_stderr
from typing import Any

from signac._search_indexer import _SearchIndexer
from signac.filterparse import _add_prefix, parse_filter_arg

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.jobs import (
    DOCUMENT_FILE,
    STATE_POINT_KEYS,
    Job,
    metric_names,
    read_job_document,
    state_point,
)
from learnwalk.campaign.stages.columns import todays_names
from learnwalk.campaign.stages.job_stages import METRICS
from learnwalk.errors import LearnwalkError, count_of, warn_user

Filter = Mapping[str, Any]


def parse_filter(words: list[str]) -> Filter:
    """Parse the words that would follow `signac find` into a filter."""
    try:
        # signac explains on stderr how it took the words.
        with redirect_stderr(io.StringIO()):
            return parse_filter_arg(words)
    except ValueError as error:
        raise LearnwalkError(f"The filter {' '.join(words)!r} cannot be read: {error}") from None


def chosen_jobs(campaign: Campaign, filters: Iterable[Filter], *, whole: bool) -> list[Job]:
    """Return the usable jobs that match all filters, and warn of those that cannot be judged.

    As a side effect, `campaign` is narrowed to the jobs whose parameters match. With `whole`, it
    also keeps the other seeds of their settings, though those are not returned.
    """
    clauses = [_checked_filter(campaign, query) for query in filters if query]
    jobs, unusable = campaign.unvisited
    if on_parameters := [clause for clause in clauses if "doc" not in _words(clause)]:
        matched = _matching(campaign, jobs, on_parameters)
        settings = {job.setting for job in matched}
        campaign.narrow(job.id for job in (jobs if whole else matched) if job.setting in settings)
        jobs = matched
    if unusable := unusable | campaign.listing.unusable:
        job_id, reason = next(iter(unusable.items()))
        warn_user(f"Left out {count_of(len(unusable), 'unusable job')}, such as {job_id}: {reason}")
    jobs = [job for job in jobs if job.id not in unusable]
    if on_documents := [clause for clause in clauses if clause not in on_parameters]:
        if _names_metrics(campaign, jobs, _words(on_documents)):
            jobs = _with_current_documents(campaign, jobs)
        jobs = _matching(campaign, jobs, on_documents)
    return jobs


def jobs_by_further_parameters(campaign: Campaign, query: Filter) -> list[Job] | None:
    """Return the usable jobs that match a filter, if it names `tail` or a declared parameter.

    For any other filter it returns None, and signac's own search serves. That search would miss the
    jobs whose state points leave such a parameter out, since it is at its default.
    """
    if _words(query).isdisjoint(campaign.parameters.defaults):
        return None
    return _matching(campaign, campaign.listing.jobs, [_checked_filter(campaign, query)])


def _matching(campaign: Campaign, jobs: list[Job], clauses: list[dict[str, Any]]) -> list[Job]:
    """Return those of the jobs that match every clause."""
    defaults = campaign.parameters.defaults
    index = {job.id: {"sp": defaults | state_point(job.setting, job.seed)} for job in jobs}
    if "doc" in _words(clauses):
        for job in jobs:
            index[job.id]["doc"] = read_job_document(campaign.job_file(job, DOCUMENT_FILE))
    try:
        # signac's public search knows neither the defaults, nor how to look at only some jobs.
        ids = _SearchIndexer(index).find(_prefixed({"$and": clauses}))
    except (KeyError, TypeError, ValueError, re.error) as error:
        raise LearnwalkError(f"signac cannot apply the filter {clauses}: {error}") from None
    return [job for job in jobs if job.id in ids]


def _prefixed(query: Filter) -> dict[str, Any]:
    """Return a filter with "sp." before each key of the state point, also under `$not`."""
    prefixed: dict[str, Any] = {}
    for key, value in query.items():
        if key in ("$and", "$or"):
            prefixed[key] = [_prefixed(clause) for clause in value]
        else:
            prefixed.update({key: _prefixed(value)} if key == "$not" else _add_prefix({key: value}))
    return prefixed


def _words(part: object) -> set[str]:
    """Return the dot-separated parts of all keys in a filter, however deeply they are nested.

    For `{"doc.node_recall": {"$gt": 0.9}}` they are "doc", "node_recall" and "$gt".
    """
    if isinstance(part, Mapping):
        return {word for key in part for word in str(key).split(".")} | _words([*part.values()])
    return {word for each in part for word in _words(each)} if isinstance(part, list) else set()


def _names_metrics(campaign: Campaign, jobs: list[Job], words: set[str]) -> bool:
    """Return whether any word is a metric of learnwalk's, or one that a job's document lists."""
    if words & {*todays_names([])}:
        return True
    documents = (read_job_document(campaign.job_file(job, DOCUMENT_FILE)) for job in jobs)
    return any(words & {*metric_names(document)} for document in documents)


def _with_current_documents(campaign: Campaign, jobs: list[Job]) -> list[Job]:
    """Return the jobs whose documents hold their current final metrics, and warn of the others."""
    tasks = METRICS.tasks(campaign, jobs)
    current = [task.jobs[0] for task in tasks if task.is_done() and METRICS.document_agrees(task)]
    if len(current) < len(jobs):
        warn_user(
            f"Left out {count_of(len(jobs) - len(current), 'job')} that the filter cannot judge: "
            "the final metrics in their documents are missing, outdated or edited. "
            "`learnwalk verify --repair` and `learnwalk run` bring them up to date."
        )
    return current


def _checked_filter(campaign: Campaign, query: Mapping[str, Any]) -> dict[str, Any]:
    """Return a filter in the form that signac needs, with "inf" as a number and lists as `$in`.

    A misspelt key or book is an error here, since signac would just match it with nothing.
    """
    if not isinstance(query, Mapping):
        raise LearnwalkError(f'A filter is a mapping such as {{"D.$gt": 1}}, not {query!r}.')
    checked: dict[str, Any] = {}
    for key, value in query.items():
        name, _, operator = str(key).removeprefix("sp.").partition(".")
        if name in ("$and", "$or"):
            if not isinstance(value, list | tuple):
                raise LearnwalkError(f"{name} takes a list of filters, not {value!r}.")
            value = [_checked_filter(campaign, clause) for clause in value]
        elif name in ("$not", "sp"):
            value = _checked_filter(campaign, value)
        elif name in STATE_POINT_KEYS or name in campaign.parameters.defaults:
            value = _plain_value(campaign, name, value, operator)
            if isinstance(value, list) and not operator:
                value = {"$in": value}
            if name == "book" and not operator:
                # Loading raises for a book that does not exist.
                for book in [value] if isinstance(value, str) else value.get("$in", []):
                    campaign.books.load(book)
        elif name != "doc":
            raise LearnwalkError(
                f"Cannot filter on {key!r}. {campaign.parameters.advice_on(name)} "
                "Final metrics are named like doc.node_recall."
            )
        checked[key] = value
    return checked


def _plain_value(campaign: Campaign, name: str, value: Any, operator: str) -> Any:
    """Convert the value that a filter compares the key `name` with, such as "0.5" into 0.5.

    Any sequence becomes a list. The value of an `operator` such as "$regex" is left as it is.
    """
    if isinstance(value, Mapping):
        return {key: _plain_value(campaign, name, inner, key) for key, inner in value.items()}
    if operator in ("$regex", "$type", "$where", "$exists"):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain_value(campaign, name, item, operator) for item in value]
    if name == "book":
        return str(value)
    if name in campaign.parameters.own:
        return campaign.parameters.checked(name, value)
    try:
        number = float(str(value))
    except ValueError:
        raise LearnwalkError(f"{name} must be compared with a number, not {value!r}.") from None
    return int(value) if name == "seed" and str(value).isdigit() else number
