"""Convert Word, AsciiDoc and Org to HTML with pandoc, within limits of time and memory.

Pandoc is given bytes and never a file. Its sandbox lets it open no file, and not the network.
"""

import re
import subprocess
from functools import cache
from pathlib import Path

import pypandoc

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_PANDOC_MEGABYTES, MAX_PANDOC_SECONDS, MAX_TEXT_BYTES
from learnwalk.text.formats.elements import Element
from learnwalk.text.formats.html import converted_tree

_BARE_WORDS = re.compile(r"(?<=[^\W_] )(?:[^\W_]++[,.]? )+[^\W_]+(?= )")
"""A run of words with no markup in it, between two other words."""
_MARKUP = re.compile(r"[^\w\s.,?!'’]")
_MOST_RETRIES = 5
_PLACEHOLDER = re.compile(r"ǂ[0-9]+ǂ")
_OPTIONS = ("--sandbox", "--to=html", "--wrap=none", "--mathjax", "--syntax-highlighting=none")


def convert_bytes(data: bytes, source_format: str, path: Path, *options: str) -> Element:
    """Convert the content of a file with pandoc, and return the root of the HTML.

    Parameters
    ----------
    data
        The content.
    source_format
        Pandoc's name for its format, with any extensions.
    path
        What messages call the file.
    *options
        More of pandoc's flags.

    Raises
    ------
    LearnwalkError
        If pandoc is missing, fails, or passes the limit of time or memory.
    """
    return _with_usual_classes(converted_tree(_run(data, source_format, path, *options), path))


def convert_markup(text: str, source_format: str, path: Path) -> Element:
    """Convert AsciiDoc or Org with pandoc, and return the root of the HTML.

    Unlike `convert_bytes`, it strips the markup from a line that pandoc rejects, and tries again.
    It is also faster: pandoc takes 12 s for a MB of AsciiDoc, so each run of plain words is swapped
    for a short placeholder during the conversion.
    """
    runs: dict[str, str] = {}

    def numbered(run: re.Match[str]) -> str:
        runs[number := f"ǂ{len(runs)}ǂ"] = run[0]
        return number

    html = _run_with_retries(_BARE_WORDS.sub(numbered, text.replace("ǂ", "")), source_format, path)
    return _with_usual_classes(
        converted_tree(_PLACEHOLDER.sub(lambda run: runs.get(run[0], ""), html), path)
    )


def _run_with_retries(text: str, source_format: str, path: Path) -> str:
    """Run pandoc and return its HTML, retrying a few times if it fails at some line.

    Each retry strips the markup from that line and the one before. Pandoc gives up on some lines
    that the format's own tools take, and their words are enough.
    """
    lines = text.split("\n")
    for _ in range(_MOST_RETRIES):
        try:
            return _run("\n".join(lines).encode(errors="replace"), source_format, path)
        except LearnwalkError as error:
            if not (place := re.search(r"\(line (\d+),", str(error))):
                raise
            near = slice(max(0, int(place[1]) - 2), int(place[1]))
            lines[near] = [_MARKUP.sub(" ", line).strip() for line in lines[near]]
    return _run("\n".join(lines).encode(errors="replace"), source_format, path)


def _run(data: bytes, source_format: str, path: Path, *options: str) -> str:
    """Run pandoc within the limits of time and memory, and return the HTML that it prints."""
    command = [_program(), "+RTS", f"-M{MAX_PANDOC_MEGABYTES}m", "-RTS", f"--from={source_format}"]
    try:
        run = subprocess.run(
            [*command, *_OPTIONS, *options],
            input=data,
            capture_output=True,
            timeout=MAX_PANDOC_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise LearnwalkError(
            f"Converting {path} took pandoc over {MAX_PANDOC_SECONDS} s, the limit. "
            "Split it in chapters."
        ) from None
    if run.returncode or len(run.stdout) > 4 * MAX_TEXT_BYTES:
        fault = " ".join(run.stderr.decode(errors="replace").split())[:200] or "it is too large"
        raise LearnwalkError(f"pandoc cannot read {path} ({fault}). Mend it, or export it as HTML.")
    return run.stdout.decode(errors="replace")


def _with_usual_classes(root: Element) -> Element:
    """Give pandoc's footnotes and displayed formulas the classes that `html.py` looks for."""
    for section in root.xpath("//section[@id='footnotes']"):
        section.attrib.clear()
        section.set("class", "footnotes")
    for formula in root.xpath("//span[@class='math display']"):
        formula.set("class", "displaymath")
        formula.text = (formula.text or "").removesuffix("\\]")
    return root


@cache
def _program() -> str:
    """Return the path of the pandoc in pypandoc-binary: an older one would read no AsciiDoc."""
    for name in ("pandoc", "pandoc.exe"):
        if (program := Path(pypandoc.__file__).with_name("files") / name).is_file():
            return str(program)
    raise LearnwalkError("pandoc is missing. Install it with: pip install pypandoc-binary.")
