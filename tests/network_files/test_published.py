"""Synthetic files of the published form, on disk and on loopback. No test leaves the machine."""

import pickle
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest
from network_files.samples import CSV, object_array, pickled_npy_bytes

import learnwalk as lw
from learnwalk.network_files import published
from learnwalk.network_files.arrays import read_npy

NETWORKS = [lw.synthetic_network(12 + seed, 100, seed) for seed in range(10)]
TABLE = [published.PrintedBook(f"Synthetic{k}", 900 + k, 9000, 100, 9.99) for k in range(10)]


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if not self.path.startswith("/cut/"):
            return super().do_GET()
        self.send_response(200)
        self.send_header("Content-Length", "1000")
        self.end_headers()
        return self.wfile.write(b"too few")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A folder of three files that stand in for the published ones."""
    first_sentences = []
    for net in NETWORKS:
        matrix = np.where(net.weights.toarray(), net.first_sentences.toarray(), np.inf)
        np.fill_diagonal(matrix, net.introduced)
        first_sentences.append(matrix)
    files = {
        "all_index.npy": [np.array(net.concepts) for net in NETWORKS],
        "cooc_mats.npy": [net.weights.toarray() + np.diag(net.strength) for net in NETWORKS],
        "filt_mats.npy": first_sentences,
    }
    folder = tmp_path / "mirror"
    folder.mkdir()
    for name, arrays in files.items():
        pickled = pickle.dumps(object_array(arrays), protocol=2)
        content = pickled_npy_bytes(pickled.replace(b"numpy._core", b"numpy.core"))
        (folder / name).write_bytes(content)
        monkeypatch.setitem(published.BLOB_IDS, name, published.blob_id(content))
    monkeypatch.setattr(published, "TABLE_I", TABLE)
    monkeypatch.setattr(published, "ADDRESS", str(folder))
    return folder


@pytest.fixture
def address(mirror, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=mirror)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def stored_digests():
    return [lw.load_network(f"books/{book.name}.json").digest for book in TABLE]


def test_all_ten_are_added_from_a_folder_and_shown_beside_the_table(command, mirror):
    lines = command("fetch", "--from", mirror).out.splitlines()
    assert stored_digests() == [net.digest for net in NETWORKS]
    net = NETWORKS[0]
    assert (
        lines[1].split()
        == f"paper-synthetic0 12 900 {net.m} 9000 {net.t_corr:.2f} 9.99 100".split()
    )
    assert lines[-1] == "10 books added."
    assert command("fetch", "--from", mirror).out.endswith("10 books unchanged.\n")


def test_the_default_is_to_download(command, address, monkeypatch):
    monkeypatch.setattr(published, "ADDRESS", address)
    assert command("fetch").status == 0
    assert stored_digests() == [net.digest for net in NETWORKS]


def test_a_changed_file_is_refused(command, mirror, address, tmp_path):
    with (mirror / "filt_mats.npy").open("ab") as file:
        file.write(b"\n")
    for origin in (mirror, address):
        assert "filt_mats.npy is not the published file" in command("fetch", "--from", origin).err
    assert not (tmp_path / "books").exists()


def test_missing_files_are_named(command, mirror, address):
    (mirror / "cooc_mats.npy").unlink()
    assert "has no cooc_mats.npy" in command("fetch", "--from", mirror).err
    assert "cooc_mats.npy: HTTP Error 404" in command("fetch", "--from", address).err


def test_a_download_may_be_neither_cut_short_nor_huge(command, address, monkeypatch):
    assert "broke off after 7 of 1,000 bytes" in command("fetch", "--from", f"{address}/cut").err
    monkeypatch.setattr(published, "MAX_DOWNLOAD_BYTES", 100)
    assert "over the limit" in command("fetch", "--from", address).err


def test_one_name_in_use_stops_all_ten(command, mirror, save, tmp_path):
    command("add", TABLE[-1].name, save("edges.csv", CSV))
    assert "--replace" in command("fetch", "--from", mirror).err
    assert len(list(tmp_path.glob("books/*"))) == 1
    result = command("fetch", "--from", mirror, "--replace")
    assert result.out.endswith("9 books added, 1 book replaced.\n")


def test_an_edge_past_the_printed_length_lengthens_the_book(command, mirror, monkeypatch):
    monkeypatch.setattr(published, "TABLE_I", [TABLE[0]._replace(sentences=5), *TABLE[1:]])
    assert "past the 5 of Table I" in command("fetch", "--from", mirror).err
    assert lw.load_network(f"books/{TABLE[0].name}.json").sentences == NETWORKS[0].first.max()


def test_the_real_concept_lists_match_their_blob_id_and_table_i(data):
    path = data("concepts") / "all_index.npy"
    assert published.blob_id(path.read_bytes()) == published.BLOB_IDS[path.name]
    lists = read_npy(path.read_bytes(), path)
    assert [len(names) for names in lists] == [book.nodes for book in published.TABLE_I]
    ninth = (data("concepts") / "hefferon-published.txt").read_text().splitlines()
    assert lists[8].tolist() == ninth
