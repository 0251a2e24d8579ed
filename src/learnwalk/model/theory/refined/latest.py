"""Keep a costly result for the next call, which often asks for the same."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from learnwalk.network.temporal import Network

Build = TypeVar("Build", bound=Callable[..., Any])


def keep_latest(count: int) -> Callable[[Build], Build]:
    """Remember the last `count` values of `build(net, *key)`, while the network lives."""

    def decorate(build: Build) -> Build:
        built: WeakKeyDictionary[Network, dict[Hashable, Any]] = WeakKeyDictionary()

        @wraps(build)
        def remembered(net: Network, *key: Hashable) -> Any:
            known = built.setdefault(net, {})
            if (value := known.get(key)) is None:
                value = known[key] = build(net, *key)
                for old in list(known)[:-count]:
                    known.pop(old, None)
            return value

        return cast(Build, remembered)

    return decorate
