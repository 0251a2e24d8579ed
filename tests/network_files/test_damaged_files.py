"""Damage a sound file of each kind: loading it must give a network or a LearnwalkError."""

import io
import pickle
import random
import zipfile
from collections import Counter

import networkx as nx
import pytest
from network_files import samples
from network_files.samples import CSV, FILTRATION, NETWORK, WEIGHTS

import learnwalk as lw
from learnwalk.network_files.save import graphml_bytes, to_graph

pytestmark = pytest.mark.filterwarnings("error", "ignore::learnwalk.LearnwalkWarning")
ROUNDS = 40
SPLICES = [*(bytes([byte]) for byte in b"\0\xff\"',;.\t\r\n#<>&-0O"), b"9" * 400, b"1e999", b"nan"]
GRAPH = nx.Graph(to_graph(NETWORK).edges(data=True))
SOUND = {
    "edges.csv": CSV.encode(),
    "edges.tsv": CSV.replace(",", "\t").encode("utf-16"),
    "edges.xlsx": samples.xlsx_bytes(edges=[samples.HEADER, *samples.EDGES]),
    "net.graphml": graphml_bytes(lw.synthetic_network(4, 20)),
    "net.gml": "\n".join(nx.generate_gml(GRAPH)).encode(),
    "net.gexf": "\n".join(nx.generate_gexf(GRAPH)).encode(),
    "net.npz": samples.npz_bytes(A=WEIGHTS, F=FILTRATION, names=NETWORK.concepts, sentences=3000),
    "sparse.npz": samples.sparse_bytes(NETWORK.weights),
    "pickled.npy": samples.pickled_npy_bytes(
        pickle.dumps(samples.object_array([WEIGHTS, FILTRATION]), protocol=2)
    ),
}


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        return damaged_inside(data, rng)
    for _ in range(rng.randint(1, 2)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        splice = rng.choice([b"", rng.randbytes(1), rng.choice(SPLICES), data[other : other + 9]])
        data = data[:at] + splice + data[at + rng.choice([0, len(splice), len(splice), 9]) :]
    return data


def damaged_inside(data, rng):
    """Checksums would stop nearly all damage to an archive from reaching the parser within."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as sound, zipfile.ZipFile(file, "w") as archive:
        victim = rng.choice(sound.namelist())
        for name in sound.namelist():
            part = sound.read(name)
            archive.writestr(name, damaged(part, rng) if name == victim else part)
    return file.getvalue()


@pytest.mark.parametrize("name", SOUND)
def test_damage_gives_a_network_or_one_message(save, name):
    rng = random.Random(name)
    filtration = save("F.npy", samples.npy_bytes(FILTRATION)) if name == "sparse.npz" else None
    outcomes = Counter()
    for _ in range(ROUNDS):
        try:
            net = lw.load_network(save(name, damaged(SOUND[name], rng)), filtration=filtration)
        except lw.LearnwalkError as error:
            assert name in str(error) and "\n" not in str(error)
            outcomes["refused"] += 1
        else:
            assert lw.Network.from_edges(net.edge_rows(), net.sentences).digest == net.digest
            outcomes["read"] += 1
    assert outcomes["refused"] and outcomes["read"]
