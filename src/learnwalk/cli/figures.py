"""`learnwalk figures`: draw the paper's figures from what is finished."""

import argparse
import os

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.messages import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("figures", help="draw the figures and judge the claims now")
    parser.set_defaults(handler=_figures)


def _figures(_args: argparse.Namespace) -> None:
    from learnwalk.campaign.campaign import Campaign
    from learnwalk.campaign.stages.page import PAGE
    from learnwalk.campaign.tasks import Task
    from learnwalk.figures.draw import draw_book, draw_page
    from learnwalk.figures.finished_book import FinishedBook
    from learnwalk.figures.missing_jobs import remedies
    from learnwalk.figures.paper import BOOK_FIGURES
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
        book = FinishedBook.read(task)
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
