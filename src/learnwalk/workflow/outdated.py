"""Tell the user which work is outdated and why, and keep results across a harmless edit."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable

from learnwalk.campaign import stamps
from learnwalk.errors import DamagedError, LearnwalkError, count_of, first_few
from learnwalk.workflow.operations import FlowTask, ProjectBase


class Outdated:
    """This record counts the outdated ones among some tasks, by their cause and operation."""

    def __init__(self, tasks: Iterable[FlowTask] = ()) -> None:
        self._of_stages: dict[str, Counter[str]] = defaultdict(Counter)
        self._own: dict[str, Counter[str]] = defaultdict(Counter)
        for task in tasks:
            self.add(task, task.verdict().cause)

    def add(self, task: FlowTask, cause: str) -> None:
        """Count a task as outdated by `cause`, such as "walk was edited". With "", do nothing."""
        if cause and task.operation.stage:
            self._of_stages[cause][task.operation.name] += 1
        elif cause:
            self._own[task.operation.name][cause] += 1

    def announcement(self) -> list[str]:
        """Return the lines that say what a run or a submission will redo."""
        lines = [f"Redoing {_listed(n)}, since {cause}." for cause, n in self._of_stages.items()]
        return [*lines, "What comes out the same outdates nothing further."] if lines else []

    def advice_on_stages(self) -> list[str]:
        """Return a line for each cause that has outdated built-in results, with what to do."""
        lines = []
        for cause, counts in self._of_stages.items():
            lines.append(
                f"Outdated, since {cause}: {_listed(counts)}. `learnwalk run` redoes them."
            )
            if (edited := cause.removesuffix(" was edited")) != cause:
                lines.append(f"  If the edit changes no result: learnwalk keep {edited}")
        return lines

    def advice_on_own(self) -> list[str]:
        """Return the lines that name each outdated operation of the user's, and how to redo it."""
        return [
            f"Your own operation {name} is outdated in {count_of(causes.total(), 'task')}, since "
            f"{' and '.join(causes)}. It is not redone unasked:\n"
            f"  python project.py run -o {shlex.quote(name)} --ignore-conditions post"
            for name, causes in self._own.items()
        ]


def _listed(counts: Counter[str]) -> str:
    """Write how many tasks each operation has: "walk (24), metrics (24)"."""
    return ", ".join(f"{name} ({count:,})" for name, count in counts.items())


def keep_results(project: ProjectBase, names: Iterable[str]) -> None:
    """Declare that the stored results of some operations are those that today's code would give."""
    known, code = project.workflow, project.campaign.code
    if unknown := [name for name in names if name not in known]:
        raise LearnwalkError(
            f"project.py has no operation {unknown[0]!r}. They are: {first_few([*known], 20)}."
        )
    found: dict[str, set[str]] = {known[name].stamped_as.name: set() for name in names}
    # A result that was deleted is still named by what was made from it.
    for task in filter(None, (each.stamped_task for each in project.tasks())):
        earlier = dict.fromkeys(task.stage.lineage, stamps.EARLIER)
        try:
            made_by = stamps.read_stamp(task.path).get("code", earlier)
        except (FileNotFoundError, DamagedError):
            # The user's own work in formats 1 and 2 has no stamp.
            made_by = earlier if task.verdict().cause else {}
        for name in found.keys() & made_by.keys():
            found[name].add(made_by[name])
    for name, versions in found.items():
        if edited := {version for version in versions if code.change_since(name, version)}:
            code.keep(name, edited)
            earlier_versions = count_of(len(edited), "earlier version")
            print(f"Kept the results of {earlier_versions} of {name}. Nothing was redone.")
        else:
            print(f"Nothing to keep: no stored result is of an earlier version of {name}.")
