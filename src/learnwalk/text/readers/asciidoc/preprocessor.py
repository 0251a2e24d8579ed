"""AsciiDoc's attributes, conditionals and the parts of a file that an include selects."""

import operator
import re

from learnwalk.text.document import GAP

_ENTRY = re.compile(r":(!?)(\w[\w-]*)(!?):(?:\s+(.*))?")
_CONDITIONAL = re.compile(r"(ifdef|ifndef|ifeval|endif)::([^\[\s]*)\[(.*)\]")
_REFERENCE = re.compile(r"(?<!\\)\{(\w[\w-]*)\}")
_COMPARISON = re.compile(r"(.*?)(==|!=|<=|>=|<|>)(.*)")
_COMPARE = {"==": operator.eq, "!=": operator.ne, "<=": operator.le, ">=": operator.ge}
_COMPARE |= {"<": operator.lt, ">": operator.gt}
_TAG = re.compile(r"\b(tag|end)::(\S+)\[\]")
_LONGEST_VALUE = 1_000
_BUILT_IN = {"backend": "html5", "backend-html5": "", "basebackend-html": "", "docdir": "."}
_BUILT_IN |= {"nbsp": " ", "sp": " ", "empty": "", "blank": "", "zwsp": "", "apos": "'"}
_BUILT_IN |= {"cpp": "C++", "plus": "+", "amp": "&", "quot": '"', "rsquo": "’"}


class Preprocessor:
    """The book is read as its web edition is built."""

    def __init__(self) -> None:
        self.attributes = dict(_BUILT_IN)
        self.level_offset = 0
        self._conditions: list[bool] = []

    def kept(self, line: str) -> str | None:
        """The line, or None if it is a conditional or is ruled out by one."""
        conditional = _CONDITIONAL.fullmatch(line)
        is_on = all(self._conditions[-1:])
        if not conditional:
            return line if is_on else None
        kind, names, content = conditional.groups()
        if kind == "endif":
            del self._conditions[-1:]
            return None
        is_on = is_on and self._holds(kind, names, content)
        if content and kind != "ifeval":
            return content if is_on else None
        self._conditions.append(is_on)
        return None

    def take_entry(self, line: str) -> bool:
        """Set the attribute that the line sets, if it does."""
        if not (entry := _ENTRY.fullmatch(line)):
            return False
        name, value = entry[2].lower(), self.filled(entry[4] or "")[:_LONGEST_VALUE]
        if name == "leveloffset":
            self.shift_levels(value or "0")
        elif entry[1] or entry[3]:
            self.attributes.pop(name, None)
        else:
            self.attributes[name] = value
        return True

    def shift_levels(self, offset: str) -> None:
        if re.fullmatch(r"[+-]?\d", offset):
            self.level_offset = int(offset) + self.level_offset * (offset[0] in "+-")

    def filled(self, text: str, unknown: str | None = GAP) -> str:
        """With attributes replaced by their values. If `unknown` is None, the rest stay."""

        def value(name: re.Match[str]) -> str:
            return self.attributes.get(name[1].lower(), name[0] if unknown is None else unknown)

        return _REFERENCE.sub(value, text)

    def _holds(self, kind: str, names: str, expression: str) -> bool:
        if kind != "ifeval":
            are_set = [name in self.attributes for name in re.split("[,+]", names.lower())]
            return (all(are_set) if "+" in names else any(are_set)) == (kind == "ifdef")
        if not (comparison := _COMPARISON.fullmatch(self.filled(expression, ""))):
            return False
        left, sign, right = (part.strip(" \"'") for part in comparison.groups())
        try:
            return bool(_COMPARE[sign](float(left), float(right)))
        except ValueError:
            return bool(_COMPARE[sign](left, right))


def selected(lines: list[str], options: dict[str, str]) -> list[str]:
    if "lines" in options:
        spans = re.findall(r"(\d{1,9})(\.\.)?(-?\d{,9})", options["lines"])
        return [
            line
            for first, dots, last in spans
            for line in lines[int(first) - 1 : _last_line(last) if dots else int(first)]
        ]
    if not (tags := set(re.findall("[^;,]+", options.get("tags") or options.get("tag", "")))):
        return lines
    unwanted = {tag[1:] for tag in tags if tag[0] == "!"}
    takes_all = "**" in tags or len(unwanted) == len(tags)
    kept: list[str] = []
    within: set[str] = set()
    for line in lines:
        if mark := _TAG.search(line):
            within = within | {mark[2]} if mark[1] == "tag" else within - {mark[2]}
        elif (takes_all or within & tags or (within and "*" in tags)) and not within & unwanted:
            kept.append(line)
    return kept


def _last_line(number: str) -> int | None:
    return int(number) if number.isdecimal() else None
