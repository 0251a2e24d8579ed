"""Define `learnwalk report`, which tells an author which concepts a book treats thinly."""

from __future__ import annotations

import argparse
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError, count_of, first_few, warn_user
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from collections.abc import Iterator

    from learnwalk.campaign.bookshelf import Books
    from learnwalk.report.analysis import Report
    from learnwalk.report.order import OrderCheck
    from learnwalk.report.reported_book import ReportedBook

MOST_PRINTED_CONCEPTS = 5


def register(commands: Commands) -> None:
    """Add the command `report` and its flags."""
    parser = commands.add_parser(
        "report",
        help="write a page on which concepts a book treats thinly, and what to change",
        description="Write one HTML page that works offline, and its tables as CSV. It says how "
        "thinly a book treats each key concept, and which edits would change that most. It does "
        "not predict what students will score.",
    )
    parser.add_argument("name", metavar="NAME", help="a book that `learnwalk books` lists")
    parser.add_argument(
        "--key-concepts",
        type=Path,
        metavar="FILE",
        help="the concepts that matter, one a line (default: the terms that the book defines)",
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help="the encoding of the key concepts' file, such as cp1252"
    )
    parser.add_argument(
        "--against",
        metavar="NAME",
        help="another draft or book to compare with, or a syllabus's whole book",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the folder to write (default: reports/NAME)"
    )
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
    listed = None
    if args.key_concepts:
        listed = read_concept_list(args.key_concepts, args.encoding).key_concepts()
    folder = checked_report_folder(args.out or _default_folder(args.name), args.key_concepts)

    report = make_report(book, audience, listed, other, books_on_shelf(books))
    page = write_report(report, folder)

    for check in report.orders:
        print_order_check(check)
    _print_summary(report)
    if missing := report.keys.missing:
        note = f"{args.name} lacks {count_of(len(missing), 'key concept')}: {first_few(missing)}."
        warn_user(note)
    print(f"Wrote {page}, with its tables beside it.")


def books_on_shelf(books: Books) -> Iterator[ReportedBook]:
    """Yield every book that can be read, as candidates for the original of a derived book."""
    from learnwalk.report.reported_book import ReportedBook

    for name in books.files():
        # Damage to a book that was not asked for is for `learnwalk verify` to report.
        with suppress(LearnwalkError):
            yield ReportedBook(name, books.load(name))


def print_order_check(check: OrderCheck) -> None:
    """Print which concepts a rearranged book uses before it teaches them, and where."""
    from learnwalk.report.order import NO_GAIN, NOT_TAUGHT
    from learnwalk.report.passages import Citation

    print(check.verdict)
    for row in check.leading[:MOST_PRINTED_CONCEPTS]:
        used, taught = (Citation.from_row(row, prefix).title for prefix in ("used", "taught"))
        when = "never taught, as this is left out" if row["gap"] == NOT_TAUGHT else "taught later"
        print(f"  {row['concept']}, in {count_of(row['early_sentences'], 'sentence')}")
        print(f"    first used: {used}\n    {when}: {taught}")
    if rest := [row["concept"] for row in check.leading[MOST_PRINTED_CONCEPTS:]]:
        print(f"  Also {first_few(rest)}.")
    print(NO_GAIN, flush=True)


def _print_summary(report: Report) -> None:
    """Print what a syllabus drops, which key concepts are treated thinly, and what that means."""
    from learnwalk.network.temporal import ADD_AGAIN
    from learnwalk.report.side_by_side import DROPPED, LEFT_WEAK

    if syllabus := report.syllabus:
        dropped, left_weak = (len(syllabus.with_fate(fate)) for fate in (DROPPED, LEFT_WEAK))
        of_whole = f"of the {count_of(len(syllabus.table), 'key concept')} of {syllabus.whole.name}"
        print(f"{syllabus.part.name} drops {dropped:,} {of_whole}, and leaves {left_weak:,} weak.")
    if report.keys.origin == "most used":
        print("The book marks no terms, so its most used concepts stand in as key concepts.")
        print("Star your own in the page, or list them for --key-concepts.")
    thin, keys = report.thin["concept"].tolist(), count_of(len(report.key_concepts), "key concept")
    names = f": {first_few(thin, MOST_PRINTED_CONCEPTS)}" if thin else ""
    if not report.orders:
        print(f"{report.book.name} treats {len(thin):,} of its {keys} thinly{names}.")
    elif thin:
        # A count would invite a comparison with the original's, in which fewer looks like a gain.
        print(f"Treated thinly in {report.book.name}{names}.")
    print("The report measures how thinly the text treats concepts, not what students will score.")
    if report.book.net.mentions is None:
        print(f"Only the paper's reading was computed. {ADD_AGAIN}")
    sys.stdout.flush()


def _default_folder(name: str) -> Path:
    """Return reports/NAME in the enclosing campaign, or else in the working folder."""
    from learnwalk.campaign.configuration import find_root

    try:
        root = find_root()
    except LearnwalkError:
        root = Path.cwd()
    return (Path() if root == Path.cwd().resolve() else root) / "reports" / name
