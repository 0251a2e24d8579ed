"""The estimates of `learnwalk status` and `submit`, beside what the paper preset really takes.

python benchmarks/costs.py
"""

import tempfile
from pathlib import Path

from timing import LEARNWALK, PYTHON, command, print_header, print_machine, print_row, seconds

from learnwalk.campaign import stamps
from learnwalk.campaign.costs import total
from learnwalk.campaign.tasks import Task
from learnwalk.workflow.packing import by_phase, pack
from learnwalk.workflow.scaffold.project import Project


def stored_bytes(task: Task) -> int:
    files = [Path(task.path), *stamps.listed_files(task.path, stamps.read_stamp(task.path))]
    return sum(512 * file.stat().st_blocks for file in files)


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command(folder, LEARNWALK, "new", ".")
        command(folder, PYTHON, "init.py", "--preset", "paper")
        project = Project(folder)
        calls = project.calls(project.named(None))
        spent = dict.fromkeys(project.workflow, 0.0)
        for phase in by_phase(calls).values():
            for call in pack(phase, dict.fromkeys(phase, 0), 1)[0]:
                spent[call.operation.name] += seconds(lambda call=call: call.execute(None))
        print_header(["stage", "tasks", "seconds", "estimated", "MB", "estimated"])
        for name, elapsed in spent.items():
            tasks = [call.task for call in calls if call.operation.name == name]
            cost = total(task.cost() for task in tasks)
            figures = (elapsed, cost.seconds, sum(map(stored_bytes, tasks)) / 1e6, cost.disk / 1e6)
            print_row(name, f"{len(tasks):,}", *(f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    main()
