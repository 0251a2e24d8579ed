"""`learnwalk books`: the columns of the paper's Table I."""

import argparse
import json
import math

from learnwalk.messages import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("books", help="list the books and their statistics")
    parser.add_argument("--json", action="store_true", help="print a JSON list")
    parser.set_defaults(handler=_books)


def _books(args: argparse.Namespace) -> None:
    from learnwalk.campaign.books import nearest_books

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
