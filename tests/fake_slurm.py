"""A SLURM that only queues, inside the test's process. test_real_cluster.py has a real one.

sbatch ranks its command line over SBATCH_* variables over #SBATCH lines, and refuses two ways of
asking for memory. SQUEUE_* variables filter squeue. Job ids belong to one cluster. An array is a
job for each index, and takes a dependency as a whole.
"""

import os
import re
import shlex
import shutil
import subprocess
from itertools import count

from learnwalk.workflow.slurm import programs
from learnwalk.workflow.slurm.submissions import read_tasks

PROGRAMS = ("sbatch", "squeue", "scancel", "sacct", "scontrol")
VARIABLES = {"job-name": "JOB_NAME", "partition": "PARTITION", "account": "ACCOUNT"}
VARIABLES |= {"time": "TIMELIMIT", "clusters": "CLUSTERS"}


def options_of(words):
    text = re.sub(r"(^| )-M ?", r"\1--clusters=", " ".join(words))
    return dict(re.findall(r"--([\w-]+)(?:[= ](?!-)(\S+))?", text))


class FakeSlurm:
    def __init__(self, monkeypatch):
        self.jobs, self.limit, self._ids = [], 999, count(7001)
        self.accounts, self.array_size, self.asked, self.loses_answers = {}, 1001, [], False
        run, which = subprocess.run, shutil.which

        def routed(command, **how):
            if command[0] not in PROGRAMS:
                return run(command, **how)
            status, out, err = getattr(self, command[0])(command[1:], how["env"], how["input"])
            return subprocess.CompletedProcess(command, status, out, err)

        monkeypatch.setattr(programs.subprocess, "run", routed)
        monkeypatch.setattr(programs.shutil, "which", lambda n: n == "squeue" or which(n))

    @property
    def ids(self):
        return [job["id"] for job in self.jobs]

    def waits(self, job):
        """The places in the queue of the jobs that it waits for."""
        found = re.search(r"afterany:([\d:]+)", job.get("dependency", ""))
        awaited = found[1].split(":") if found else []
        wholes = [each.partition("_")[0] for each in self.ids]
        assert set(awaited) <= set(wholes)
        return [place for place, whole in enumerate(wholes) if whole in awaited]

    def start(self, job, folder):
        """Run a job's commands, whatever it waits for, and return their output."""
        self.jobs.remove(job)
        assert f"cd {shlex.quote(str(folder.path))}\n" in job["script"]
        script = job["script"].replace("${SLURM_ARRAY_TASK_ID}", job["id"].partition("_")[2])
        return [
            folder.learnwalk(rest) for rest in re.findall(r"-m learnwalk (run .*) \|\|", script)
        ]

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
        job |= {"id": str(next(self._ids)), "script": script, "variables": variables}
        offered = job["clusters"].split(",")
        job["clusters"] = offered[len(self.jobs) % len(offered)]
        if "array" in job:
            size = int(job["array"].removeprefix("0-")) + 1
            assert size <= self.array_size
            self.jobs += [job | {"id": f"{job['id']}_{index}"} for index in range(size)]
        else:
            self.jobs.append(job)
        if self.loses_answers:
            return 1, "", "sbatch: error: Socket timed out on send/recv operation"
        return 0, ";".join(filter(None, [job["id"], job["clusters"]])) + "\n", ""

    def squeue(self, words, variables, _input):
        fields = {"i": "id", "t": "state", "U": "user", "r": "reason", "j": "job-name"}
        shown = [] if any(name.startswith("SQUEUE_") for name in variables) else self._on(words)
        self.asked.append(given := options_of(words))
        form, names = given["format"], given.get("name", "").split(",")
        shown = [job for job in shown if "user" in given or job["job-name"] in names]
        lines = [re.sub(r"%(\w)", lambda m, j=job: str(j[fields[m[1]]]), form) for job in shown]
        return 0, "\n".join(lines), ""

    def scancel(self, words, _variables, _input):
        for job in self._on(words):
            if job["id"] in words and job["state"] == "PD":
                assert job["user"] == os.getuid(), "cancelled another user's job"
                self.jobs.remove(job)
        return 0, "", ""

    def sacct(self, _words, _variables, _input):
        if not self.accounts:
            return 1, "", "Slurm accounting storage is disabled"
        return (
            0,
            "".join(f"{id_}|{state}|{name}\n" for (id_, name), state in self.accounts.items()),
            "",
        )

    def scontrol(self, _words, _variables, _input):
        return 0, f"MaxArraySize            = {self.array_size}\n", ""

    def _on(self, words):
        return [
            job for job in self.jobs if job["clusters"] == options_of(words).get("clusters", "")
        ]


def packed(job, folder):
    """The names of the operations in a job's pack."""
    name = ".".join([job["job-name"], *job["id"].split("_")[1:], "json"])
    return [name for name, _ in read_tasks(folder.path / "submissions" / name)]
