"""Parse front matter: the YAML or TOML with which a file opens, between lines of --- or +++.

The block is never parsed as a whole, since it may hold templates, tags of R or plain mistakes.
"""

import re
from contextlib import suppress

import yaml

_BLOCK = re.compile(
    r"\s*+(?:---[ \t]*\n(?P<yaml>(?:.*?\n)??)(?:---|\.\.\.)"
    r"|\+\+\+[ \t]*\n(?P<toml>.*?\n)\+\+\+)[ \t]*(?:\n|\Z)",
    re.DOTALL,
)
# After any blank lines and comments comes a key, or nothing.
_OPENS_AS_YAML = re.compile(r"(?:[ \t]*(?:#.*)?\n)*+(?:[\w\"' -]+:|\Z)")
_FIELD = re.compile(r"""^(\w[\w-]*)[ \t]*[:=][ \t]*["']?([^"'#\n]*)""", re.MULTILINE)
_TITLE = re.compile(r"^title[ \t]*[:=](.*(?:\n[ \t]+\S.*)*)", re.MULTILINE)
_MARKUP = re.compile(r"[*`]|<[^<>]*>|\{[^{}]*\}")


def front_matter_fields(text: str) -> dict[str, str]:
    """Return the one-line fields of a text's front matter, by their keys in lower case.

    Each value is a string, cut at any quotation mark, apostrophe or # within it.
    """
    block = _BLOCK.match(text)
    fields = _FIELD.findall(block["yaml"] or block["toml"] or "") if block else []
    return {key.lower(): value.strip() for key, value in fields}


def split_title(text: str) -> tuple[str, str]:
    """Return the title in a text's front matter, and the text that follows the front matter.

    The title is "" if there is none. A text with no front matter is returned whole.
    """
    block = _BLOCK.match(text)
    # In Markdown, a line of --- that prose follows is a horizontal rule.
    if not block or not _OPENS_AS_YAML.match(block["yaml"] or ""):
        return "", text
    entry = _TITLE.search(block["yaml"] or block["toml"] or "")
    title = entry[1].strip(" \"'") if entry else ""
    with suppress(yaml.YAMLError, RecursionError):
        if entry and isinstance(value := yaml.load(entry[1], yaml.BaseLoader), str):
            title = value
    return " ".join(_MARKUP.sub("", title).split()), text[block.end() :]
