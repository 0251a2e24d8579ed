"""Numba kernels, and tables that are built once for each network.

Numba is imported with the first kernel, so that status can know the metrics' names without it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from learnwalk.errors import LearnwalkError
from learnwalk.network.temporal import Network

Table = TypeVar("Table")


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the machine code where some folder is writable.

    Call each kernel with one set of argument types: with two, processes that start together on
    a cold cache could index each other's files. Numba sees only a kernel's own file change, so
    kernels call none from other files. Return no tuple of arrays: a Ctrl-C while it is being
    built can crash Python.
    """
    import numba

    from learnwalk.model.kernel_cache import ForgivingCache

    compiled: Any = numba.njit(error_model="numpy")(function)
    # As cache=True does it, which fails if no folder is writable.
    with suppress(RuntimeError, OSError):
        compiled._cache = ForgivingCache(function)
    return compiled


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A piece of a kernel. It allocates nothing, and counting references would cost it tenfold."""
    import numba

    options: dict[str, Any] = {"error_model": "numpy", "forceinline": True, "_nrt": False}
    return numba.njit(**options)(function)


def per_network(build: Callable[[Network], Table]) -> Callable[[Network], Table]:
    """Remember `build(net)` for as long as the network lives."""
    built: WeakKeyDictionary[Network, Table] = WeakKeyDictionary()

    @wraps(build)
    def remembered(net: Network) -> Table:
        if net not in built:
            built[net] = build(net)
        return built[net]

    return remembered


def check_network(net: object) -> None:
    if not isinstance(net, Network):
        raise LearnwalkError(
            f"Expected a network, not {type(net).__name__}. Read one with `load_network`."
        )
