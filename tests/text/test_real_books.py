"""The bundled books, and the figures of docs/evidence/extraction.md that need real books."""

from pathlib import Path

import pytest
from text.samples import prose

from learnwalk.network.assumptions import assumption_warnings
from learnwalk.network.stored import bundled_books, read_stored
from learnwalk.text.extraction import read_book

NAMES = ["hefferon", "austin", "beezer"]
DEBIAN = Path("/usr/share/debian-reference")


@pytest.mark.parametrize("name", NAMES)
def test_a_bundled_book_has_credit_and_suits_the_theory(name):
    net = read_stored(bundled_books()[name])
    assert set(net.about) == {"title", "author", "licence", "source", "command"}
    assert len(net.chapters) > 4
    assert assumption_warnings(net) == []


def assert_is_nearly_the_bundled_book(name, chapters, sentences):
    """They are frozen as release 0.1.0 read them."""
    bundled = read_stored(bundled_books()[name])
    assert [title for title, _ in chapters] == [title for title, _ in bundled.chapters]
    assert sentences == pytest.approx(bundled.sentences, rel=0.02)


@pytest.mark.parametrize("name", ["austin", "beezer"])
def test_a_bundled_book_is_nearly_what_its_source_gives(data, name):
    fresh = prose(data("books") / name)
    assert_is_nearly_the_bundled_book(name, fresh.chapters, len(fresh.words))


def test_the_published_list_gives_nearly_the_published_network(data):
    listed = data("concepts") / "hefferon-published.txt"
    net = read_book(data("books") / "hefferon", concepts=listed, match="substring").network
    assert net.n >= 0.97 * 399
    assert net.m == pytest.approx(13_042, rel=0.1)
    assert_is_nearly_the_bundled_book("hefferon", net.chapters, net.sentences)


@pytest.mark.skipif(
    not (DEBIAN / "ch01.en.html").exists(), reason="needs Debian's debian-reference-en package"
)
def test_a_pdf_and_its_html_give_nearly_one_network(tmp_path):
    html = read_book(DEBIAN)
    html.write_concepts(tmp_path / "list.txt")
    pdf = read_book(DEBIAN / "debian-reference.en.pdf", concepts=tmp_path / "list.txt")
    nets = html.network, pdf.network
    one, other = ({frozenset(row[:2]) for row in net.edge_rows()} for net in nets)
    assert len(one & other) > 0.9 * len(one | other)
    one, other = ([chapter.title for chapter in net.chapters] for net in nets)
    assert one == other
