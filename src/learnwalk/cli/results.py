"""Export a campaign's results, and draw the paper's figures from them."""

import argparse
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.messages import Commands, Parser
from learnwalk.model.parameters import PARAMETERS

_KEYS = ("book", *PARAMETERS, "seed")


def register(commands: Commands) -> None:
    """Add the commands `export` and `figures`."""
    _register_export(commands)
    _register_figures(commands)


def _register_export(commands: Commands) -> None:
    parser = commands.add_parser(
        "export",
        help="write results as CSV or Parquet",
        description="Write one table of results to a file, for all jobs or for those that you "
        "choose.",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=".csv or .parquet")
    parser.add_argument(
        "--table",
        default="simulation",
        help="simulation (the default), theory, refined, mean_field, replicas, summary, nodes, "
        "edges or overlap",
    )
    add_filters(parser)
    parser.set_defaults(handler=_export)


def add_filters(parser: argparse.ArgumentParser) -> None:
    """Give a command the options that choose jobs, which `chosen_filters` reads."""
    parser.epilog = "A parameter of your own is an option too, as in --threshold 2 3."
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
    parser.set_defaults(own_filters=[])


def chosen_filters(args: argparse.Namespace) -> list[Mapping[str, Any]]:
    """Return the signac filters that the options of `add_filters` stand for."""
    from learnwalk.campaign.filters import parse_filter

    # The query says which of these names are no parameters of the campaign.
    own = Parser(prog="learnwalk", add_help=False)
    for flag in {word.partition("=")[0] for word in args.own_filters if word[2:3].isalpha()}:
        if flag.startswith("--"):
            own.add_argument(flag, nargs="+", action="extend")
    chosen = {key: values for key in _KEYS if (values := vars(args)[key])}
    chosen |= vars(own.parse_args(args.own_filters))
    return [each for each in (chosen, *map(parse_filter, args.filter)) if each]


def _export(args: argparse.Namespace) -> None:
    """Write one table of results for the chosen jobs."""
    from learnwalk.campaign.campaign import Campaign
    from learnwalk.campaign.query import export

    rows = export(Campaign(), args.out, args.table, chosen_filters(args))
    print(f"Wrote {count_of(rows, 'row')} to {args.out}.")


def _register_figures(commands: Commands) -> None:
    parser = commands.add_parser(
        "figures",
        help="draw the figures and judge the claims now",
        description="Draw the paper's figures and judge its claims from the jobs that are "
        "finished, without waiting for the others.",
    )
    parser.set_defaults(handler=_figures)


def _figures(_args: argparse.Namespace) -> None:
    """Draw the figures from the finished jobs, and say how to add the jobs that they lack.

    The bodies in project.py draw them, or the default ones if it has none.
    """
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
        if not task.perform():
            draw_book(task)
        book = DrawnBook.read(task)
        drawn = [figure for figure in BOOK_FIGURES if f"{figure.name}.pdf" in book.files]
        partial = sum(book.lacks(figure.series) for figure in drawn)
        note = f", {partial} partial" if partial else ""
        print(f"{book.name}: {len(drawn)} of {len(BOOK_FIGURES)} figures{note}.", flush=True)
        for lack, command in remedies(book.missing):
            print(f"  {lack}: {command}")
            complete = False
    if not page.perform():
        draw_page(page)
    if not complete:
        print("To complete the figures, run the commands above, then `learnwalk run`.")
        print("`python init.py --preset paper --book NAME` adds the paper's whole study at once.")
    print(f"Figures: {os.path.relpath(campaign.root / 'figures' / 'index.html')}")
