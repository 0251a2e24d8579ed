"""What is done, queued and waiting, and what the rest will cost."""

from collections import Counter, defaultdict
from collections.abc import Container

from learnwalk.campaign.campaign import campaign_of
from learnwalk.campaign.costs import Cost, duration_text, size_text, total
from learnwalk.workflow.operations import Call

WHOLE_CAMPAIGN = "(all)"
_COUNTED = ("done", "queued", "waiting")


def status_lines(calls: list[Call], queued: Container[tuple[str, str]]) -> list[str]:
    """A row for each book and operation. `queued` holds the keys of calls."""
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    costs: dict[tuple[str, str], list[Cost]] = defaultdict(list)
    for call in calls:
        row = (_book_of(call), call.operation.name)
        if call.is_complete():
            counts[row]["done"] += 1
            continue
        counts[row]["queued" if call.key in queued else "waiting"] += 1
        if call.operation.stage or "walltime" in call.operation.directives:
            costs[row].append(call.cost())

    rows = sorted(counts, key=lambda row: (row[0] == WHOLE_CAMPAIGN, row[0]))
    book, name = (max(map(len, column)) for column in zip(("book", "stage"), *rows, strict=True))
    line = f"{{:<{book}}}  {{:<{name}}}  {{:>8}}  {{:>8}}  {{:>8}}  {{:>9}}  {{:>9}}".format
    lines = [line("book", "stage", *_COUNTED, "CPU time", "disk")]
    due = [row for row in rows if counts[row].total() > counts[row]["done"]]
    for row in rows:
        needs = _needs(costs[row]) if costs[row] else "??" if row in due else "--"
        lines.append(line(*row, *(f"{counts[row][state]:,}" for state in _COUNTED), *needs))
    if not due:
        return [*lines, "All is done."]
    time, disk = _needs([cost for row in due for cost in costs[row]])
    unknown = "" if all(costs[row] for row in due) else ", beside the rows marked ?"
    return [*lines, f"Still needed, by estimate: {time} of CPU time and {disk} of disk{unknown}."]


def _book_of(call: Call) -> str:
    stage, campaign = call.operation.stage, campaign_of(call.jobs[0])
    if stage:
        return campaign.job(call.jobs[0]).setting.book if stage.of_one_book else WHOLE_CAMPAIGN
    usable = (job for job in call.jobs if job.id not in campaign.listing.unusable)
    books = {campaign.job(job).setting.book for job in usable}
    return books.pop() if len(books) == 1 else WHOLE_CAMPAIGN


def _needs(costs: list[Cost]) -> tuple[str, str]:
    whole = total(costs)
    return duration_text(whole.seconds), size_text(whole.disk)
