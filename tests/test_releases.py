"""What earlier releases offered and stored must keep working. These lists only ever grow."""

import inspect
import re

import pandas as pd
import pytest
from campaigns import COMPUTING, Folder, unpack_stored

import learnwalk as lw
from learnwalk.cli import main
from learnwalk.files.versions import FORMAT_VERSION

READER = "D alpha beta gamma"
ARGUMENTS = {
    "simulate": f"net {READER} seed",
    "simulate_replicas": f"net {READER} seeds",
    "predict": f"net {READER} taus theory",
    "expose": f"net {READER} taus",
    "compare_replicas": "walks tau",
    "load_network": "source sentences",
    "synthetic_network": "concepts sentences seed",
    "results": "campaign filter table",
    "fit": "net responses half_life alpha beta attention fragility encoding seed columns",
    "load_walk": "job",
    "plot": "results y x by ax look",
}
FLAGS = {
    "new": "",
    "preset": "",
    "status": "",
    "figures": "",
    "keep": "",
    "books": "json",
    "run": "jobs no-figures debug",
    "verify": "repair",
    "export": "out table book D alpha beta gamma seed filter tail",
    "plot": f"x by out table book {READER} tail seed filter",
    "add": "sentences concepts replace title author licence source encoding filtration match "
    "no-exercises solutions no-markup max-concepts write-concepts "
    "events static symmetrise columns language chapters",
    "derive": "from growing no-growing half-life chapters shuffle replace",
    "fit": "out encoding seed half-life alpha beta attention fragility columns",
    "fetch": "from replace",
    "write": "out",
    "report": f"{READER} key-concepts encoding against out",
}
DIGESTS = {
    "austin": "3148dd3d789ab0ead7f5105a8d887d8e53fb2a9b65217a9d87432686d753f3ce",
    "beezer": "9a1ee936c43e39f65383f4528986d687db52ee53a29ff6a6b56b221cc7f3931e",
    "hefferon": "51c5172a9339b7279bcb7a300a57e46e7df6671559869ba2158fac799e27a1e3",
}


@pytest.mark.parametrize(("name", "digest"), DIGESTS.items())
def test_bundled_books_keep_their_digests_and_hold_no_sentences(name, digest):
    net = lw.load_network(name)
    assert net.digest == digest
    assert net.derive(chapters=range(1, len(net.chapters) + 1)).digest == digest
    assert not net.quotes


@pytest.mark.parametrize(("name", "arguments"), ARGUMENTS.items())
def test_functions_keep_their_arguments_in_order(name, arguments):
    assert name in lw.__all__
    now = list(inspect.signature(getattr(lw, name)).parameters)
    assert now[: len(arguments.split())] == arguments.split()


def test_keywords_stay():
    for function, keywords in (
        (lw.load_network, "events static symmetrise columns language chapters"),
        *((each, "tail") for each in (lw.simulate, lw.simulate_replicas, lw.predict, lw.expose)),
        (lw.Walk.from_path, "net path D alpha beta gamma seed tail jumps"),
        (lw.Walk.schedule, "net D"),
        (lw.Network.derive, "growing half_life chapters shuffle"),
        (lw.Network.from_mentions, "mentions chapters synonyms language places texts"),
        (lw.Network.from_events, "events sentences"),
    ):
        assert set(keywords.split()) <= set(inspect.signature(function).parameters)


@pytest.mark.parametrize(("command", "flags"), FLAGS.items())
def test_commands_keep_their_flags(command, flags, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert set(flags.split()) <= set(re.findall(r"--([\w-]+)", capsys.readouterr().out))


def test_the_python_that_earlier_manuals_showed_still_runs():
    net = lw.load_network("austin")
    tiny = lw.Network.from_edges([("a", "b", 3, 1), ("b", "c", 1, 4)], sentences=10)
    assert lw.Network.from_mentions([["a", "b"], [], ["a", "b", "c"]]).n == 3
    assert net.derive(half_life=300, chapters=[1, 2, 4, 3]).reading == "fading"
    assert lw.synthetic_network(concepts=1000, sentences=20_000, seed=0).n == 1000

    walk = lw.simulate(net, D=1, alpha=0.001, beta=0.2, gamma=0.5, seed=0)
    assert walk.memory(tau=4000).sum() == walk.metrics(taus=[4000]).memories.item()
    assert len(walk.path) - 1 == len(walk.origins) == len(walk.lifetimes) == 7528 - walk.waited
    replicas = lw.compare_replicas(lw.simulate_replicas(net, D=1, seeds=3), tau=4000)
    assert replicas.overlap.shape == (3, 3)
    assert 0 < replicas.cross_overlap < 1
    assert len(replicas.node_probability) == net.n
    assert replicas.edge_probability.shape == (net.m // 2, 2)
    assert len(replicas.asymmetry_mean) == len(replicas.asymmetry_sd) == net.m // 2

    path = [0]
    for sentence in lw.Walk.schedule(tiny, D=2):
        path.append(min(tiny.weights_at(sentence)[[path[-1]]].indices, key=path.count))
    assert list(lw.Walk.from_path(tiny, path, D=2, alpha=0.1, beta=0.2, seed=0).path) == path

    for theory in ("exposure", "refined"):
        assert list(lw.predict(net, D=1, beta=0.2, taus=[4000], theory=theory).index) == [4000]
    prediction = lw.expose(net, D=1, alpha=0.001, beta=0.2, taus=[4000, net.sentences])
    assert prediction.node_probability.shape == (2, net.n)
    assert lw.plot(walk.metrics(), y="node_recall").lines


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_stored_campaign_opens_whole_and_carries_on(version, tmp_path):
    folder = Folder(tmp_path)
    # Over the new campaign's files, so that the old project.py and init.py are the ones that run.
    unpack_stored(version, tmp_path)

    def check_tables():
        for table in ("simulation", "replicas", "edges"):
            expected = pd.read_csv(tmp_path / f"expected-{table}.csv")
            found = lw.results(tmp_path, table=table)[list(expected)]
            pd.testing.assert_frame_equal(found, expected, check_dtype=False)

    check_tables()
    assert folder.learnwalk("verify").status == 0
    assert folder.python("init.py --book synthetic --D 2 --seeds 2").out.startswith("Added 0")

    # A seed must still give the walk that it gave then.
    for path in tmp_path.rglob("*.npz"):
        path.unlink()
    assert folder.project(f"run {COMPUTING}").status == 0
    check_tables()
