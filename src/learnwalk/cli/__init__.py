"""The `learnwalk` command.

Each module in `_MODULES` has a `register(commands)` that adds its subcommands. Handlers import
what they need when they run, which keeps `--help` quick.
"""

import argparse
from collections.abc import Sequence
from importlib import import_module

from learnwalk.messages import Parser, run_command
from learnwalk.version import __version__

_MODULES = (
    "campaigns",
    "export",
    "figures",
    "add",
    "derive",
    "fetch",
    "write",
    "books",
    "report",
    "fit",
)


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="learnwalk",
        description="Predict what readers learn from a textbook, by simulation and by theory.",
    )
    parser.add_argument("--version", action="version", version=f"learnwalk {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in _MODULES:
        import_module(f"learnwalk.cli.{name}").register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    return run_command(lambda: args.handler(args))
