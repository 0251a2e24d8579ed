"""Keep the teaching prose of a document, and find its chapters."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median

from learnwalk.text.contents_list import without_contents_list
from learnwalk.text.document import (
    GAP,
    PART_LEVEL,
    Block,
    Document,
    Heading,
    Paragraph,
    Part,
    as_matter,
    nested_part,
)
from learnwalk.text.titles import (
    heads_part,
    is_contents,
    split_label,
    titled_part,
    without_numbering,
)

# Past this share of the book, what comes before the first chapter is more than a title page.
_MOST_FRONT_MATTER = 0.3
_MOST_BEFORE_PREFACE = 0.01
_ROOT = Heading(-sys.maxsize, "")
_INTRODUCTION = re.compile("introduction|overview", re.IGNORECASE)
_CONTENTS_LINE = re.compile(r"(?:\. ?){5}\s*[\divxl]+\b")


@dataclass
class Outline:
    title: str = ""
    paragraphs: list[Paragraph] = field(default_factory=list)
    chapters: list[tuple[str, int]] = field(default_factory=list)
    """Each title, with the index of its first paragraph."""
    headings: list[str] = field(default_factory=list)
    words_left_out: Counter[Part] = field(default_factory=Counter)
    sections_left_out: list[str] = field(default_factory=list)


def outline_of(document: Document, *, exercises: bool, solutions: bool) -> Outline:
    wanted = {Part.PROSE: True, Part.EXAMPLE: True, Part.MATTER: False}
    wanted |= {Part.EXERCISE: exercises, Part.SOLUTION: solutions}
    blocks = list(_classified(without_contents_list(document.blocks)))
    level = _chapter_level(blocks, document.title)
    blocks = _without_title_pages(blocks, level)
    outline = Outline(document.title or _lone_top_heading(document.blocks, level))
    title = ""
    part_begins: int | None = None
    for block in blocks:
        if isinstance(block, Paragraph):
            if wanted[block.part]:
                outline.paragraphs.append(block._replace(section=title))
            else:
                outline.words_left_out[block.part] += len(block.text.split())
            continue
        title = without_numbering(block.title)
        if wanted[block.part]:
            outline.headings.append(title)
            # An appendix may be set higher than the chapters.
            if _heads_part(block, level):
                # What introduces a part goes with its first chapter.
                begun = len(outline.paragraphs) if part_begins is None else part_begins
                part_begins = begun if block.title else None
            elif block.level == level or (outline.chapters and _heads_chapter(block, level)):
                at = len(outline.paragraphs) if part_begins is None else part_begins
                outline.chapters.append((title, at))
                part_begins = None
        elif titled_part(title, after_exercises=True) is not Part.PROSE:
            outline.sections_left_out.append(title)
    outline.chapters = _without_part_introductions(outline)
    return outline


def _without_part_introductions(outline: Outline) -> list[tuple[str, int]]:
    """Each part may open with a short "Introduction" that is set like a chapter."""
    starts = [*(at for _, at in outline.chapters), len(outline.paragraphs)]
    sizes = [end - start for start, end in pairwise(starts)]
    chapters = outline.chapters
    found = [
        n for n, (title, _) in enumerate(chapters[:-1]) if n and _INTRODUCTION.fullmatch(title)
    ]
    if len(found) < 2 or any(sizes[number] > median(sizes) / 2 for number in found):
        return chapters
    return [
        (title, starts[number - 1] if number - 1 in found else at)
        for number, (title, at) in enumerate(chapters)
        if number not in found
    ]


def _classified(blocks: list[Block]) -> Iterator[Block]:
    """Give each block the part that its markup, its headings and its label imply."""
    sections = [_ROOT]
    outranked = _outranked_matter(blocks)
    after_exercises = False
    for index, block in enumerate(blocks):
        if isinstance(block, Heading):
            own = titled_part(block.title, after_exercises=after_exercises)
            after_exercises = own is Part.EXERCISE
            level = sys.maxsize if index in outranked else block.level
            while sections[-1].level >= level:
                sections.pop()
            sections.append(Heading(level, block.title, nested_part(sections[-1].part, own)))
            yield block._replace(part=nested_part(sections[-1].part, block.part))
            continue
        # A title that is only styled like a heading holds until the next real one.
        if _announces_exercises(block):
            sections.append(Heading(sys.maxsize, "", nested_part(sections[-1].part, Part.EXERCISE)))
        part = nested_part(sections[-1].part, block.part)
        label, text = split_label(block.text)
        if label is Part.EXERCISE or (label is Part.SOLUTION and after_exercises):
            part = nested_part(part, label)
        if label in (Part.EXERCISE, Part.PROSE) or part is Part.EXERCISE:
            after_exercises = part is Part.EXERCISE
        yield block._replace(text=text, part=Part.MATTER if _CONTENTS_LINE.search(text) else part)


def _announces_exercises(paragraph: Paragraph) -> bool:
    """A line such as "Chapter exercises", but not the "Exercise 3" that heads only one."""
    title = paragraph.text[:40].lstrip(f"{GAP} ").rstrip(".:")
    return (
        paragraph.part is Part.PROSE and title.endswith("s") and titled_part(title) is Part.EXERCISE
    )


def _outranked_matter(blocks: list[Block]) -> set[int]:
    """The places of headings such as "Preface" that only seem to hold the chapters after them."""
    before = [0, *accumulate(len(b.text) if isinstance(b, Paragraph) else 0 for b in blocks)]
    found = set()
    unclosed: list[tuple[int, Heading]] = []
    for index, block in enumerate([*blocks, _ROOT]):
        if isinstance(block, Heading):
            while unclosed and unclosed[-1][1].level >= block.level:
                start, heading = unclosed.pop()
                vast = before[index] - before[start] > _MOST_FRONT_MATTER * before[-1]
                if is_contents(heading.title) or (vast and start < len(blocks) / 2):
                    found.add(start)
            if titled_part(block.title) is Part.MATTER:
                unclosed.append((index, block))
    return found


def _chapter_level(blocks: list[Block], title: str) -> int | None:
    """The highest level with several headings that begins in the first half of the prose."""
    sizes: Counter[int] = Counter()
    early = set()
    read, half = 0, _prose_length(blocks) / 2
    for block in blocks:
        if isinstance(block, Paragraph):
            read += _prose_length([block])
        elif block.part is not Part.MATTER and _heads_chapter(block, block.level):
            sizes[block.level] += block.title != title
            early |= {block.level} if read <= half and block.title != title else set()
    several = {level for level, size in sizes.items() if size > 1}
    return min(several & early or several or sizes, default=None)


def _heads_chapter(heading: Heading, level: int | None) -> bool:
    return level is not None and heading.level <= level and not _heads_part(heading, level)


def _heads_part(heading: Heading, level: int | None) -> bool:
    is_high = level is not None and heading.level <= level
    return heading.level == PART_LEVEL or (is_high and heads_part(heading.title))


def _without_title_pages(blocks: list[Block], level: int | None) -> list[Block]:
    """Where contents or a preface precede the first chapter, all before them is front matter."""
    # The book's own title may be set like that of a chapter, but it comes before the preface.
    prefaces = (i for i, block in enumerate(blocks) if _is_preface(block))
    end = next(prefaces, 0)
    if _prose_length(blocks[:end]) > _MOST_BEFORE_PREFACE * _prose_length(blocks):
        end = 0
    for index, block in enumerate(blocks[end:], end):
        if isinstance(block, Heading) and block.part is not Part.MATTER and block.level == level:
            break
        if block.part is Part.MATTER:
            end = index
    else:
        return blocks
    if _prose_length(blocks[:end]) > _MOST_FRONT_MATTER * _prose_length(blocks):
        return blocks
    return as_matter(blocks[:end]) + blocks[end:]


def _is_preface(block: Block) -> bool:
    return isinstance(block, Heading) and block.title.casefold() in ("preface", "foreword")


def _prose_length(blocks: list[Block]) -> int:
    return sum(len(b.text) for b in blocks if isinstance(b, Paragraph) and b.part is Part.PROSE)


def _lone_top_heading(blocks: list[Block], level: int | None) -> str:
    above = [b for b in blocks if isinstance(b, Heading) and level is not None and b.level < level]
    return above[0].title if len(above) == 1 and above[0] is blocks[0] else ""
