"""Put a book's separately written files together, with heading levels that hold for the whole.

Each file numbers its headings in its own way: a chapter and one of its sections may both open with
a top heading. So each entry of the contents becomes a `Section`, and its place in that tree sets
the levels: parts get `PART_LEVEL`, chapters get 1, and all that is inside them comes below.
`outline.py` then finds the chapters as it does in a book of one file.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from learnwalk.text.document import PART_LEVEL, Block, Heading, Paragraph, PassageKind, as_matter
from learnwalk.text.titles import is_chapter_title, is_part_title, kind_of_section

_WHOLE_BOOK_SHARE = 0.85
"""A section with this share of the prose holds the chapters, and is not one of them."""
_FEWEST_CHAPTERS = 3
"""Fewer groups of pages than this are parts, unless something says that they are chapters."""
_SHORT_SHARE = 0.3
"""A page is short if it has less than this share of the length of the usual chapter."""
_COVER_NAME = re.compile(
    r"_?index|readme|intro|contents|start|home|cover|landing.*|title.?page", re.IGNORECASE
)


@dataclass
class Section:
    """A section holds the blocks of one entry of the contents, and the sections below it."""

    title: str = ""
    """The title that the contents give it, if any."""
    blocks: list[Block] = field(default_factory=list)
    children: list["Section"] = field(default_factory=list)
    is_part: bool | None = None
    """Whether its children are chapters, or None if the contents do not say."""
    name: str = ""
    """The name of its file without the suffix, if it has a file."""
    stated_title: str = ""
    """The title in the file's metadata."""
    format_name: str = ""
    """The format of its file, or "" if that states no levels. Levels compare only within one."""

    def headings(self) -> list[Heading]:
        """Return the section's own headings, without those of its children."""
        return [block for block in self.blocks if isinstance(block, Heading)]

    def top_headings(self) -> list[Heading]:
        """Return those of the section's own headings that have the highest level."""
        top = min((heading.level for heading in self.headings()), default=0)
        return [heading for heading in self.headings() if heading.level == top]

    def length(self) -> int:
        """Return the number of characters here and in the children, less front and back matter."""
        return _length(self.blocks) + sum(child.length() for child in self.children)


def _length(blocks: list[Block]) -> int:
    """Return the number of characters in the paragraphs, without front and back matter."""
    return sum(
        len(b.text) for b in blocks if isinstance(b, Paragraph) and b.kind != PassageKind.MATTER
    )


def nest_sections(sections: list[Section], book_title: str) -> list[Block]:
    """Return the blocks of a book in which each top section, or each in a part, is a chapter.

    Parameters
    ----------
    sections : list of Section
        The top entries of the contents, in order. They are changed in place.
    book_title : str
        The title of the book, by which a cover page is known.

    Returns
    -------
    list of Block
        All headings and paragraphs, with each chapter under a heading of level 1.
    """
    _give_titles(sections)
    total = sum(section.length() for section in sections)
    _leave_out_cover(sections, book_title)
    return list(_as_parts_and_chapters(sections, total))


def join_sections(sections: list[Section], book_title: str) -> list[Block]:
    """Return the blocks of several files as if they were one file, keeping their heading levels.

    The title in a file's metadata opens a chapter, unless it is the title of the book or the file
    has a chapter heading of its own.
    """
    blocks: list[Block] = []
    for section in sections:
        titled = section.blocks[:1] and section.blocks[0] == Heading(0, section.stated_title)
        is_chapter = section.stated_title != book_title and all(
            heading.level != 1 for heading in section.headings()
        )
        blocks += [Heading(1, section.stated_title)] if titled and is_chapter else []
        blocks += section.blocks[bool(titled) :]
    return blocks


def regroup_sections(sections: list[Section]) -> list[Section]:
    """Return the sections, split or merged so that each is one chapter.

    A file that holds several chapters is split, and a file that only continues a chapter becomes a
    child of it. This is for contents that give only the order of the files.
    """
    for section in sections:
        section.children = regroup_sections(section.children)
    tops = [section.top_headings() for section in sections]
    several = [top for top in tops if len(top) > 1]
    # Lecture notes often have top headings for the topics of one lecture.
    are_topics = len(sections) > 2 and 2 * len(several) > len(sections)
    continuing = _files_that_continue_a_chapter(sections)
    grouped: list[Section] = []
    for at, (section, top) in enumerate(zip(sections, tops, strict=True)):
        if at in continuing and grouped:
            grouped[-1].children.append(section)
        elif (
            len(top) > 1
            and not section.children
            and (not are_topics or sum(is_chapter_title(heading.title) for heading in top) > 1)
        ):
            _split_at_headings(section, top[0].level)
            section.children[0].blocks[:0] = section.blocks
            grouped += section.children
        else:
            grouped.append(section)
    return grouped


def _files_that_continue_a_chapter(sections: list[Section]) -> set[int]:
    """Return the indices of the sections whose headings all lie below the level of chapters.

    The set is empty unless many are so, and all the files have one format.
    """
    formats = {section.format_name for section in sections if section.blocks}
    levels = {
        at: max(1, s.top_headings()[0].level) for at, s in enumerate(sections) if s.headings()
    }
    # A lone higher heading is the title of the book.
    counts = Counter(levels.values())
    top = min((level for level in counts if counts[level] > 1), default=0)
    deeper = {at for at, level in levels.items() if level > top}
    is_pattern = top and 3 * len(deeper) >= len(levels)
    return deeper if is_pattern and len(formats) == 1 and "" not in formats else set()


def _split_at_headings(section: Section, level: int) -> None:
    """Move each heading of `level`, with the blocks that follow it, into a child of the section."""
    blocks = section.blocks
    starts = [at for at, b in enumerate(blocks) if isinstance(b, Heading) and b.level == level]
    section.blocks = blocks[: starts[0]]
    section.children = [
        Section("", blocks[start:end]) for start, end in pairwise([*starts, len(blocks)])
    ]


def _give_titles(sections: list[Section]) -> None:
    """Give each section that the contents leave untitled a title from its own file."""
    choices = [_possible_titles(section) for section in sections]
    counts = Counter(title for titles in choices for title in set(titles))
    for section, titles in zip(sections, choices, strict=True):
        # The name of the course or site may head every page.
        telling = (title for title in titles if counts[title] <= max(2, len(sections) / 2))
        section.title = section.title or next(telling, section.name)
        _give_titles(section.children)


def _possible_titles(section: Section) -> list[str]:
    """Return the titles that a section's metadata and first headings offer, the best first."""
    headings, top = section.headings(), section.top_headings()
    if not headings:
        return [section.stated_title] if section.stated_title else []
    titles = [headings[0].title, *(heading.title for heading in top[:1] + headings[1:2])]
    if len(top) > 1 and top[0].level > 1 and section.format_name:
        # Several low headings are the titles of its sections, and none is its own.
        titles = [section.stated_title]
    elif len(top) > 1 or top[0] is not headings[0]:
        titles.insert(0, section.stated_title)
    else:
        titles.insert(1, section.stated_title)
    return [title for title in titles if _letters(title)]


def _leave_out_cover(sections: list[Section], book_title: str) -> None:
    """Mark a short first page, such as a welcome, as front matter, since it teaches nothing."""
    first, *rest = sections or [Section()]
    while first.children and first.is_part and not first.blocks:
        first, *others = first.children
        rest = others + rest
    if first.children or not rest or first.title.casefold().startswith("intro"):
        return
    named = _COVER_NAME.fullmatch(first.name) or first.title.casefold() == book_title.casefold()
    if (named or not first.length()) and first.length() < _SHORT_SHARE * median(
        section.length() for section in rest
    ):
        first.blocks, first.is_part = as_matter(first.blocks), True


def _as_parts_and_chapters(sections: list[Section], total: int) -> Iterator[Block]:
    """Yield the blocks of sibling sections, each as a chapter or as a part that holds chapters.

    `total` is the number of characters in the whole book. A part is closed by yielding an untitled
    heading of `PART_LEVEL`.
    """
    usual = median([section.length() for section in sections] or [0])
    few = (
        sum(bool(s.length()) and kind_of_section(s.title) is PassageKind.PROSE for s in sections)
        < _FEWEST_CHAPTERS
    )
    for section in sections:
        if _is_page_of_part(section, usual):
            yield Heading(PART_LEVEL, section.title)
            yield from _own_blocks(section, 1)
            continue
        is_part = section.is_part
        if is_part is None:
            is_part = _seems_to_be_part(section, total, few=few)
            if is_part and not section.children:
                levels = Counter(heading.level for heading in section.headings())
                if is_part := max(levels.values(), default=0) > 1:
                    _split_at_headings(section, min(level for level in levels if levels[level] > 1))
                    _give_titles(section.children)
        if not is_part:
            yield from _at_level(section, 1)
            continue
        yield Heading(PART_LEVEL, section.title)
        lengths = [child.length() for child in section.children]
        if lengths and _length(section.blocks) > 2 * _SHORT_SHARE * median(lengths):
            yield Heading(1, section.title)
        yield from _own_blocks(section, 1)
        yield from _as_parts_and_chapters(section.children, total)
        yield Heading(PART_LEVEL, "")


def _is_page_of_part(section: Section, usual: float) -> bool:
    """Return whether a section is the short opening page of a part, listed beside its chapters.

    `usual` is the median length of the section and its siblings.
    """
    named = is_part_title(section.title) or is_part_title(re.sub(r"[-_]|(?=\d)", " ", section.name))
    return named and not section.children and section.length() < _SHORT_SHARE * usual


def _seems_to_be_part(section: Section, total: int, *, few: bool) -> bool:
    """Guess whether a section is a part that holds chapters, where the contents do not say.

    `total` is the characters in the book, and `few` says that the siblings are too few to be
    chapters. Parts that only the numbers of their chapters show are left to `chapters.py`.
    """
    if is_part_title(section.title) or section.length() > _WHOLE_BOOK_SHARE * total:
        return True
    titles = [child.title for child in section.children]
    if not titles or is_chapter_title(section.title):
        return False
    numbered = any(character.isdigit() for character in f"{section.title[:12]}{titles[-1][:4]}")
    return few and not section.name and not numbered and not section.blocks


def _at_level(section: Section, level: int) -> Iterator[Block]:
    """Yield a section's title as a heading of `level`, then its blocks and children below it."""
    is_matter = section.blocks and all(block.kind is PassageKind.MATTER for block in section.blocks)
    if section.blocks or section.length():
        kind = PassageKind.MATTER if is_matter and not section.children else PassageKind.PROSE
        yield Heading(level, section.title, kind)
    yield from _own_blocks(section, level)
    for child in section.children:
        yield from _at_level(child, level + 1)


def _own_blocks(section: Section, level: int) -> Iterator[Block]:
    """Yield a section's own blocks, with their headings renumbered to lie below `level`."""
    levels = sorted({heading.level for heading in section.headings()})
    title = _letters(section.title)
    for at, block in enumerate(section.blocks):
        if isinstance(block, Heading):
            yield block._replace(level=level + 1 + levels.index(block.level))
        # Leave out the first paragraphs if they only repeat the title.
        elif at > 2 or block.text.endswith(".") or _letters(block.text) not in title:
            yield block


def _letters(text: str) -> str:
    """Return the letters and digits at the start of a text in lower case, for comparing titles."""
    return "".join(filter(str.isalnum, text[:500].casefold()))
