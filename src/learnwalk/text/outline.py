"""Keep the teaching prose of a document, and find its chapters."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from learnwalk.text.document import Document, Heading, Paragraph, Part, nested_part
from learnwalk.text.titles import split_label, titled_part, without_numbering

# Past this share of the book, what comes before the first chapter is more than a title page.
_MOST_FRONT_MATTER = 0.3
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
    blocks = list(_classified(document.blocks))
    level = _chapter_level(blocks)
    blocks = _without_title_pages(blocks, level)
    outline = Outline(document.title or _lone_top_heading(document.blocks, level))
    for block in blocks:
        if isinstance(block, Paragraph):
            if wanted[block.part]:
                outline.paragraphs.append(block)
            else:
                outline.words_left_out[block.part] += len(block.text.split())
            continue
        title = without_numbering(block.title)
        if wanted[block.part]:
            outline.headings.append(title)
            if block.level == level:
                outline.chapters.append((title, len(outline.paragraphs)))
        elif titled_part(title, after_exercises=True) is not Part.PROSE:
            outline.sections_left_out.append(title)
    return outline


def _classified(blocks: list[Heading | Paragraph]) -> Iterator[Heading | Paragraph]:
    """Give each block the part that its markup, its headings and its label imply."""
    sections = [Heading(-100, "")]
    after_exercises = False
    for block in blocks:
        if isinstance(block, Heading):
            own = titled_part(block.title, after_exercises=after_exercises)
            after_exercises = own is Part.EXERCISE
            # Contents and indexes have no sections, whatever the levels of their headings say.
            while sections[-1].level >= block.level or _is_contents(sections[-1], block):
                sections.pop()
            sections.append(block._replace(part=nested_part(sections[-1].part, own)))
            yield block._replace(part=nested_part(sections[-1].part, block.part))
            continue
        part = nested_part(sections[-1].part, block.part)
        label, text = split_label(block.text)
        if label is Part.EXERCISE or (label is Part.SOLUTION and after_exercises):
            part = nested_part(part, label)
        if label in (Part.EXERCISE, Part.PROSE) or part is Part.EXERCISE:
            after_exercises = part is Part.EXERCISE
        yield block._replace(text=text, part=Part.MATTER if _CONTENTS_LINE.search(text) else part)


def _is_contents(section: Heading, following: Heading) -> bool:
    return section.title.casefold().endswith("contents") and following.title != section.title


def _chapter_level(blocks: list[Heading | Paragraph]) -> int | None:
    """The highest level with several headings, unless these are the book's parts."""
    headings = [block for block in blocks if isinstance(block, Heading)]
    teaching = [heading for heading in headings if heading.part is not Part.MATTER]
    sizes = Counter(h.level for h in teaching if not re.match(r"(?i)part\s+\w+\b", h.title))
    several = [level for level, size in sizes.items() if size > 1]
    return min(several or sizes, default=None)


def _without_title_pages(
    blocks: list[Heading | Paragraph], level: int | None
) -> list[Heading | Paragraph]:
    """Where contents or a preface precede the first chapter, all before them is front matter."""
    end = 0
    for index, block in enumerate(blocks):
        if isinstance(block, Heading) and block.part is not Part.MATTER and block.level == level:
            break
        if block.part is Part.MATTER:
            end = index
    else:
        return blocks
    if _prose_length(blocks[:end]) > _MOST_FRONT_MATTER * _prose_length(blocks):
        return blocks
    return [block._replace(part=Part.MATTER) for block in blocks[:end]] + blocks[end:]


def _prose_length(blocks: list[Heading | Paragraph]) -> int:
    return sum(len(b.text) for b in blocks if isinstance(b, Paragraph) and b.part is Part.PROSE)


def _lone_top_heading(blocks: list[Heading | Paragraph], level: int | None) -> str:
    above = [b for b in blocks if isinstance(b, Heading) and level is not None and b.level < level]
    return above[0].title if len(above) == 1 and above[0] is blocks[0] else ""
