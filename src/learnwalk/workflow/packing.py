"""Order due calls, and cut them into packs of about equal cost."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

from learnwalk.workflow.operations import Call


def by_phase(calls: Iterable[Call]) -> dict[int, list[Call]]:
    phases = defaultdict(list)
    for call in calls:
        phases[call.operation.phase].append(call)
    return dict(sorted(phases.items()))


def pack(calls: list[Call], seconds_of: Mapping[Call, float], seconds: float) -> list[list[Call]]:
    """Split one phase's calls into packs of up to `seconds`, the costliest pack first.

    The stages of one job stay together and in order. Settings that share an exposure are
    neighbours, so that it is read once.
    """
    chains: dict[Hashable, list[Call]] = defaultdict(list)
    for place, call in enumerate(calls):
        operation, task = call.operation, call.task
        name = "" if operation.runs_with(operation) else operation.name
        order = (task.book, task.reader.beta, task.reader.decay, task.jobs[0]) if task else (place,)
        chains[name, order].append(call)
    packs: list[list[Call]] = []
    loads: list[float] = []
    for _, chain in sorted(chains.items()):
        cost = sum(map(seconds_of.__getitem__, chain))
        if not packs or loads[-1] + cost > seconds:
            packs.append([])
            loads.append(0.0)
        packs[-1] += chain
        loads[-1] += cost
    return [packs[place] for place in sorted(range(len(packs)), key=lambda place: -loads[place])]
