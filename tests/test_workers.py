import os
import signal

from learnwalk.workers import Died, Workers


def test_a_killed_process_costs_one_piece_of_work():
    def work(piece):
        return os.kill(os.getpid(), signal.SIGKILL) if piece == 3 else piece**2

    with Workers(work, 2) as workers:
        answers = dict(workers.run([[0, 1], [2, 3, 4, 5], [6]]))
    assert answers == {piece: piece**2 for piece in range(7)} | {3: Died(-signal.SIGKILL)}


def test_processes_outlive_a_round_of_work():
    with Workers(lambda _: os.getpid(), 2) as workers:
        first, second = ({pid for _, pid in workers.run([[0], [1]])} for _ in range(2))
    assert first == second
    assert len(first - {os.getpid()}) == 2


def test_only_the_process_that_gets_a_lone_batch_prepares():
    prepared = []
    with Workers(lambda _: len(prepared), 2, lambda: prepared.append(True)) as workers:
        assert dict(workers.run([[0, 1], [2]])) == {0: 1, 1: 1, 2: 0}
        assert dict(workers.run([[3]])) == {3: 1}
    assert prepared == []
