"""The [learnwalk] and [slurm] sections of signac.rc."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

from signac import Project

from learnwalk.campaign.config_link import SIGNAC_CONFIG, as_typed
from learnwalk.campaign.root import CONFIG
from learnwalk.errors import LearnwalkError

Section = TypeVar("Section", "General", "Cluster")

_QUOTED_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|(?P<comment>\s#)""")


@dataclass(frozen=True)
class General:
    checkpoints: int = 100
    refined: str = field(default="figures", metadata={"choices": ("figures", "all")})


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


def read_section(project: Project, name: str, section: type[Section]) -> Section:
    known = {setting.name: setting for setting in fields(section)}
    given = project.config.get(name, {})
    if not isinstance(given, Mapping):
        raise LearnwalkError(f"In {CONFIG}, {name} must be a section that begins [{name}].")
    typed = as_typed(Path(project.fn(SIGNAC_CONFIG)).read_bytes()).get(name, {})
    values: dict[str, Any] = {}
    for key in given:
        where = f"In {CONFIG}, [{name}] {key}"
        if key not in known:
            raise LearnwalkError(f"{where} is not a setting. They are: {', '.join(known)}.")
        text, setting = _text(given[key], typed.get(key)), known[key]
        if "\n" in text and not setting.metadata.get("lines"):
            raise LearnwalkError(f"{where} must be on one line.")
        if text and text not in (choices := setting.metadata.get("choices", [text])):
            raise LearnwalkError(f"{where} must be {' or '.join(choices)}, not {text!r}.")
        if text:
            kind = type(setting.default)
            values[key] = text if kind is str else _positive(kind, text, where)
    return section(**values)


def _text(parsed: object, typed: str | None) -> str:
    """signac's parser splits a value at commas and ends it at any #, even inside a command."""
    if isinstance(typed, str) and "\n" not in typed and not typed.startswith(("'", '"', "#")):
        text = _plain_spaces(typed)
        comments = (found for found in _QUOTED_OR_COMMENT.finditer(text) if found["comment"])
        return text[: next((found.start() for found in comments), None)].strip()
    return _plain_spaces(",".join(parsed) if isinstance(parsed, list) else str(parsed)).strip()


def _plain_spaces(text: str) -> str:
    """Text pasted from a cluster's web pages brings spaces that SLURM and the shell do not know."""
    return re.sub(r"[^\S\n\t]", " ", re.sub("[\u200b\u2060\ufeff]", "", text))


def _positive(kind: type, text: str, where: str) -> float:
    try:
        if 0 < (number := kind(text)) < math.inf:
            return number
    except ValueError:
        pass
    wanted = "a whole number" if kind is int else "a number"
    raise LearnwalkError(f"{where} must be {wanted} above 0, not {text!r}.")
