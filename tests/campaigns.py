"""Drive a campaign as its user does."""

import copy
import io
import os
import runpy
import shlex
import shutil
import signal
import subprocess
import sys
import tarfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple
from unittest.mock import patch

import learnwalk as lw
from learnwalk.campaign.bookshelf import Books
from learnwalk.cli import main
from learnwalk.workflow import init_command
from learnwalk.workflow.creation import new_campaign

GRID = "--book synthetic --D 1 2 --alpha 0 0.01 --beta inf 0.5 --seeds 3"
COMPUTING = "-o walk reconstruct metrics exposure replicas collect"


def unpack_stored(version, folder, only=None):
    """Write out the campaign that an earlier release stored, or `only` one file of it."""
    with tarfile.open(Path(__file__).parent / "stored" / f"format-{version}.tar.gz") as archive:
        # The argument `filter` came in Python 3.11.4. Earlier versions ignore this attribute.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder, only and [archive.getmember(only)])


class Said(NamedTuple):
    status: int
    out: str
    err: str


class Forked:
    def __init__(self, pid, errors):
        self.pid, self._errors = pid, errors

    def is_running(self):
        return not os.waitid(os.P_PID, self.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)

    def ending(self):
        """Its status and standard error."""
        with os.fdopen(self._errors) as errors:
            said = errors.read()
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1]), said


class Folder:
    """A new campaign with one small book, named synthetic."""

    def __init__(self, path: Path, grid: str | None = None):
        new_campaign(path)
        self.path = path
        self.environment = dict(os.environ)
        self.add("synthetic", lw.synthetic_network(30, 400))
        if grid:
            assert self.init(grid).status == 0

    def add(self, name, net):
        Books(self.path).add(name, net, replace=True)

    def init(self, arguments):
        return self._here(lambda: init_command(self.path, shlex.split(arguments)))

    def learnwalk(self, arguments):
        return self._here(lambda: main(shlex.split(arguments)))

    def project(self, arguments):
        """`python project.py`, in this process."""
        script = str(self.path / "project.py")
        with patch.object(sys, "argv", [script, *shlex.split(arguments)]):
            return self._here(lambda: runpy.run_path(script, run_name="__main__") and 0)

    def edit(self, old, new, name="project.py"):
        text = (self.path / name).read_text()
        assert old in text
        (self.path / name).write_text(text.replace(old, new, 1))

    def extend(self, code):
        self.edit("if __name__", f"{dedent(code)}\n\nif __name__")

    def without_drawing(self):
        text = (self.path / "project.py").read_text()
        start = text.index("@Project.pre(done(stages.walk, stages.replicas")
        self.edit(text[start : text.index("if __name__")], "")
        return self

    def copy(self, path):
        other = copy.copy(self)
        other.path, other.environment = shutil.copytree(self.path, path, True), dict(os.environ)
        return other

    def status_rows(self):
        return [line.split()[:5] for line in self.learnwalk("status").out.splitlines()]

    def run(self):
        return self.learnwalk("run --jobs 1 --no-figures")

    def python(self, arguments):
        """In a process of its own."""
        done = subprocess.run(
            [sys.executable, *shlex.split(arguments)],
            cwd=self.path,
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=600,
        )
        return Said(done.returncode, done.stdout, done.stderr)

    def start(self, arguments):
        """`python ARGUMENTS` in a process group of its own, for the test to signal.

        It is forked, since importing Numba anew would take longer than the run.
        """
        errors, writing = os.pipe()
        if pid := os.fork():
            os.close(writing)
            return Forked(pid, errors)
        status = 70
        try:
            os.setsid()
            os.dup2(writing, 2)
            # A shell's background job, as tests may be, passes on an order to ignore Ctrl-C.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            ours = arguments.removeprefix("-m learnwalk ")
            flows = arguments.removeprefix("project.py ")
            said = self.learnwalk(ours) if ours != arguments else self.project(flows)
            os.write(2, said.err.encode())
            status = said.status
        finally:
            os._exit(status)

    def files(self):
        """Every file of the jobs and results, by its path in the campaign."""
        paths = [p for top in ("workspace", "results") for p in (self.path / top).rglob("*")]
        return {path.relative_to(self.path).as_posix(): path for path in paths if path.is_file()}

    def contents(self):
        return {name: path.read_bytes() for name, path in self.files().items()}

    def write_times(self):
        stats = {name: path.stat() for name, path in self.files().items()}
        return {name: (stat.st_ino, stat.st_mtime_ns) for name, stat in stats.items()}

    def rewritten_since(self, before):
        return {name for name, time in self.write_times().items() if before.get(name) != time}

    def first(self, pattern):
        return min(self.path.glob(pattern))

    def configure(self, **slurm):
        with (self.path / "signac.rc").open("a") as file:
            file.writelines(f"{key} = {value}\n" for key, value in slurm.items())

    def _here(self, command):
        out, err = io.StringIO(), io.StringIO()
        with chdir(self.path), redirect_stdout(out), redirect_stderr(err):
            try:
                status = command()
            except SystemExit as stop:
                status = stop.code
        return Said(status, out.getvalue(), err.getvalue())
