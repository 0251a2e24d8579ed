"""Export a campaign's results, and draw the paper's figures from them."""

import argparse
import os
from pathlib import Path

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.messages import Commands

_KEYS = ("book", "D", "alpha", "beta", "gamma", "seed")


def register(commands: Commands) -> None:
    """Add the commands `export` and `figures`."""
    _register_export(commands)
    _register_figures(commands)


def _register_export(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write results as CSV or Parquet")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=".csv or .parquet")
    parser.add_argument(
        "--table",
        default="simulation",
        help="simulation (the default), theory, refined, mean_field, replicas, summary, nodes, "
        "edges or overlap",
    )
    for key in _KEYS:
        parser.add_argument(
            f"--{key}", nargs="+", action="extend", metavar="X", help=f"only these values of {key}"
        )
    parser.add_argument(
        "-f",
        "--filter",
        nargs="+",
        action="append",
        default=[],
        metavar="WORD",
        help="a filter as `signac find` takes it, such as 'D.$gt' 1",
    )
    parser.set_defaults(handler=_export)


def _export(args: argparse.Namespace) -> None:
    """Write one table of results for the chosen jobs."""
    from learnwalk.campaign.campaign import Campaign
    from learnwalk.campaign.query import export, parse_filter

    chosen = {key: values for key in _KEYS if (values := vars(args)[key])}
    rows = export(Campaign(), args.out, args.table, [chosen, *map(parse_filter, args.filter)])
    print(f"Wrote {count_of(rows, 'row')} to {args.out}.")


def _register_figures(commands: Commands) -> None:
    parser = commands.add_parser("figures", help="draw the figures and judge the claims now")
    parser.set_defaults(handler=_figures)


def _figures(_args: argparse.Namespace) -> None:
    """Draw the figures from the finished jobs, and say how to add the jobs that they lack."""
    from learnwalk.campaign.campaign import Campaign
    from learnwalk.campaign.stages.summary_stages import PAGE
    from learnwalk.campaign.tasks import Task
    from learnwalk.figures.draw import draw_book, draw_page
    from learnwalk.figures.index_page import DrawnBook
    from learnwalk.figures.paper import BOOK_FIGURES
    from learnwalk.figures.series import remedies
    from learnwalk.workers import available_cores

    campaign = Campaign()
    campaign.processes = available_cores()
    jobs, unusable = campaign.listing
    if not jobs:
        remedy = (
            "`learnwalk verify` says why" if unusable else "Run `python init.py --preset quick`"
        )
        raise LearnwalkError(f"The campaign has no jobs that can be drawn. {remedy}.")
    if unusable:
        print(f"Left out {count_of(len(unusable), 'unusable job')}. `learnwalk verify` says why.")
    page, complete = Task(campaign, PAGE, tuple(jobs)), True
    for task in page.needs():
        draw_book(task)
        book = DrawnBook.read(task)
        drawn = [figure for figure in BOOK_FIGURES if f"{figure.name}.pdf" in book.files]
        partial = sum(book.lacks(figure.series) for figure in drawn)
        note = f", {partial} partial" if partial else ""
        print(f"{book.name}: {len(drawn)} of {len(BOOK_FIGURES)} figures{note}.", flush=True)
        for lack, command in remedies(book.missing):
            print(f"  {lack}: {command}")
            complete = False
    draw_page(page)
    if not complete:
        print("To complete the figures, run the commands above, then `learnwalk run`.")
        print("`python init.py --preset paper --book NAME` adds the paper's whole study at once.")
    print(f"Figures: {os.path.relpath(campaign.root / 'figures' / 'index.html')}")
