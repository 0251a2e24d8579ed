"""The ways in which one Markdown file takes in another."""

import re
from pathlib import PurePath
from typing import NamedTuple

from learnwalk.text.formats import FORMAT_OF

_INCLUDE = re.compile(
    r"""\s*+(?:
      \{\{[<%]\s*(?:include|readfile)\s+(?:\w+=)?["']?([^"'\s>%]+).*\}\}  # Quarto, Hugo
    | \{\{\s*\#include\s+([^\s}]+)\s*\}\}                               # mdBook
    | -+8<-+\s+["']([^"']+)["']                                         # MkDocs
    | \{!\s*([^!\s]+)\s*!\}
    | \{%-?\s*include(?:_relative|-markdown)?\s+["']?([^"'\s%]+).*%\}     # Jekyll, GitBook
    )\s*""",
    re.VERBOSE,
)
_CHILDREN = re.compile(r"""\bchild\s*[=:]\s*(c\([^()]*\)|["'][^"']*["']|[\w./-]+\.\w+$)""", re.M)
_IMPORT = re.compile(r"""^import\s+(\w+)\s+from\s+["'](?:@site)?([^"']+\.mdx?)["']""", re.MULTILINE)
_LINES = re.compile(r"(\d{,9})(:?)(\d{,9})")


class Include(NamedTuple):
    name: str
    selection: str = ""

    @property
    def is_prose(self) -> bool:
        return FORMAT_OF.get(PurePath(self.name).suffix.lower()) in ("Markdown", "plain text")

    def select(self, text: str) -> str:
        """The lines first:last, or those between two anchors."""
        if numbers := _LINES.fullmatch(self.selection):
            last = numbers[3] if numbers[2] else numbers[1]
            return "\n".join(text.split("\n")[int(numbers[1] or 1) - 1 : int(last or 0) or None])
        name = re.escape(self.selection)
        anchor = rf"^.*(?:ANCHOR(?:_END)?:\s*{name}\b|\[(?:start|end):{name}\]).*$"
        pieces = re.split(anchor, text, flags=re.MULTILINE)
        return pieces[min(1, len(pieces) - 1)]


def include_on(line: str, components: dict[str, str]) -> Include | None:
    if found := _INCLUDE.fullmatch(line[:1000]):
        name, _, selection = next(filter(None, found.groups())).partition(":")
        return Include(name, selection)
    if components and (tag := re.fullmatch(r"\s*<(\w+)[^<>]*/>\s*", line)) and tag[1] in components:
        return Include(components[tag[1]])
    return None


def imported_pages(text: str) -> dict[str, str]:
    """The pages that MDX imports, by the name of their component."""
    return dict(_IMPORT.findall(text))


def children_of(chunk: str) -> list[Include]:
    """The child documents that the options of a knitr chunk name."""
    found = _CHILDREN.search(chunk)
    return [Include(name) for name in re.findall(r"""[^"'(),]+\.\w+""", found[1])] if found else []
