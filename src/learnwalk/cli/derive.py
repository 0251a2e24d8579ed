"""`learnwalk derive`: a new book from an old one's mentions."""

import argparse
import warnings

from learnwalk.errors import LearnwalkError, LearnwalkWarning, count_of, first_few
from learnwalk.messages import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "derive", help="make a book with growing or fading weights, a syllabus or a null model"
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
    from learnwalk.campaign.books import Books, check_name
    from learnwalk.campaign.root import find_root
    from learnwalk.network.assumptions import assumption_warnings

    check_name(args.name)
    changes = {key: getattr(args, key) for key in ("growing", "half_life", "chapters", "shuffle")}
    if all(value is None for value in changes.values()):
        raise LearnwalkError("Say what to change: --growing, --half-life, --chapters or --shuffle.")
    books = Books(find_root())
    book = books.load(args.book)
    try:
        net = book.derive(**changes)
    except LearnwalkError as error:
        raise LearnwalkError(f"Cannot derive from {args.book}. {error}") from None
    outcome = books.add(args.name, net, replace=args.replace)

    for number in args.chapters or ():
        print(f"Chapter {number}: {book.chapters[number - 1].title}")
    kept = set(net.concepts)
    if dropped := [name for name in book.concepts if name not in kept]:
        print(f"Drops {count_of(len(dropped), 'concept')}: {first_few(dropped)}.")
    facts = (
        f"{count_of(net.n, 'concept')}, {net.m:,} directed edges, "
        f"{count_of(net.sentences, 'sentence')}, {net.reading_in_words}"
    )
    said = {
        "added": f"Added {args.name}: {facts}.",
        "unchanged": f"{args.name} is already this network: {facts}.",
        "replaced": f"Replaced {args.name}: {facts}. Its results are due again.",
    }
    print(said[outcome], flush=True)
    if args.chapters:
        command = f"learnwalk report {args.name} --against {args.book}"
        print(f"See which key concepts it drops or leaves weak: {command}", flush=True)
    for caution in assumption_warnings(net):
        warnings.warn(caution, LearnwalkWarning, stacklevel=1)
