"""Give the headings of separately written pages the levels of their places in the contents."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from learnwalk.text.document import PART_LEVEL, Block, Heading, Paragraph, Part, as_matter
from learnwalk.text.titles import chapter_number, heads_part, is_chapter_title, titled_part

_WHOLE_BOOK = 0.85
"""A section with this share of the prose holds the chapters, and is not one of them."""
_FEWEST_CHAPTERS = 3
"""Fewer groups of pages than this are parts, unless something says that they are chapters."""
_SHORT = 0.3
"""Of the length of the usual chapter."""
_COVER = re.compile(
    r"_?index|readme|intro|contents|start|home|cover|landing.*|title.?page", re.IGNORECASE
)


@dataclass
class Section:
    title: str = ""
    """As the contents give it."""
    blocks: list[Block] = field(default_factory=list)
    children: list["Section"] = field(default_factory=list)
    is_part: bool | None = None
    name: str = ""
    """Of its file, if it has one."""
    stated_title: str = ""
    """In the file's metadata."""
    kind: str = ""
    """Levels of headings can be compared only between files of one kind."""

    def headings(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading)]

    def top_headings(self) -> list[Heading]:
        top = min((heading.level for heading in self.headings()), default=0)
        return [heading for heading in self.headings() if heading.level == top]

    def size(self) -> int:
        return _size(self.blocks) + sum(child.size() for child in self.children)


def _size(blocks: list[Block]) -> int:
    return sum(len(b.text) for b in blocks if isinstance(b, Paragraph) and b.part != Part.MATTER)


def nested(sections: list[Section], book_title: str) -> list[Block]:
    """One chapter for each entry of the contents, or of its parts."""
    _entitle(sections)
    total = sum(section.size() for section in sections)
    _leave_out_cover(sections, book_title)
    return list(_chapters(sections, total))


def joined(sections: list[Section], book_title: str) -> list[Block]:
    """The files as if they were one, in which a file's own title is that of a chapter."""
    blocks: list[Block] = []
    for section in sections:
        titled = section.blocks[:1] and section.blocks[0] == Heading(0, section.stated_title)
        is_chapter = section.stated_title != book_title and all(
            heading.level != 1 for heading in section.headings()
        )
        blocks += [Heading(1, section.stated_title)] if titled and is_chapter else []
        blocks += section.blocks[bool(titled) :]
    return blocks


def regrouped(sections: list[Section]) -> list[Section]:
    """Where nothing says that a file is a chapter, it may be several, or a piece of one."""
    for section in sections:
        section.children = regrouped(section.children)
    tops = [section.top_headings() for section in sections]
    several = [top for top in tops if len(top) > 1]
    # Lecture notes often have top headings for the topics of one lecture.
    are_topics = len(sections) > 2 and 2 * len(several) > len(sections)
    continuing = _continuing(sections)
    grouped: list[Section] = []
    for at, (section, top) in enumerate(zip(sections, tops, strict=True)):
        if at in continuing and grouped:
            grouped[-1].children.append(section)
        elif (
            len(top) > 1
            and not section.children
            and (not are_topics or sum(is_chapter_title(heading.title) for heading in top) > 1)
        ):
            _split(section, top[0].level)
            section.children[0].blocks[:0] = section.blocks
            grouped += section.children
        else:
            grouped.append(section)
    return grouped


def _continuing(sections: list[Section]) -> set[int]:
    """The places of files that open with a section's heading, among others that open chapters."""
    kinds = {section.kind for section in sections if section.blocks}
    levels = {
        at: max(1, s.top_headings()[0].level) for at, s in enumerate(sections) if s.headings()
    }
    # A lone higher heading is the title of the book.
    counts = Counter(levels.values())
    top = min((level for level in counts if counts[level] > 1), default=0)
    deeper = {at for at, level in levels.items() if level > top}
    is_pattern = top and 3 * len(deeper) >= len(levels)
    return deeper if is_pattern and len(kinds) == 1 and "" not in kinds else set()


def _split(section: Section, level: int) -> None:
    """Make children of what follows each heading of `level`."""
    blocks = section.blocks
    starts = [at for at, b in enumerate(blocks) if isinstance(b, Heading) and b.level == level]
    section.blocks = blocks[: starts[0]]
    section.children = [
        Section("", blocks[start:end]) for start, end in pairwise([*starts, len(blocks)])
    ]


def _entitle(sections: list[Section]) -> None:
    choices = [_own_titles(section) for section in sections]
    counts = Counter(title for titles in choices for title in set(titles))
    for section, titles in zip(sections, choices, strict=True):
        # The name of the course or site may head every page.
        telling = (title for title in titles if counts[title] <= max(2, len(sections) / 2))
        section.title = section.title or next(telling, section.name)
        _entitle(section.children)


def _own_titles(section: Section) -> list[str]:
    headings, top = section.headings(), section.top_headings()
    if not headings:
        return [section.stated_title] if section.stated_title else []
    titles = [headings[0].title, *(heading.title for heading in top[:1] + headings[1:2])]
    if len(top) > 1 and top[0].level > 1 and section.kind:
        # They are those of its sections.
        titles = [section.stated_title]
    elif len(top) > 1 or top[0] is not headings[0]:
        titles.insert(0, section.stated_title)
    else:
        titles.insert(1, section.stated_title)
    return [title for title in titles if _letters(title)]


def _leave_out_cover(sections: list[Section], book_title: str) -> None:
    """A short front page welcomes the reader, and teaches nothing."""
    first, *rest = sections or [Section()]
    while first.children and first.is_part and not first.blocks:
        first, *others = first.children
        rest = others + rest
    if first.children or not rest or first.title.casefold().startswith("intro"):
        return
    named = _COVER.fullmatch(first.name) or first.title.casefold() == book_title.casefold()
    if (named or not first.size()) and first.size() < _SHORT * median(
        section.size() for section in rest
    ):
        first.blocks, first.is_part = as_matter(first.blocks), True


def _chapters(sections: list[Section], total: int) -> Iterator[Block]:
    run_on = _numbers_run_on(sections)
    usual = median([section.size() for section in sections] or [0])
    few = (
        sum(bool(s.size()) and titled_part(s.title) is Part.PROSE for s in sections)
        < _FEWEST_CHAPTERS
    )
    for section in sections:
        if _opens_part(section, usual):
            yield Heading(PART_LEVEL, section.title)
            yield from _own_blocks(section, 1)
            continue
        is_part = section.is_part
        if is_part is None:
            is_part = _seems_part(section, total, run_on=run_on, few=few)
            if is_part and not section.children:
                levels = Counter(heading.level for heading in section.headings())
                if is_part := max(levels.values(), default=0) > 1:
                    _split(section, min(level for level in levels if levels[level] > 1))
                    _entitle(section.children)
        if not is_part:
            yield from _levelled(section, 1)
            continue
        yield Heading(PART_LEVEL, section.title)
        sizes = [child.size() for child in section.children]
        if sizes and _size(section.blocks) > 2 * _SHORT * median(sizes):
            yield Heading(1, section.title)
        yield from _own_blocks(section, 1)
        yield from _chapters(section.children, total)
        yield Heading(PART_LEVEL, "")


def _opens_part(section: Section, usual: float) -> bool:
    """Whether it is the short page of a part whose chapters follow it as its equals."""
    named = heads_part(section.title) or heads_part(re.sub(r"[-_]|(?=\d)", " ", section.name))
    return named and not section.children and section.size() < _SHORT * usual


def _seems_part(section: Section, total: int, *, run_on: bool, few: bool) -> bool:
    if heads_part(section.title) or section.size() > _WHOLE_BOOK * total:
        return True
    titles = [child.title for child in section.children]
    if not titles or is_chapter_title(section.title):
        return False
    if run_on or 2 * sum(map(is_chapter_title, titles)) > len(titles):
        return True
    numbered = any(character.isdigit() for character in f"{section.title[:12]}{titles[-1][:4]}")
    return few and not section.name and not numbered and not section.blocks


def _numbers_run_on(sections: list[Section]) -> bool:
    """Chapters are numbered through the parts, and sections begin anew in each chapter."""
    numbered = ((chapter_number(child.title) for child in section.children) for section in sections)
    groups = [numbers for group in numbered if (numbers := [n for n in group if n is not None])]
    return len(groups) > 1 and all(a[-1] + 1 == b[0] for a, b in pairwise(groups))


def _levelled(section: Section, level: int) -> Iterator[Block]:
    is_matter = section.blocks and all(block.part is Part.MATTER for block in section.blocks)
    if section.blocks or section.size():
        part = Part.MATTER if is_matter and not section.children else Part.PROSE
        yield Heading(level, section.title, part)
    yield from _own_blocks(section, level)
    for child in section.children:
        yield from _levelled(child, level + 1)


def _own_blocks(section: Section, level: int) -> Iterator[Block]:
    levels = sorted({heading.level for heading in section.headings()})
    title = _letters(section.title)
    for at, block in enumerate(section.blocks):
        if isinstance(block, Heading):
            yield block._replace(level=level + 1 + levels.index(block.level))
        # A title may be set as a paragraph or two.
        elif at > 2 or block.text.endswith(".") or _letters(block.text) not in title:
            yield block


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text[:500].casefold()))
