"""Define `learnwalk report`, which tells an author what readers will miss."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError, count_of, first_few, warn_user
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from learnwalk.report.analysis import Report


def register(commands: Commands) -> None:
    """Add the command `report` and its flags."""
    parser = commands.add_parser(
        "report",
        help="write a page on what readers of a book will miss, and what to change",
        description="Write one HTML page that works offline, and its tables as CSV. It says what "
        "readers of a book learn, which key concepts they miss, and which edits would help most.",
    )
    parser.add_argument("name", metavar="NAME", help="a book that `learnwalk books` lists")
    parser.add_argument(
        "--key-concepts",
        type=Path,
        metavar="FILE",
        help="the concepts that matter, one a line (default: the terms that the book defines)",
    )
    parser.add_argument("--encoding", metavar="NAME", help="of that file, such as cp1252")
    parser.add_argument(
        "--against",
        metavar="NAME",
        help="another draft or book to compare with, or a syllabus's whole book",
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="(default: reports/NAME)")
    reader = parser.add_argument_group("the readers").add_argument
    reader(
        "--D",
        nargs="+",
        default=["0.1", "1", "10"],
        help="effort, in steps a sentence: one reader for each value (default: 0.1 1 10)",
    )
    reader("--alpha", default="0", help="forgetting, from 0 to 1 (default: 0, none)")
    reader("--beta", default="inf", help="shuffling, from 0 (full) to inf (the default, none)")
    reader("--gamma", default="0", help="reinforcement, from 0 to below 1 (default: 0, none)")
    parser.set_defaults(handler=_report)


def _report(args: argparse.Namespace) -> None:
    """Check the arguments, compute the report, write it, and print its main points."""
    from learnwalk.campaign.bookshelf import nearest_books
    from learnwalk.report.analysis import make_report
    from learnwalk.report.audience import checked_audience
    from learnwalk.report.report_page import checked_report_folder, write_report
    from learnwalk.report.reported_book import ReportedBook
    from learnwalk.text.concept_list import read_concept_list

    if args.encoding and not args.key_concepts:
        raise LearnwalkError("--encoding is that of the --key-concepts file. Give both or neither.")
    if args.against == args.name:
        raise LearnwalkError(f"--against needs a book other than {args.name}.")
    audience = checked_audience(args.D, args.alpha, args.beta, args.gamma)
    books = nearest_books()
    book = ReportedBook(args.name, books.load(args.name))
    other = None if args.against is None else ReportedBook(args.against, books.load(args.against))
    listed = read_concept_list(args.key_concepts, args.encoding) if args.key_concepts else None
    folder = checked_report_folder(args.out or _default_folder(args.name), args.key_concepts)

    report = make_report(book, audience, listed, other)
    page = write_report(report, folder)

    if missing := report.keys.missing:
        note = f"{args.name} lacks {count_of(len(missing), 'key concept')}: {first_few(missing)}."
        warn_user(note)
    _print_summary(report)
    print(f"Wrote {page}, with its tables beside it.")


def _print_summary(report: Report) -> None:
    """Print how much each reader learns, which key concepts are weak, and what a syllabus drops."""
    from learnwalk.network.temporal import ADD_AGAIN
    from learnwalk.report.side_by_side import DROPPED, LEFT_WEAK

    net = report.book.net
    for reader, learned in zip(report.audience.readers, report.readers["concepts"], strict=True):
        print(f"At effort {reader.D:g}, readers learn {learned:,.0f} of {net.n:,} concepts.")
    keys = count_of(len(report.key_concepts), "key concept")
    print(f"Under-exposed: {len(report.under_exposed):,} of {keys}.")
    if net.mentions is None:
        print(f"Only the paper's reading was computed. {ADD_AGAIN}")
    elif at_risk := report.at_risk["concept"].tolist():
        print(f"Weak under all three readings: {first_few(at_risk, 4)}.")
    if syllabus := report.syllabus:
        dropped, left_weak = (len(syllabus.with_fate(fate)) for fate in (DROPPED, LEFT_WEAK))
        of_whole = f"of the {count_of(len(syllabus.table), 'key concept')} of {syllabus.whole.name}"
        print(f"{syllabus.part.name} drops {dropped:,} {of_whole}, and leaves {left_weak:,} weak.")


def _default_folder(name: str) -> Path:
    """Return reports/NAME in the enclosing campaign, or else in the working folder."""
    from learnwalk.campaign.configuration import find_root

    try:
        root = find_root()
    except LearnwalkError:
        root = Path.cwd()
    return (Path() if root == Path.cwd().resolve() else root) / "reports" / name
