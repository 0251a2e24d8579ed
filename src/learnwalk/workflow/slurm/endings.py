"""Say how a campaign's cluster jobs ended, where they left work undone.

squeue knows that for some minutes, and sacct for good where a site keeps accounts. Otherwise it is
read from the end of the log, in which SLURM names a kill, and a pack marks its start and its end.
"""

import os
import re
from collections import defaultdict
from collections.abc import Container
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.workflow.operations import ProjectBase
from learnwalk.workflow.slurm.cluster_queue import ClusterQueue
from learnwalk.workflow.slurm.programs import ClusterJob, recorded_states
from learnwalk.workflow.slurm.run_pack import BEGINS, FINISHED
from learnwalk.workflow.slurm.submissions import TaskFinder, read_pack, read_tasks

_LOG_TAIL_BYTES = 65_536
_LONGEST_QUOTE = 240


class Ending(NamedTuple):
    """An ending is one way in which SLURM stops a cluster job, with what the user can do."""

    states: str
    """Its words in squeue and sacct."""
    logged: str
    """A pattern of what SLURM then writes into the log."""
    what: str
    remedy: str = "Submit again"
    """`{time}` in it stands for the time limit that was asked for."""


_ENDINGS = (
    Ending(
        "TO TIMEOUT DL DEADLINE",
        "DUE TO TIME LIMIT",
        "hit its time limit",
        "It asked for --time={time}. For more, raise time_minutes in signac.rc or the walltime "
        "directive.\n  Submit again",
    ),
    Ending(
        "OOM OUT_OF_MEMORY",
        r"oom[-_]kill|[Ee]xceeded (job )?memory limit",
        "ran out of memory",
        "Raise memory_gb in signac.rc or the memory directive, and submit again",
    ),
    Ending("NF NODE_FAIL BF BOOT_FAIL", "DUE TO NODE FAILURE", "lost its node"),
    Ending("PR PREEMPTED", "DUE TO PREEMPTION", "was preempted"),
    Ending("CA CANCELLED", r"CANCELLED AT \S+ \*\*\*", "was cancelled"),
)


def describe_endings(
    project: ProjectBase, queue: ClusterQueue, waiting: Container[tuple[str, str]]
) -> list[str]:
    """Return the lines that say how each pack ended that has left its work undone.

    `waiting` holds the keys of the tasks that are due, and that no queued pack will do.
    """
    finder, undone = TaskFinder(project), []
    for job in queue.ended:
        path = queue.submissions.packs[job.name][job.place]
        with suppress(OSError, LearnwalkError):
            if job.state != "CD" and (
                read_pack(path).redoes
                or (waiting and any(t.key in waiting for t, _ in finder.find(read_tasks(path))))
            ):
                undone.append(job)
    recorded = recorded_states([job for job in undone if not job.state])
    alike: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
    for job in sorted(undone, key=lambda job: (len(job.whole.id), job.whole.id, job.place)):
        receipt = queue.submissions.receipts[job.name]
        log = _log_path(project.root, receipt.log, job)
        text = _end_of(log)
        if ending := _ending(job.state or recorded.get((job.id, job.name), ""), text):
            what, remedy = ending[0], ending[1].format(time=receipt.time or "default")
            alike[what, remedy].append((job.id, "" if text is None else os.path.relpath(log)))
    lines = []
    for (what, remedy), jobs in alike.items():
        ids, logs = zip(*jobs, strict=True)
        lines.append(f"Cluster job{'s' * (len(ids) > 1)} {first_few(ids)} {what}")
        lines += [f"  Log: {first_few(found, 3)}"] if (found := [*filter(None, logs)]) else []
        lines.append(f"  {remedy}: `python project.py submit` sends only what is left.")
    return lines


def _ending(state: str, log: str | None) -> tuple[str, str] | None:
    """Return how a pack ended and its remedy, such as ("was cancelled.", "Submit again").

    It is None if the pack succeeded. `state` is SLURM's word, or "" if SLURM has forgotten it.
    `log` is the end of the log's text, or None if there is no log.
    """
    # A requeued cluster job adds to its log, and only its last start counts.
    _, has_begun, text = (log or "").rpartition(BEGINS)
    if state == "COMPLETED" or FINISHED in text:
        return None
    by_state = (each for each in _ENDINGS if state in each.states.split())
    by_log = (each for each in _ENDINGS if re.search(each.logged, text))
    if ending := next(by_state, None) or next(by_log, None):
        return f"{ending.what}{' before it started' * (log is None)}.", ending.remedy
    if log is None and not state:
        return (
            "left no log: it was cancelled before it started, or could not write one.",
            "Submit again",
        )
    if log is None:
        return "failed, and left no log.", "See that the nodes can write to logs/, and submit again"
    lines = text.splitlines()[bool(has_begun) :]
    telling = next(
        (line for line in lines if line.startswith("error: ")), lines[-1] if lines else ""
    )
    said = f": {''.join(filter(str.isprintable, telling))[:_LONGEST_QUOTE]}" if telling else "."
    if not has_begun:
        remedy = "Check `setup` in signac.rc and templates/script.sh, and submit again"
        return f"failed before learnwalk started{said}", remedy
    if "must wait for work" in telling:
        return "needed results that an earlier cluster job did not finish.", "Submit again"
    return (
        f"{'failed' if state or telling else 'was stopped'}{said}",
        "Mend the cause, and submit again",
    )


def _log_path(root: Path, pattern: str, job: ClusterJob) -> Path:
    """Return the path that SLURM makes of a pattern such as logs/slurm-%j.log for a cluster job."""
    values = {"%": "%", "A": job.whole.id, "j": job.whole.id, "x": job.name}
    values |= {"a": str(job.place), "u": os.environ.get("USER", "")}
    return root / re.sub(
        r"%(\d*)(.)", lambda m: values.get(m[2], m[0]).zfill(int(m[1] or 0)), pattern
    )


def _end_of(log: Path) -> str | None:
    """Return the last 64 KiB of a log as text, or None if it cannot be read.

    If the log is longer, `BEGINS` is put in front, since the pack's own mark may have been cut off.
    """
    try:
        with log.open("rb") as file:
            start = file.seek(max(file.seek(0, os.SEEK_END) - _LOG_TAIL_BYTES, 0))
            return BEGINS * bool(start) + file.read().decode(errors="replace")
    except OSError:
        return None
