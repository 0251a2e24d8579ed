"""Write the script of each cluster job, hand it to sbatch, and say what became of them all."""

import os
import shlex
import sys
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from jinja2 import PackageLoader

from learnwalk.campaign.settings import Cluster
from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.workflow.slurm import commands
from learnwalk.workflow.slurm.commands import ClusterJob, SlurmError
from learnwalk.workflow.slurm.options import Options, parse, parse_line, settled, value_of, words_of
from learnwalk.workflow.slurm.pack_files import PackFile, pack_path, record_cluster, write_pack
from learnwalk.workflow.slurm.resources import Shape, directed_options


class Sender:
    """One run of `submit`. `arguments` are those of signac-flow's command line."""

    def __init__(self, project: Any, cluster: Cluster, arguments: dict[str, Any]) -> None:
        self._project, self._cluster = project, cluster
        self._arguments = {"template": "script.sh", "show_template_help": False} | arguments
        # After the campaign's own template, and before signac-flow's, which ignores the settings.
        project._template_environment().loader.loaders.insert(1, PackageLoader(__name__))
        self.typed = parse(arguments.get("flags") or [])
        self.pretends = bool(arguments.get("pretend"))
        self.is_trial = self.pretends or "test-only" in self.typed | parse_line(cluster.options)
        self.sent: list[ClusterJob] = []
        named = value_of(parse_line(cluster.options) | self.typed, "clusters")
        named = named or os.environ.get("SBATCH_CLUSTERS") or os.environ.get("SLURM_CLUSTERS", "")
        self.clusters = set(named.split(",")) - {"", "all"}
        self.pinned = ""
        """The cluster that has the campaign's work: no job can wait for one on another."""

    def join(self, queued: Sequence[ClusterJob]) -> None:
        """Send to the cluster of the work that is already queued."""
        used = {job.cluster for job in queued}
        if self.clusters and not used <= self.clusters:
            raise LearnwalkError(
                f"This campaign has work queued on another cluster than {first_few([*self.clusters])}, "
                f"and no job can wait across two. Let it end, or cancel it: {_to_stop(queued)}"
            )
        self.pinned = max(used, default="")

    def send(
        self,
        name: str,
        pack: PackFile,
        operations: list[Any],
        shape: Shape,
        walltime: timedelta | None,
        after: Sequence[ClusterJob] = (),
    ) -> ClusterJob:
        # Forced, or signac-flow would refuse GPUs on any partition that it does not know.
        context = self._arguments | {"cluster": self._cluster, "shape": shape, "force": True}
        directed = directed_options(shape, walltime)
        script = self._project._generate_submit_script(name, operations, **context)
        overriding = directed | self._from_arguments() | self.typed | parse([f"--job-name={name}"])
        script, options = settled(script, overriding)
        extra = self._waiting(value_of(options, "dependency"), after)
        if self.pretends:
            print(f"{script}\n# Submit command: {shlex.join(['sbatch', *words_of(extra)])}\n")
            job = None
        else:
            job = self._queue(name, pack, script, words_of(options | extra))
        self.sent.append(job or ClusterJob(f"JOB{len(self.sent) + 1}", name))
        return self.sent[-1]

    def report(self, earlier: Sequence[ClusterJob]) -> str:
        count = count_of(len(self.sent), "cluster job")
        if self.is_trial:
            return f"Would submit {count}."
        mine = [*self.sent, *(job for job in earlier if job.is_mine)]
        return (
            f"Submitted {count}, with logs in logs/.\n"
            f"Follow them with `learnwalk status`. To stop: {_to_stop(mine)}"
        )

    def _queue(self, name: str, pack: PackFile, script: str, flags: list[str]) -> ClusterJob | None:
        root = self._project.root
        if self.is_trial:
            return commands.submit(script, name, flags, root)
        write_pack(path := pack_path(root, name), pack._replace(root=str(root)))
        try:
            job = commands.submit(script, name, flags, root)
        except SlurmError as error:
            # One that timed out may have been queued all the same.
            if not error.cause.startswith("no answer"):
                path.unlink()
            if not self.sent:
                raise
            print(self.report([]))
            raise LearnwalkError(
                f"SLURM refused the rest: {error.cause}. What was submitted stays queued. "
                "Submit again, once there is room, to send only the rest."
            ) from None
        if job is None:
            raise LearnwalkError(
                f"sbatch gave no job id for {name}. Check the options given to it."
            )
        if job.cluster:
            record_cluster(root, job.cluster)
            self.pinned = job.cluster
        return job

    def _from_arguments(self) -> Options:
        given, root = self._arguments, str(self._project.root)
        words = [f"--{name}={given[name]}" for name in ("partition", "account") if given.get(name)]
        if "%" in root and not given.get("job_output"):
            # SLURM reads the working directory, too, as part of the log's pattern.
            words.append(f"--output={root.replace('%', '%%')}/logs/slurm-%j.log")
        return parse(words)

    def _waiting(self, given: str, after: Sequence[ClusterJob]) -> Options:
        words = ["--hold"] if self._arguments.get("hold") else []
        conditions = [given] if given else []
        conditions += [f"afterok:{first}"] if (first := self._arguments.get("after")) else []
        # --test-only queues nothing that could be waited for.
        if after and (self.pretends or not self.is_trial):
            # afterany, so that one failed task holds up only what rests on it.
            conditions.insert(0, f"afterany:{':'.join(job.id for job in after)}")
        words += [f"--dependency={','.join(conditions)}"] if conditions else []
        if self.pinned:
            words.append(f"--clusters={self.pinned}")
        return parse(words)


def _to_stop(jobs: Sequence[ClusterJob]) -> str:
    return "; ".join(map(shlex.join, commands.cancel_commands(jobs)))


def note(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)
