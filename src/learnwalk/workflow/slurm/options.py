"""sbatch's options: which of several sources has the last word on each.

SLURM ranks its command line over SBATCH_* variables over a script's #SBATCH lines. So what a
script says is repeated on the command line, and a variable counts only where it is silent.
"""

import shlex
from collections.abc import Iterable

from learnwalk.errors import LearnwalkError

Options = dict[str, list[str]]
"""The words of each option, under the name of what it decides."""

_SHORT = {
    **{"A": "account", "c": "cpus-per-task", "d": "dependency", "G": "gpus", "J": "job-name"},
    **{"M": "clusters", "N": "nodes", "n": "ntasks", "o": "output", "p": "partition", "t": "time"},
}
# sbatch refuses more than one way of asking for memory.
_SAME = {"mem-per-cpu": "mem", "mem-per-gpu": "mem", "cluster": "clusters"}
_PREFIX = "#SBATCH"


def parse(words: Iterable[str]) -> Options:
    """Of two that decide the same thing, the later one is kept, as in sbatch."""
    options: Options = {}
    name = ""
    for word in words:
        if word.startswith("-") and len(word) > 1:
            name = word[2:].partition("=")[0] if word[1] == "-" else _SHORT.get(word[1], word)
            name = _SAME.get(name, name)
            options.pop(name, None)
        options.setdefault(name, []).append(word)
    return options


def parse_line(line: str) -> Options:
    try:
        return parse(shlex.split(line.partition(" #")[0]))
    except ValueError as error:
        raise LearnwalkError(f"The sbatch options {line!r} cannot be read: {error}.") from None


def value_of(options: Options, name: str) -> str:
    first, *rest = options.get(name, [""])
    return rest[0] if rest else first.partition("=")[2] if first.startswith("--") else first[2:]


def words_of(options: Options) -> list[str]:
    return [word for words in options.values() for word in words]


def settled(script: str, overriding: Options) -> tuple[str, Options]:
    """The script with each option once, `overriding` last, and the options that it then has."""
    lines = script.split("\n")
    commands = (k for k, line in enumerate(lines) if line.strip() and not line.startswith("#"))
    header = [k for k in range(next(commands, len(lines))) if lines[k].startswith(_PREFIX)]
    options: Options = {}
    for place in header:
        options |= parse_line(lines[place].removeprefix(_PREFIX))
    options |= overriding
    written = [f"{_PREFIX} {' '.join(map(_quoted, words))}" for words in options.values() if words]
    start = header[0] if header else 1
    kept = [line for place, line in enumerate(lines) if place not in header]
    return "\n".join([*kept[:start], *written, *kept[start:]]), options


def _quoted(word: str) -> str:
    flag, equals, value = word.partition("=")
    return f"{flag}={shlex.quote(value)}" if equals and flag.startswith("-") else shlex.quote(word)
