"""Follow a page of the manual as its reader would. docs/contributing.md gives the convention."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
FENCE = re.compile(r'^( *)```(\w*)(?: title="(.+?)")?[^\n]*\n(.*?)^\1```$', re.DOTALL | re.M)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# A page finds only these beside Python and learnwalk, so it never asks the machine's own SLURM.
TOOLS = ["bash", "cat", "cp", "cut", "grep", "head", "ls", "mkdir", "mv", "rm", "tail", "wc"]
# Whichever page comes first after an installation would otherwise say that it is compiling.
VARIABLES = {"LEARNWALK_COMPILE_QUIETLY": "1", "PYTHONUNBUFFERED": "1", "COLUMNS": "100"}


class Block(NamedTuple):
    language: str
    file: str
    text: str


def examples(page):
    """Return the blocks of a page that are run, or that write a file."""
    found = FENCE.findall((ROOT / page).read_text(encoding="utf-8"))
    blocks = [Block(language, file, dedent(text)) for _, language, file, text in found]
    return [block for block in blocks if block.file or block.language in ("console", "pycon")]


def follow(page, folder, instead=None):
    """Do a page's examples in order, starting in `folder`, and return the folder where they end.

    `instead` maps a command to a function that is called in its place.
    """
    names = {}
    with chdir(folder), tempfile.TemporaryDirectory() as tools:
        for tool in TOOLS:
            Path(tools, tool).symlink_to(shutil.which(tool, path=os.defpath))
        for block in examples(page):
            if block.file:
                _write(block)
            elif block.language == "pycon":
                _check_python(block.text, names, page)
            else:
                assert block.text.startswith("$ "), f"no command starts this block:\n{block.text}"
                for command, shown in COMMAND.findall(block.text):
                    if command in (instead or {}):
                        instead[command]()
                    else:
                        _check_command(command, shown, Path(tools))
        return Path.cwd()


def _check_command(command, shown, tools):
    path = f"{Path(sys.executable).parent}{os.pathsep}{tools}"
    done = subprocess.run(
        [tools / "bash", "-c", f"trap 'pwd > \"{tools}/folder\"' EXIT\n{command}"],
        env=os.environ | VARIABLES | {"PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    os.chdir((tools / "folder").read_text().removesuffix("\n"))
    printed = done.stdout
    said = f"$ {command}\nended with status {done.returncode}, and printed:\n{printed}"
    assert bool(done.returncode) == command.endswith("# fails"), said
    assert doctest.OutputChecker().check_output(shown, printed, LOOSELY), said


def _check_python(text, names, page):
    test = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
    assert test.examples, f"no >>> in this block:\n{text}"
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=LOOSELY)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


def _write(block):
    path, text = Path(block.file), block.text
    if block.language == "diff":
        text = _patched(path.read_text(encoding="utf-8"), text)
    elif path.name == "project.py":
        text = _extended(path.read_text(encoding="utf-8"), text)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _patched(text, diff):
    old, new = (
        "".join(f"{line[1:]}\n" for line in diff.splitlines() if not line.startswith(other))
        for other in "+-"
    )
    assert text.count(old) == 1, f"the file has these lines {text.count(old)} times:\n{old}"
    return text.replace(old, new)


def _extended(script, code):
    """Replace the function that `code` starts with, or else add `code` above the last two lines."""
    name = re.match(r"def (\w+)\(", code)
    old = name and re.search(rf"^def {name[1]}\(.*?\n(?=\n\n\S)", script, re.DOTALL | re.M)
    if old:
        return script.replace(old[0], code)
    return script.replace("if __name__", f"{code}\n\nif __name__")
