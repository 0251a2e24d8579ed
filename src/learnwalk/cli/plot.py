"""Draw one column of a campaign's results into a file."""

import argparse
import io
from pathlib import Path

from learnwalk.cli.results import add_filters, chosen_filters
from learnwalk.errors import LearnwalkError
from learnwalk.messages import Commands

# Without its date, the same results give the same file.
_METADATA = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def register(commands: Commands) -> None:
    """Add the command `plot`."""
    parser = commands.add_parser(
        "plot",
        help="draw a column's mean and spread over seeds",
        description="Draw a column of the results as its mean over seeds, with one standard "
        "deviation on each side.",
    )
    parser.add_argument("column", help="what to draw, such as node_recall")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help=".png, .pdf or .svg"
    )
    parser.add_argument(
        "--x",
        default="tau",
        metavar="NAME",
        help="tau (the default) to draw along the book, or a parameter to draw at its end",
    )
    parser.add_argument(
        "--by", nargs="+", action="extend", metavar="NAME", help="a line for each value of these"
    )
    parser.add_argument(
        "--table", default="simulation", help="simulation (the default), or another table of export"
    )
    add_filters(parser)
    parser.set_defaults(handler=_plot)


def _plot(args: argparse.Namespace) -> None:
    """Draw the chosen jobs' results, and save the figure."""
    suffix = args.out.suffix.lower()
    if suffix not in _METADATA:
        raise LearnwalkError(f"{args.out} must end in .png, .pdf or .svg.")

    from matplotlib import pyplot, rc_context

    from learnwalk.campaign.query import results
    from learnwalk.figures.plot import DPI, plot
    from learnwalk.figures.style import house_style
    from learnwalk.files.atomic import write_atomically

    filters = chosen_filters(args)
    table = results(filter={"$and": filters} if filters else None, table=args.table)
    if table.empty:
        raise LearnwalkError("No finished results match. `learnwalk status` shows what is done.")
    # A cluster has no display.
    pyplot.switch_backend("agg")
    with house_style(), rc_context({"svg.hashsalt": "learnwalk"}), io.BytesIO() as image:
        plot(table, args.column, args.x, args.by)
        pyplot.savefig(image, format=suffix[1:], dpi=DPI, metadata=_METADATA[suffix])
        pyplot.close()
        write_atomically(args.out, image.getvalue())
    print(f"Wrote {args.out}.")
