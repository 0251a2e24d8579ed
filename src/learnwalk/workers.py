"""Do many numbered pieces of work in a few forked processes, and outlive the death of one.

A fork has all that its parent had, so users' closures and hooks need no pickling. When a worker is
killed, as for lack of memory, only the piece that it was doing fails. The orphans of a killed
parent stop at their next answer.

This is why no library's pool is used. Those of the standard library and of loky fail all pending
work when one process is killed: benchmarks/pools.py. Pebble's loses as little as this one, but it
is LGPL, and it runs threads in the parent, whose locks a fork would copy while they are held.

Forking is unsafe on macOS.
"""

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, NamedTuple, Self, TypeVar

from learnwalk.stopping import stopping_on_signals

Answer = TypeVar("Answer")


class Died(NamedTuple):
    """This stands in for the answer to a piece of work whose process ended while doing it."""

    status: int | None

    def __str__(self) -> str:
        hint = " That often means too little memory." if self.status == -signal.SIGKILL else ""
        return f"its process ended with status {self.status}.{hint}"


def available_cores() -> int:
    """Return how many cores this process was given, which on a cluster is not all on the node."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    granted = os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(cores or 1, int(granted)) if granted.isdigit() else cores or 1


class Workers(Generic[Answer]):
    """This pool calls one function on numbers, in processes that last until its `with` block ends.

    Parameters
    ----------
    work : callable
        It takes the number of a piece of work, and returns an answer that can be pickled.
    count : int
        The most processes to start. With one, the work is done in this process.
    prepare : callable, optional
        The first process that is started calls this before any work, while the others go ahead.
        That process also gets the first batch of each `run`.
    """

    def __init__(
        self, work: Callable[[int], Answer], count: int, prepare: Callable[[], None] | None = None
    ) -> None:
        self._work, self._count, self._prepare = work, count, prepare
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        for worker in self._workers:
            worker.stop()

    def run(self, batches: Iterable[list[int]]) -> Iterator[tuple[int, Answer | Died]]:
        """Do batches of pieces, and yield each piece's number with its answer as it comes.

        One process does a batch, in order. If that process dies, the piece that it was doing is
        answered with `Died`, and another process does the rest.
        """
        queue = deque(batches)
        if self._count == 1:
            yield from ((piece, self._work(piece)) for batch in queue for piece in batch)
            return
        while True:
            while len(self._workers) < min(self._count, len(queue)):
                siblings = [worker.connection for worker in self._workers]
                self._workers.append(_Worker(self._work, self._prepare, siblings))
                self._prepare = None
            for worker in self._workers:
                if queue and not worker.pending:
                    worker.give(queue.popleft())
            busy: dict[Any, _Worker] = {w.connection: w for w in self._workers if w.pending}
            if not busy:
                return
            for worker in map(busy.__getitem__, wait(list(busy))):
                piece = worker.pending.popleft()
                try:
                    answer = worker.connection.recv()
                except (EOFError, ConnectionError):
                    answer = self._retire(worker, queue)
                yield piece, answer

    def _retire(self, worker: "_Worker", queue: deque[list[int]]) -> Died:
        """Drop a dead worker, and put the pieces that it had not begun at the head of the queue."""
        worker.stop()
        self._workers.remove(worker)
        if worker.pending:
            queue.appendleft(list(worker.pending))
        return Died(worker.process.exitcode)


class _Worker:
    """A worker is one forked process, with its pipe and the pieces that it has yet to answer."""

    def __init__(
        self,
        work: Callable[[int], object],
        prepare: Callable[[], None] | None,
        siblings: list[Connection],
    ) -> None:
        context = multiprocessing.get_context("fork")
        self.connection, own_end = context.Pipe()
        self.process = context.Process(
            target=_serve, args=(work, prepare, own_end, [*siblings, self.connection])
        )
        # Ctrl-C is held back until the new process has set its own handler.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self.process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        own_end.close()
        self.pending: deque[int] = deque()

    def give(self, batch: list[int]) -> None:
        """Send the worker a batch of pieces to do in order."""
        self.pending.extend(batch)
        # A dead worker is noticed when it is next read from.
        with suppress(ConnectionError):
            self.connection.send(batch)

    def stop(self) -> None:
        """End the process, wait for it, and close its pipe."""
        self.process.terminate()
        self.process.join()
        self.connection.close()


def _serve(
    work: Callable[[int], object],
    prepare: Callable[[], None] | None,
    parent: Connection,
    inherited: list[Connection],
) -> None:
    """Do the batches that the parent sends, and answer each piece, until its pipe is closed."""
    # While a copy of the parent's ends stayed open, no worker would notice that it had died.
    for connection in inherited:
        connection.close()
    with stopping_on_signals(), suppress(EOFError, ConnectionError):
        # Ctrl-C reaches the whole process group, and the parent answers for all.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        if prepare:
            prepare()
        while True:
            for piece in parent.recv():
                answer = work(piece)
                sys.stdout.flush()
                parent.send(answer)
