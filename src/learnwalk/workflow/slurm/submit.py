"""Submit a campaign, or the chosen part of it, as a few job arrays that wait for each other.

This is `python project.py submit`. It reads the queue, has `packing.py` put the due tasks that no
queued pack will do into new packs, and sends those of each kind to wait for the ones that they
need. What a pack asks of SLURM is decided in `resources.py`.
"""

import os
import re
import shlex
import sys
import time
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from flow import IgnoreConditions
from flow.environment import DefaultSlurmEnvironment
from jinja2 import PackageLoader

from learnwalk.campaign.configuration import SlurmSection, read_section
from learnwalk.campaign.stamps import ClosedFileError
from learnwalk.campaign.tasks import ResultState
from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.workflow import flow_adapter
from learnwalk.workflow.operations import FlowTask, ProjectBase
from learnwalk.workflow.outdated import Outdated
from learnwalk.workflow.runner import RunLog
from learnwalk.workflow.slurm.cluster_queue import QueuedPack, read_queue
from learnwalk.workflow.slurm.packing import Choice, Pack, PackPlan, Work
from learnwalk.workflow.slurm.programs import (
    ClusterJob,
    SlurmError,
    cancel_if_waiting,
    largest_array,
    note,
    sbatch,
    scancel_commands,
    squeue,
)
from learnwalk.workflow.slurm.resources import (
    SbatchOptions,
    directed_options,
    option_value,
    option_words,
    parse_option_line,
    parse_options,
    request_for,
    settle_options,
)
from learnwalk.workflow.slurm.submissions import PackFile, Receipt, Submissions, sole_submitter

# How long to wait before each look for a cluster job whose sbatch got no answer.
LOOKING_SECONDS = (0, 2, 8)


class Slurm(DefaultSlurmEnvironment):
    """This class describes SLURM to signac-flow, on laptops too, so that --pretend works there.

    signac-flow looks for a templates/ folder beside the module of each such class.
    """

    @classmethod
    def is_present(cls) -> bool:
        """Return False, so that only the projects that ask for this environment get it."""
        return False

    @classmethod
    def add_args(cls, parser: ArgumentParser) -> None:
        """Add --partition and --account to the options of `submit`."""
        super().add_args(parser)
        parser.add_argument("--partition", help="Overrides the partition in signac.rc.")
        parser.add_argument("--account", help="Overrides the account in signac.rc.")


def submit(
    project: ProjectBase, chosen: list[FlowTask] | None, choice: Choice, options: dict[str, Any]
) -> None:
    """Submit the work that is neither done nor queued, and say what became of it.

    Parameters
    ----------
    project : ProjectBase
        The campaign's project.
    chosen : list of FlowTask, or None
        The tasks that the user chose, done or not. None is all.
    choice : Choice
        How many of them to send, in what packs, and which conditions to ignore.
    options : dict
        The other options of signac-flow's command line, such as `pretend`, `hold` and `flags`.

    Raises
    ------
    LearnwalkError
        If SLURM is absent or refuses a script, if another submit is under way, or at the end if
        any job is unusable.
    """
    slurm = read_section(project, "slurm", SlurmSection)
    if options.get("parallel") and choice.pack_size is not None:
        # As in signac-flow, each task of such a pack has a core of its own.
        slurm = replace(slurm, cores=choice.pack_size or len(project.campaign.signac_jobs) or 1)
    sender, log = Sender(project, slurm, choice.ignored, options), RunLog()
    out = sys.stderr if sender.pretends else sys.stdout
    if chosen is None:
        log.add_unusable(project.campaign.listing.unusable)
    with nullcontext() if sender.is_trial else sole_submitter(project.root) as sender.turn:
        queue = read_queue(project, glance=sender.pretends, also=sender.named_clusters)
        sender.join([pack.cluster_job for pack in queue.packs if not pack.trouble])
        for remark in queue.remarks():
            note(remark)
        due = _due_tasks(project, chosen, anyway=IgnoreConditions.POST in choice.ignored)
        keys = None if chosen is None else {task.key for task in chosen}
        plan = PackPlan(due, queue.packs, slurm, choice._replace(keys=keys))
        if IgnoreConditions.POST not in choice.ignored:
            sent = (task for packs in plan.new for pack in packs for task in pack)
            own = (
                t for t in chosen or project.tasks() if not t.operation.stage and t.is_complete()
            )
            for line in [*Outdated(sent).announcement(), *Outdated(own).advice_on_own()]:
                print(line, file=out)
        sender.cancel(plan.cancelled)
        if chosen is None and not sender.is_trial:
            queue.submissions.discard_ended({pack.cluster_job.name for pack in queue.packs})
        _send_plan(sender, plan)

    if plan.postponed:
        note(
            f"{count_of(plan.postponed, 'more pack')} of work must wait, since max_cluster_jobs is "
            f"{slurm.max_cluster_jobs} and packs may grow no larger. Submit again for those and "
            "what rests on them, or raise max_cluster_jobs or time_minutes in signac.rc."
        )
    if sender.sent or sender.is_trial:
        print(sender.summary([pack.cluster_job for pack in plan.kept]), file=out)
    elif not any(keys is None or task.key in keys for task in due):
        print("Nothing to submit: all is done.")
    else:
        why = "all is queued, running or done" if plan.kept else "the rest waits for its conditions"
        print(f"Nothing to submit: {why}.")
    log.raise_if_incomplete()


def _due_tasks(
    project: ProjectBase, chosen: list[FlowTask] | None, *, anyway: bool
) -> list[FlowTask]:
    """Return all tasks that are not complete, and with `anyway` the chosen ones that are."""
    # A task that was chosen by a group has that group's directives.
    tasks = {task.key: task for task in [*project.tasks(), *(chosen or ())]}
    forced = {task.key for task in (tasks.values() if chosen is None else chosen) if anyway}
    due = [task for key, task in tasks.items() if key in forced or not task.is_complete()]
    closed = (
        task for task in due if task.operation.stage and task.verdict().state is ResultState.CLOSED
    )
    if task := next(closed, None):
        raise ClosedFileError(task.operation.stamped_as.task(task.jobs[0]).path)
    return due


def _send_plan(sender: "Sender", plan: PackPlan) -> None:
    """Send the new packs of each kind as arrays, each waiting for the cluster jobs it needs."""
    earlier = [(pack.cluster_job, Work(pack.tasks), True) for pack in plan.kept]
    unknown = [pack.cluster_job for pack in plan.kept if pack.may_do_anything]
    for packs in plan.new:
        size = sender.largest_array() if len(packs) > 1 else 1
        for array in (packs[start : start + size] for start in range(0, len(packs), size)):
            work = Work(task for pack in array for task in pack)
            after = [job for job, its, is_old in earlier if its.precedes(work, or_repeats=is_old)]
            earlier.append((sender.send(array, unknown + after), work, False))


class Sender:
    """A sender writes the script of each array of one `submit`, and hands it to sbatch.

    Attributes
    ----------
    pretends : bool
        Whether scripts are only printed.
    is_trial : bool
        Whether nothing is queued or recorded, as with `--pretend` or sbatch's `--test-only`.
    named_clusters : set of str
        The clusters that the user asked for, if any.
    sent : list of ClusterJob
        The arrays and single packs so far. In a trial their ids are JOB1, JOB2 and so on.
    turn : Path or None
        The file that keeps other submits out.
    """

    def __init__(
        self,
        project: ProjectBase,
        slurm: SlurmSection,
        ignored: IgnoreConditions,
        options: dict[str, Any],
    ) -> None:
        self.project, self.slurm, self._ignored = project, slurm, ignored
        self._given = (
            {"template": "script.sh", "show_template_help": False} | options | {"parallel": False}
        )
        # For a campaign without a template, since signac-flow's own would ignore signac.rc.
        flow_adapter.add_templates(project, PackageLoader(__name__))
        self._typed = parse_options(options.get("flags") or [])
        self.pretends = bool(options.get("pretend"))
        wanted = parse_option_line(slurm.options) | self._typed
        self.is_trial = self.pretends or "test-only" in wanted
        named = option_value(wanted, "clusters")
        named = named or os.environ.get("SBATCH_CLUSTERS") or os.environ.get("SLURM_CLUSTERS", "")
        self.named_clusters = set(named.split(",")) - {"", "all"}
        self.sent: list[ClusterJob] = []
        self.turn: Path | None = None
        self._submissions, self._packs_sent = Submissions(project.root), 0
        # The cluster that has the campaign's work: no cluster job can wait for one on another.
        self._cluster_in_use = ""

    def join(self, queued: Sequence[ClusterJob]) -> None:
        """Make later submissions go to the cluster on which the `queued` jobs are.

        It raises if the user has named another cluster, since no cluster job can wait across two.
        """
        used = {job.cluster for job in queued}
        if self.named_clusters and not used <= self.named_clusters:
            raise LearnwalkError(
                "This campaign has work queued on another cluster than "
                f"{first_few([*self.named_clusters])}, and no job can wait across two. "
                f"Let it end, or cancel it: {_how_to_cancel(queued)}"
            )
        self._cluster_in_use = max(used, default="")

    def cancel(self, packs: list[QueuedPack]) -> None:
        """Cancel packs that have not started, and say so. A trial cancels nothing."""
        if packs and not self.is_trial:
            jobs = [pack.cluster_job for pack in packs]
            cancel_if_waiting(jobs)
            note(f"Cancelled {first_few([job.id for job in jobs])}, to queue their work again.")

    def largest_array(self) -> int:
        """Return how many packs the cluster that they go to allows in one array."""
        clusters = [self._cluster_in_use] if self._cluster_in_use else self.named_clusters or [""]
        return min(map(largest_array, clusters))

    def send(self, packs: list[Pack], after: Sequence[ClusterJob]) -> ClusterJob:
        """Send one pack, or an array of packs, to start once those in `after` have ended."""
        title = Counter(task.operation.name for task in packs[0]).most_common(1)[0][0]
        name = self._submissions.new_name(title)
        script, options = self._script(name, title, packs)
        waiting = self._waiting_options(option_value(options, "dependency"), after)
        if self.pretends:
            shown = shlex.join(["sbatch", *option_words(waiting)])
            print(f"{script}\n# Submit command: {shown}\n")
            job = None
        elif self.is_trial:
            job = sbatch(script, name, option_words(options | waiting), self.project.root)
        else:
            job = self._record_and_queue(name, packs, script, options | waiting)
        self.sent.append(job or ClusterJob(f"JOB{len(self.sent) + 1}", name))
        self._packs_sent += len(packs)
        return self.sent[-1]

    def summary(self, earlier: Sequence[ClusterJob]) -> str:
        """Return what to tell the user: how many were sent, and how to stop them and `earlier`."""
        count = count_of(self._packs_sent, "cluster job")
        if self.is_trial:
            return f"Would submit {count}."
        mine = [*self.sent, *(job for job in earlier if job.is_mine)]
        return (
            f"Submitted {count}, with logs in logs/.\n"
            f"Follow them with `learnwalk status`. To stop: {_how_to_cancel(mine)}"
        )

    def _script(self, name: str, title: str, packs: list[Pack]) -> tuple[str, SbatchOptions]:
        """Return the script of a submission, and all its options but those that make it wait."""
        processes, directed, directives = request_for(packs, self.slurm)
        is_array = len(packs) > 1
        file = f"submissions/{name}{'.${SLURM_ARRAY_TASK_ID}' * is_array}.json"
        run = shlex.join([sys.executable, "-m", "learnwalk", "run", "--jobs", str(processes)])
        jobs = packs[0][0].jobs[:1]
        command = flow_adapter.shell_command(name, title, jobs, f"{run} --pack {file}", directives)
        # Forced, or signac-flow would refuse GPUs on any partition that it does not know.
        variables = self._given | {"cluster": self.slurm, "shape": directed, "force": True}
        script = flow_adapter.render_script(self.project, name, [command], variables)
        given = self._given
        words = [f"--{key}={given[key]}" for key in ("partition", "account") if given.get(key)]
        overriding = directed_options(directed, directives["walltime"]) | parse_options(words)
        script, options = settle_options(script, overriding | self._typed)
        words = [f"--job-name={name}", f"--output={self._log_pattern(options, is_array=is_array)}"]
        # A requeued cluster job would otherwise empty its log.
        words += [] if "open-mode" in options else ["--open-mode=append"]
        array = [f"--array=0-{len(packs) - 1}"] if is_array else []
        return settle_options(script, parse_options(words) | {"array": array})

    def _log_pattern(self, options: SbatchOptions, *, is_array: bool) -> str:
        """Return the pattern of a log's path, in a form that status can fill in later."""
        pattern, root = option_value(options, "output") or "slurm-%j.out", str(self.project.root)
        if is_array:
            # Within an array, %j is a number that neither sbatch nor squeue shows.
            pattern = re.sub(r"%(\d*j|.)", lambda m: "%A_%a" if m[0][-1] == "j" else m[0], pattern)
        # SLURM reads the working directory, too, as part of the pattern.
        return str(Path(root.replace("%", "%%"), pattern)) if "%" in root else pattern

    def _record_and_queue(
        self, name: str, packs: list[Pack], script: str, options: SbatchOptions
    ) -> ClusterJob:
        """Write the pack files, call sbatch, store its receipt, and return the cluster job.

        If sbatch refuses, this prints what was already submitted, and raises an error.
        """
        root, code = self.project.root, self.project.campaign.code
        stages = {task.operation.stamped_as for pack in packs for task in pack}
        versions = {each: code.version(each) for stage in stages for each in stage.lineage}
        about = PackFile(str(root), str(self._ignored.name), versions)
        self._submissions.write_packs(name, about, packs)
        if self.turn:
            self.turn.touch()
        try:
            job = sbatch(script, name, option_words(options), root)
        except SlurmError as error:
            job = self._after_failure(name, error)
        if job is None:
            raise LearnwalkError(
                f"sbatch gave no job id for {name}. Check the options given to it."
            )
        log, limit = option_value(options, "output"), option_value(options, "time")
        self._submissions.write_receipt(name, Receipt(job.id, job.cluster, log, os.getuid(), limit))
        self._cluster_in_use = job.cluster or self._cluster_in_use
        return job

    def _after_failure(self, name: str, error: SlurmError) -> ClusterJob:
        """Find in the queue a submission whose sbatch got no answer, and return its cluster job.

        If it is not found, or sbatch refused it outright, this raises an error that says what to
        do.
        """
        clusters = sorted({*self.named_clusters, self._cluster_in_use} - {""})
        for seconds in LOOKING_SECONDS if error.is_lost_answer else ():
            time.sleep(seconds)
            with suppress(SlurmError):
                for job in squeue([name], clusters):
                    note(f"sbatch got no answer, but {job.whole.id} is queued.")
                    return job.whole
        if self.sent:
            print(self.summary([]))
        if error.is_lost_answer:
            raise LearnwalkError(
                f"sbatch got no answer: {error.cause}. {name} may yet be queued, so its list of "
                "work is kept. Submit again in a few minutes, to send only what is not queued."
            )
        self._submissions.discard(name)
        if not self.sent:
            raise error
        raise LearnwalkError(
            f"SLURM refused the rest: {error.cause}. What was submitted stays queued. "
            "Submit again, once there is room, to send only the rest."
        )

    def _waiting_options(self, dependency: str, after: Sequence[ClusterJob]) -> SbatchOptions:
        """Return the options that hold a cluster job, make it wait, and choose its cluster.

        It waits for those in `after`, as well as for the `dependency` that its script has.
        """
        words = ["--hold"] if self._given.get("hold") else []
        conditions = [dependency] if dependency else []
        conditions += [f"afterok:{first}"] if (first := self._given.get("after")) else []
        # --test-only queues nothing that could be waited for.
        if after and (self.pretends or not self.is_trial):
            # afterany, so that one failed task holds up only what rests on it.
            ids = dict.fromkeys(job.whole.id for job in after)
            conditions.insert(0, f"afterany:{':'.join(ids)}")
        words += [f"--dependency={','.join(conditions)}"] if conditions else []
        if self._cluster_in_use:
            words.append(f"--clusters={self._cluster_in_use}")
        return parse_options(words)


def _how_to_cancel(jobs: Sequence[ClusterJob]) -> str:
    """Return the shell line that a user would type to cancel the cluster jobs."""
    return "; ".join(map(shlex.join, scancel_commands([job.whole for job in jobs])))
