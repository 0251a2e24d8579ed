"""Read plain text, telling headings, tables and code from prose by their shape."""

import re
import textwrap
from pathlib import Path

from learnwalk.text.document import DISPLAY, Document, Dropped, Part
from learnwalk.text.readers.directives import looks_like_code
from learnwalk.text.readers.lines import BULLET, join_lines
from learnwalk.text.readers.maths import without_formulas
from learnwalk.text.sources import Sources
from learnwalk.text.titles import titled_part

_CHAPTER = re.compile(
    r"(?i:chapter|appendix|lecture|lesson|kapitel|chapitre|cap[ií]tulo|capitolo|hoofdstuk)"
    r"\s+(\d+|[A-Z]|[IVXL]+|[A-Z][a-z]+|[A-Z]{3,9}(?![ ]\w))\b"
)
_IN_CAPITALS = re.compile(r"(\d{1,2}|[IVXL]+)\.\s+\S|(?:INTRODUCTION|CONCLUSION)\.?$")
_BARE_NUMBER = re.compile(r"(\d{1,2}|[IVXL]+)\.")
_NUMBERED = re.compile(r"((?:\d+|[A-Z])(?:\.\d+)+|\d+)\.?\s+\S")
_CONTENTS_ENTRY = re.compile(r"\d+(\.\d+)*\. [^.]{,100}")
_RULE = re.compile(r"([=*~^_-])\1{2,}")
_TABLE_LINE = re.compile(r"^\s*[|│]|[+|][-=]{3}|[─━]{3}|\S {3,}\S.*\S {3,}\S")
_CAPTION = re.compile(r"(Table|Figure)\s[\dA-Z][\d.]*[.:]\s")
_PROMPT = re.compile(r"\s*([$#%]|>>>) \S")
_GUTENBERG = re.compile(r"^\*\*\* ?(?:START|END) OF TH\w+ PROJECT GUTENBERG.*", re.MULTILINE)
_STRESS = re.compile(r"(?<!\w)_(?=[^\W_])((?:[^_\n]|\n(?!\n)){1,200}+)_(?!\w)")
_ILLUSTRATION = re.compile(r"\[(?:Illustration|Sidenote)\b[^\[\]]{,1000}+\]")
_LONGEST_TITLE = 80
_LOWEST = 99


def read_plain(path: Path, sources: Sources, document: Document) -> None:
    text = sources.text(path).replace("\xa0", " ").replace("\f", "\n\n")
    if len(wrapped := _GUTENBERG.split(text)) == 3:
        text = wrapped[1]
    headings = _Headings()
    blocks = _with_titles(_blocks(_ILLUSTRATION.sub("", _STRESS.sub(r"\1", text))))
    contents = _contents(blocks)
    for number, lines in enumerate(blocks):
        if number in contents:
            _add_matter(lines, document)
        elif level := headings.level(lines):
            document.add_heading(level, lines[0])
        elif kind := _dropped(lines):
            document.drop(kind, DISPLAY)
            document.end_paragraph()
        elif headings.in_contents and not any(line.rstrip().endswith(".") for line in lines):
            _add_matter(lines, document)
        else:
            for item in map(join_lines, _items(lines)):
                if not _CONTENTS_ENTRY.fullmatch(item):
                    document.add_paragraph(without_formulas(item, document))


def _add_matter(lines: list[str], document: Document) -> None:
    document.enter(Part.MATTER)
    document.add_paragraph(" ".join(lines))
    document.leave()


def _contents(blocks: list[list[str]]) -> range:
    """The blocks of a table of contents that is set like the chapters: until its first recurs."""
    starts = (
        n for n, lines in enumerate(blocks) if lines[0].casefold().rstrip(".:").endswith("contents")
    )
    start = next(starts, len(blocks)) + 1
    labels = map(_chapter_number, blocks[start:])
    places = [(number, label) for number, label in enumerate(labels, start) if label]
    again = (rank for rank, (_, label) in enumerate(places) if rank and label == places[0][1])
    if not (rank := next(again, 0)) or places[0][0] > start + 3:
        return range(0)
    # A preface may stand between the last entry and the first chapter.
    listed = range(start, min(places[rank - 1][0] + 2, places[rank][0]))
    sizes = [sum(map(len, lines)) for lines in blocks]
    return listed if 4 * sum(sizes[start : listed.stop]) < sum(sizes) else range(0)


def _chapter_number(lines: list[str]) -> str:
    title = lines[0].strip()
    label = _CHAPTER.match(title) or (_IN_CAPITALS.match(title) if title.isupper() else None)
    number = (label[1] or "").casefold() if label else ""
    return "1" if number in ("i", "one") else number


def _with_titles(blocks: list[list[str]]) -> list[list[str]]:
    """Join "CHAPTER II." to the title that stands under it, and the lines of one in capitals."""
    joined: list[list[str]] = []
    for lines in blocks:
        label = joined[-1][0].strip() if joined and len(joined[-1]) == 1 else ""
        title = " ".join(" ".join(lines).split())
        is_title = title.isupper() or (
            len(lines) == 1 and title[0].isupper() and title[-1].isalpha()
        )
        is_new = not _CHAPTER.match(title) and titled_part(title) is Part.PROSE
        is_label = _CHAPTER.fullmatch(label.rstrip(".:")) or (
            title.isupper() and _BARE_NUMBER.fullmatch(label)
        )
        if is_label and is_title and is_new:
            joined[-1] = [_shortened(f"{label} {title}")]
        elif title.isupper() and _chapter_number(lines) and not _RULE.fullmatch(lines[-1]):
            joined.append([_shortened(title)])
        else:
            joined.append(lines)
    return joined


def _shortened(title: str) -> str:
    return textwrap.shorten(title, _LONGEST_TITLE, placeholder="…") or title


def _blocks(text: str) -> list[list[str]]:
    """Runs of lines between blank ones. A chapter line at the margin stands by itself."""
    blocks: list[list[str]] = [[]]
    for line in map(str.rstrip, text.split("\n")):
        block = blocks[-1]
        if not line:
            blocks.append([])
        elif len(block) == 1 and _RULE.fullmatch(line) and len(line) >= len(block[0]) - 2:
            block.append(line)
            blocks.append([])
        elif is_chapter(line) and (not block or block[-1].endswith(".")):
            blocks += [[line], []]
        elif block or not _RULE.fullmatch(line.strip()):
            block.append(line)
    return [block for block in blocks if block]


def is_chapter(line: str) -> bool:
    """ "Chapter 2: Cells" is one, and "Chapter 2 showed that" is not."""
    opening = _CHAPTER.match(line)
    if not opening or len(line) > _LONGEST_TITLE:
        return False
    rest = line[opening.end() :].strip()
    return len(rest) < 2 or not (
        rest[0].islower() or rest[0] == "," or (rest[-1] in ".," and not rest.isupper())
    )


def is_caption(line: str) -> bool:
    return bool(_CAPTION.match(line))


class _Headings:
    """Tells headings by their shape, and by those that came before."""

    def __init__(self) -> None:
        self.in_contents = False
        self._underlines: dict[str, int] = {}
        self._last_number = 0

    def level(self, lines: list[str]) -> int | None:
        level = self._level(lines)
        if level is not None:
            self.in_contents = lines[0].casefold().rstrip(".:").endswith("contents")
        return level

    def _level(self, lines: list[str]) -> int | None:
        title = lines[0].strip()
        if len(lines) == 2 and _RULE.fullmatch(lines[1]):
            return self._underlines.setdefault(lines[1][0], len(self._underlines) + 1)
        if len(lines) > 1 or len(title) > _LONGEST_TITLE:
            return None
        part = titled_part(title) if title[0].isupper() else Part.PROSE
        if part is Part.MATTER:
            return 1 if title == lines[0] or title.isupper() else None
        if is_chapter(title) or (title.isupper() and _IN_CAPITALS.match(title)):
            return 1
        return self._numbered_level(lines[0]) if part is Part.PROSE else _LOWEST

    def _numbered_level(self, line: str) -> int | None:
        numbered = _NUMBERED.match(line)
        if not numbered or line[-1] in ".,;:" or (self.in_contents and line[-1].isdigit()):
            return None
        if numbered[1].isdecimal():
            # Out of sequence, it is an item of a list.
            if int(numbered[1]) != self._last_number + 1:
                return None
            self._last_number += 1
        return 2 + numbered[1].count(".")


def _dropped(lines: list[str]) -> Dropped | None:
    if 2 * sum(bool(_TABLE_LINE.search(line[:300])) for line in lines) > len(lines):
        return Dropped.TABLE
    if is_caption(lines[0].lstrip()):
        return Dropped.FIGURE
    is_sentence = lines[-1].endswith((".", "?", ":")) and lines[0].lstrip()[0].isupper()
    if _PROMPT.match(lines[0]) or (not is_sentence and looks_like_code(" ".join(lines))):
        return Dropped.CODE
    return None


def _items(lines: list[str]) -> list[list[str]]:
    items: list[list[str]] = [[]]
    for line in map(str.strip, lines):
        if bullet := BULLET.match(line):
            items.append([])
        items[-1].append(line[bullet.end() :] if bullet else line)
    return items
