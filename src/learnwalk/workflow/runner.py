"""Make calls on this machine's cores, in processes that each serve many."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from flow import IgnoreConditions
from tqdm import tqdm

from learnwalk.campaign.campaign import campaign_of
from learnwalk.workers import Died, Workers
from learnwalk.workflow.attempts import Outcome, Outcomes, Result, attempt
from learnwalk.workflow.operations import Call
from learnwalk.workflow.packing import by_phase, chains, pack

# Long enough to hide the hand-over, short enough for all processes to end a phase together.
PACK_SECONDS = 0.1
# About what a process takes to import Numba and load the kernels.
START_SECONDS = 1.0


class _Bar(tqdm):
    # Its thread would be lost to each fork, perhaps while it holds a lock.
    monitor_interval = 0


@dataclass
class Runner:
    processes: int = 1
    timeout: float | None = None
    passes: float = 1
    """How often a call that stays due may be made."""
    ignored: IgnoreConditions = IgnoreConditions.NONE
    progress: bool = False
    outcomes: Outcomes = field(default_factory=Outcomes)
    _made: Counter[Call] = field(default_factory=Counter)
    _failed: set[Call] = field(default_factory=set)

    def run(self, calls: list[Call]) -> None:
        """Go through the phases, and again for as long as that makes something else eligible."""
        self.outcomes.counts[Result.BLOCKED] = 0
        if not (due := self._due(calls)):
            return
        campaign_of(calls[0].jobs[0]).processes = self.processes
        seconds = {call: call.cost().seconds for call in due}
        worthwhile = min(self.processes, 1 + int(sum(seconds.values()) / START_SECONDS))
        places = {call: place for place, call in enumerate(calls)}

        def work(place: int) -> Outcome:
            return attempt(calls[place], partial(calls[place].execute, self.timeout), self.ignored)

        with Workers(work, worthwhile) as workers:
            while due:
                self.outcomes.counts[Result.BLOCKED] = 0
                before = self.outcomes.counts[Result.PERFORMED]
                seconds |= {call: call.cost().seconds for call in due if call not in seconds}
                with self._bar(sum(map(seconds.__getitem__, due))) as bar:
                    for packs in _rounds(due, seconds):
                        batches = ([places[call] for call in each] for each in packs)
                        for place, outcome in workers.run(batches):
                            self._record(calls[place], outcome)
                            _advance(bar, calls[place], seconds)
                due = self._due(calls) if self.outcomes.counts[Result.PERFORMED] > before else []
        # Stages know when they are done, so those of a changed campaign may be run again.
        self._made = Counter({c: times for c, times in self._made.items() if not c.operation.stage})

    def run_in_order(self, calls: list[Call], executions: list[Callable[[], None]]) -> None:
        """Make the calls that signac-flow chose."""

        def work(place: int) -> Outcome:
            return attempt(calls[place], executions[place], self.ignored)

        places = {call: place for place, call in enumerate(calls)}
        batches = chains(calls) if self.processes > 1 else [calls]
        with Workers(work, self.processes) as workers:
            for place, outcome in workers.run([places[call] for call in each] for each in batches):
                self._record(calls[place], outcome)

    def _due(self, calls: list[Call]) -> list[Call]:
        made, failed, anyway = self._made, self._failed, IgnoreConditions.POST in self.ignored
        if made or failed:
            calls = [call for call in calls if made[call] < self.passes and call not in failed]
        return [call for call in calls if anyway or not _seems_complete(call)]

    def _record(self, call: Call, outcome: Outcome | Died) -> None:
        if isinstance(outcome, Died):
            outcome = Outcome(Result.FAILED, f"{call} failed: {outcome}")
        if outcome.result is Result.PERFORMED:
            self._made[call] += 1
            self.outcomes.performed.add(call.operation.name)
        elif outcome.result is Result.FAILED:
            self._failed.add(call)
        self.outcomes.add(outcome)

    def _bar(self, seconds: float) -> tqdm:
        shape = "{desc:<11} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
        hidden = None if self.progress else True
        return _Bar(total=seconds, disable=hidden, leave=False, bar_format=shape)


def _seems_complete(call: Call) -> bool:
    try:
        return call.is_complete()
    except Exception:
        # Its attempt meets the same error, and reports it.
        return False


def _rounds(due: list[Call], seconds: dict[Call, float]) -> Iterator[list[list[Call]]]:
    """Packs that may run at the same time."""
    for calls in by_phase(due).values():
        alone = [c for c in calls if (stage := c.operation.stage) and stage.uses_all_cores]
        yield pack([call for call in calls if call not in alone], seconds, PACK_SECONDS)
        yield from ([[call]] for call in alone)


def _advance(bar: tqdm, call: Call, seconds: dict[Call, float]) -> None:
    if not bar.disable:
        bar.set_description_str(call.operation.name, refresh=False)
        bar.update(min(seconds[call], bar.total - bar.n))
