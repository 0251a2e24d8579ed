"""Build and run the `learnwalk` command.

Each module here holds a family of commands, and adds them in its `register`. A command imports what
it needs only when it runs, which keeps `--help` quick.
"""

import argparse
from collections.abc import Sequence

from learnwalk.cli import add, books, campaigns, fit, plot, report, results
from learnwalk.messages import Parser, run_command
from learnwalk.version import __version__


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of `learnwalk` and all its commands."""
    parser = Parser(
        prog="learnwalk",
        description="Predict what readers learn from a textbook, by simulation and by theory.",
    )
    parser.add_argument("--version", action="version", version=f"learnwalk {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for family in (campaigns, results, plot, add, books, report, fit):
        family.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that `argv` names, or else `sys.argv`, and return its exit status."""
    parser = build_parser()
    args, unknown = parser.parse_known_args(argv)
    if "own_filters" in args:
        # Only the campaign knows the flags of the user's own parameters.
        args.own_filters = unknown
    elif unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    return run_command(lambda: args.handler(args))
