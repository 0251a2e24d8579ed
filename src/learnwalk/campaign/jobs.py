"""A job: one state point of the workspace, checked."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from learnwalk.campaign.books import check_name
from learnwalk.errors import LearnwalkError
from learnwalk.model.parameters import Reader, checked_reader, checked_seed

STATE_POINT_KEYS = ("book", *Reader._fields, "seed")
_KEYS = frozenset(STATE_POINT_KEYS)


class Setting(NamedTuple):
    """What the replicas of one experiment share: all of a state point but the seed."""

    book: str
    reader: Reader

    def __str__(self) -> str:
        values = (f"{name}={short(value)}" for name, value in self.reader._asdict().items())
        return " ".join([f"book={self.book}", *values])

    @property
    def file(self) -> str:
        name = "_".join(f"{key}{short(value)}" for key, value in self.reader._asdict().items())
        return f"{self.book}/{name}.npz"


class Job(NamedTuple):
    setting: Setting
    seed: int
    id: str

    def __str__(self) -> str:
        return f"job {self.id} ({self.setting} seed={self.seed})"


def state_point(setting: Setting, seed: int) -> dict[str, Any]:
    return {"book": setting.book, **setting.reader._asdict(), "seed": seed}


def parse_job(job_id: str, point: Mapping[str, Any]) -> Job:
    """Jobs that were made without init.py may hold anything."""
    if point.keys() != _KEYS:
        extra = [f"the extra key {key!r}" for key in point if key not in _KEYS]
        missing = [f"no {key}" for key in STATE_POINT_KEYS if key not in point]
        raise LearnwalkError(
            f"The state point has {' and '.join(extra + missing)}. It must be exactly "
            f"{', '.join(STATE_POINT_KEYS)}: keep anything else in the job document."
        )
    *shared, seed = [point[key] for key in STATE_POINT_KEYS]
    try:
        return Job(_checked_setting(*shared), checked_seed(seed), job_id)
    except TypeError:
        raise LearnwalkError("The state point must hold single values, not lists.") from None


def short(number: float) -> str:
    """All the digits that tell two parameters apart, and no more."""
    return repr(number).removesuffix(".0")


@lru_cache(maxsize=2**16)
def _checked_setting(book: Any, *parameters: Any) -> Setting:
    check_name(book)
    return Setting(book, checked_reader(*parameters))
