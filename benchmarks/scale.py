"""Time whole commands on campaigns of many jobs. This takes about ten minutes and 3 GB of disk.

python benchmarks/scale.py [JOBS ...]
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from timing import LEARNWALK, PYTHON, Usage, command, print_header, print_machine, print_row

SEEDS = 100
BARE_PROJECT = """
from flow import FlowProject
from flow.environment import StandardEnvironment

class Bare(FlowProject):
    pass

for name in ("walk", "memory", "metrics", "exposure"):
    operation = Bare.operation(name=name)(lambda job: None)
    Bare.post.isfile("walk.npz" if name == "exposure" else f"{name}.npz")(operation)

Bare(environment=StandardEnvironment).main()
"""
# It ends the process at the first task.
STOP_AT_ONCE = "Project.operation_hooks.on_start(lambda *_: __import__('os')._exit(0))(walk)\n"


def pack_start(folder: Path) -> Usage:
    """Time a pack that holds the walks of all jobs, from its process's start to its first task."""
    ids = sorted(os.listdir(folder / "workspace"))  # noqa: PTH208
    lines = ",\n".join(f'["walk", ["{job_id}"]]' for job_id in ids)
    pack, script = folder / "pack.json", folder / "project.py"
    pack.write_text(f'{{"format_version": 3, "ignored": "POST", "tasks": [\n{lines}\n]}}\n')
    original = script.read_text()
    script.write_text(original.replace("if __name__", f"{STOP_AT_ONCE}if __name__"))
    try:
        return command(folder, LEARNWALK, "run", "--jobs", 1, "--pack", pack)
    finally:
        script.write_text(original)


def usage_text(usage: Usage) -> str:
    return f"{usage.seconds:.1f} s, {usage.megabytes:,.0f} MB"


def measure(folder: Path, jobs: int) -> dict[str, str]:
    """Time each command on `hefferon` at D = 1, with 100 seeds for each of many values of γ."""
    command(folder.parent, LEARNWALK, "new", folder)
    (folder / "bare.py").write_text(BARE_PROJECT)
    settings = jobs // SEEDS
    grid = [
        "--book",
        "hefferon",
        "--seeds",
        SEEDS,
        "--gamma",
        *(k / settings for k in range(settings)),
    ]
    run = (LEARNWALK, "run", "--no-figures", "--jobs", 1)
    usage = {
        "`init.py`": command(folder, PYTHON, "init.py", *grid),
        "the whole run, on one core": command(folder, *run),
    }
    shutil.rmtree(folder / "results" / "replicas")
    (folder / "results" / "manifest.json").unlink()
    usage["aggregation alone"] = command(folder, *run)
    usage["figures"] = command(folder, LEARNWALK, "run", "--jobs", 1)
    for title, words in {
        "`learnwalk run`, nothing to do": (LEARNWALK, "run"),
        "`project.py run`, nothing to do": (PYTHON, "project.py", "run"),
        "`learnwalk status`": (LEARNWALK, "status"),
        "`project.py status`": (PYTHON, "project.py", "status"),
        "status of a bare signac-flow project": (PYTHON, "bare.py", "status"),
        "`export` to Parquet": (LEARNWALK, "export", "--out", "all.parquet"),
        "`export` to CSV": (LEARNWALK, "export", "--out", "all.csv"),
        "`verify`": (LEARNWALK, "verify"),
    }.items():
        usage[title] = command(folder, *words)
    usage["a pack, to its first task"] = pack_start(folder)

    ratio = (
        usage["`project.py status`"].seconds / usage["status of a bare signac-flow project"].seconds
    )
    by_job = [
        [entry.stat() for entry in os.scandir(job)] for job in (folder / "workspace").iterdir()
    ]
    size = sum(stat.st_size for stats in by_job for stat in stats) / jobs
    blocks = sum(512 * stat.st_blocks for stats in by_job for stat in stats) / jobs
    return {title: usage_text(used) for title, used in usage.items()} | {
        "`project.py status` over the bare one": f"{ratio:.2f}",
        "files a job": str(max(map(len, by_job))),
        "bytes a job": f"{size:,.0f} ({blocks:,.0f} in disk blocks)",
    }


def main() -> None:
    print_machine()
    sizes = [int(word) for word in sys.argv[1:]] or [5_000, 50_000]
    with tempfile.TemporaryDirectory() as scratch:
        columns = [measure(Path(scratch) / str(jobs), jobs) for jobs in sizes]
    print_header(["", *(f"{jobs:,} jobs" for jobs in sizes)])
    for title in columns[0]:
        print_row(title, *(column[title] for column in columns))


if __name__ == "__main__":
    main()
