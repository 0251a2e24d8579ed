"""Provide the numerical tools that simulation and theory share.

They are safe division, a cache for each network, a limit on threads, and compilation by Numba.
Numba is imported with the first kernel, so that `status` can know the metrics' names without it.
"""

from __future__ import annotations

import gc
import mmap
import os
import sys
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, suppress
from functools import cache, partial, wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from numpy.typing import NDArray

from learnwalk.network.temporal import Network

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

Build = TypeVar("Build", bound=Callable[..., Any])
_MISSING = object()

COMPILING = "Compiling for first use, which takes a few seconds. Later runs skip this."
# Forked workers share this byte with their parent, so only the first of them to compile says so.
_said_compiling = mmap.mmap(-1, 1)
_kernels: WeakSet[Any] = WeakSet()


def ratio(part: NDArray, whole: NDArray | float) -> NDArray[np.float64]:
    """Divide `part` by `whole`, and by 1 where `whole` is not above 0, so that 0/0 is 0."""
    return part / np.where(whole > 0, whole, 1)


@overload
def per_network(build: Build) -> Build: ...
@overload
def per_network(*, keep: int) -> Callable[[Build], Build]: ...
def per_network(build: Callable[..., Any] | None = None, *, keep: int = 1) -> Callable[..., Any]:
    """Decorate a function of a network so that its results are cached while the network lives.

    Parameters
    ----------
    build : callable
        Called as `build(net, *key)`, with any further arguments hashable and given by position.
    keep : int, default 1
        How many results to keep for each network. The one that was built first is dropped first.
    """
    if build is None:
        return partial(per_network, keep=keep)
    built: WeakKeyDictionary[Network, dict[Hashable, Any]] = WeakKeyDictionary()

    @wraps(build)
    def cached(net: Network, *key: Hashable) -> Any:
        if (results := built.get(net)) is None:
            results = built[net] = {}
        if (result := results.get(key, _MISSING)) is _MISSING:
            result = results[key] = build(net, *key)
            for old in list(results)[:-keep]:
                results.pop(old, None)
        return result

    return cached


def one_thread() -> AbstractContextManager:
    """Return a context in which linear algebra uses one thread.

    One thread gives the same digits however many cores a process has.
    """
    return cast(AbstractContextManager, _thread_pools().limit(limits=1))


@cache
def _thread_pools() -> ThreadpoolController:
    """Return the controller of NumPy's and SciPy's linear algebra threads, made only once."""
    # The controller sees only the libraries that are loaded when it is made.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function on first use, and keep its machine code if some folder is writable.

    A kernel must follow three rules:

    - It is called with one set of argument types. With two, processes that start together on a
      cold cache could index each other's files.
    - It calls no compiled function of another file, since Numba notices only changes to its own.
    - It returns no tuple of arrays. A Ctrl-C while one is being built can crash Python.

    It is best given the arrays that it fills. Each NumPy function in a kernel, even `np.zeros`, is
    compiled too, and takes about as long as a small kernel.
    """
    import numba

    compiled: Any = numba.njit(error_model="numpy")(function)
    try:
        if not hasattr(compiled, "_cache"):
            raise AttributeError("_cache")
        compiled._cache = _forgiving_cache_class()(function)
    except (RuntimeError, OSError):
        pass  # No folder is writable, so each process compiles for itself.
    except (ImportError, AttributeError, TypeError):
        # This Numba has changed its private names. Its public cache is as fast, but less forgiving.
        with suppress(RuntimeError, OSError):
            compiled = numba.njit(error_model="numpy", cache=True)(function)
    _kernels.add(compiled)
    _watch_compiler()
    return compiled


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a helper so that Numba inlines it into the kernels that call it.

    It must not allocate, since reference counting is off, and its callers must be in its file.
    """
    from numba.extending import register_jitable

    options: dict[str, Any] = {"error_model": "numpy", "forceinline": True}
    # Counting references would cost such a function tenfold. The option to stop it is private.
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        if hasattr(CPUTargetOptions, "_nrt"):
            options["_nrt"] = False
    return register_jitable(**options)(function)


@cache
def _watch_compiler() -> None:
    """Ask Numba to tell us whenever it compiles a kernel, which it does only if none is cached."""
    from numba.core import event

    class Watcher(event.Listener):
        paused_for = None

        def on_start(self, compilation: event.Event) -> None:
            if (function := compilation.data["dispatcher"]) in _kernels:
                _say_compiling()
                # The compiler makes so many objects that searching them for garbage slows it down.
                if gc.isenabled():
                    self.paused_for = function
                    gc.disable()

        def on_end(self, compilation: event.Event) -> None:
            if compilation.data["dispatcher"] is self.paused_for:
                self.paused_for = None
                gc.enable()

    event.register("numba:compile", Watcher())


def _say_compiling() -> None:
    """Say on stderr that kernels are being compiled, unless this program has said so before.

    The variable LEARNWALK_COMPILE_QUIETLY, set to anything, keeps it from saying so.
    """
    if not (_said_compiling[0] or os.environ.get("LEARNWALK_COMPILE_QUIETLY")):
        _said_compiling[0] = True
        with suppress(AttributeError, OSError, ValueError):
            # On a terminal, the line replaces a progress bar, which is then drawn again below it.
            sys.stderr.write("\r\x1b[K" * sys.stderr.isatty() + COMPILING + "\n")
            sys.stderr.flush()


def _forgiving_cache_class() -> type:
    """Return a version of Numba's cache in which a damaged file or a full disk is only a miss.

    Raises ImportError or AttributeError if Numba lacks one of the private names that this needs.
    """
    from numba.core.caching import FunctionCache

    load, save = FunctionCache.load_overload, FunctionCache.save_overload
    empty_index = FunctionCache.flush

    class ForgivingCache(FunctionCache):
        def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
            try:
                return load(self, *arguments, **keywords)
            except Exception:
                # Unpickling a truncated file can raise anything. An empty index lets it be saved.
                with suppress(OSError):
                    empty_index(self)
                return None

        def save_overload(self, *arguments: Any, **keywords: Any) -> None:
            with suppress(Exception):
                save(self, *arguments, **keywords)

    return ForgivingCache
