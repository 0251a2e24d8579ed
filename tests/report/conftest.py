from dataclasses import replace

import pytest

import learnwalk as lw
from learnwalk.network.stored import write_stored

AWKWARD = ["=SUM(A1)", "<b>", "$x", "</script>", "<!--<script>", "{{ 7*7 }}", '"q" & é']


@pytest.fixture(scope="session")
def awkward():
    """Names that a spreadsheet, a browser or a template might run."""
    return AWKWARD


@pytest.fixture
def campaign(tmp_path, monkeypatch):
    """The working folder, with a book of awkward names and a plainer, shorter draft of it."""
    plain = lw.synthetic_network(80, 600, seed=3)
    names = dict(zip(plain.concepts[::-1], AWKWARD, strict=False))
    rows = [(names.get(a, a), names.get(b, b), *rest) for a, b, *rest in plain.edge_rows()]
    net = lw.Network.from_edges(
        rows,
        600,
        chapters=[("<b>One", 1), ("=Two", 200), ("</script>", 400)],
        defined=[*AWKWARD, "concept 3"],
        about={"title": "</title><b>Synthetic", "author": "<img src=x>"},
    )
    (tmp_path / "signac.rc").write_text("schema_version = 2\n")
    write_stored(net, tmp_path / "books" / "mine.json")
    draft = lw.Network.from_edges(rows[:-3])
    write_stored(replace(draft, sentences=590), tmp_path / "books" / "draft.json")
    monkeypatch.chdir(tmp_path)
    return tmp_path
