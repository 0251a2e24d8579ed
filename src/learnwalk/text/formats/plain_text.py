"""Parse plain text, telling headings, tables and code from prose by their shape.

The text is cut into blocks at blank lines, and each block is judged by itself. The parsers of PDF
and of Office borrow the rules for joining lines, and for what looks like a chapter or a caption.
"""

import re
import textwrap
from pathlib import Path

from wordfreq import zipf_frequency

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import DISPLAY, Document, Dropped, PassageKind
from learnwalk.text.formats.directives import looks_like_code
from learnwalk.text.formats.formulas import without_formulas
from learnwalk.text.titles import kind_of_section

_CHAPTER = re.compile(
    r"(?i:chapter|appendix|lecture|lesson|kapitel|chapitre|cap[ií]tulo|capitolo|hoofdstuk)"
    r"\s+(\d+|[A-Z]|[IVXL]+|[A-Z][a-z]+|[A-Z]{3,9}(?![ ]\w))\b"
)
_CHAPTER_IN_CAPITALS = re.compile(r"(\d{1,2}|[IVXL]+)\.\s+\S|(?:INTRODUCTION|CONCLUSION)\.?$")
_BARE_NUMBER = re.compile(r"(\d{1,2}|[IVXL]+)\.")
_NUMBERED = re.compile(r"((?:\d+|[A-Z])(?:\.\d+)+|\d+)\.?\s+\S")
_CONTENTS_ENTRY = re.compile(r"\d+(\.\d+)*\. [^.]{,100}")
_RULE = re.compile(r"([=*~^_-])\1{2,}")
_TABLE_LINE = re.compile(r"^\s*[|│]|[+|][-=]{3}|[─━]{3}|\S {3,}\S.*\S {3,}\S")
_CAPTION = re.compile(r"(Table|Figure)\s[\dA-Z][\d.]*[.:]\s")
_PROMPT = re.compile(r"\s*([$#%]|>>>) \S")
_GUTENBERG = re.compile(r"^\*\*\* ?(?:START|END) OF TH\w+ PROJECT GUTENBERG.*", re.MULTILINE)
_STRESS = re.compile(r"(?<!\w)_(?=[^\W_])((?:[^_\n]|\n(?!\n)){1,200}+)_(?!\w)")
_ILLUSTRATION = re.compile(r"\[(?:Illustration|Sidenote)\b[^\[\]]{,1000}+\]|\[Pg \w{1,9}\]")
_LONGEST_TITLE = 80
_LOWEST_LEVEL = 99


def parse_plain_text(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of plain text into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is not text, or is too long.
    """
    text = files.text(path).replace("\xa0", " ").replace("\f", "\n\n")
    if len(wrapped := _GUTENBERG.split(text)) == 3:
        text = wrapped[1]
    headings = _HeadingFinder()
    blocks = _join_chapter_titles(_blocks(_ILLUSTRATION.sub("", _STRESS.sub(r"\1", text))))
    contents = _table_of_contents(blocks)
    for number, lines in enumerate(blocks):
        if number in contents:
            _add_matter(lines, document)
        elif level := headings.level(lines):
            document.add_heading(level, lines[0])
        elif kind := _kind_to_drop(lines):
            if kind is not Dropped.FIGURE:
                document.weigh_dropped(kind, " ".join(lines))
            document.drop(kind, DISPLAY)
            document.end_paragraph()
        elif headings.in_contents and not any(line.rstrip().endswith(".") for line in lines):
            _add_matter(lines, document)
        else:
            for item in map(join_lines, _split_at_bullets(lines)):
                if not _CONTENTS_ENTRY.fullmatch(item):
                    document.add_paragraph(without_formulas(item, document))


def _add_matter(lines: list[str], document: Document) -> None:
    """Add lines to a document as one paragraph of front or back matter."""
    document.enter(PassageKind.MATTER)
    document.add_paragraph(" ".join(lines))
    document.leave()


def _table_of_contents(blocks: list[list[str]]) -> range:
    """Return the range of the blocks that make up the table of contents, or an empty range.

    The table follows a heading such as "Contents", and lists chapters. It is taken to end before
    the number of its first chapter occurs again.
    """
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
    """Return the number in a block's first line, such as "2" for "Chapter 2", or "" if none.

    It is in lower case, such as "iv", but "I" and "One" both give "1".
    """
    title = lines[0].strip()
    label = _CHAPTER.match(title) or (
        _CHAPTER_IN_CAPITALS.match(title) if title.isupper() else None
    )
    number = (label[1] or "").casefold() if label else ""
    return "1" if number in ("i", "one") else number


def _join_chapter_titles(blocks: list[list[str]]) -> list[list[str]]:
    """Return the blocks with each label such as "CHAPTER II." joined to the title after it.

    A chapter's title in capitals that runs over several lines also becomes one line.
    """
    joined: list[list[str]] = []
    for lines in blocks:
        label = joined[-1][0].strip() if joined and len(joined[-1]) == 1 else ""
        title = " ".join(" ".join(lines).split())
        is_title = title.isupper() or (
            len(lines) == 1 and title[0].isupper() and title[-1].isalpha()
        )
        is_new = not _CHAPTER.match(title) and kind_of_section(title) is PassageKind.PROSE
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
    """Return a title, cut after a word and ended with "…" if it is too long for a heading."""
    return textwrap.shorten(title, _LONGEST_TITLE, placeholder="…") or title


def _blocks(text: str) -> list[list[str]]:
    """Split a text into runs of lines at blank lines. A chapter's heading is a run by itself."""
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
    """Return whether a line heads a chapter: "Chapter 2: Cells", but not "Chapter 2 showed"."""
    opening = _CHAPTER.match(line)
    if not opening or len(line) > _LONGEST_TITLE:
        return False
    rest = line[opening.end() :].strip()
    return len(rest) < 2 or not (
        rest[0].islower() or rest[0] == "," or (rest[-1] in ".," and not rest.isupper())
    )


def is_caption(line: str) -> bool:
    """Return whether a line opens as a caption does, for example with "Figure 1.2: "."""
    return bool(_CAPTION.match(line))


class _HeadingFinder:
    """A heading finder tells headings by their shape, and by the headings that came before."""

    def __init__(self) -> None:
        self.in_contents = False
        """Whether the latest heading was that of a table of contents."""
        self._underlines: dict[str, int] = {}
        self._last_number = 0

    def level(self, lines: list[str]) -> int | None:
        """Return the level of a block if it is a heading, or None.

        Call it on the blocks in reading order, since earlier headings affect the answer.
        """
        level = self._level_by_shape(lines)
        if level is not None:
            self.in_contents = lines[0].casefold().rstrip(".:").endswith("contents")
        return level

    def _level_by_shape(self, lines: list[str]) -> int | None:
        """Return the level that a block's underline, wording or number gives it, or None."""
        title = lines[0].strip()
        if len(lines) == 2 and _RULE.fullmatch(lines[1]):
            return self._underlines.setdefault(lines[1][0], len(self._underlines) + 1)
        if len(lines) > 1 or len(title) > _LONGEST_TITLE:
            return None
        kind = kind_of_section(title) if title[0].isupper() else PassageKind.PROSE
        if kind is PassageKind.MATTER:
            return 1 if title == lines[0] or title.isupper() else None
        if is_chapter(title) or (title.isupper() and _CHAPTER_IN_CAPITALS.match(title)):
            return 1
        return self._numbered_level(lines[0]) if kind is PassageKind.PROSE else _LOWEST_LEVEL

    def _numbered_level(self, line: str) -> int | None:
        """Return the level of a heading such as "2.1 Cells", or None if the line is not one."""
        numbered = _NUMBERED.match(line)
        if not numbered or line[-1] in ".,;:" or (self.in_contents and line[-1].isdigit()):
            return None
        if numbered[1].isdecimal():
            # Out of sequence, it is an item of a list.
            if int(numbered[1]) != self._last_number + 1:
                return None
            self._last_number += 1
        return 2 + numbered[1].count(".")


def _kind_to_drop(lines: list[str]) -> Dropped | None:
    """Return the kind of a block that is not prose, or None if it is prose.

    The kind is `Dropped.TABLE`, `Dropped.CODE` or, for a caption, `Dropped.FIGURE`.
    """
    if 2 * sum(bool(_TABLE_LINE.search(line[:300])) for line in lines) > len(lines):
        return Dropped.TABLE
    if is_caption(lines[0].lstrip()):
        return Dropped.FIGURE
    is_sentence = lines[-1].endswith((".", "?", ":")) and lines[0].lstrip()[0].isupper()
    if _PROMPT.match(lines[0]) or (not is_sentence and looks_like_code(" ".join(lines))):
        return Dropped.CODE
    return None


def _split_at_bullets(lines: list[str]) -> list[list[str]]:
    """Split the lines of a block into the items of a list, without their bullets."""
    items: list[list[str]] = [[]]
    for line in map(str.strip, lines):
        if bullet := BULLET.match(line):
            items.append([])
        items[-1].append(line[bullet.end() :] if bullet else line)
    return items


# Wrapped lines

BULLET = re.compile(r"(?:[•◦▪‣∙●○■\x88\uf0b7*+–-]|\(?(?:\d{1,2}|[a-z])\)|\d{1,2}\.)\s+")
_BROKEN_WORD = re.compile(r"(?<![^\W\d_])([^\W\d_]{1,40})[-\xad\u2010]\n([^\W\d_]{1,40})")
_COMMON_ZIPF = 3.0
"""The frequency, on wordfreq's Zipf scale, from which a word is common."""
_WORD_ZIPF = 2.1
"""The frequency from which a string of letters is a word at all."""


def join_lines(lines: list[str]) -> str:
    """Join wrapped or typeset lines into one, mending the words that a hyphen broke."""
    return _BROKEN_WORD.sub(_mend_word, "\n".join(lines)).replace("\n", " ")


def _mend_word(broken: re.Match[str]) -> str:
    """Join a broken word, keeping the hyphen only in a compound such as "well-known"."""
    left, right = broken.groups()
    is_word = zipf_frequency(left + right, "en") >= _WORD_ZIPF
    both_words = min(zipf_frequency(left, "en"), zipf_frequency(right, "en")) >= _COMMON_ZIPF
    compound = right[0].isupper() or (both_words and len(right) > 2 and not is_word)
    return f"{left}-{right}" if compound else left + right
