"""The [learnwalk] and [slurm] sections of signac.rc."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from learnwalk.campaign.root import CONFIG
from learnwalk.errors import LearnwalkError

Section = TypeVar("Section", "General", "Cluster")


@dataclass(frozen=True)
class General:
    checkpoints: int = 100


@dataclass(frozen=True)
class Cluster:
    partition: str = ""
    account: str = ""
    options: str = ""
    setup: str = field(default="", metadata={"lines": True})
    cores: int = 1
    pack_minutes: float = 30.0
    max_cluster_jobs: int = 200
    time_minutes: float = 0.0
    """0 asks for a time that fits the work, and likewise for memory."""
    memory_gb: float = 0.0


def read_section(config: Mapping[str, Any], name: str, section: type[Section]) -> Section:
    known = {setting.name: setting for setting in fields(section)}
    given = config.get(name, {})
    if not isinstance(given, Mapping):
        raise LearnwalkError(f"In {CONFIG}, {name} must be a section that begins [{name}].")
    values: dict[str, Any] = {}
    for key, value in given.items():
        where = f"In {CONFIG}, [{name}] {key}"
        if key not in known:
            raise LearnwalkError(f"{where} is not a setting. They are: {', '.join(known)}.")
        # The parser splits values at commas.
        text = (",".join(value) if isinstance(value, list) else str(value)).strip()
        kind = type(known[key].default)
        if "\n" in text and not known[key].metadata:
            raise LearnwalkError(f"{where} must be on one line.")
        if text:
            values[key] = text if kind is str else _positive(kind, text, where)
    return section(**values)


def _positive(kind: type, text: str, where: str) -> float:
    try:
        if 0 < (number := kind(text)) < math.inf:
            return number
    except ValueError:
        pass
    wanted = "a whole number" if kind is int else "a number"
    raise LearnwalkError(f"{where} must be {wanted} above 0, not {text!r}.")
