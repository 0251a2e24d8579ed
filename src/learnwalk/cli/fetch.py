"""`learnwalk fetch`: add the paper's ten networks, and show them beside its Table I."""

from __future__ import annotations

import argparse
from collections import Counter
from typing import TYPE_CHECKING

from learnwalk.errors import count_of
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from learnwalk.network.temporal import Network
    from learnwalk.network_files.published import PrintedBook

_ROW = "{:<16}{:>6}{:>9}{:>8}{:>9}{:>8}{:>9}{:>11}"


def register(commands: Commands) -> None:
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
    from learnwalk.campaign.books import Books
    from learnwalk.campaign.root import find_root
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
    _print_table(networks)
    for book, net in networks.items():
        if net.left_out:
            print(f"{book.name}: {left_out_note(net)}")
    print(", ".join(f"{count_of(n, 'book')} {outcome}" for outcome, n in outcomes.items()) + ".")


def _print_table(networks: dict[PrintedBook, Network]) -> None:
    print(
        _ROW.format(
            "book", "nodes", "Table I", "edges", "Table I", "t_corr", "Table I", "sentences"
        )
    )
    for book, net in networks.items():
        times = (f"{net.t_corr:.2f}", f"{book.t_corr:.2f}")
        print(_ROW.format(book.name, net.n, book.nodes, net.m, book.edges, *times, net.sentences))
