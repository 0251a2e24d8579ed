"""Small books for the tests of reports, in which the right advice is known."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.network.stored import write_stored
from learnwalk.report.analysis import make_report
from learnwalk.report.audience import checked_audience
from learnwalk.report.reported_book import ReportedBook

AWKWARD = ["=SUM(A1)", "<b>", "$x", "</script>", "<!--<script>", "{{ 7*7 }}", '"q" & é']


@pytest.fixture(scope="session")
def awkward():
    """Names that a spreadsheet, a browser or a template might run."""
    return AWKWARD


@pytest.fixture(scope="session")
def core():
    """The edges of twenty concepts that are all strongly connected from the first sentence."""
    return [(f"c{i:02}", f"c{j:02}", 10, 1) for i, j in combinations(range(20), 2)]


def written(passages, sentences=1200, **more):
    """A book in three chapters, each with four common terms, and with passages set into it."""
    rng = np.random.default_rng(0)
    mentions = [
        {"idea", *(f"term {4 * (3 * at // sentences) + k}" for k in rng.integers(4, size=3))}
        for at in range(sentences)
    ]
    for sentence, names in passages.items():
        mentions[sentence - 1] = set(names)
    return lw.Network.from_mentions(
        mentions,
        chapters=[(title, 1 + k * sentences // 3) for k, title in enumerate(("A", "B", "C"))],
        texts=[f"Of {' and '.join(sorted(names))}." for names in mentions],
        places=[(f"{at // 400}.tex", f"{at // 20}", f"§{at // 100}") for at in range(sentences)],
        **more,
    )


@pytest.fixture(scope="session")
def book():
    """*Shear* is named in passing, defined beside a term and a plain word, and then used once."""
    passages = {
        **{at: ["true", "idea"] for at in range(7, 1200, 25)},
        20: ["shear"],
        **{at: ["box", "idea"] for at in (296, 298, 304)},
        300: ["shear", "box", "true"],
        301: ["shear", "true"],
        **{at: ["null space", "idea"] for at in (700, 702, 795, 798, 1001, 1003)},
        **{at: ["nullity", "null space"] for at in (1100, 1101)},
        1102: ["nullity"],
        1103: ["null space"],
    }
    defined = {"shear": 300, "box": 296, "true": 7, "null space": 700, "nullity": 1100}
    return replace(written(passages=passages, defined=defined), defined_at=defined)


@pytest.fixture(scope="session")
def book_report(book):
    """The report on `book` for an ordinary reader."""
    return make_report(ReportedBook("book", book), checked_audience([1]))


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
