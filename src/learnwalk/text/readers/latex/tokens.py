"""Cut LaTeX into tokens: commands, braces and runs of text."""

import re
from itertools import accumulate

VERBATIM = "\\verb"
BLANK_LINE = "\\par"

_TOKEN = re.compile(
    r"""
      (?P<comment>%[^\n]*(?:\n[ \t]*(?![ \t\n]))?)
    | (?P<blank>\n(?:[ \t]*\n)+)
    | (?P<listing>\\begin[ ]?\{(?P<name>[Vv]erbatim\*?|lstlisting|minted|alltt|comment|Highlighting
        |[BL]Verbatim|sage(?:block|silent|verbatim)|pycode|filecontents\*?)\}
        (?s:.*?)(?:\\end[ ]?\{(?P=name)\}|\Z))
    | (?P<verb>\\(?:[vV]erb\*?|(?:lst|mint)inline(?:\[[^\]\n]{,200}\])?(?:\{\w+\}(?=[{|!+]))?)
        (?:\{[^}\n]{,500}\}|(?P<fence>[^\sa-zA-Z{}\[\\])[^\n]{,500}?(?P=fence)))
    | (?P<url>\\(?:url|href|path)\{[^{}\n]{,2000}\})
    | (?P<word>\\[a-zA-Z@]+)[ \t]*(?:\n[ \t]*(?![ \t\n]))?
    | \\(?s:.) | \#+\d | [^\\{}$%\[\]~&\#*\n]+ | (?s:.)
    """,
    re.VERBOSE,
)
_STAND_INS = {
    "comment": [],
    "blank": [BLANK_LINE],
    "listing": ["\\begin", "{", "verbatim", "}", "\\end", "{", "verbatim", "}"],
    "verb": [VERBATIM],
}


def tokenise(source: str) -> list[str]:
    tokens: list[str] = []
    for match in _TOKEN.finditer(source):
        if match.lastgroup is None:
            tokens.append(match[0])
        elif match.lastgroup == "word":
            tokens.append(match["word"])
        elif match.lastgroup == "url":
            tokens += [match[0].partition("{")[0], "{", "}"]
        elif match["name"] and _is_being_defined(tokens[-60:], match[0]):
            tokens += [*_STAND_INS["listing"][:4], "}", "{", *_STAND_INS["listing"][4:]]
        elif match["name"] != "comment":
            tokens += _STAND_INS[match.lastgroup]
    return tokens


def _is_being_defined(before: list[str], listing: str) -> bool:
    """Whether a listing begins in the opening of a new environment, and ends in its closing."""
    return any(
        token.lower().endswith("environment") for token in before if token[0] == "\\"
    ) and bool(re.search(r"\}\s*(%.*\s*)?\{[^\n{}]*\s*\\end\S*\s?\S*\Z", listing[-200:]))


class Decoration(str):
    """Words that an environment prints around its content, such as "Example"."""


def is_command(token: str) -> bool:
    return token[:1] == "\\"


def split_at(separator: str, tokens: list[str]) -> list[list[str]]:
    """The items of a list, which a separator in braces does not end."""
    items: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token == "{") - (token == "}")
        first, *others = [token] if depth or is_command(token) else token.split(separator)
        items[-1] += [first] if first else []
        items += [[other] if other else [] for other in others]
    return [trimmed(item) for item in items]


def trimmed(tokens: list[str]) -> list[str]:
    """Without the space around them, or braces around them all."""
    words = [index for index, token in enumerate(tokens) if not token.isspace()]
    if not words:
        return []
    kept = tokens[words[0] : words[-1] + 1]
    kept[0] = kept[0].lstrip()
    kept[-1] = kept[-1] if is_command(kept[-1]) else kept[-1].rstrip()
    if kept[0] == "{" and kept[-1] == "}":
        depths = accumulate((token == "{") - (token == "}") for token in kept[:-1])
        return kept[1:-1] if all(depths) else kept
    return kept


def settings(tokens: list[str]) -> dict[str, list[str]]:
    """The values in a list such as `name=ice, plural={ices}`."""
    pairs = (split_at("=", item) for item in split_at(",", tokens))
    return {"".join(pair[0]): pair[1] for pair in pairs if len(pair) > 1}
