"""`learnwalk write`: a book back out, as an edge list or GraphML."""

import argparse
import warnings
from pathlib import Path

from learnwalk.errors import LearnwalkWarning, count_of
from learnwalk.messages import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("write", help="write a book's network as an edge list or GraphML")
    parser.add_argument("name", metavar="NAME", help="a name that `learnwalk books` lists")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="a .csv, .tsv or .graphml file"
    )
    parser.set_defaults(handler=_write)


def _write(args: argparse.Namespace) -> None:
    from learnwalk.campaign.books import nearest_books
    from learnwalk.network_files.save import DELIMITERS, save_network

    net = nearest_books().load(args.name)
    save_network(net, args.out)
    print(
        f"Wrote {args.out}: {count_of(net.n, 'concept')}, {count_of(net.m // 2, 'undirected edge')}."
    )
    if args.out.suffix.lower() in DELIMITERS:
        print(f"An edge list does not hold the length: add it with --sentences {net.sentences}.")
    if net.reading != "paper":
        lost = f"The file holds the final weights of {args.name}, and not its {net.reading} ones."
        warnings.warn(lost, LearnwalkWarning, stacklevel=1)
