"""Define stages and their tasks, and decide when a task's result is current.

A `Stage` is what learnwalk knows of one built-in operation: how it groups jobs, what it stores and
where, and what it costs. It does not do the work, which is the body in project.py. A `Task` is a
stage's work on one group of jobs, and gives that body its inputs and a place for its result.

Nothing records progress but the results themselves, so a crash can leave no wrong state. A result
is *current* if its inputs, the code in project.py that made it, and the results that it read are
all unchanged. Its stamp records those three, and `Task.judge` compares them with today's.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from enum import Enum
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from numpy.typing import NDArray
from signac.job import Job as SignacJob

from learnwalk.campaign import stamps
from learnwalk.campaign.campaign import Campaign, campaign_of
from learnwalk.campaign.costs import Cost
from learnwalk.campaign.jobs import Job, Setting
from learnwalk.campaign.stamp_cache import StampCache, file_mark
from learnwalk.campaign.stamps import EARLIER, ClosedFileError, Stamp
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError
from learnwalk.files.atomic import sweep, write_atomically
from learnwalk.files.versions import header
from learnwalk.model.clock import checkpoints
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network


class ResultState(Enum):
    """A task's result is in one of these states, as far as its stamp shows."""

    DONE = "done"
    ABSENT = "absent"
    PARTIAL = "partial"
    """It is sound as far as it goes, but there is more to add."""
    STALE = "stale"
    """It was made from other inputs than today's: other jobs, books or checkpoints."""
    OUTDATED = "outdated"
    """Its code has changed, or a result that it read has, or is about to."""
    DAMAGED = "damaged"
    CLOSED = "closed"
    """This user has no permission to read it."""
    NEWER = "newer"
    """A later release wrote it, so it must be neither read nor replaced."""


class Verdict(NamedTuple):
    """A verdict says what state a result is in, and why if something that it rests on changed."""

    state: ResultState
    content: str = ""
    """The checksum of what it holds, if it is done or partial."""
    cause: str = ""
    """What changed, such as "walk was edited". Jobs that were added or removed are no cause."""


class OutdatedError(LearnwalkError):
    """The campaign has changed, so a result cannot be read, or has no place in it now."""


class Task(NamedTuple):
    """A task is one stage's work on one job, or on one group of jobs.

    A body in project.py gets its task from `stages.NAME.task(*jobs)`. It reads its inputs from
    `net`, `reader`, `parameters`, `seed` and `taus`, loads earlier results with `load_for` or
    `load_each`, and ends with `store`.

    Attributes
    ----------
    campaign : Campaign
        The campaign that the jobs belong to.
    stage : Stage
        The stage whose result the task stores.
    jobs : tuple of Job
        The jobs, in sorted order.
    """

    campaign: Campaign
    stage: Stage
    jobs: tuple[Job, ...]

    @property
    def book(self) -> str:
        """Return the name of the first job's book."""
        return self.jobs[0].setting.book

    @property
    def net(self) -> Network:
        """Return the network of the first job's book."""
        return self.campaign.books.load(self.book)

    @property
    def reader(self) -> Reader:
        """Return the first job's reader, which unpacks into D, alpha, beta and gamma."""
        return self.jobs[0].setting.reader

    @property
    def setting(self) -> Setting:
        """Return the first job's setting."""
        return self.jobs[0].setting

    @property
    def parameters(self) -> dict[str, Any]:
        """Return all the first job's parameters by name, with the default where it has none."""
        _, reader, differing = self.setting
        return {**reader._asdict(), **self.campaign.parameters.defaults, **dict(differing)}

    @property
    def seed(self) -> int:
        """Return the first job's seed."""
        return self.jobs[0].seed

    @property
    def taus(self) -> NDArray:
        """Return the book's checkpoints in rising order, as many as signac.rc asks for."""
        count = self.campaign.configuration.checkpoints
        kept = self.campaign.cached(("taus", self.book), lambda: checkpoints(self.net, count))
        return kept.copy()

    @property
    def path(self) -> str:
        """Return the path of the archive or manifest that holds the task's result."""
        return self.stage.path(self)

    @property
    def digests(self) -> dict[str, str]:
        """Return the digest of each book that the task's jobs use, by the book's name."""
        books = [self.book] if self.stage.of_one_book else {j.setting.book for j in self.jobs}
        return {book: self.campaign.books.load(book).digest for book in sorted(books)}

    def store(self, /, *results: Any, **columns: Any) -> None:
        """Store the task's result, with a stamp of what made it.

        Parameters
        ----------
        *results
            What the stage's own `store` takes. `stages` lists it for each stage.
        **columns
            For `metrics`, further metrics by name, each with a number for each checkpoint.

        Raises
        ------
        OutdatedError
            If the jobs were removed meanwhile, or this might replace a result of newer inputs.
        NewerFormatError
            If a later release wrote the file that this would replace.
        """
        self.stage.store(self, *results, **columns)

    def load(self) -> Any:
        """Load the task's stored result.

        Returns
        -------
        object
            What the stage's own `load` returns. `stages` lists it for each stage.

        Raises
        ------
        LearnwalkError
            If the result is missing, outdated or damaged.
        """
        self.campaign.stages_read.add(self.stage.name)
        return self.stage.load(self)

    def load_for(self, stage: Stage) -> Any:
        """Load the one result that another stage has stored for this task's jobs.

        Parameters
        ----------
        stage : Stage
            A stage that has all these jobs in one task, as `exposure` has those of a setting.

        Returns
        -------
        object
            What `load` returns for that stage.

        Raises
        ------
        LearnwalkError
            If the result is missing, outdated or damaged.
        """
        return self._replace(stage=stage).load()

    def load_each(self, stage: Stage) -> Iterator[Any]:
        """Load, one at a time, the result that another stage has stored for each of the jobs.

        Parameters
        ----------
        stage : Stage
            A stage with a result for each job: `walk`, `reconstruct` or `metrics`.

        Returns
        -------
        iterator
            What `load` returns for each job, in order. Jobs that were made by hand can spell one
            state point twice, as 1 and 1.0, and these count once.

        Raises
        ------
        LearnwalkError
            On reaching a result that is missing, outdated or damaged.
        """
        distinct = {(job.setting, job.seed): job for job in self.jobs}.values()
        return (task.load() for task in stage.tasks(self.campaign, distinct))

    def cost(self) -> Cost:
        """Return an estimate of the time, disk and memory that the task takes."""
        return self.stage.cost(self)

    def perform(self) -> bool:
        """Run the task's body from project.py, without conditions or hooks, and return True.

        If project.py has no such operation, it does nothing and returns False.
        """
        campaign = self.campaign
        if body := campaign.code.body(self.stage.name):
            # A body that runs within another's must not pass on what either has read.
            outer, campaign.stages_read = campaign.stages_read, set()
            try:
                body(*(campaign.signac_jobs[job.id] for job in self.jobs))
            finally:
                campaign.stages_read = outer
        return bool(body)

    def needs(self) -> list[Task]:
        """Return the tasks whose results this task's result rests on."""
        return [t for need in self.stage.needs for t in need.covering(self.campaign, self.jobs)]

    # Whether the result is current

    def verdict(self) -> Verdict:
        """Judge the task's result by its stamp alone. `learnwalk verify` reads every byte."""
        campaign, stage, _ = self
        finished, key = campaign.finished[stage.name], stage.key_of(self)
        if content := finished.get(key):
            return Verdict(ResultState.DONE, content)
        cache = campaign.stamp_cache
        if cache and (note := self._key_in_cache(cache)) and (content := cache.get(note)):
            finished[key] = content
            return Verdict(ResultState.DONE, content)
        try:
            verdict = self.judge(stamp := stamps.read_stamp(stage.path(self)))
        except FileNotFoundError:
            return stage.judge_absent(self)
        except stamps.StoredFileError:
            return Verdict(ResultState.DAMAGED)
        except ClosedFileError:
            return Verdict(ResultState.CLOSED)
        except NewerFormatError:
            return Verdict(ResultState.NEWER)
        if verdict.state is ResultState.DONE:
            finished[key] = verdict.content
            if cache and note and len(stamp.get("read", ())) <= len(stage.needs):
                cache.add(note, verdict.content)
        return verdict

    def judge(self, stamp: Stamp) -> Verdict:
        """Compare the stamp of the task's result with today's inputs, code and earlier results."""
        if objection := self._objection(stamp):
            return objection
        if stamp.get("files") and not all(map(Path.is_file, stamps.listed_files(self.path, stamp))):
            return Verdict(ResultState.DAMAGED)
        state = ResultState.DONE if self.stage.is_whole(self, stamp) else ResultState.PARTIAL
        return Verdict(state, stamp.get("content", EARLIER))

    def state(self) -> ResultState:
        """Return the state of the task's result."""
        return self.verdict().state

    def is_done(self) -> bool:
        """Return whether the task's result is stored, whole and current."""
        return self.verdict().state is ResultState.DONE

    def is_readable(self) -> bool:
        """Return whether there is a result that `load` should be tried on.

        A damaged result counts, so that it is reported and not passed off as unfinished work.
        """
        if (state := self.state()) is ResultState.PARTIAL:
            return self.stage.readable_in_part
        return state not in (ResultState.ABSENT, ResultState.STALE, ResultState.OUTDATED)

    def _objection(self, stamp: Stamp) -> Verdict | None:
        """Return the verdict on a result that is stale or outdated, or None if it is current."""
        stage = self.stage
        if stamp["inputs"] != stage.fingerprint(self):
            return Verdict(ResultState.STALE, cause=self._changed_input(stamp))
        if cause := self._edit(stamp, (stage.name, *stage.code_of)) or self._changed_read(stamp):
            return Verdict(ResultState.OUTDATED, cause=cause)
        return None

    def _changed_input(self, stamp: Stamp) -> str:
        """Return a clause such as "the book austin was replaced", for why a result is stale.

        It is "" if the books and checkpoints are unchanged, as when jobs were added or removed.
        """
        recorded = stamp.get("book_digests") or {self.book: stamp.get("book_digest")}
        for book, digest in self.digests.items():
            if recorded.get(book, digest) != digest:
                return f"the book {book} was replaced"
        count = self.campaign.configuration.checkpoints
        return "the checkpoints were changed" if stamp.get("checkpoints", count) != count else ""

    def _edit(self, stamp: Stamp, operations: Iterable[str]) -> str:
        """Return a clause such as "walk was edited" if an operation's code has changed, else ""."""
        versions = stamp.get("code") or dict.fromkeys(operations, EARLIER)
        for name in operations:
            if name in versions and (edit := self.campaign.code.change_since(name, versions[name])):
                return edit
        return ""

    def _changed_read(self, stamp: Stamp) -> str:
        """Return a clause such as "walk came out differently" if a result that was read changed.

        It is "" if all the results that the stamp lists as read are still today's.
        """
        if stamp.get("partial"):
            return ""
        needs = {need.name: need for need in self.stage.needs}
        for name, content in stamp.get("read", dict.fromkeys(needs, EARLIER)).items():
            if source := needs.get(name) or Stage.named.get(name):
                _, today, cause = source.verdict_on(self.campaign, self.jobs)
                if today and today != content:
                    return f"{name} came out differently"
                # A result that was deleted would come out as before, unless its code has changed.
                if cause := cause or ("" if today else self._edit(stamp, source.lineage)):
                    return cause
        return ""

    def _key_in_cache(self, cache: StampCache) -> int | None:
        """Return the task's key in the stamp cache, which hashes all that its verdict rests on.

        It is None if the stage's verdicts are not cached, or a file of the result is missing.
        """
        campaign, stage, jobs = self
        try:
            grounds = [*map(file_mark, stage.watched(self))]
        except OSError:
            return None
        if not grounds:
            return None
        grounds += stage.fingerprint(self), campaign.code.summary(stage.lineage)
        for need in stage.needs:
            grounds += need.verdict_on(campaign, jobs)[1:]
        return cache.key(" ".join(grounds))

    # Reading and writing it

    def read(self) -> dict[str, NDArray]:
        """Return the arrays of the task's archive. Raise if it is missing, outdated or damaged."""
        try:
            stamp, arrays = stamps.read_archive(self.path)
        except FileNotFoundError:
            raise stamps.StoredFileError(self.path, "missing") from None
        finished, key = self.campaign.finished[self.stage.name], self.stage.key_of(self)
        # The file may have been replaced since it was judged.
        objection = self._objection(stamp)
        if objection or finished.get(key) != stamp.get("content", EARLIER):
            finished.pop(key, None)
        if objection:
            why = objection.cause or "it is of other jobs"
            raise OutdatedError(f"The {self} is outdated: {why}. `learnwalk run` redoes it.")
        return arrays

    def write(self, arrays: dict[str, Any], content: str = "", **more: Any) -> str:
        """Write the arrays as the task's archive, and return the checksum of its content.

        If `content` is given, it is recorded and returned as that checksum, so that an archive can
        grow without outdating what was made from it. `more` adds fields to the stamp.
        """
        replaced, path, archive = self.check_writable(), self.path, stamps.NewArchive(arrays)
        content = content or archive.content
        if replaced and replaced.get("content", EARLIER) == EARLIER:
            # What was made from a result of format 1 or 2 knows it by this name.
            only_grows = self.judge(replaced).state is ResultState.PARTIAL
            if only_grows or stamps.read_stored_file(path).startswith(archive.packed):
                content = EARLIER
        stamp = self._stamp(content, self._sources()) | more
        self.stage.before_writing(self, stamp, replaced)
        write_atomically(path, archive.stamped(stamp))
        self.campaign.finished[self.stage.name].pop(self.stage.key_of(self), None)
        # Shared folders are too large to list for each file. Their manifests sweep them once.
        if self.stage.of_one_job:
            self.campaign.finished[self.stage.name][self.jobs[0].id] = content
            sweep(path.rpartition("/")[0])
        return content

    def write_manifest(self, files: Iterable[Path], **more: Any) -> None:
        """Finish a task that wrote `files` by listing them in its manifest.

        They must lie at or below the manifest's folder. `more` adds fields to the stamp.
        """
        self.check_writable()
        path = Path(self.path)
        listed = stamps.checksums_of(files, path.parent)
        # Workers do the reading for such a stage, so only its needs are known here.
        stamp = self._stamp("", self.stage.needs if self.stage.uses_all_cores else self._sources())
        # Where the files are unknown, they are taken to differ if anything that made them does.
        held = listed or [stamp["inputs"], stamp["code"][self.stage.name], stamp["read"]]
        stamp["content"] = stamps.short_checksum(json.dumps(held).encode())
        write_atomically(path, json.dumps({**stamp, **more, "files": listed}, indent=1))
        self.campaign.finished[self.stage.name].pop(self.stage.key_of(self), None)
        sweep(path.parent, below=bool(listed))

    def check_writable(self) -> Stamp | None:
        """Raise unless the result may be written, and return the stamp that it would replace.

        That is None if there is no readable stamp. It raises if writing would bring back a removed
        job, or might replace a result that is newer.
        """
        campaign, stage, jobs = self
        if not any(map(campaign.holds, jobs)):
            campaign.check_present()
            raise OutdatedError(f"The jobs of {self} were removed.")
        try:
            # This raises for a file of a later format, or a colleague's closed one.
            replaced = stamps.read_stamp(self.path)
        except (FileNotFoundError, DamagedError):
            return None
        # If this snapshot is still true, the stored result cannot be of a later one.
        is_behind = campaign.files_have_changed(self.digests)
        is_behind = is_behind or bool(campaign.code.edited_meanwhile(stage.lineage))
        if not is_behind and "breadth" in replaced:
            # Listing the workspace is slow, and jobs that were added would have made it broader.
            is_broader = replaced["breadth"] > stage.breadth(self)
            is_behind = not all(map(campaign.holds, jobs)) or (
                is_broader and campaign.jobs_have_changed()
            )
        if is_behind:
            raise OutdatedError(f"The campaign changed while the {self} was made. Run again.")
        return replaced

    def _sources(self) -> list[Stage]:
        """Return the stages that this one needs, and any others that its body has just read."""
        stage, read = self.stage, sorted(self.campaign.stages_read)
        others = (Stage.named[name] for name in read)
        return [
            *stage.needs,
            *(s for s in others if s not in stage.needs and stage.name not in s.lineage),
        ]

    def _stamp(self, content: str, sources: Iterable[Stage]) -> Stamp:
        """Build the stamp of a result that is made now.

        `content` is the result's checksum, and `sources` are the stages whose results it read.
        """
        campaign, stage, jobs = self
        stamp = header(stage.name)
        if stage.of_one_book:
            stamp["book_digest"] = self.net.digest
        else:
            stamp["book_digests"] = self.digests
        if stage.uses_checkpoints:
            stamp["checkpoints"] = campaign.configuration.checkpoints
        if breadth := stage.breadth(self):
            stamp["breadth"] = breadth
        operations = [*stage.lineage, *(name for source in sources for name in source.lineage)]
        return stamp | {
            "inputs": stage.fingerprint(self),
            "code": {name: campaign.code.version(name) for name in operations},
            "read": {source.name: source.verdict_on(campaign, jobs).content for source in sources},
            "content": content,
        }

    def __str__(self) -> str:
        return f"{self.stage.name} of {self.stage.subject(self)}"


class Stage:
    """A stage says how one built-in operation groups jobs, what it stores, and what it costs.

    A subclass gives `name`, `path`, `store`, `load` and `cost`, and `key` unless one task covers
    the whole campaign. project.py calls only `task`.

    Attributes
    ----------
    name : str
        The name of the operation.
    needs : tuple of Stage
        The stages whose results this one rests on, whatever else its body reads. It does not set
        the order of a run, which comes from the conditions in project.py. A test holds those of a
        new campaign to it.
    code_of : tuple of str
        Further operations whose code its result rests on, though not on their stored results.
    of_one_job : bool
        Whether it has a task for each job, whose result lies in that job's folder.
    of_one_book : bool
        Whether all jobs of a task share their book.
    of_settings : bool
        Whether its result depends only on the jobs' settings, and not on which seeds they have.
    uses_checkpoints : bool
        Whether its result depends on the number of checkpoints.
    readable_in_part : bool
        Whether a partial result may be loaded.
    uses_all_cores : bool
        Whether one task shares its own work out among processes.
    """

    name: str
    needs: tuple[Stage, ...] = ()
    code_of: tuple[str, ...] = ()
    of_one_job = False
    of_one_book = True
    of_settings = False
    uses_checkpoints = True
    readable_in_part = True
    uses_all_cores = False

    named: ClassVar[dict[str, Stage]] = {}
    """Every built-in stage, by its name."""

    def __init__(self) -> None:
        Stage.named[self.name] = self

    def task(self, job: SignacJob, *_others_of_its_group: SignacJob) -> Task:
        """Return this stage's task for the jobs that an operation was given.

        Parameters
        ----------
        job : signac.job.Job
            Any job of the task.
        *_others_of_its_group : signac.job.Job
            These are accepted so that a body can pass on all its jobs. The first decides.

        Returns
        -------
        Task
            The task that covers `job`, with all other jobs of its group.

        Raises
        ------
        LearnwalkError
            If the job's state point is not valid, or the job is not in the campaign's listing.
        """
        campaign = campaign_of(job)
        if (task := self.task_of(campaign, campaign.job(job))) is None:
            raise LearnwalkError(campaign.listing.unusable.get(job.id, f"Job {job} was removed."))
        return task

    # What each stage says of itself

    def key(self, job: Job) -> Hashable:
        """Return a value that is equal for the jobs of one task. It is asked once a setting."""
        return None

    def path(self, task: Task) -> str:
        """Return the path of the archive or manifest that holds a task's result."""
        raise NotImplementedError

    def store(self, task: Task, /, *results: Any, **columns: Any) -> None:
        """Write what a task's body has computed."""
        raise NotImplementedError

    def load(self, task: Task) -> Any:
        """Read a task's result back."""
        raise NotImplementedError

    def cost(self, task: Task) -> Cost:
        """Estimate what a task takes, with rates that are rounded from benchmarks/costs.py."""
        raise NotImplementedError

    def inputs(self, task: Task) -> list[object]:
        """Return what a task's result depends on, beside its books and the checkpoints."""
        return [job.id for job in task.jobs]

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        """Return whether a current result holds all that is wanted."""
        return not stamp.get("partial")

    def breadth(self, task: Task) -> int:
        """Return how many jobs or readers a task's result covers, or 0 if added jobs cannot matter.

        Stamps record it, so that a process with an old list of jobs replaces no fuller result.
        """
        return len(task.jobs)

    def watched(self, task: Task) -> tuple[str, ...]:
        """Return the files whose sizes and times key a task's verdict in the stamp cache.

        With none, as by default, the stage's verdicts are not cached.
        """
        return ()

    def shared_work(self, task: Task) -> Hashable:
        """Return a key to what a process computes only once for such tasks in a row, or None."""
        return None

    def judge_absent(self, task: Task) -> Verdict:
        """Return the verdict on a task that has no stored result."""
        return Verdict(ResultState.ABSENT)

    def before_writing(self, task: Task, stamp: Stamp, replaced: Stamp | None) -> None:
        """Do any extra work just before a task's archive is written. By default there is none.

        `stamp` is the new archive's, and `replaced` is that of the one it will replace, if any.
        """

    def only_for_figures(self, campaign: Campaign) -> bool:
        """Return whether only the figures need this stage, so that `--no-figures` skips it."""
        return False

    def subject(self, task: Task) -> str:
        """Return the words that name a task's jobs in a message, such as "book=austin"."""
        return f"book={task.book}" if self.of_one_book else "the campaign"

    def wanted(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        """Return those of the jobs' tasks that a run should leave done: by default, all."""
        return self.tasks(campaign, jobs)

    # What follows from that

    @cached_property
    def lineage(self) -> tuple[str, ...]:
        """Return the names of all operations whose code goes into a result, with its own first."""
        earlier = (name for need in self.needs for name in need.lineage)
        return tuple(dict.fromkeys([self.name, *self.code_of, *earlier]))

    def key_of(self, task: Task) -> Hashable:
        """Return a key that tells this stage's tasks apart without going through their jobs."""
        return task.jobs[0].id, len(task.jobs)

    def fingerprint(self, task: Task) -> str:
        """Return a hash of a task's inputs, with no path, time or host."""

        def hashed() -> str:
            count = task.campaign.configuration.checkpoints
            inputs = [self.name, count, task.digests, *self.inputs(task)]
            return stamps.checksum(" ".join(map(str, inputs)).encode())

        return task.campaign.cached(("fingerprint", self.name, self.key_of(task)), hashed)

    def tasks(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        """Group jobs, which must be in sorted order, into this stage's tasks."""
        groups: dict[Hashable, list[Job]] = defaultdict(list)
        for _, (first, *others) in groupby(jobs, attrgetter("setting")):
            groups[self.key(first)] += first, *others
        return [Task(campaign, self, tuple(group)) for group in groups.values()]

    def task_of(self, campaign: Campaign, job: Job) -> Task | None:
        """Return the task that covers a job and the rest of its group, or None if none does."""

        def by_key() -> dict[Hashable, Task]:
            tasks = self.tasks(campaign, campaign.listing.jobs)
            return {self.key(task.jobs[0]): task for task in tasks}

        return campaign.cached(("tasks", self.name), by_key).get(self.key(job))

    def covering(self, campaign: Campaign, jobs: tuple[Job, ...]) -> list[Task]:
        """Return this stage's tasks that cover the given jobs, each with the rest of its group.

        A stage that depends only on settings gives tasks with just the given jobs.
        """
        parts = self.tasks(campaign, jobs)
        if self.of_settings:
            return parts
        return [self.task_of(campaign, part.jobs[0]) or part for part in parts]

    def verdict_on(self, campaign: Campaign, jobs: tuple[Job, ...]) -> Verdict:
        """Return one verdict on all of this stage's results that cover the jobs.

        It is the first verdict that has a cause, if any has. Otherwise it is ABSENT if any result
        is missing or unusable, and else DONE, with one checksum for all their contents.
        """
        contents = []
        for verdict in self._verdicts(campaign, jobs):
            if verdict.cause:
                return verdict
            contents.append(verdict.content)
        if not all(contents):
            return Verdict(ResultState.ABSENT)
        if len(contents) == 1 or {*contents} == {EARLIER}:
            return Verdict(ResultState.DONE, contents[0])
        return Verdict(ResultState.DONE, stamps.short_checksum("".join(contents).encode()))

    def _verdicts(self, campaign: Campaign, jobs: tuple[Job, ...]) -> Iterable[Verdict]:
        return map(Task.verdict, self.covering(campaign, jobs))

    def is_done_for(self, campaign: Campaign, jobs: tuple[Job, ...]) -> bool:
        """Return whether every wanted task of this stage that covers one of the jobs is done."""
        tasks = (self.task_of(campaign, part.jobs[0]) for part in self.wanted(campaign, jobs))
        return all(task and task.is_done() for task in tasks)

    def __repr__(self) -> str:
        return f"<Stage: {self.name}>"


class SettingStage(Stage):
    """A setting stage has one task for each setting, and keeps its result in results/NAME/."""

    def key(self, job: Job) -> Hashable:
        return job.setting

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/results/{self.name}/{task.jobs[0].setting.file}"

    def subject(self, task: Task) -> str:
        return str(task.jobs[0].setting)
