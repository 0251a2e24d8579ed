"""Which operations wait for which, read from their conditions.

signac-flow's own graph takes any two closures of one shape for the same condition.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence

from learnwalk.workflow.conditions import usable

Condition = Callable[..., bool]
Conditions = Mapping[str, Sequence[Condition]]


def marks_of(condition: Condition) -> set[Hashable]:
    """What is equal in a precondition and the postcondition that meets it."""
    if parts := getattr(condition, "_composed_of", None):
        return {mark for part in parts for mark in marks_of(part)}
    if hasattr(condition, "stages"):
        return set(condition.stages)
    # `isfile`, `true` and `false` name their file or key.
    tag = getattr(condition, "_flow_tag", None)
    return {tag if isinstance(tag, str) else condition}


def unexplained(pre: Sequence[Condition], post: Conditions) -> list[Condition]:
    """The preconditions that are no operation's postcondition."""
    met = {mark for each in post.values() for condition in each for mark in marks_of(condition)}
    return [c for c in pre if not (c is usable or hasattr(c, "stages") or marks_of(c) <= met)]


def needs_of(pre: Conditions, post: Conditions) -> dict[str, set[str]]:
    """For each operation, all that it waits for, directly or not.

    A precondition that cannot be explained might rest on anything. So its operation waits for
    every other that does not wait for it, in the order of project.py.
    """
    needs: dict[str, set[str]] = {name: set() for name in pre}

    def wait(name: str, earlier: str) -> None:
        if name != earlier and name not in needs[earlier]:
            for other, waited in needs.items():
                if other == name or name in waited:
                    waited |= {earlier, *needs[earlier]}

    for name in pre:
        wanted = {mark for condition in pre[name] for mark in marks_of(condition)}
        for earlier in post:
            if any(wanted & marks_of(condition) for condition in post[earlier]):
                wait(name, earlier)
    for name in reversed([name for name in pre if unexplained(pre[name], post)]):
        for earlier in pre:
            wait(name, earlier)
    return needs
