"""Order due calls, and cut them into packs of about equal cost."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from learnwalk.workflow.operations import Call


def by_phase(calls: Iterable[Call]) -> dict[int, list[Call]]:
    phases = defaultdict(list)
    for call in calls:
        phases[call.operation.phase].append(call)
    return dict(sorted(phases.items()))


def chains(calls: Iterable[Call]) -> list[list[Call]]:
    """The calls on one job stay together and in order, or two might write its document at once."""
    found: dict[object, list[Call]] = defaultdict(list)
    for place, call in enumerate(calls):
        found[call.jobs[0].id if call.operation.per_job else place].append(call)
    return list(found.values())


def pack(calls: list[Call], seconds_of: Mapping[Call, float], seconds: float) -> list[list[Call]]:
    """Split one phase's calls into packs of up to `seconds`, the costliest pack first."""
    packs: list[list[Call]] = []
    loads: list[float] = []
    for chain in sorted(chains(calls), key=_neighbourhood):
        cost = sum(map(seconds_of.__getitem__, chain))
        if not packs or loads[-1] + cost > seconds:
            packs.append([])
            loads.append(0.0)
        packs[-1] += chain
        loads[-1] += cost
    return [packs[place] for place in sorted(range(len(packs)), key=lambda place: -loads[place])]


def _neighbourhood(chain: list[Call]) -> tuple[object, ...]:
    """Settings that share an exposure follow each other, so that it is read once."""
    name, task = chain[0].operation.name, chain[0].task
    return (name, task.book, task.reader.beta, task.reader.decay, task.jobs[0]) if task else (name,)
