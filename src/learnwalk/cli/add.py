"""`learnwalk add`: put a network, or the network of a book's source, into the campaign."""

from __future__ import annotations

import argparse
import os
import re
import warnings
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError, LearnwalkWarning, count_of
from learnwalk.files.atomic import replacing
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from learnwalk.network.temporal import Network

_ABOUT = ("title", "author", "licence", "source")
# Each option of the readers, and its flag.
_FLAGS = {
    "sentences": "--sentences",
    "events": "--events",
    "static": "--static",
    "symmetrise": "--symmetrise",
    "columns": "--columns",
    "filtration": "--filtration",
    "encoding": "--encoding",
    "concepts": "--concepts",
    "match": "--match",
    "exercises": "--no-exercises",
    "solutions": "--solutions",
    "markup": "--no-markup",
    "max_concepts": "--max-concepts",
    "language": "--language",
    "write_concepts": "--write-concepts",
}


def register(commands: Commands) -> None:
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
    parser.add_argument("--encoding", metavar="NAME", help="of text files, such as cp1252")
    parser.add_argument(
        "--concepts",
        type=Path,
        metavar="FILE",
        help="one a line: the concepts to count in a book, or the names of a matrix's rows",
    )

    network = parser.add_argument_group("for a network").add_argument
    network("--sentences", type=int, metavar="N", help="the length of the book")
    on = {"action": "store_true", "default": None}
    network("--events", help="one row for each event, at a sentence or a time: count them", **on)
    network("--static", help="no times: every edge is there from sentence 1", **on)
    network(
        "--symmetrise",
        choices=("sum", "mean", "max"),
        help="combine the weights of an edge's two directions",
    )
    network(
        "--columns",
        nargs="+",
        action="extend",
        metavar="PART=COLUMN",
        help="the label or number of the source, target, weight, first_sentence, sentence or "
        "time, as in source=from target=2 weight=none",
    )
    network(
        "--filtration",
        type=Path,
        metavar="FILE",
        help="the matrix of first sentences, where FILE holds only the weights",
    )

    book = parser.add_argument_group("for a book's source").add_argument
    book(
        "--match",
        choices=("word", "substring"),
        help="find concepts as whole words (the default), or anywhere, as the paper does",
    )
    off = {"action": "store_false", "default": None}
    book("--no-exercises", dest="exercises", help="leave the exercises out", **off)
    book("--solutions", help="read their solutions too", **on)
    book("--no-markup", dest="markup", help="ignore the author's definition and index marks", **off)
    book(
        "--max-concepts",
        type=int,
        metavar="N",
        help="keep at most N concepts; by default the evidence sets their number",
    )
    book("--language", metavar="NAME", help="such as de or German; detected by default")
    book(
        "--write-concepts",
        type=Path,
        metavar="FILE",
        help="write the concepts out, to edit and give to --concepts",
    )

    credit = parser.add_argument_group("credit, kept with the book").add_argument
    for key in _ABOUT:
        credit(f"--{key}", metavar="TEXT")
    parser.set_defaults(handler=_add)


def _add(args: argparse.Namespace) -> None:
    from learnwalk.campaign.books import Books, check_name
    from learnwalk.campaign.root import find_root
    from learnwalk.load import left_out_note, locate, read_book_source, read_network
    from learnwalk.network.assumptions import assumption_warnings
    from learnwalk.network_files.options import checked_options
    from learnwalk.source_kinds import Kind, refuse_unfitting

    check_name(args.name)
    books = Books(find_root())
    given = {option: value for option in _FLAGS if (value := getattr(args, option)) is not None}
    concepts_out = given.pop("write_concepts", None)
    options = checked_options(given | {"columns": _columns(args.columns or [])})
    # On a command line, a file or folder outranks the bundled book of the same name.
    path, kind = locate(Path(args.file) if os.path.lexists(args.file) else args.file, options)
    flags = ((option, flag) for option, flag in _FLAGS.items() if getattr(args, option) is not None)
    refuse_unfitting(kind, args.file, flags)
    if concepts_out:
        _check_output(concepts_out, inputs=[path, args.concepts])

    # Warnings follow the summary, which is long enough to scroll them away.
    with warnings.catch_warnings(record=True) as held:
        if kind is Kind.BOOK:
            reading = read_book_source(path, **options)
            net, summary = reading.network, reading.summary()
        else:
            net, account = read_network(path, kind, **options)
            summary = [f"Read {args.file} as {kind.value}.", *account]
            summary += [left_out_note(net)] if net.left_out else []
    if not args.replace and args.name in books.files():
        books.check_free(args.name, net)
        # It is this very network, and may have chapters and credit that FILE lacks.
        known = books.load(args.name)
        if net.mentions is None:
            net = known
        else:
            about = {**net.about, **known.about}
            net = replace(net, chapters=net.chapters or known.chapters, about=about)
    credit = {key: value for key in _ABOUT if (value := getattr(args, key))}
    net = replace(net, about={**net.about, **credit})

    cautions = [*(str(warning.message) for warning in held), *assumption_warnings(net)]
    # The list takes its place only once the book is stored, so that an error leaves neither.
    with ExitStack() as pending:
        if concepts_out:
            reading.write_concepts(pending.enter_context(replacing(concepts_out)))
            summary.append(f"Wrote the concepts to {concepts_out}.")
        # The name is free, or is this network's, or may be replaced.
        outcome = books.add(args.name, net, replace=True)

    print(*summary, _verdict(args.name, net, outcome), sep="\n", flush=True)
    for caution in cautions:
        warnings.warn(caution, LearnwalkWarning, stacklevel=1)


def _columns(words: list[str]) -> dict[str, str | None]:
    pairs = [pair for word in words for pair in re.split(r",\s*(?=\w+=)", word)]
    if bare := [pair for pair in pairs if "=" not in pair]:
        raise LearnwalkError(f"--columns takes pairs such as source=from, not {bare[0]!r}.")
    parts = (pair.partition("=") for pair in pairs)
    return {role: None if label.lower() in ("", "none") else label for role, _, label in parts}


def _verdict(name: str, net: Network, outcome: str) -> str:
    size = (
        f"{count_of(net.n, 'concept')}, {net.m:,} directed edges, "
        f"{count_of(net.sentences, 'sentence')}, t_corr {net.t_corr:.2f}"
    )
    said = {
        "added": f"Added {name}: {size}.",
        "unchanged": f"{name} is already this network: {size}.",
        "replaced": f"Replaced {name}: {size}. Its results are due again.",
    }
    return said[outcome]


def _check_output(path: Path, inputs: list[Path | None]) -> None:
    if path.is_dir():
        raise LearnwalkError(f"{path} is a folder. Give --write-concepts the name of a file.")
    if not path.parent.is_dir():
        raise LearnwalkError(
            f"There is no folder {path.parent} for --write-concepts. Make it first."
        )
    if any(given and given.resolve() == path.resolve() for given in inputs):
        raise LearnwalkError(f"--write-concepts would overwrite {path}, an input. Name a new file.")
