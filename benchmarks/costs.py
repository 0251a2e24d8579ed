"""Compare the estimates of status and `submit` with what the paper preset really takes.

python benchmarks/costs.py
"""

import runpy
import tempfile
from pathlib import Path

from timing import LEARNWALK, PYTHON, command, print_header, print_machine, print_row, seconds

from learnwalk.campaign import stamps
from learnwalk.campaign.costs import total_cost
from learnwalk.campaign.tasks import Task
from learnwalk.workflow.operations import by_depth, split_by_cost
from learnwalk.workflow.runner import BATCH_SECONDS


def stored_bytes(task: Task) -> int:
    """Return the disk space that a task's result takes, in whole blocks."""
    files = [Path(task.path), *stamps.listed_files(task.path, stamps.read_stamp(task.path))]
    return sum(512 * file.stat().st_blocks for file in files)


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command(folder, LEARNWALK, "new", ".")
        command(folder, PYTHON, "init.py", "--preset", "paper")
        project = runpy.run_path(str(folder / "project.py"))["Project"](folder)
        every = project.tasks()
        spent = dict.fromkeys(project.workflow, 0.0)
        for of_depth in by_depth(every).values():
            estimates = {task: task.cost().seconds for task in of_depth}
            for batch in split_by_cost(of_depth, estimates, BATCH_SECONDS):
                for task in project.by_operation(batch):
                    spent[task.operation.name] += seconds(lambda task=task: task.execute(None))
        print_header(["stage", "tasks", "seconds", "estimated", "MB", "estimated"])
        for name, elapsed in spent.items():
            tasks = [task.stage_task for task in every if task.operation.name == name]
            cost = total_cost(task.cost() for task in tasks)
            figures = (elapsed, cost.seconds, sum(map(stored_bytes, tasks)) / 1e6, cost.disk / 1e6)
            print_row(name, f"{len(tasks):,}", *(f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    main()
