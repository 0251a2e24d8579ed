"""A seeded model of all that may befall a campaign. LEARNWALK_STEPS=1000 makes it long."""

import os
import random
import signal
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest
import signac
from campaigns import Folder

import learnwalk as lw
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.query import TABLES
from learnwalk.campaign.stages import STAGES
from learnwalk.campaign.tasks import Task

STEPS = int(os.environ.get("LEARNWALK_STEPS", 100))
BOOKS = [lw.synthetic_network(12, 100, seed) for seed in range(3)]
# For each body, a call as it stands, a harmless edit of it, and one that changes the results.
EDITS = {
    "walk": ("gamma, task.seed,", "gamma, task.seed + 0,", "gamma, task.seed + 9,"),
    "metrics": ("task.taus))", "task.taus[:]))", "task.taus) / 2, mine=task.taus + task.seed)"),
    "exposure": (
        "decay, beta, whole_at, t",
        "decay + 0, beta, whole_at, t",
        "0.1, beta, whole_at, t",
    ),
    "refined": (
        "net, D, alpha, beta, gamma, taus",
        "net, +D, alpha, beta, gamma, taus",
        "net, 3, alpha, beta, gamma, taus",
    ),
    "replicas": (
        "(curves, at_end,",
        "((curves, 0)[0], at_end,",
        "(curves.add(curves.mean) or curves, at_end,",
    ),
}


class History:
    def __init__(self, folder, slurm, seed):
        self.folder, self.slurm = folder, slurm
        self.rng, self.happened = random.Random(seed), Counter()
        self.book = BOOKS[0]
        folder.add("synthetic", self.book)
        self.changes = [self.add_seeds, self.add_seeds, self.remove_jobs, self.replace_book]
        self.changes += [self.edit_body, self.edit_body, self.undo_edit, self.delete_walks]
        self.script = folder.path / "project.py"
        self.original, self.edits = self.script.read_text(), [{}]
        self.work = [self.submit, self.start_pack, self.start_pack, self.run]

    def step(self, actions):
        action = self.rng.choice(actions)
        self.happened[action.__name__] += 1
        before = self.results()
        action()
        if action in self.work or action == self.kill:
            assert before.items() <= self.results().items(), "a finished result was replaced"

    def results(self):
        """The bytes of each result that is finished for the campaign as it is."""
        campaign = Campaign(self.folder.path)
        tasks = (t for stage in STAGES for t in stage.tasks(campaign, campaign.listing.jobs))
        # A summary is finished when its manifest is, which holds its checksum.
        return {task.path: Path(task.path).read_bytes() for task in tasks if task.is_done()}

    def add_seeds(self):
        D, beta, seeds = self.rng.choice("12"), self.rng.choice(["inf", 1]), self.rng.randint(1, 4)
        assert (
            self.folder.init(f"--book synthetic --D {D} --beta {beta} --seeds {seeds}").status == 0
        )

    def remove_jobs(self):
        jobs = sorted(signac.Project(self.folder.path), key=lambda job: job.id)
        for job in self.rng.sample(jobs, min(len(jobs), 2)):
            job.remove()

    def replace_book(self):
        self.book = self.rng.choice(BOOKS)
        self.folder.add("synthetic", self.book)

    def edit_body(self):
        self.edits.append(self.edits[-1] | {self.rng.choice([*EDITS]): self.rng.randrange(3)})
        self.write_script()

    def undo_edit(self):
        self.edits = self.edits[:-1] or [{}]
        self.write_script()

    def write_script(self):
        self.script.write_text(self.original)
        for name, choice in self.edits[-1].items():
            self.folder.edit(EDITS[name][0], EDITS[name][choice])

    def delete_walks(self):
        walks = sorted(self.folder.path.glob("workspace/*/walk.npz"))
        before = {path: content for path, content in self.results().items() if "walk." not in path}
        for path in self.rng.sample(walks, len(walks) // 2):
            path.unlink()
        assert before.items() <= self.results().items()

    def submit(self):
        assert self.folder.project("submit").status == 0

    def start_pack(self):
        if self.slurm.jobs:
            (said,) = self.slurm.start(self.rng.choice(self.slurm.jobs), self.folder)
            assert said.status == 0 or said.err.endswith(
                "not finished, which `learnwalk status` names. The rest is done and kept.\n"
            )
            assert "failed" not in said.err

    def run(self, may_be_overtaken=False):
        said = self.folder.learnwalk("run --jobs 1")
        assert said.status == 0
        assert not said.err or (may_be_overtaken and "edited while this ran" in said.err)

    def kill(self):
        """Between writing a file and renaming it."""
        if child := os.fork():
            os.waitpid(child, 0)
            return
        try:
            self.interrupt(
                pytest.MonkeyPatch(), os, "replace", lambda: os.kill(os.getpid(), signal.SIGKILL)
            )
            self.run()
        finally:
            os._exit(0)

    def overtaken(self):
        """A slow run, about to store a result, while the campaign changes and another run ends."""
        newest = {}

        def overtake():
            self.step(self.changes)
            self.step([self.run])
            newest.update(self.results())

        with pytest.MonkeyPatch.context() as patch:
            self.interrupt(patch, Task, "store", overtake)
            self.run(may_be_overtaken=True)
        assert newest.items() <= self.results().items()
        self.happened["really overtaken"] += bool(newest)

    def interrupt(self, patch, owner, method, event):
        original, left = getattr(owner, method), [self.rng.randint(1, 8)]

        def interrupted(*arguments, **more):
            left[0] -= 1
            if left[0] == 0:
                event()
            return original(*arguments, **more)

        patch.setattr(owner, method, interrupted)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_any_history_ends_as_a_fresh_campaign_of_the_same_jobs(empty, slurm, tmp_path):
    empty.without_drawing().configure(pack_minutes=0.02 / 60)
    history = History(empty, slurm, seed=1)
    for _ in range(STEPS):
        history.step([*history.changes, *history.work, history.kill, history.overtaken])
    history.add_seeds()
    history.run()
    while slurm.jobs:
        history.step([history.start_pack])
    print(dict(history.happened))
    assert len(history.happened) == 12
    assert all(history.happened.values())

    fresh = Folder(tmp_path / "fresh")
    fresh.add("synthetic", history.book)
    (fresh.path / "project.py").write_text(history.script.read_text())
    for job in signac.Project(empty.path):
        signac.Project(fresh.path).open_job(job.statepoint()).init()
    fresh.run()
    for table in TABLES:
        pd.testing.assert_frame_equal(*(lw.results(f.path, table=table) for f in (empty, fresh)))
    assert empty.contents()["results/summary.csv"] == fresh.contents()["results/summary.csv"]
