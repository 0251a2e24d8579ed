"""A SLURM that only queues, inside the test's process. test_real_cluster.py has a real one.

sbatch ranks its command line over SBATCH_* variables over #SBATCH lines, and refuses two ways of
asking for memory. SQUEUE_* variables filter squeue. Job ids belong to one cluster.
"""

import os
import re
import shlex
import shutil
import subprocess
from itertools import count

from learnwalk.workflow.slurm import cluster_queue
from learnwalk.workflow.slurm.cluster_queue import pack_path, read_pack

VARIABLES = {"job-name": "JOB_NAME", "partition": "PARTITION", "account": "ACCOUNT"}
VARIABLES |= {"time": "TIMELIMIT", "clusters": "CLUSTERS"}


def options_of(words):
    text = re.sub(r"(^| )-M ?", r"\1--clusters=", " ".join(words))
    return dict(re.findall(r"--([\w-]+)(?:[= ](?!-)(\S+))?", text))


class FakeSlurm:
    def __init__(self, monkeypatch):
        self.jobs, self.limit, self._ids = [], 999, count(7001)
        run, which = subprocess.run, shutil.which

        def routed(command, **how):
            if command[0] not in ("sbatch", "squeue", "scancel"):
                return run(command, **how)
            status, out, err = getattr(self, command[0])(command[1:], how["env"], how["input"])
            return subprocess.CompletedProcess(command, status, out, err)

        monkeypatch.setattr(cluster_queue.subprocess, "run", routed)
        monkeypatch.setattr(cluster_queue.shutil, "which", lambda n: n == "squeue" or which(n))

    @property
    def ids(self):
        return [job["id"] for job in self.jobs]

    def waits(self, job):
        """The places in the queue of the jobs that it waits for."""
        found = re.search(r"afterany:([\d:]+)", job.get("dependency", ""))
        return [self.ids.index(each) for each in found[1].split(":")] if found else []

    def start(self, job, folder):
        """Run a job's commands, whatever it waits for, and return their output."""
        self.jobs.remove(job)
        assert f"cd {shlex.quote(str(folder.path))}\n" in job["script"]
        lines = re.findall(r"(-m learnwalk|project\.py'?) (run .*) \|\|", job["script"])
        return [(folder.learnwalk if "-m" in how else folder.project)(rest) for how, rest in lines]

    def sbatch(self, words, variables, script):
        written = options_of(shlex.split(" ".join(re.findall(r"^#SBATCH (.*)", script, re.M))))
        set_ = {k: v for k, name in VARIABLES.items() if (v := variables.get(f"SBATCH_{name}"))}
        job = {"clusters": "", "user": os.getuid(), "state": "PD", "reason": "Priority"}
        job |= written | set_ | options_of(words)
        if "mem" in job and "mem-per-cpu" in job:
            return 1, "", "sbatch: fatal: --mem and --mem-per-cpu are mutually exclusive."
        if "test-only" in job:
            return 0, "", "sbatch: Job 1 to start at noon\n"
        if len(self.jobs) >= self.limit:
            return 1, "", "sbatch: error: AssocMaxSubmitJobLimit"
        job |= {"id": str(next(self._ids)), "script": script}
        offered = job["clusters"].split(",")
        job["clusters"] = offered[len(self.jobs) % len(offered)]
        self.jobs.append(job)
        return 0, ";".join(filter(None, [job["id"], job["clusters"]])) + "\n", ""

    def squeue(self, words, variables, _input):
        fields = {"i": "id", "t": "state", "U": "user", "r": "reason", "j": "job-name"}
        shown = [] if any(name.startswith("SQUEUE_") for name in variables) else self._on(words)
        form = options_of(words)["format"]
        lines = [re.sub(r"%(\w)", lambda m, j=job: str(j[fields[m[1]]]), form) for job in shown]
        return 0, "\n".join(lines), ""

    def scancel(self, words, _variables, _input):
        for job in self._on(words):
            if job["id"] in words and job["state"] == "PD":
                assert job["user"] == os.getuid(), "cancelled another user's job"
                self.jobs.remove(job)
        return 0, "", ""

    def _on(self, words):
        return [
            job for job in self.jobs if job["clusters"] == options_of(words).get("clusters", "")
        ]


def packed(job, folder):
    """The names of the operations in a job's pack."""
    return [name for name, _ in read_pack(pack_path(folder.path, job["job-name"])).listed]
