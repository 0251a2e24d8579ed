"""Divide a document into chapters, and keep the passages that teach.

There are three steps. Each block is given its kind: prose, an example, an exercise, a solution, or
front or back matter. `chapters.py` then chooses the headings that open the chapters. Last, the
document is divided at those, and the unwanted kinds are left out.
"""

import re
import sys
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median

from learnwalk.errors import LearnwalkError
from learnwalk.text.chapters import Division, best_division, divisions_of
from learnwalk.text.document import (
    GAP,
    Block,
    Document,
    Heading,
    Paragraph,
    PassageKind,
    as_matter,
    count_words,
    nested_kind,
    reads_as_prose,
)
from learnwalk.text.titles import (
    is_bare_label,
    is_contents_title,
    is_index_title,
    is_numbered,
    is_part_title,
    kind_of_section,
    may_name_subject,
    split_label,
    title_key,
    without_numbering,
)

_MOST_FRONT_MATTER = 0.3
"""Past this share of the book, what comes before the first chapter is more than front matter."""
_MOST_BEFORE_PREFACE = 0.02
"""Past this share of the book, what comes before a preface is more than a title page."""
_MOST_PRINTED_CONTENTS = 0.15
"""A printed table of contents ends within this share of the book."""
_MOST_AFTER_INDEX = 0.15
"""Past this share of the book, what follows the index is more than the publisher's pages."""
_OUTSKIRTS = 0.05
"""Within this share of either end of the book, a title such as "License" is taken at its word."""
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
    words_kept: int = 0
    words_left_out: Counter[PassageKind] = field(default_factory=Counter)
    """The number of words left out of each kind of passage."""
    sections_left_out: list[str] = field(default_factory=list)
    """The titles, such as "Preface", for which sections were left out."""
    divisions: list[Division] = field(default_factory=list)
    """The ways to divide the book: the one that was taken, and then the others, best first."""


def outline_of(
    document: Document, *, exercises: bool, solutions: bool, chapters: str | None = None
) -> Outline:
    """Return the outline of a document: its teaching prose, divided into chapters.

    Parameters
    ----------
    document : Document
        The headings and paragraphs of the whole book. It is not changed.
    exercises, solutions : bool
        Whether to keep exercises, and their solutions. Front and back matter is never kept.
    chapters : str, optional
        The name of the division to take. By default it is the most plausible.

    Returns
    -------
    Outline
        The paragraphs and chapters, with a count of what was left out.

    Raises
    ------
    LearnwalkError
        If the book has no division of the name `chapters`.
    """
    wanted = {PassageKind.PROSE, PassageKind.EXAMPLE}
    if exercises:
        wanted.add(PassageKind.EXERCISE)
    if solutions:
        wanted.add(PassageKind.SOLUTION)
    blocks = list(_with_kinds(_join_labels(_mark_printed_contents(document.blocks))))
    taught = wanted | {PassageKind.EXERCISE}
    divisions = divisions_of(blocks, document.title, taught)
    # Only the chapters show where the outer pages end, and those may have held false ones.
    if (marked := _mark_outer_pages(blocks, best_division(divisions))) != blocks:
        blocks, divisions = marked, divisions_of(marked, document.title, taught)
    by_name = {division.name: division for division in divisions}
    if chapters is not None and chapters not in by_name:
        raise LearnwalkError(
            f"--chapters {chapters} does not divide this book. Give one of these: "
            f"{'; '.join(division.describe() for division in divisions)}."
        )
    taken = best_division(divisions) if chapters is None else by_name[chapters]
    outline = _divide(blocks, taken, wanted)
    outline.title = document.title or _lone_top_heading(blocks, taken)
    others = (division for division in divisions if division is not taken)
    outline.divisions = [taken, *sorted(others, key=lambda division: -division.score)]
    return outline


# What kind of passage each block is


def _mark_printed_contents(blocks: list[Block]) -> list[Block]:
    """Return the blocks with a printed table of contents marked as front matter.

    A parser may take the lines of such a table for headings. The table is recognised as an early
    run of headings with little text under them, whose titles each recur exactly once later.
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
    # Two neighbouring chapters may also have sections of the same names.
    last = max(second for first, second in pairs if first < body)
    is_summary = 2 * _text_length(blocks[start:end]) <= _text_length(blocks[body:last])
    if len(listed) < (2 if announced else 3) or not (is_run and is_slight and is_summary):
        return blocks
    return [*blocks[:start], *as_matter(blocks[start:end]), *blocks[end:]]


def _join_labels(blocks: list[Block]) -> list[Block]:
    """Return the blocks with each heading like "Chapter II" joined to the title under it.

    The two are not joined if the second heading only opens the first of the chapter's sections, or
    the first of a part's chapters.
    """
    joined = list(blocks)
    for at in reversed(range(len(blocks) - 1)):
        label, title = blocks[at : at + 2]
        if not (isinstance(label, Heading) and isinstance(title, Heading)):
            continue
        if not is_bare_label(label.title) or title.level < label.level or title.label:
            continue
        if is_numbered(title.title) or is_bare_label(title.title):
            continue
        if is_part_title(label.title) and _text_length(blocks[at + 2 : at + 3]):
            continue
        later = (blocks[n] for n in range(at + 2, len(blocks)))
        peer = next((b for b in later if isinstance(b, Heading) and b.level <= title.level), _ROOT)
        if peer.level <= label.level or title.title.isupper():
            joined[at : at + 2] = [label._replace(title=title.title, label=label.title)]
    return joined


def _with_kinds(blocks: list[Block]) -> Iterator[Block]:
    """Yield each block with its kind, such as exercise, as its markup and headings imply.

    A label that opens a paragraph, such as "Exercise 2.1.", also counts, and is cut from the text.
    """
    sections = [_ROOT]
    too_high, teaching = _doubtful_matter_headings(blocks)
    after_exercises = False
    for index, block in enumerate(blocks):
        if isinstance(block, Heading):
            own = kind_of_section(block.title, after_exercises=after_exercises)
            own = PassageKind.PROSE if index in teaching else own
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


def _doubtful_matter_headings(blocks: list[Block]) -> tuple[set[int], set[int]]:
    """Return two sets of indices of headings whose titles wrongly suggest front or back matter.

    The first set has those, like a "Preface" above all the chapters, that are matter only as far as
    the next heading of any level. The second has those that are not matter at all: a lesson called
    "References" amid the book, or a preface in its second half.
    """
    before = [0, *accumulate(len(b.text) if isinstance(b, Paragraph) else 0 for b in blocks)]
    uses = Counter(block.title for block in blocks if isinstance(block, Heading))
    too_high, teaching = set(), set()
    unclosed: list[tuple[int, Heading]] = []
    for index, block in enumerate([*blocks, _ROOT]):
        if not isinstance(block, Heading):
            continue
        while unclosed and unclosed[-1][1].level >= block.level:
            start, heading = unclosed.pop()
            vast = before[index] - before[start] > _MOST_FRONT_MATTER * before[-1]
            is_late_preface = _is_preface(heading) and before[start] > before[-1] / 2
            if is_late_preface or (
                may_name_subject(heading.title)
                and uses[heading.title] <= 2
                and _OUTSKIRTS * before[-1] < before[start]
                and before[index] < (1 - _OUTSKIRTS) * before[-1]
                and reads_as_prose(_text_of(blocks[start:index]))
            ):
                teaching.add(start)
            elif is_contents_title(heading.title) or (vast and start < len(blocks) / 2):
                too_high.add(start)
        if kind_of_section(block.title) is PassageKind.MATTER:
            unclosed.append((index, block))
    return too_high, teaching


# The division into chapters


def _mark_outer_pages(blocks: list[Block], division: Division) -> list[Block]:
    """Return the blocks with the title pages and the publisher's last pages marked as matter."""
    if not division.chapters:
        return blocks
    first, last = _end_of_title_pages(blocks, division), _start_of_last_pages(blocks, division)
    return as_matter(blocks[:first]) + blocks[first:last] + as_matter(blocks[last:])


def _end_of_title_pages(blocks: list[Block], division: Division) -> int:
    """Return the index of the block at which the title pages end, or 0 if none are found.

    They end at the last front matter, such as a preface or contents, before the first chapter.
    """
    level = _lowest_level(blocks, division)
    # The book's own title may be set like that of a chapter, but it comes before the preface.
    end = next((at for at, block in enumerate(blocks) if _follows_title_page(block, level)), 0)
    if _prose_length(blocks[:end]) > _MOST_BEFORE_PREFACE * _prose_length(blocks):
        end = 0
    opening = next((c.heading for c in division.chapters if c.heading >= end), None)
    if opening is None:
        return 0
    matter = (at for at in range(end, opening) if blocks[at].kind is PassageKind.MATTER)
    end = max(matter, default=end)
    return end if _prose_length(blocks[:end]) <= _MOST_FRONT_MATTER * _prose_length(blocks) else 0


def _start_of_last_pages(blocks: list[Block], division: Division) -> int:
    """Return the position in `blocks` of the heading of the book's closing index.

    What follows it, such as an advertisement, is the publisher's. It is sought only after the last
    numbered chapter. If there is none, the result is `len(blocks)`.
    """
    titles = [(c.heading, c.title) for c in division.chapters]
    numbered = (at for at, t in titles if is_numbered(t))
    last_numbered = max(numbered, default=titles[0][0])
    level = _lowest_level(blocks, division)
    for at, block in enumerate(blocks[last_numbered + 1 :], last_numbered + 1):
        if isinstance(block, Heading) and block.level <= level and is_index_title(block.title):
            # "Index of refraction" is a lesson.
            is_list = block.kind is PassageKind.MATTER or not reads_as_prose(_text_of(blocks[at:]))
            if is_list and _prose_length(blocks[at:]) <= _MOST_AFTER_INDEX * _prose_length(blocks):
                return at
    return len(blocks)


def _lowest_level(blocks: list[Block], division: Division) -> int:
    """Return the deepest level, which is the greatest number, of the chapters' headings."""
    openings = (blocks[chapter.heading] for chapter in division.chapters)
    return max((b.level for b in openings if isinstance(b, Heading)), default=sys.maxsize)


def _is_preface(heading: Heading) -> bool:
    """Return whether a heading is that of a preface or a foreword."""
    return heading.title.casefold() in ("preface", "foreword")


def _follows_title_page(block: Block, level: int) -> bool:
    """Return whether a block is the heading of a preface, or of the book's table of contents.

    `level` is that of the chapters. Contents under a deeper heading are only those of one chapter.
    """
    return isinstance(block, Heading) and (
        _is_preface(block) or (block.level <= level and is_contents_title(block.title))
    )


def _divide(blocks: list[Block], division: Division, wanted: set[PassageKind]) -> Outline:
    """Return the outline with the chapters of a division, and only the `wanted` kinds of block."""
    outline = Outline()
    openings = {chapter.heading for chapter in division.chapters}
    kept: list[int] = []
    title = ""
    for index, block in enumerate(blocks):
        if isinstance(block, Heading) or index in openings:
            title = _title_to_show(block)
            if block.kind in wanted:
                outline.headings.append(title)
            elif index in openings or (
                kind_of_section(title, after_exercises=True) is not PassageKind.PROSE
            ):
                outline.sections_left_out.append(title)
        elif block.kind in wanted:
            outline.paragraphs.append(block._replace(section=title))
            outline.words_kept += count_words(block.text)
            kept.append(index)
        else:
            outline.words_left_out[block.kind] += count_words(block.text)
    outline.chapters = [
        (_title_to_show(blocks[chapter.heading]), bisect_left(kept, chapter.start))
        for chapter in division.chapters
        if blocks[chapter.heading].kind in wanted
    ]
    outline.chapters = _without_part_introductions(outline)
    return outline


def _title_to_show(block: Block) -> str:
    """Return the title of the chapter that a heading or a line opens, without its number."""
    return without_numbering(block.title if isinstance(block, Heading) else block.text)


def _lone_top_heading(blocks: list[Block], division: Division) -> str:
    """Return the text of the document's first block if that is the book's title, or else "".

    It is the title if it is a heading, is higher than all other headings, and opens no chapter.
    """
    first, *others = [block for block in blocks if isinstance(block, Heading)] or [_ROOT]
    is_lone = others and all(first.level < heading.level for heading in others)
    opens_chapter = any(chapter.heading == 0 for chapter in division.chapters)
    return first.title if is_lone and first is blocks[0] and not opens_chapter else ""


def _without_part_introductions(outline: Outline) -> list[tuple[str, int]]:
    """Return the chapters, with each part's short "Introduction" joined to the next chapter."""
    starts = [*(at for _, at in outline.chapters), len(outline.paragraphs)]
    sizes = [end - start for start, end in pairwise(starts)]
    chapters = outline.chapters
    found = [n for n, (title, _) in enumerate(chapters[:-1]) if _INTRODUCTION.fullmatch(title)]
    # The first is the book's own introduction, unless it is as short as those of the parts.
    longest = max((sizes[number] for number in found if number), default=0)
    found = [number for number in found if number or sizes[0] <= min(longest, median(sizes) / 2)]
    if sum(map(bool, found)) < 2 or any(sizes[number] > median(sizes) / 2 for number in found):
        return chapters
    return [
        (title, starts[number - 1] if number - 1 in found else at)
        for number, (title, at) in enumerate(chapters)
        if number not in found
    ]


def _prose_length(blocks: list[Block]) -> int:
    """Return the number of characters of plain prose, without examples, exercises and the like."""
    return sum(
        len(b.text) for b in blocks if isinstance(b, Paragraph) and b.kind is PassageKind.PROSE
    )


def _text_of(blocks: list[Block]) -> str:
    """Return the text of all the paragraphs, of whatever kind."""
    return " ".join(block.text for block in blocks if isinstance(block, Paragraph))


def _text_length(blocks: list[Block]) -> int:
    """Return the number of characters in all the paragraphs, of whatever kind."""
    return sum(len(block.text) for block in blocks if isinstance(block, Paragraph))
