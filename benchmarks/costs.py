"""The estimates of `learnwalk status` and `submit`, beside what the paper preset really takes.

python benchmarks/costs.py
"""

import tempfile
from pathlib import Path

from timing import LEARNWALK, PYTHON, command, print_header, print_machine, print_row, seconds

from learnwalk.campaign import stamps
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import task_cost, total
from learnwalk.campaign.tasks import STAGES, Task, all_tasks
from learnwalk.workflow.attempts import perform
from learnwalk.workflow.packing import by_phase, pack


def stored_bytes(campaign: Campaign, task: Task) -> int:
    path = campaign.output(task).path
    files = [Path(path), *stamps.listed_files(path, stamps.read_stamp(path))]
    return sum(512 * file.stat().st_blocks for file in files)


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command(folder, LEARNWALK, "new", ".")
        command(folder, PYTHON, "init.py", "--preset", "paper")
        campaign = Campaign(folder)
        tasks = all_tasks(campaign.listing().jobs)
        spent = dict.fromkeys(STAGES, 0.0)
        for phase in by_phase(tasks).values():
            for task in pack(campaign, phase, float("inf"))[0]:
                spent[task.stage] += seconds(lambda task=task: perform(campaign, task))
        print_header(["stage", "tasks", "seconds", "estimated", "MB", "estimated"])
        for stage, elapsed in spent.items():
            own = [task for task in tasks if task.stage == stage]
            cost = total(task_cost(campaign, task) for task in own)
            stored = sum(stored_bytes(campaign, task) for task in own)
            figures = (elapsed, cost.seconds, stored / 1e6, cost.disk / 1e6)
            print_row(stage, f"{len(own):,}", *(f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    main()
