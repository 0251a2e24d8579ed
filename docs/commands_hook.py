"""Write the reference for the commands from their parsers, as a hook of MkDocs.

A page asks for a program's reference with a line such as `<!-- commands: learnwalk -->`.
"""

import argparse
import html
import os
import re
import runpy
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any, NoReturn
from unittest.mock import patch

from learnwalk.cli import build_parser
from learnwalk.workflow.creation import new_campaign

_UNNAMED_GROUPS = ("positional arguments", "options")


def on_page_markdown(markdown: str, **_context: Any) -> str:
    """Replace each request for a program's reference with that reference."""
    # argparse wraps its lines to the terminal.
    with patch.dict(os.environ, COLUMNS="80", NO_COLOR="1"):
        return re.sub(r"<!-- commands: (\S+) -->", lambda asked: reference(asked[1]), markdown)


def reference(program: str) -> str:
    """Return the Markdown for "learnwalk", "init.py" or "project.py", with a section a command."""
    parser = build_parser() if program == "learnwalk" else _parser_of_script(program)
    families = [each for each in parser._actions if isinstance(each, argparse._SubParsersAction)]
    if not families:
        return "\n".join(_describe(parser))
    lines = []
    for command in families[0].choices.values():
        lines += [f"### {command.prog}", "", *_describe(command)]
    return "\n".join(lines)


def _parser_of_script(name: str) -> argparse.ArgumentParser:
    """Run a script of a new campaign until it parses its arguments, and return its parser."""
    found = []

    def stop(parser: argparse.ArgumentParser, *_arguments: Any) -> NoReturn:
        found.append(parser)
        raise SystemExit

    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        new_campaign(Path(folder))
        with (
            patch.object(argparse.ArgumentParser, "parse_known_args", stop),
            patch.object(sys, "argv", [name]),
            suppress(SystemExit),
        ):
            runpy.run_path(str(Path(folder, name)), run_name="__main__")
    return found[0]


def _describe(parser: argparse.ArgumentParser) -> Iterator[str]:
    """Yield the lines that give one command's purpose, its usage, and tables of its arguments."""
    yield from (_escaped(parser.description), "", "```text", f"{parser.format_usage()}```", "")
    tables: dict[str, list[str]] = {}
    for group in parser._action_groups:
        title = "argument" if group.title in _UNNAMED_GROUPS else str(group.title)
        for action in group._group_actions:
            if action.help != argparse.SUPPRESS and action.dest != "help":
                names = action.option_strings or [action.metavar or action.dest]
                cell = "<br>".join(f"<code>{name}</code>" for name in names)
                tables.setdefault(title, []).append(f"| {cell} | {_escaped(action.help)} |")
    for title, rows in tables.items():
        yield from (f"| {title} | meaning |", "| --- | --- |", *rows, "")
    yield from (_escaped(parser.epilog), "")


def _escaped(text: str | None) -> str:
    """Return a help text on one line, such that Markdown shows it as it stands."""
    return html.escape(" ".join((text or "").split()), quote=False).replace("|", "\\|")
