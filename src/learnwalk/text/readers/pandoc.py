"""Run pandoc on bytes. It is given no file, and its sandbox lets it open none, nor the network."""

import re
import subprocess
from functools import cache
from pathlib import Path

import pypandoc

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_PANDOC_MEGABYTES, MAX_PANDOC_SECONDS, MAX_TEXT_BYTES
from learnwalk.text.readers.converted import parse_converted
from learnwalk.text.readers.tree import Element

_BARE_WORDS = re.compile(r"(?<=[^\W_] )(?:[^\W_]++[,.]? )+[^\W_]+(?= )")
_MARKUP = re.compile(r"[^\w\s.,?!'’]")
_MOST_MENDED = 5
_NUMBERED = re.compile(r"ǂ[0-9]+ǂ")
_OPTIONS = ("--sandbox", "--to=html", "--wrap=none", "--mathjax", "--syntax-highlighting=none")


def convert(data: bytes, source_format: str, path: Path, *options: str) -> Element:
    return _tidied(parse_converted(_run(data, source_format, path, *options), path))


def convert_markup(text: str, source_format: str, path: Path) -> Element:
    """Pandoc takes 12 s for a MB of AsciiDoc, so runs of bare words pass it by under a number."""
    runs: dict[str, str] = {}

    def numbered(run: re.Match[str]) -> str:
        runs[number := f"ǂ{len(runs)}ǂ"] = run[0]
        return number

    html = _run_mending(_BARE_WORDS.sub(numbered, text.replace("ǂ", "")), source_format, path)
    return _tidied(parse_converted(_NUMBERED.sub(lambda run: runs.get(run[0], ""), html), path))


def _run_mending(text: str, source_format: str, path: Path) -> str:
    """Pandoc gives up on some lines that the format's own tools take. Their words are enough."""
    lines = text.split("\n")
    for _ in range(_MOST_MENDED):
        try:
            return _run("\n".join(lines).encode(errors="replace"), source_format, path)
        except LearnwalkError as error:
            if not (place := re.search(r"\(line (\d+),", str(error))):
                raise
            near = slice(max(0, int(place[1]) - 2), int(place[1]))
            lines[near] = [_MARKUP.sub(" ", line).strip() for line in lines[near]]
    return _run("\n".join(lines).encode(errors="replace"), source_format, path)


def _run(data: bytes, source_format: str, path: Path, *options: str) -> str:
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
            f"Converting {path} took pandoc over {MAX_PANDOC_SECONDS} s, the limit. Split it in chapters."
        ) from None
    if run.returncode or len(run.stdout) > 4 * MAX_TEXT_BYTES:
        fault = " ".join(run.stderr.decode(errors="replace").split())[:200] or "it is too large"
        raise LearnwalkError(f"pandoc cannot read {path} ({fault}). Mend it, or export it as HTML.")
    return run.stdout.decode(errors="replace")


def _tidied(root: Element) -> Element:
    for section in root.xpath("//section[@id='footnotes']"):
        section.attrib.clear()
        section.set("class", "footnotes")
    for formula in root.xpath("//span[@class='math display']"):
        formula.set("class", "displaymath")
        formula.text = (formula.text or "").removesuffix("\\]")
    return root


@cache
def _program() -> str:
    """The one that came with pypandoc-binary: an older one on the PATH would read no AsciiDoc."""
    for name in ("pandoc", "pandoc.exe"):
        if (program := Path(pypandoc.__file__).with_name("files") / name).is_file():
            return str(program)
    raise LearnwalkError("pandoc is missing. Install it with: pip install pypandoc-binary.")
