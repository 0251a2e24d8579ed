"""Processes that each serve many tasks.

The standard pools lose all pending work when one process is killed, as for lack of memory, and
their processes outlive a killed parent. Here one task fails, and orphans stop at their next report.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import Task
from learnwalk.stopping import stopping_on_signals
from learnwalk.workflow.attempts import Outcome, Result, attempt


def _serve(root: Path, parent: Connection) -> None:
    campaign = Campaign(root)
    with stopping_on_signals(), suppress(EOFError, ConnectionError):
        while True:
            for task in parent.recv():
                parent.send(attempt(campaign, task))


class _Worker:
    def __init__(self, root: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, own_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(root, own_end), daemon=True)
        # Ctrl-C reaches the whole process group, and the parent answers for all. A child
        # inherits the order to ignore it, which so holds even while the child starts up.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        own_end.close()
        self.pending: deque[Task] = deque()

    def give(self, tasks: list[Task]) -> None:
        self.pending.extend(tasks)
        # A dead worker is noticed when it is next read from.
        with suppress(ConnectionError):
            self.connection.send(tasks)

    def stop(self) -> None:
        self.process.terminate()
        self.process.join()
        self.connection.close()


class Workers:
    """Up to `count` processes, started when there is work for them."""

    def __init__(self, root: Path, count: int) -> None:
        self._root, self._count = root, count
        self._workers: list[_Worker] = []

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()

    def run(self, packs: list[list[Task]]) -> Iterator[tuple[Task, Outcome]]:
        queue = deque(packs)
        while True:
            while len(self._workers) < min(self._count, len(queue)):
                self._workers.append(_Worker(self._root))
            for worker in self._workers:
                if queue and not worker.pending:
                    worker.give(queue.popleft())
            busy: dict[Any, _Worker] = {w.connection: w for w in self._workers if w.pending}
            if not busy:
                return
            for worker in map(busy.__getitem__, wait(list(busy))):
                task = worker.pending.popleft()
                try:
                    outcome = worker.connection.recv()
                except (EOFError, ConnectionError):
                    outcome = self._bury(worker, task, queue)
                yield task, outcome

    def _bury(self, worker: _Worker, task: Task, queue: deque[list[Task]]) -> Outcome:
        worker.stop()
        self._workers.remove(worker)
        if worker.pending:
            queue.appendleft(list(worker.pending))
        return Outcome(
            Result.FAILED,
            f"{task} failed: its process ended with status {worker.process.exitcode}. "
            "Status -9 often means too little memory.",
        )
