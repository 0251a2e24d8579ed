"""Measure how many of experts' prerequisites each order of a book's chapters keeps.

python benchmarks/experts_prerequisites.py [FOLDER]

It first prints what the bundled books teach when read backwards, which needs no folder. The tables
of docs/evidence/people.md were made from these sources, and are not distributed:

- Pairs in geometry, physics and precalculus: AL-CPL, by Liang, Ye, Wang, Pursel and Giles (2018),
  after Wang et al. (2016). CC BY-NC-SA 4.0, github.com/harrylclc/AL-CPL-dataset at 11397eaa.
- Their synonyms and the books' text: Shivam Pal,
  github.com/itsshivampal/Prerequisite-Learning-Dataset at 36407428. It states no licence.
- Pairs in linear algebra: Metacademy, CC BY-SA 3.0 US, github.com/metacademy/metacademy-content at
  26548773, with the pairs that follow from them by transitivity.

FOLDER holds these CSV files. A topic is what the experts name. A cell that lists several concepts,
topics or names has "|" between them.

- BOOK-sentences.csv has a row for each sentence, in order, with its `chapter`, the concepts that
  learnwalk finds in it (`own`), and its topics (`expert`).
- BOOK-pairs.csv has the topics `before` and `after`, and `prerequisite`, which is 1 if the first is
  needed for the second.
- linear-algebra-pairs.csv, if it is there, has such pairs for the bundled books. Then
  linear-algebra-concepts.csv has each topic (`concept`), and the `names` that a book may give it.
"""

import sys
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from timing import print_header, print_row

import learnwalk as lw

BUNDLED = ("hefferon", "austin", "beezer")
RESAMPLES, SHUFFLES, STARTS = 2_000, 10, 5
RECALL, AUTHOR, USES = "the most predicted recall", "the author's", "the fewest early uses"
WITH_TOPICS = "the same, with the topics as concepts too"
# A topic is taught in the first chapter that mentions it this share as often as its peak chapter.
TAUGHT = {"at its peak": 1.0, "at a quarter of its peak": 0.25}

# An order lists chapters, counted from 0, as they are read.
Order = tuple[int, ...]


class Book(NamedTuple):
    """A book has its networks, each topic's mentions by chapter, and the experts' pairs."""

    net: lw.Network
    with_topics: lw.Network
    """The network whose concepts include the topics."""
    topics: pd.DataFrame
    pairs: list[tuple[str, str]]
    """The first topic of each is needed for the second."""


def read_books(folder: Path) -> dict[str, Book]:
    """Return the folder's books, and the bundled ones if it has pairs for them."""

    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"{name}.csv", dtype=str, keep_default_na=False)

    def pairs(name: str) -> list[tuple[str, str]]:
        needed = table(f"{name}-pairs").query("prerequisite == '1'")
        return list(zip(needed.before, needed.after, strict=True))

    books = {}
    for path in sorted(folder.glob("*-sentences.csv")):
        name, rows = path.stem.removesuffix("-sentences"), table(path.stem)
        opens = rows.chapter != rows.chapter.shift()
        chapters = list(zip(rows.chapter[opens], rows.index[opens] + 1, strict=True))
        net, with_topics = (
            lw.Network.from_mentions(cells.str.findall(r"[^|]+"), chapters=chapters)
            for cells in (rows.own, rows.own + "|" + rows.expert)
        )
        topics = rows.expert.str.get_dummies("|").groupby(opens.cumsum() - 1).sum().T
        books[name] = Book(net, with_topics, topics, pairs(name))
    if (folder / "linear-algebra-pairs.csv").is_file():
        listed = table("linear-algebra-concepts")
        topic_of = {
            name.casefold(): topic
            for topic, names in zip(listed.concept, listed.names, strict=True)
            for name in names.split("|")
        }
        for name in BUNDLED:
            net = lw.load_network(name)
            topics = mentions_by_chapter(net).rename(str.casefold).groupby(topic_of).sum()
            books[name] = Book(net, net, topics, pairs("linear-algebra"))
    return books


def mentions_by_chapter(net: lw.Network) -> pd.DataFrame:
    """Count the sentences of each chapter that mention each concept of that chapter's network."""
    chapters = (net.derive(chapters=[at + 1]) for at in range(len(net.chapters)))
    columns = [pd.Series(each.sentence_counts, each.concepts) for each in chapters]
    return pd.concat(columns, axis=1).fillna(0)


def taught_in(mentions: pd.DataFrame, share: float = 1.0) -> pd.Series:
    """Return the first chapter in which each row has this share of its highest count."""
    return mentions.ge(share * mentions.max(axis=1), axis=0).idxmax(axis=1)


def needs(book: Book, share: float = 1.0) -> np.ndarray:
    """Count the experts' pairs across chapters: [i, j] has those that need chapter i before j."""
    chapter = taught_in(book.topics, share)
    counts = np.zeros((len(book.net.chapters),) * 2)
    for before, after in book.pairs:
        if before in chapter and after in chapter and chapter[before] != chapter[after]:
            counts[chapter[before], chapter[after]] += 1
    return counts


def kept(counts: np.ndarray, order: Order) -> np.ndarray:
    """Return `counts` with 0 at each [i, j] whose chapter i is not read before chapter j."""
    position = np.argsort(order)
    return counts * (position[:, None] < position)


def best_orders(score: Callable[[Order], float], chapters: int) -> list[Order]:
    """Move each chapter to its best place until none moves, and list a few such ends, best first.

    The starts are random, so that the result owes nothing to the author's order.
    """
    score, rng, found = cache(score), np.random.default_rng(0), []
    for _ in range(STARTS):
        before, order = None, tuple(rng.permutation(chapters).tolist())
        while order != before:
            before = order
            for chapter in before:
                rest = [other for other in order if other != chapter]
                moves = ((*rest[:to], chapter, *rest[to:]) for to in range(chapters))
                order = max([order, *moves], key=score)
        found.append(order)
    return sorted(found, key=score, reverse=True)


def concepts_learned(net: lw.Network, theory: str = "exposure") -> float:
    """Return how many concepts a reader with D = 1 is predicted to know at the end."""
    return net.n * lw.predict(net, D=1, taus=[net.sentences], theory=theory).node_recall.iloc[0]


def reordered(net: lw.Network, order: Order) -> lw.Network:
    """Return the book with its chapters in this order."""
    return net.derive(chapters=[chapter + 1 for chapter in order])


def quick_recall(net: lw.Network) -> Callable[[Order], float]:
    """Return a function that gives `concepts_learned` for an order, without building its network.

    The search tries thousands of orders, and an order changes only the edges' first sentences.
    """
    chapters = range(len(net.chapters))
    lengths = np.diff([1, *(each.first_sentence for each in net.chapters[1:]), net.sentences + 1])
    edge_at = {frozenset(row[:2]): at for at, row in enumerate(net.edge_rows())}
    # [c, e] is the first sentence of edge e within chapter c, or the book's last if it has none.
    within = np.full((len(chapters), len(edge_at)), net.sentences, dtype=np.int32)
    for chapter in chapters:
        opening = reordered(net, (chapter, *(other for other in chapters if other != chapter)))
        for one, other, _, first in opening.edge_rows():
            if first <= lengths[chapter]:
                within[chapter, edge_at[frozenset((one, other))]] = first

    def learned(order: Order) -> float:
        starts = lengths[list(order)].cumsum()[np.argsort(order)] - lengths
        first = (within + starts[:, None].astype(np.int32)).min(axis=0)
        # From sentence s to s + 1, an arc earns its weight over that of all current arcs.
        current = 2 * np.bincount(first, net.weight, net.sentences + 1).cumsum()[:-1]
        earned = np.divide(1, current, out=np.zeros(net.sentences), where=current > 0)
        edges = net.weight * np.append(earned[::-1].cumsum()[::-1], 0)[first]
        nodes = np.bincount(net.source, edges, net.n) + np.bincount(net.target, edges, net.n)
        return -np.expm1(-nodes).sum()

    return learned


@cache
def most_recall(net: lw.Network) -> list[Order]:
    """Search for the order of most recall, and check the quick score of the best by `predict`."""
    learned = quick_recall(net)
    orders = best_orders(learned, len(net.chapters))
    np.testing.assert_allclose(learned(orders[0]), concepts_learned(reordered(net, orders[0])))
    return orders


def rival_orders(book: Book) -> dict[str, list[Order]]:
    """Return what each rule's searches find, best first. No rule knows the experts' pairs."""
    chapters = len(book.net.chapters)
    mentions = mentions_by_chapter(book.net)
    # [i, j] counts the mentions in chapter j of the concepts that chapter i teaches.
    uses = mentions.groupby(taught_in(mentions)).sum().reindex(range(chapters), fill_value=0)
    counts = uses.to_numpy()
    return {
        RECALL: most_recall(book.net),
        WITH_TOPICS: most_recall(book.with_topics),
        AUTHOR: [tuple(range(chapters))],
        USES: best_orders(lambda order: kept(counts, order).sum(), chapters),
    }


def share_kept(counts: list[np.ndarray], orders: Sequence[Order]) -> tuple[float, float, float]:
    """Return the share of all books' pairs that their orders keep, and its 95% interval.

    Pairs that share a chapter stand or fall together, so each book's chapters are resampled.
    """
    rng = np.random.default_rng(0)
    part, whole = np.zeros((2, 1 + RESAMPLES))
    for book, order in zip(counts, orders, strict=True):
        drawn = rng.multinomial(len(book), np.full(len(book), 1 / len(book)), RESAMPLES)
        copies = np.vstack([np.ones(len(book)), drawn])
        part += (copies @ kept(book, order) * copies).sum(axis=1)
        whole += (copies @ book * copies).sum(axis=1)
    shares = part[whole > 0] / whole[whole > 0]
    return shares[0], *np.quantile(shares[1:], [0.025, 0.975])


def share_by_chance(counts: list[np.ndarray]) -> tuple[float, float, float]:
    """Return the mean share of pairs that random orders keep, and the range of 95% of them."""
    rng = np.random.default_rng(0)
    totals = [
        sum(kept(book, rng.permutation(len(book))).sum() for book in counts)
        for _ in range(RESAMPLES)
    ]
    shares = np.array(totals) / sum(book.sum() for book in counts)
    return shares.mean(), *np.quantile(shares, [0.025, 0.975])


def print_backwards() -> None:
    """Print what each bundled book teaches in three orders, by the theory that reports use."""
    print_header(["book", "concepts", "forwards", "chapters backwards", "sentences shuffled"])
    for name in BUNDLED:
        net = lw.load_network(name)
        backwards = reordered(net, tuple(reversed(range(len(net.chapters)))))
        shuffled = [concepts_learned(net.derive(shuffle=s), "refined") for s in range(SHUFFLES)]
        learned = (f"{concepts_learned(each, 'refined'):.1f}" for each in (net, backwards))
        print_row(name, net.n, *learned, f"{min(shuffled):.0f} to {max(shuffled):.0f}")


def print_orders(books: dict[str, Book]) -> None:
    """Print each book's orders, and then the share of all pairs that each kind of order keeps."""
    orders = {name: rival_orders(book) for name, book in books.items()}
    print_header(["book", "pairs", "order", "concepts learned", "pairs kept", "chapters"])
    for name, book in books.items():
        counts = needs(book)
        for title, (order, *_) in orders[name].items():
            learned = f"{concepts_learned(reordered(book.net, order)):.1f}"
            share = f"{kept(counts, order).sum() / counts.sum():.2f}"
            chapters = " ".join(str(chapter + 1) for chapter in order)
            print_row(name, f"{counts.sum():.0f}", title, learned, share, chapters)
    columns = [[needs(book, share) for book in books.values()] for share in TAUGHT.values()]
    shown = "{:.2f} [{:.2f}, {:.2f}]".format
    print_header(["order", *(f"taught {where}" for where in TAUGHT), "each search, at the peak"])
    for title in (RECALL, WITH_TOPICS, AUTHOR, USES):
        searches = list(zip(*(each[title] for each in orders.values()), strict=True))
        best = (shown(*share_kept(counts, searches[0])) for counts in columns)
        shares = (f"{share_kept(columns[0], search)[0]:.2f}" for search in searches)
        print_row(title, *best, " ".join(shares))
    print_row("random", *(shown(*share_by_chance(counts)) for counts in columns), "")
    print_row("pairs", *(f"{sum(map(np.sum, counts)):,.0f}" for counts in columns), "")


if __name__ == "__main__":
    folders = [Path(argument) for argument in sys.argv[1:]]
    if len(folders) > 1 or not all(any(folder.glob("*-pairs.csv")) for folder in folders):
        sys.exit(f"Give one folder that holds a BOOK-pairs.csv, or none.\n\n{__doc__}")
    with threadpool_limits(1):
        print_backwards()
        for folder in folders:
            print_orders(read_books(folder))
