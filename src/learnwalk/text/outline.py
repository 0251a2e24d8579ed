"""Divide a document into chapters, and keep the passages that teach.

There are three steps, in the order of this file. Each block is given its kind: prose, an example,
an exercise, a solution, or front or back matter. One level of heading is chosen as that of the
chapters. The document is then divided at that level, and the unwanted kinds are left out.
"""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median

from learnwalk.text.document import (
    GAP,
    PART_LEVEL,
    Block,
    Document,
    Heading,
    Paragraph,
    PassageKind,
    as_matter,
    nested_kind,
)
from learnwalk.text.titles import (
    is_contents_title,
    is_part_title,
    kind_of_section,
    split_label,
    title_key,
    without_numbering,
)

_MOST_FRONT_MATTER = 0.3
"""Past this share of the book, what comes before the first chapter is more than front matter."""
_MOST_BEFORE_PREFACE = 0.01
"""Past this share of the book, what comes before a preface is more than a title page."""
_MOST_PRINTED_CONTENTS = 0.15
"""A printed table of contents ends within this share of the book."""
_ROOT = Heading(-sys.maxsize, "")
"""A heading above all others, which stands for the whole book."""
_INTRODUCTION = re.compile("introduction|overview", re.IGNORECASE)
_CONTENTS_LINE = re.compile(r"(?:\. ?){5}\s*[\divxl]+\b")
"""A row of dots that leads to a page number."""


@dataclass
class Outline:
    """An outline holds the paragraphs that are kept, in order, and where each chapter begins."""

    title: str = ""
    paragraphs: list[Paragraph] = field(default_factory=list)
    chapters: list[tuple[str, int]] = field(default_factory=list)
    """The title of each chapter, with the index of its first paragraph."""
    headings: list[str] = field(default_factory=list)
    """The titles of the sections that are kept, at every level."""
    words_left_out: Counter[PassageKind] = field(default_factory=Counter)
    """The number of words left out of each kind of passage."""
    sections_left_out: list[str] = field(default_factory=list)
    """The titles, such as "Preface", for which sections were left out."""


def outline_of(document: Document, *, exercises: bool, solutions: bool) -> Outline:
    """Return the outline of a document: its teaching prose, divided into chapters.

    Parameters
    ----------
    document : Document
        The headings and paragraphs of the whole book. It is not changed.
    exercises, solutions : bool
        Whether to keep exercises, and their solutions. Front and back matter is never kept.

    Returns
    -------
    Outline
        The paragraphs and chapters, with a count of what was left out.
    """
    wanted = {PassageKind.PROSE, PassageKind.EXAMPLE}
    if exercises:
        wanted.add(PassageKind.EXERCISE)
    if solutions:
        wanted.add(PassageKind.SOLUTION)
    blocks = list(_with_kinds(_mark_printed_contents(document.blocks)))
    return _divide(document, blocks, _chapter_level(blocks, document.title), wanted)


# What kind of passage each block is


def _mark_printed_contents(blocks: list[Block]) -> list[Block]:
    """Return the blocks with a printed table of contents marked as front matter.

    A parser may take the lines of such a table for headings. It is known as an early run of
    headings, with little text under them, each of which comes exactly once again.
    """
    headings = [(at, block) for at, block in enumerate(blocks) if isinstance(block, Heading)]
    places = defaultdict(list)
    for at, heading in headings:
        places[title_key(heading.title), heading.level].append(at)
    pairs = sorted(found for (title, _), found in places.items() if title and len(found) == 2)
    if not pairs:
        return blocks
    start, body = pairs[0]
    listed = [first for first, second in pairs if first < body <= second]
    end = next(at for at, _ in headings if at > listed[-1])
    if _text_length(blocks[listed[-1] : end]) > 2 * _text_length(blocks[start : listed[-1]]):
        end = listed[-1] + 1
    announced = any(is_contents_title(heading.title) for at, heading in headings if at < start)
    is_run = 2 * len(listed) >= sum(start <= at < end for at, _ in headings)
    is_slight = _text_length(blocks[:end]) < _MOST_PRINTED_CONTENTS * _text_length(blocks) and (
        announced or _text_length(blocks[start:end]) < 100 * len(listed)
    )
    if len(listed) < (2 if announced else 3) or not (is_run and is_slight):
        return blocks
    return [*blocks[:start], *as_matter(blocks[start:end]), *blocks[end:]]


def _with_kinds(blocks: list[Block]) -> Iterator[Block]:
    """Yield each block with the kind of passage that its markup, headings and label imply."""
    sections = [_ROOT]
    too_high = _matter_headings_set_too_high(blocks)
    after_exercises = False
    for index, block in enumerate(blocks):
        if isinstance(block, Heading):
            own = kind_of_section(block.title, after_exercises=after_exercises)
            after_exercises = own is PassageKind.EXERCISE
            level = sys.maxsize if index in too_high else block.level
            while sections[-1].level >= level:
                sections.pop()
            sections.append(Heading(level, block.title, nested_kind(sections[-1].kind, own)))
            yield block._replace(kind=nested_kind(sections[-1].kind, block.kind))
            continue
        # A title that is only styled like a heading holds until the next real one.
        if _announces_exercises(block):
            sections.append(
                Heading(sys.maxsize, "", nested_kind(sections[-1].kind, PassageKind.EXERCISE))
            )
        kind = nested_kind(sections[-1].kind, block.kind)
        label, text = split_label(block.text)
        if label is PassageKind.EXERCISE or (label is PassageKind.SOLUTION and after_exercises):
            kind = nested_kind(kind, label)
        if label in (PassageKind.EXERCISE, PassageKind.PROSE) or kind is PassageKind.EXERCISE:
            after_exercises = kind is PassageKind.EXERCISE
        yield block._replace(
            text=text, kind=PassageKind.MATTER if _CONTENTS_LINE.search(text) else kind
        )


def _announces_exercises(paragraph: Paragraph) -> bool:
    """Return whether a paragraph is really the title of a set of exercises.

    "Chapter exercises" is one. "Exercise 3" is not, since it heads only one exercise.
    """
    title = paragraph.text[:40].lstrip(f"{GAP} ").rstrip(".:")
    return (
        paragraph.kind is PassageKind.PROSE
        and title.endswith("s")
        and kind_of_section(title) is PassageKind.EXERCISE
    )


def _matter_headings_set_too_high(blocks: list[Block]) -> set[int]:
    """Return the indices of headings like "Preface" that only seem to hold later chapters."""
    before = [0, *accumulate(len(b.text) if isinstance(b, Paragraph) else 0 for b in blocks)]
    found = set()
    unclosed: list[tuple[int, Heading]] = []
    for index, block in enumerate([*blocks, _ROOT]):
        if isinstance(block, Heading):
            while unclosed and unclosed[-1][1].level >= block.level:
                start, heading = unclosed.pop()
                vast = before[index] - before[start] > _MOST_FRONT_MATTER * before[-1]
                if is_contents_title(heading.title) or (vast and start < len(blocks) / 2):
                    found.add(start)
            if kind_of_section(block.title) is PassageKind.MATTER:
                unclosed.append((index, block))
    return found


# Which level of heading opens a chapter


def _chapter_level(blocks: list[Block], title: str) -> int | None:
    """Return the level of the headings that open chapters, or None if no heading can.

    It is the highest level that has several headings and begins in the first half of the prose.
    Failing that it is the highest with several, or else the highest. Headings that repeat the
    book's `title` do not count.
    """
    sizes: Counter[int] = Counter()
    early = set()
    read, half = 0, _prose_length(blocks) / 2
    for block in blocks:
        if isinstance(block, Paragraph):
            read += _prose_length([block])
        elif block.kind is not PassageKind.MATTER and _heads_chapter(block, block.level):
            sizes[block.level] += block.title != title
            early |= {block.level} if read <= half and block.title != title else set()
    several = {level for level, size in sizes.items() if size > 1}
    return min(several & early or several or sizes, default=None)


def _heads_chapter(heading: Heading, level: int | None) -> bool:
    """Return whether a heading is at the chapter `level` or above, and does not open a part."""
    return level is not None and heading.level <= level and not _heads_part(heading, level)


def _heads_part(heading: Heading, level: int | None) -> bool:
    """Return whether a heading opens a group of chapters, given the `level` of the chapters."""
    is_high = level is not None and heading.level <= level
    return heading.level == PART_LEVEL or (is_high and is_part_title(heading.title))


# The division into chapters


def _divide(
    document: Document, blocks: list[Block], level: int | None, wanted: set[PassageKind]
) -> Outline:
    """Return the outline in which the headings of `level` open the chapters.

    `blocks` are those of `document`, each with its kind. Only the kinds in `wanted` are kept.
    """
    blocks = _mark_title_pages(blocks, level)
    outline = Outline(document.title or _lone_top_heading(document.blocks, level))
    title = ""
    part_begins: int | None = None
    for block in blocks:
        if isinstance(block, Paragraph):
            if block.kind in wanted:
                outline.paragraphs.append(block._replace(section=title))
            else:
                outline.words_left_out[block.kind] += len(block.text.split())
            continue
        title = without_numbering(block.title)
        if block.kind in wanted:
            outline.headings.append(title)
            if _heads_part(block, level):
                # What introduces a part goes with its first chapter.
                begun = len(outline.paragraphs) if part_begins is None else part_begins
                part_begins = begun if block.title else None
            # An appendix may be set higher than the chapters.
            elif block.level == level or (outline.chapters and _heads_chapter(block, level)):
                at = len(outline.paragraphs) if part_begins is None else part_begins
                outline.chapters.append((title, at))
                part_begins = None
        elif kind_of_section(title, after_exercises=True) is not PassageKind.PROSE:
            outline.sections_left_out.append(title)
    outline.chapters = _without_part_introductions(outline)
    return outline


def _mark_title_pages(blocks: list[Block], level: int | None) -> list[Block]:
    """Return the blocks with the title pages marked as front matter.

    Title pages are all that precedes a preface or contents, where those precede the first chapter.
    """
    # The book's own title may be set like that of a chapter, but it comes before the preface.
    prefaces = (i for i, block in enumerate(blocks) if _is_preface(block))
    end = next(prefaces, 0)
    if _prose_length(blocks[:end]) > _MOST_BEFORE_PREFACE * _prose_length(blocks):
        end = 0
    for index, block in enumerate(blocks[end:], end):
        if (
            isinstance(block, Heading)
            and block.kind is not PassageKind.MATTER
            and block.level == level
        ):
            break
        if block.kind is PassageKind.MATTER:
            end = index
    else:
        return blocks
    if _prose_length(blocks[:end]) > _MOST_FRONT_MATTER * _prose_length(blocks):
        return blocks
    return as_matter(blocks[:end]) + blocks[end:]


def _is_preface(block: Block) -> bool:
    """Return whether a block is the heading of a preface or a foreword."""
    return isinstance(block, Heading) and block.title.casefold() in ("preface", "foreword")


def _lone_top_heading(blocks: list[Block], level: int | None) -> str:
    """Return the book's title if the document opens with it as a heading, or else "".

    The title is the only heading above the `level` of the chapters.
    """
    above = [b for b in blocks if isinstance(b, Heading) and level is not None and b.level < level]
    return above[0].title if len(above) == 1 and above[0] is blocks[0] else ""


def _without_part_introductions(outline: Outline) -> list[tuple[str, int]]:
    """Return the chapters, with each part's short "Introduction" joined to the next chapter."""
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


def _prose_length(blocks: list[Block]) -> int:
    """Return the characters of plain prose, not counting examples, exercises and the like."""
    return sum(
        len(b.text) for b in blocks if isinstance(b, Paragraph) and b.kind is PassageKind.PROSE
    )


def _text_length(blocks: list[Block]) -> int:
    """Return the characters in all the paragraphs, of whatever kind."""
    return sum(len(block.text) for block in blocks if isinstance(block, Paragraph))
