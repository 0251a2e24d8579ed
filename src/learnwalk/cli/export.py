"""`learnwalk export`: results as one tidy table."""

import argparse
from pathlib import Path

from learnwalk.errors import count_of
from learnwalk.messages import Commands

_KEYS = ("book", "D", "alpha", "beta", "gamma", "seed")


def register(commands: Commands) -> None:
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
    from learnwalk.campaign.campaign import Campaign
    from learnwalk.campaign.query import export, parse_filter

    chosen = {key: values for key in _KEYS if (values := vars(args)[key])}
    rows = export(Campaign(), args.out, args.table, [chosen, *map(parse_filter, args.filter)])
    print(f"Wrote {count_of(rows, 'row')} to {args.out}.")
