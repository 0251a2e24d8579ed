"""Take the JavaScript out of MDX, and keep the prose that its components hold."""

import re

from learnwalk.text.document import GAP
from learnwalk.text.readers.directives import box_class

_MODULE_LINES = re.compile(r"^(?:import|export)\s(?:.+\n?)+", re.MULTILINE)
_OPENING = re.compile(r"`[^`\n]*`|<(?P<closes>/)?(?P<name>[A-Za-z][\w.]*)(?=[\s/>])|(?<!\\)\{")
_PIECE = re.compile(r"""/\*.*?\*/|"(?:[^"\\\n]|\\.)*+"|`[^`]*+`|=>|[{}>]""", re.DOTALL)
_LONGEST_TAG = 20_000
_MOST_UNCLOSED = 50


def without_jsx(text: str) -> str:
    text = _MODULE_LINES.sub("", text)
    pieces = []
    start = position = unclosed = 0
    while unclosed < _MOST_UNCLOSED and (opening := _OPENING.search(text, position)):
        position = opening.end()
        if opening[0][0] == "`":
            continue
        if (end := _end(text, opening)) is None:
            unclosed += 1
            continue
        pieces += [text[start : opening.start()], _plain(opening, end)]
        start = position = end
    return "".join(pieces) + text[start:]


def _end(text: str, opening: re.Match[str]) -> int | None:
    """Where a tag or an expression ends, past the braces and strings within it."""
    depth = 0
    for piece in _PIECE.finditer(text, opening.start(), opening.start() + _LONGEST_TAG):
        depth += (piece[0] == "{") - (piece[0] == "}")
        if depth <= 0 and piece[0] == (">" if opening["name"] else "}"):
            return piece.end()
    return None


def _plain(opening: re.Match[str], end: int) -> str:
    text, name = opening.string, opening["name"]
    whole = text[opening.start() : end]
    if not name:
        return "" if whole.startswith(("{/*", "{#")) else GAP
    if name[0].islower():
        return f"<{name}>" if "{" in whole else whole
    before = text[max(0, opening.start() - 100) : opening.start()].rpartition("\n")[2]
    if whole.endswith("/>"):
        return GAP if before.strip() else ""
    if kind := box_class(name.lower()):
        return "\n</div>\n\n" if opening["closes"] else f'\n<div class="{kind}">\n\n'
    return "" if before.strip() else "\n"
