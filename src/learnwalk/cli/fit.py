"""Define `learnwalk fit`, which tests the model against what respondents recalled."""

import argparse
from pathlib import Path

from learnwalk.messages import Commands

# The parameters that a flag can hold at a value, each with its help.
_HOLDABLE = {
    "half_life": "of weights, in sentences; inf for growing weights",
    "alpha": "forgetting, from 0 to 1",
    "beta": "shuffling, from 0 to inf",
    "attention": "the share of steps that go to the present sentence",
    "fragility": "the chance that a concept met only once is lost",
}


def register(commands: Commands) -> None:
    """Add the command `fit` and its flags."""
    parser = commands.add_parser(
        "fit",
        help="fit the model to what readers wrote, listed or drew",
        description="Fit effort, half-life, forgetting and shuffling to readers' responses, and "
        "score the fit beside a plain count of sentences. Writes a page and its tables.",
    )
    parser.add_argument("name", metavar="NAME", help="a book that `learnwalk books` lists")
    parser.add_argument(
        "responses",
        type=Path,
        metavar="RESPONSES",
        help="a table with the columns reader,text or reader,concept or reader,source,target; "
        "an export of Qualtrics, jsPsych or PsychoPy; or a folder with a file for each reader",
    )
    parser.add_argument(
        "--columns",
        nargs="+",
        action="extend",
        metavar="PART=COLUMN",
        help="the label or number of the reader, text, concept, source, target or score, as in "
        "reader=ResponseId text=Q1+Q2",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the folder to write (default: fits/NAME)"
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help="the encoding of the responses, such as cp1252"
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="the seed of the walks, folds and bootstrap"
    )
    held = parser.add_argument_group("parameters to hold at a value, and not fit")
    for name, meaning in _HOLDABLE.items():
        held.add_argument(f"--{name.replace('_', '-')}", type=float, metavar="X", help=meaning)
    parser.set_defaults(handler=_fit)


def _fit(args: argparse.Namespace) -> None:
    """Fit a reader to the responses, write the page and its tables, and print the outcome."""
    from learnwalk.campaign.bookshelf import nearest_books
    from learnwalk.fitting.best_fit import fit
    from learnwalk.fitting.fit_page import checked_fit_folder, parameter_lines, write_fit
    from learnwalk.tables.roles import parse_columns

    net = nearest_books().load(args.name)
    folder = checked_fit_folder(args.out or Path("fits", args.name), args.responses)
    options = {name: getattr(args, name) for name in (*_HOLDABLE, "encoding", "seed")}
    fitted = fit(net, args.responses, columns=parse_columns(args.columns or []), **options)
    page = write_fit(fitted, args.name, folder)

    print(*fitted.account, f"The closest model is {fitted.description}.", "", sep="\n")
    for line in parameter_lines(fitted):
        print(f"{line.label:<14}{line.estimate:>9}  {line.interval:<21}{line.note}".rstrip())
    scores = fitted.scores[["r2", "spearman"]].rename_axis(None)
    print("", scores.to_string(float_format="{:.2f}".format), "", fitted.verdict, sep="\n")
    print(f"Wrote {page}, with its tables beside it.")
