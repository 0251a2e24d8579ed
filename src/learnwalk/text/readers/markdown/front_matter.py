"""The YAML or TOML that opens a Markdown file."""

import re
from contextlib import suppress

import yaml

_FRONT_MATTER = re.compile(
    r"\s*+(?:---[ \t]*\n((?:[ \t]*(?:#.*)?\n)*+(?:[\w\"' -]+:(?s:.*?)\n)??)(?:---|\.\.\.)"
    r"|\+\+\+[ \t]*\n((?s:.*?)\n)\+\+\+)[ \t]*(?:\n|\Z)"
)
_TITLE = re.compile(r"^title[ \t]*[:=](.*(?:\n[ \t]+\S.*)*)", re.MULTILINE)
_MARKUP = re.compile(r"[*`]|<[^<>]*>|\{[^{}]*\}")


def split_title(text: str) -> tuple[str, str]:
    """The title that the front matter gives, and the text after it."""
    front = _FRONT_MATTER.match(text)
    if not front:
        return "", text
    # Only this entry is parsed, since the rest may hold templates and tags of R.
    entry = _TITLE.search(front[1] or front[2] or "")
    title = entry[1].strip(" \"'") if entry else ""
    with suppress(yaml.YAMLError, RecursionError):
        if entry and isinstance(value := yaml.load(entry[1], yaml.BaseLoader), str):
            title = value
    return " ".join(_MARKUP.sub("", title).split()), text[front.end() :]
