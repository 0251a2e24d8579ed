"""Run `learnwalk add`, which puts a network, or the network of a book, into the campaign."""

from __future__ import annotations

import argparse
import os
import warnings
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError, count_of, warn_user
from learnwalk.files.atomic import replacing
from learnwalk.load_options import OPTIONS, Content, checked_options
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from learnwalk.network.temporal import Network

# The keys of `Network.about` that have a flag.
_CREDIT = ("title", "author", "licence", "source")


def register(commands: Commands) -> None:
    """Add the command `add`, with a flag for each option of `load_network`."""
    parser = commands.add_parser(
        "add",
        help="add a network, or a book's source, under a name",
        description="Add a book to the campaign. FILE is a network (an edge list or a log of "
        "events as text, xlsx or Parquet; .npy, .npz or .mat matrices; GraphML, GML, GEXF or "
        "Pajek) or a book's source (its main file, its manifest, or a folder of chapters).",
    )
    parser.add_argument("name", metavar="NAME", help="what jobs and results call the book")
    parser.add_argument("file", metavar="FILE", help="the network or the book's source")
    parser.add_argument(
        "--replace",
        action="store_true",
        help="replace a different book of this name, which makes its results due again",
    )
    for_networks = [name for name, its in OPTIONS.items() if Content.BOOK not in its.applies_to]
    for_books = [name for name, its in OPTIONS.items() if its.applies_to == Content.BOOK]
    _add_flags(parser, [name for name in OPTIONS if name not in for_networks + for_books])
    _add_flags(parser.add_argument_group("for a network"), for_networks)
    _add_flags(parser.add_argument_group("for a book's source"), for_books)
    credit = parser.add_argument_group("credit, kept with the book")
    for key in _CREDIT:
        credit.add_argument(f"--{key}", metavar="TEXT", help=f"the book's {key}")
    parser.set_defaults(handler=_add)


def _add_flags(group: argparse._ActionsContainer, names: list[str]) -> None:
    """Add the flags of the named options. One that is not given has the value None."""
    for name in names:
        option = OPTIONS[name]
        settings = {**option.kind.for_argparse, "help": option.help}
        if option.metavar:
            settings["metavar"] = option.metavar
        group.add_argument(option.flag, dest=name, default=None, **settings)


def _add(args: argparse.Namespace) -> None:
    """Read the source, store its network under the name, and print the account and cautions."""
    from learnwalk.campaign.bookshelf import Books
    from learnwalk.campaign.configuration import find_root
    from learnwalk.campaign.jobs import check_book_name
    from learnwalk.load import BOOK, find_source, left_out_note, read_book_source, read_network
    from learnwalk.network.assumptions import assumption_warnings
    from learnwalk.tables.roles import parse_columns

    check_book_name(args.name)
    books = Books(find_root())
    given = {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}
    columns = parse_columns(args.columns or [])
    options = checked_options(given | {"columns": columns, "write_concepts": None})
    # On a command line, a file or folder outranks the bundled book of the same name.
    source = Path(args.file) if os.path.lexists(args.file) else args.file
    path, source_format = find_source(source, options)
    source_format.refuse_unfitting(given, args.file, as_flags=True)
    if args.write_concepts:
        _check_concepts_output(args.write_concepts, inputs=[path, args.concepts])

    # Warnings follow the account, which is long enough to scroll them away.
    with warnings.catch_warnings(record=True) as held:
        if source_format is BOOK:
            extraction = read_book_source(path, **options)
            net, account = extraction.network, extraction.summary()
        else:
            net, lines = read_network(path, source_format, **options)
            account = [f"Read {args.file} as {source_format.description}.", *lines]
            account += [left_out_note(net)] if net.left_out else []
    if not args.replace and args.name in books.files():
        books.check_free(args.name, net)
        net = _with_stored_details(net, books.load(args.name))
    credit = {key: value for key in _CREDIT if (value := getattr(args, key))}
    net = replace(net, about={**net.about, **credit})

    cautions = [*(str(warning.message) for warning in held), *assumption_warnings(net)]
    # The list takes its place only once the book is stored, so that an error leaves neither.
    with ExitStack() as pending:
        if args.write_concepts:
            extraction.write_concepts(pending.enter_context(replacing(args.write_concepts)))
            account.append(f"Wrote the concepts to {args.write_concepts}.")
        # The name is free, or is this network's, or may be replaced.
        outcome = books.add(args.name, net, replace=True)

    last_line = describe_outcome(args.name, net, outcome, f"t_corr {net.t_corr:.2f}")
    print(*account, last_line, sep="\n", flush=True)
    for caution in cautions:
        warn_user(caution)


def _check_concepts_output(path: Path, inputs: list[Path | None]) -> None:
    """Refuse a path for `--write-concepts` that cannot be written, or is one of the inputs."""
    if path.is_dir():
        raise LearnwalkError(f"{path} is a folder. Give --write-concepts the name of a file.")
    if not path.parent.is_dir():
        raise LearnwalkError(
            f"There is no folder {path.parent} for --write-concepts. Make it first."
        )
    if any(given and given.resolve() == path.resolve() for given in inputs):
        raise LearnwalkError(f"--write-concepts would overwrite {path}, an input. Name a new file.")


def _with_stored_details(net: Network, stored: Network) -> Network:
    """Return what to store when `net` is added again under the name of its equal, `stored`.

    That is `net` with the stored credit, and with the stored chapters if it has none. If `net` does
    not know its mentions, it is `stored` itself.
    """
    if net.mentions is None:
        return stored
    about = {**net.about, **stored.about}
    return replace(net, chapters=net.chapters or stored.chapters, about=about)


def describe_outcome(name: str, net: Network, outcome: str, detail: str) -> str:
    """Return the line that says whether a book was added, unchanged or replaced.

    The line gives the book's size, and then `detail`.
    """
    facts = (
        f"{count_of(net.n, 'concept')}, {net.m:,} directed edges, "
        f"{count_of(net.sentences, 'sentence')}, {detail}"
    )
    lines = {
        "added": f"Added {name}: {facts}.",
        "unchanged": f"{name} is already this network: {facts}.",
        "replaced": f"Replaced {name}: {facts}. The next run redoes any jobs on it.",
    }
    return lines[outcome]
