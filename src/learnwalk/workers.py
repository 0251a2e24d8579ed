"""Forked processes that each do many pieces of work.

A fork has all that its parent had, so closures and hooks need no pickling. The pools of the
standard library and of loky fail all pending work when one process is killed, as for lack of
memory. Here one piece fails, and the orphans of a killed parent stop at their next report.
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
    status: int | None

    def __str__(self) -> str:
        hint = " That often means too little memory." if self.status == -signal.SIGKILL else ""
        return f"its process ended with status {self.status}.{hint}"


def available_cores() -> int:
    """The cores that this process was given, which on a cluster is not all that the node has."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    granted = os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(cores or 1, int(granted)) if granted.isdigit() else cores or 1


class _Worker:
    def __init__(self, work: Callable[[int], object], siblings: list[Connection]) -> None:
        context = multiprocessing.get_context("fork")
        self.connection, own_end = context.Pipe()
        self.process = context.Process(
            target=_serve, args=(work, own_end, [*siblings, self.connection])
        )
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self.process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        own_end.close()
        self.pending: deque[int] = deque()

    def give(self, batch: list[int]) -> None:
        self.pending.extend(batch)
        # A dead worker is noticed when it is next read from.
        with suppress(ConnectionError):
            self.connection.send(batch)

    def stop(self) -> None:
        self.process.terminate()
        self.process.join()
        self.connection.close()


def _serve(work: Callable[[int], object], parent: Connection, inherited: list[Connection]) -> None:
    for connection in inherited:
        connection.close()
    with stopping_on_signals(), suppress(EOFError, ConnectionError):
        # Ctrl-C reaches the whole process group, and the parent answers for all.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        while True:
            for piece in parent.recv():
                answer = work(piece)
                sys.stdout.flush()
                parent.send(answer)


class Workers(Generic[Answer]):
    """Up to `count` processes that call `work` on numbers. With one, no process is started."""

    def __init__(self, work: Callable[[int], Answer], count: int) -> None:
        self._work, self._count = work, count
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        for worker in self._workers:
            worker.stop()

    def run(self, batches: Iterable[list[int]]) -> Iterator[tuple[int, Answer | Died]]:
        """Each batch is done in order, by one process."""
        queue = deque(batches)
        if self._count == 1:
            yield from ((piece, self._work(piece)) for batch in queue for piece in batch)
            return
        while True:
            while len(self._workers) < min(self._count, len(queue)):
                self._workers.append(_Worker(self._work, [w.connection for w in self._workers]))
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
                    answer = self._bury(worker, queue)
                yield piece, answer

    def _bury(self, worker: _Worker, queue: deque[list[int]]) -> Died:
        worker.stop()
        self._workers.remove(worker)
        if worker.pending:
            queue.appendleft(list(worker.pending))
        return Died(worker.process.exitcode)
