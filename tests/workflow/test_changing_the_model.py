"""The two pages that change the model run, and show what they say."""

import numpy as np
import signac
from old_manual import follow

import learnwalk as lw


def test_complex_contagion_learns_fewer_links_as_the_threshold_rises(empty):
    rows = follow("complex-contagion", empty)
    plain = rows.query("threshold == 1")
    np.testing.assert_allclose(plain.links_learned, plain.self_overlap)
    by_seed = rows.pivot(index="seed", columns="threshold", values="links_learned")
    assert (np.diff(by_seed) < 0).all()


def test_a_strict_reader_seldom_steps_back_and_a_lax_one_is_the_papers(empty):
    rows = follow("no-stepping-back", empty)
    back = {0: [], 0.5: [], 1: []}
    for job in signac.Project(empty.path):
        path = lw.load_walk(job).path
        back[job.sp.get("strictness", 0)].append(np.mean(path[2:] == path[:-2]))
    lax, half, strict = map(np.mean, back.values())
    assert lax > half > strict
    assert strict < lax / 5
    ours = rows.query("strictness == 0").node_recall
    walks = lw.simulate_replicas(lw.load_network("austin"), D=rows.D.iloc[0], seeds=200)
    papers = np.array([walk.metrics([walk.net.sentences]).node_recall.item() for walk in walks])
    assert abs(ours.mean() - papers.mean()) < 4 * papers.std() * np.hypot(
        len(ours) ** -0.5, 200**-0.5
    )
