"""List, derive, fetch and write a campaign's books. `learnwalk add` has a module of its own."""

from __future__ import annotations

import argparse
import json
import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.cli.add import describe_outcome
from learnwalk.cli.report import books_on_shelf, print_order_check
from learnwalk.errors import LearnwalkError, count_of, first_few, warn_user
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from learnwalk.network.temporal import Network
    from learnwalk.network_files.published import PrintedBook


def register(commands: Commands) -> None:
    """Add the commands `derive`, `fetch`, `write` and `books`."""
    _register_derive(commands)
    _register_fetch(commands)
    _register_write(commands)
    _register_books(commands)


def _register_derive(commands: Commands) -> None:
    parser = commands.add_parser(
        "derive",
        help="make a book with growing or fading weights, a syllabus or a null model",
        description="Make a new book from another, with weights that grow or fade, with only some "
        "chapters, or with its sentences in a random order.",
    )
    parser.add_argument("name", metavar="NEW", help="the name of the new book")
    parser.add_argument(
        "--from", dest="book", required=True, metavar="NAME", help="the book to derive it from"
    )
    reading = parser.add_mutually_exclusive_group()
    reading.add_argument(
        "--growing",
        action=argparse.BooleanOptionalAction,
        help="weights count the sentences read so far; --no-growing is the paper's reading",
    )
    reading.add_argument(
        "--half-life", type=float, metavar="H", help="weights grow, and halve in H sentences"
    )
    parser.add_argument(
        "--chapters", type=int, nargs="+", metavar="N", help="the chapters to read, in order"
    )
    parser.add_argument(
        "--shuffle", type=int, metavar="SEED", help="put the sentences in a random order"
    )
    parser.add_argument("--replace", action="store_true", help="replace a book of that name")
    parser.set_defaults(handler=_derive)


def _derive(args: argparse.Namespace) -> None:
    """Add a new book: an existing one with another reading, choice of chapters or order."""
    from learnwalk.campaign.bookshelf import Books
    from learnwalk.campaign.configuration import find_root
    from learnwalk.campaign.jobs import check_book_name
    from learnwalk.network.assumptions import assumption_warnings
    from learnwalk.report.order import check_order, is_derived_order
    from learnwalk.report.reported_book import ReportedBook

    check_book_name(args.name)
    changes = {key: getattr(args, key) for key in ("growing", "half_life", "chapters", "shuffle")}
    if all(value is None for value in changes.values()):
        raise LearnwalkError("Say what to change: --growing, --half-life, --chapters or --shuffle.")
    books = Books(find_root())
    book = books.load(args.book)
    try:
        net = book.derive(**changes)
    except LearnwalkError as error:
        raise LearnwalkError(f"Cannot derive from {args.book}. {error}") from None
    check = None
    if is_derived_order(net):
        # Before it is added, since it may replace its own original.
        further = books_on_shelf(books) if is_derived_order(book) else ()
        check = check_order(ReportedBook(args.name, net), [ReportedBook(args.book, book), *further])
    outcome = books.add(args.name, net, replace=args.replace)

    if check is not None:
        print_order_check(check)
    for number in args.chapters or ():
        print(f"Chapter {number}: {book.chapters[number - 1].title}")
    kept = set(net.concepts)
    if dropped := [name for name in book.concepts if name not in kept]:
        print(f"Drops {count_of(len(dropped), 'concept')}: {first_few(dropped)}.")
    print(describe_outcome(args.name, net, outcome, net.reading_in_words), flush=True)
    if check is not None and args.name != args.book:
        command = f"learnwalk report {args.name} --against {args.book}"
        print(f"See all that it uses too early, drops or leaves weak: {command}", flush=True)
    for caution in assumption_warnings(net):
        warn_user(caution)


def _register_fetch(commands: Commands) -> None:
    parser = commands.add_parser(
        "fetch",
        help="download and add the paper's ten networks",
        description="Download the paper's ten networks from GitHub, check the files against their "
        "git blob ids, and add the networks as paper-treil, paper-axler and so on.",
    )
    parser.add_argument(
        "--from",
        dest="origin",
        metavar="DIR",
        help="a folder, or a mirror's address, with all_index.npy, cooc_mats.npy and filt_mats.npy",
    )
    parser.add_argument(
        "--replace", action="store_true", help="replace different books that have these names"
    )
    parser.set_defaults(handler=_fetch)


def _fetch(args: argparse.Namespace) -> None:
    """Add the paper's ten networks, and print their sizes beside those of its Table I."""
    from learnwalk.campaign.bookshelf import Books
    from learnwalk.campaign.configuration import find_root
    from learnwalk.load import left_out_note
    from learnwalk.network_files.published import ADDRESS, published_networks

    books = Books(find_root())
    networks = published_networks(ADDRESS if args.origin is None else args.origin)
    if not args.replace:
        for book, net in networks.items():
            books.check_free(book.name, net)
    outcomes = Counter(
        books.add(book.name, net, replace=args.replace) for book, net in networks.items()
    )
    _print_beside_table_i(networks)
    for book, net in networks.items():
        if net.left_out:
            print(f"{book.name}: {left_out_note(net)}")
    print(", ".join(f"{count_of(n, 'book')} {outcome}" for outcome, n in outcomes.items()) + ".")


def _print_beside_table_i(networks: dict[PrintedBook, Network]) -> None:
    row = "{:<16}{:>6}{:>9}{:>8}{:>9}{:>8}{:>9}{:>11}".format
    print(row("book", "nodes", "Table I", "edges", "Table I", "t_corr", "Table I", "sentences"))
    for book, net in networks.items():
        times = (f"{net.t_corr:.2f}", f"{book.t_corr:.2f}")
        print(row(book.name, net.n, book.nodes, net.m, book.edges, *times, net.sentences))


def _register_write(commands: Commands) -> None:
    parser = commands.add_parser(
        "write",
        help="write a book's network as an edge list or GraphML",
        description="Write a book's network to a file, as an edge list or as GraphML.",
    )
    parser.add_argument("name", metavar="NAME", help="a name that `learnwalk books` lists")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="a .csv, .tsv or .graphml file"
    )
    parser.set_defaults(handler=_write)


def _write(args: argparse.Namespace) -> None:
    """Write a book's network to a file, and say what that file cannot hold."""
    from learnwalk.campaign.bookshelf import nearest_books
    from learnwalk.network_files.save import DELIMITERS, save_network

    net = nearest_books().load(args.name)
    save_network(net, args.out)
    concepts, edges = count_of(net.n, "concept"), count_of(net.m // 2, "undirected edge")
    print(f"Wrote {args.out}: {concepts}, {edges}.")
    if args.out.suffix.lower() in DELIMITERS:
        print(f"An edge list does not hold the length: add it with --sentences {net.sentences}.")
    if net.reading != "paper":
        lost = f"The file holds the final weights of {args.name}, and not its {net.reading} ones."
        warn_user(lost)


def _register_books(commands: Commands) -> None:
    parser = commands.add_parser(
        "books",
        help="list the books and their statistics",
        description="List the books that you can use, with the size of each one's network.",
    )
    parser.add_argument("--json", action="store_true", help="print a JSON list")
    parser.set_defaults(handler=_books)


def _books(args: argparse.Namespace) -> None:
    """Print the size of each book, as in the paper's Table I."""
    from learnwalk.campaign.bookshelf import nearest_books

    books = nearest_books()
    networks = {name: books.load(name) for name in books.files()}
    if args.json:
        rows = [
            {
                "name": name,
                "nodes": net.n,
                "edges": net.m,
                "sentences": net.sentences,
                # Strict JSON has no infinity.
                "t_corr": net.t_corr if math.isfinite(net.t_corr) else None,
            }
            for name, net in networks.items()
        ]
        print(json.dumps(rows, indent=2))
        return
    width = max(map(len, ["book", *networks]))
    print(f"{'book':<{width}}  {'nodes':>6}  {'edges':>8}  {'sentences':>9}  {'t_corr':>6}")
    for name, net in networks.items():
        print(f"{name:<{width}}  {net.n:>6}  {net.m:>8}  {net.sentences:>9}  {net.t_corr:>6.2f}")
