"""Choose the headings that open a book's chapters, by judging each possible choice as a whole.

No single heading shows what it is: the top ones may be the book's title, its parts or its
chapters. So `divisions_of` gathers the *divisions* that the book allows: one for each level of
heading, one from the titles that are numbered in sequence, and one from the contents page. `_judge`
then asks of each what holds for the chapters of any real book. They are several, comparable in
length, distinctly named and numbered in sequence. `best_division` takes the one that fits best.
Even that one may have a *caveat*: a trait that real chapters seldom have, which the user is told.
"""

import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from learnwalk.errors import count_of, first_few
from learnwalk.text.document import DISPLAY, GAP, PART_LEVEL, Block, Heading, Paragraph, PassageKind
from learnwalk.text.titles import (
    Number,
    NumberStyle,
    is_chapter_title,
    is_closing_title,
    is_contents_title,
    is_introduction_title,
    is_numbered,
    is_part_title,
    is_section_title,
    number_of,
    title_key,
    without_numbering,
)

_PLAUSIBLE = 0.45
"""A division whose fit is below this is not taken without a warning."""
_MARGIN = 1.2
"""A division must score so many times more than one that comes earlier, to be preferred."""
_WEIGHT_OF_STYLE = {NumberStyle.NAMED: 1.0, NumberStyle.ARABIC: 0.6, NumberStyle.ROMAN: 0.25}
"""How surely a sequence of numbers marks chapters. Parts too have Roman numerals."""
_UNNUMBERED = 0.5
"""A division without numbers scores at most this."""
_NUMBERED = 0.65
"""Only a plausible division with numbers that are not Roman can score above this."""
_MOST_CHAPTERS = 60
_LONGEST_CHAPTER = 250_000
"""The characters, about 40,000 words, past which the usual chapter is more likely a part."""
_SLIGHT = 0.15
"""Beside numbered chapters, what is unnumbered and below this share of their length is none."""
_SHORT = 0.5
"""Outside the chapters' numbers, what is below this share of their length may be no chapter."""
_TITLE_PAGE = 1 / 30
"""A first piece below this share of the length of unnumbered chapters may be the title page."""
_FEW = 2.5
"""Chapters that are as varied as fewer than this many of equal length may be parts."""
_SHORTEST_PARTS = 30_000
"""A text of fewer characters, about 5,000 words, is too short to have parts."""
_MOST_LEVELS = 12
_LONGEST_LINE = 100
_LINE_LEVEL = sys.maxsize
"""The level of a short paragraph, which may be a title that nothing marks as one."""
_PAGE_NUMBER = re.compile(r"(?:\. ?){3,}+\s*+[\divxl]+\b|\s\d+$")


class Chapter(NamedTuple):
    """A chapter is known by its title, and by the indices of the blocks at which it opens."""

    title: str
    heading: int
    start: int
    """Where its text begins. That is before its heading if a part's introduction goes with it."""


@dataclass(frozen=True)
class Division:
    """A division is one way to cut a book into chapters, with the verdict on it."""

    name: str
    """The value of `--chapters` that picks it."""
    chapters: list[Chapter]
    score: float
    """From 0 to 1. It only serves to compare the divisions of one book."""
    doubt: str
    """Why these are unlikely to be the book's chapters, or "" if they are plausible."""
    cuts: tuple[int, ...] = ()
    """The characters of text before each chapter. Divisions with the same cuts are the same."""
    empty: tuple[str, ...] = ()
    """The titles that would open chapters, were there any prose under them."""
    caveat: str = ""
    """A sentence on what may be wrong with the chapters even if they are plausible, or ""."""
    strays: tuple[int, ...] = ()
    """The indices of the blocks that open short pieces which may be no chapters."""

    @property
    def titles(self) -> tuple[str, ...]:
        """Return the titles of the chapters, in order."""
        return tuple(chapter.title for chapter in self.chapters)

    def describe(self) -> str:
        """Return the flag that picks this division, with its count of chapters and first titles.

        An example is `--chapters level-2 (9 chapters: "Ice", "Water", …)`.
        """
        titles = [f'"{title[:40]}"' for title in self.titles[:2]]
        found = count_of(len(self.chapters), "chapter") + (
            f": {', '.join(titles)}" if titles else ""
        )
        return f"--chapters {self.name} ({found}{', …' * (len(self.chapters) > 2)})"


class _Title(NamedTuple):
    """A title is a heading or a short paragraph that could open a chapter."""

    block: int
    level: int
    text: str
    """The title with its number, if that was printed apart."""
    start: int
    """The characters of teaching text before it."""
    end: int
    """The characters before the next heading of its level or above."""
    number: Number | None

    @property
    def is_part(self) -> bool:
        """Return whether its level or its words say that it opens a group of chapters."""
        return self.level == PART_LEVEL or is_part_title(self.text)


def divisions_of(blocks: list[Block], book_title: str, taught: set[PassageKind]) -> list[Division]:
    """Return the ways to divide a book into chapters, each judged, from the highest level down.

    Parameters
    ----------
    blocks : list of Block
        The whole book, with the kind of each block settled.
    book_title : str
        A heading that only repeats this opens no chapter.
    taught : set of PassageKind
        The kinds of block that count as the text of chapters.

    Returns
    -------
    list of Division
        The last is named "none", and has no chapters. Two names may stand for the same chapters.
    """
    titles, total = _titles_of(blocks, book_title, taught)
    headings = [title for title in titles if title.level != _LINE_LEVEL]
    left_out = {
        number.value
        for block in blocks
        if isinstance(block, Heading)
        and block.kind not in taught
        and (number := number_of(block.with_label))
    }

    def judged(name: str, chosen: list[_Title]) -> Division:
        return _judge(name, chosen, headings, total, left_out)

    levels = sorted({title.level for title in headings if not title.is_part})
    found = [
        judged(f"level-{rank}", _at_level(headings, level, total))
        for rank, level in enumerate(levels[:_MOST_LEVELS], 1)
    ]
    numbered = [judged("numbered", run) for run in _numbered_runs(titles)]
    found += [max(numbered, key=lambda division: division.score)] if numbered else []
    found.append(judged("contents", _listed_in_contents(blocks, titles)))
    found = [division for division in found if division.chapters]
    found.append(Division("none", [], 0, "no headings divide it"))
    best = best_division(found)
    if rivalry := _rivalry(best, found):
        found[found.index(best)] = replace(best, caveat=f"{rivalry} {best.caveat}".strip())
    if best.strays and not best.doubt:
        kept = {chapter.heading for chapter in best.chapters} - set(best.strays)
        main = judged("main", [title for title in titles if title.block in kept])
        # The strays may be real chapters, so only the user may choose to do without them.
        found.insert(-1, replace(main, score=best.score))
    return found


def best_division(divisions: list[Division]) -> Division:
    """Return the division that scores best, preferring the earlier of two with like scores.

    In the order of `divisions_of`, the earlier is the one at the higher level of heading.
    """
    best = divisions[0]
    for division in divisions[1:]:
        if division.score > _MARGIN * best.score:
            best = division
    # Of headings that stand together, the highest is the title.
    return next(d for d in divisions if d.cuts == best.cuts and d.doubt in ("", best.doubt))


def _rivalry(best: Division, divisions: list[Division]) -> str:
    """Return a sentence on why another division may be the true one, or "" if none may."""
    if any(_has_rival_numbers(other, best) for other in divisions):
        return "Other titles are also numbered as chapters are."
    top = divisions[0]
    if best.score <= _UNNUMBERED and top.cuts != best.cuts and len(top.cuts) > 2:
        return "The top headings divide the text less evenly, but may still be the chapters."
    return ""


def _has_rival_numbers(other: Division, best: Division) -> bool:
    """Return whether a division is numbered in a sequence of its own, and could replace the best.

    A coarser one must cut across the best one's chapters. A finer one must score as well.
    """
    if other.score <= _NUMBERED:
        return False
    if len(other.cuts) < len(best.cuts):
        return 2 * len(set(other.cuts) - set(best.cuts)) >= len(other.cuts)
    return len(other.cuts) >= 2 * len(best.cuts) and other.score >= best.score


# The titles that could open chapters


def _titles_of(
    blocks: list[Block], book_title: str, taught: set[PassageKind]
) -> tuple[list[_Title], int]:
    """Return the titles that could open chapters, and the number of characters in the text.

    Only blocks of the `taught` kinds count for either. A title is a heading or a short paragraph.
    """
    titles: list[_Title] = []
    unclosed: list[int] = []
    read = 0
    for index, block in enumerate([*blocks, Heading(PART_LEVEL, "", PassageKind.MATTER)]):
        if isinstance(block, Heading):
            # Writers leave empty headings as spacing.
            if not block.title and block.level != PART_LEVEL:
                continue
            while unclosed and titles[unclosed[-1]].level >= block.level:
                at = unclosed.pop()
                titles[at] = titles[at]._replace(end=read)
            is_book_title = block.title == book_title and PART_LEVEL < block.level < 1 and not read
            if block.kind in taught and not is_book_title:
                unclosed.append(len(titles))
                text = block.with_label
                titles.append(_Title(index, block.level, text, read, read, number_of(text)))
        elif block.kind in taught and block.text.strip(f"{GAP}{DISPLAY} ."):
            if _may_be_title(block.text):
                number = number_of(block.text)
                titles.append(_Title(index, _LINE_LEVEL, block.text, read, read, number))
            read += len(block.text)
    return titles, read


def _may_be_title(text: str) -> bool:
    """Return whether a paragraph is short, and does not end as a sentence or a clause does."""
    return len(text) < _LONGEST_LINE and (text[-1:].isalnum() or text.isupper())


# The candidates


def _at_level(headings: list[_Title], level: int, total: int) -> list[_Title]:
    """Return the headings that open chapters, if the chapters are taken to be at `level`.

    These are the headings of that level, with some above it, such as an appendix set as high as the
    parts. Some are below it, where a part is set as high as the other parts' chapters. `total` is
    the number of characters in the book.
    """
    usual = total / sum(heading.level == level for heading in headings)
    has_parts = any(heading.is_part and heading.level <= level for heading in headings)
    chosen: list[_Title] = []
    covered = 0
    for at, heading in enumerate(headings):
        if heading.level > level or at < covered:
            continue
        inner = _within(headings, at)
        at_level = [title for title in inner if title.level == level]
        if heading.level == level and not heading.is_part:
            chosen.append(heading)
        elif heading.is_part:
            if inner and not at_level and 2 * (heading.end - heading.start) > usual:
                top = min(title.level for title in inner)
                chosen += [title for title in inner if title.level == top and top > level]
        elif not at_level:
            if not any(title.level < level for title in inner):
                chosen.append(heading)
        elif has_parts and is_chapter_title(heading.text):
            chosen.append(heading)
            covered = at + 1 + len(inner)
        elif chosen and at_level[0].start - heading.start > usual:
            chosen.append(heading)
    return sorted(set(chosen))


def _within(headings: list[_Title], at: int) -> list[_Title]:
    """Return the headings below the one at an index, up to the next of its level or above."""
    level = headings[at].level
    ends = (n for n in range(at + 1, len(headings)) if headings[n].level <= level)
    return headings[at + 1 : next(ends, len(headings))]


def _numbered_runs(titles: list[_Title]) -> Iterator[list[_Title]]:
    """Yield lists of titles that could be the chapters, each built on a run of rising numbers.

    A list also has titles before and after its run that look like chapters, such as an appendix.
    "Chapter 2" counts even as a short paragraph, unless it recurs as a running head does. A bare
    number also opens the items of lists, so it counts only in a heading. The runs are sought in
    each style of number, at each level and across all levels.
    """
    groups: dict[tuple[NumberStyle, int | None], list[_Title]] = defaultdict(list)
    uses = Counter(title.number for title in titles if title.level == _LINE_LEVEL)
    for title in titles:
        if not title.number or title.is_part:
            continue
        style = title.number.style
        if title.level != _LINE_LEVEL or (style is NumberStyle.NAMED and uses[title.number] <= 3):
            groups[style, None].append(title)
            groups[style, title.level].append(title)
    for group in groups.values():
        run = _widest_run(group)
        if len(run) < 2:
            continue
        level = run[-1].level
        beside = [
            title
            for title in titles
            if not (run[0].block <= title.block <= run[-1].block or title.is_part)
            and (
                (
                    title.level <= level != _LINE_LEVEL
                    and not title.start <= run[0].start < title.end
                )
                or (
                    title.block > run[-1].block
                    and not title.number
                    and is_chapter_title(title.text)
                )
            )
        ]
        yield sorted(run + beside)


def _widest_run(titles: list[_Title]) -> list[_Title]:
    """Return the run of rising numbers that spans the most text. It may skip a number.

    The lines of a contents page and the steps of a list count upwards too, but span little.
    """
    runs: list[list[_Title]] = []
    latest = 0
    for title in titles:
        assert title.number
        value = title.number.value
        if value == latest and runs and runs[-1][-1].level <= title.level:
            continue
        if runs and value == latest:
            runs[-1][-1] = title
        elif runs and latest < value <= latest + 2:
            runs[-1].append(title)
        elif not runs or (value <= 1 and title.level <= runs[-1][-1].level):
            runs.append([title])
        else:
            continue
        latest = value
    return max(runs, key=lambda run: run[-1].start - run[0].start)


def _listed_in_contents(blocks: list[Block], titles: list[_Title]) -> list[_Title]:
    """Return the titles that the book's contents page lists, other than those of sections."""
    opens = (n for n, b in enumerate(blocks) if is_contents_title(_words_of(b)[:_LONGEST_LINE]))
    start = next(opens, len(blocks))
    by_key = defaultdict(list)
    for title in titles:
        if title.block > start and not title.is_part:
            by_key[title_key(without_numbering(title.text))].append(title)
    chosen: list[_Title] = []
    for index in range(start + 1, len(blocks)):
        block = blocks[index]
        if block.kind is not PassageKind.MATTER and not _may_be_title(_words_of(block)):
            break
        if chosen and index >= chosen[0].block:
            break
        for entry in map(str.strip, _PAGE_NUMBER.split(_words_of(block))):
            key = "" if is_section_title(entry) else title_key(without_numbering(entry))
            after = chosen[-1].block if chosen else index
            later = [title for title in by_key.get(key, []) if title.block > after and key]
            chosen += later[:1]
    return chosen if len(chosen) > 1 else []


def _words_of(block: Block) -> str:
    """Return the text of a paragraph, or the title of a heading."""
    return block.text if isinstance(block, Paragraph) else block.title


# The verdict


def _judge(
    name: str, chosen: list[_Title], headings: list[_Title], total: int, left_out: set[int]
) -> Division:
    """Return the division in which the `chosen` titles open the chapters, with its score.

    Each trait of real chapters, such as even lengths, gives a factor from 0 to 1. Their product is
    the *fit*, and numbers in sequence raise the score further. `total` is the number of characters
    in the book. `left_out` holds the chapter numbers of headings that teach nothing, which a
    sequence may skip.
    """
    chosen = _without_repeats(chosen)
    pairs = list(zip(chosen, _lengths(chosen, total), strict=True))
    chosen = _without_slight_titles([title for title, length in pairs if length], total)
    if not chosen:
        return Division(name, [], 0, "")
    lengths = _lengths(chosen, total)
    sequence = _in_sequence(chosen)
    numbered = sum(lengths[at] for at in sequence) / total
    # A chapter 0 before the parts I and II does not make them chapters.
    style = median([_WEIGHT_OF_STYLE[number.style] for number in sequence.values()] or [0])
    # As many chapters of equal length would be as varied as these.
    even = math.exp(-sum(n / sum(lengths) * math.log(n / sum(lengths)) for n in lengths))
    count = len(chosen)
    names = len({title.text.casefold() for title in chosen})
    sections = sum(is_section_title(title.text) for title in chosen)
    factors = {
        "one holds nearly all the text": min(1, 0.1 + (even - 1) / 0.8),
        "they are very unequal in length": min(1, 2.2 * even / count),
        "much of the text comes before the first": min(1, (sum(lengths) / total + 0.15) ** 2),
        "their titles repeat": min(1, 1.25 * names / count),
        "they are numbered as sections are": 1 - 0.6 * sections / count,
        "they are very many": min(1, max(_MOST_CHAPTERS, len(sequence)) / count),
        "they are very long": min(1, _LONGEST_CHAPTER * even / total),
    }
    fit = math.prod(factors.values())
    found = left_out | {title.number.value for title, _ in pairs if title.number}
    skipped = [number for number in _skipped_numbers(sequence) if number not in found]
    # The share of the book that the sequence accounts for, by its text and by its titles.
    ordered = min(numbered, 1.2 * len(sequence) / (count + len(skipped)))
    is_numbered_book = len(sequence) > 2 and numbered > 0.5
    strays = _strays(chosen, lengths, sequence if is_numbered_book else {})
    firsts = sum(title.number.value == 1 for title in chosen if title.number)
    caveats = {
        f"Found no chapter with the number {first_few(list(map(str, skipped)))}. "
        "Its text may be in another, or lost.": is_numbered_book and skipped,
        "These are short and in no sequence of numbers, so they may be no chapters: "
        f"{first_few([repr(title.text[:40]) for title in strays])}.": strays,
        "The numbers start again from 1, so these may be sections.": (
            firsts > 1 and style < 1 and not strays
        ),
        "No headings mark the chapters, so they were guessed from the contents page.": (
            name == "contents"
        ),
        "One or two chapters hold most of the text, so they may be parts.": (
            even < _FEW and style < 1 and total > _SHORTEST_PARTS
        ),
    }
    return Division(
        name,
        _with_part_introductions(chosen, headings, median(lengths)),
        score=fit * (1 + style * ordered) / 2,
        doubt="" if fit >= _PLAUSIBLE else min(factors, key=factors.__getitem__),
        cuts=tuple(title.start for title in chosen),
        empty=tuple(t.text for t, length in pairs if not length and t.block > chosen[0].block),
        caveat=" ".join(caveat for caveat, holds in caveats.items() if holds),
        strays=tuple(title.block for title in strays),
    )


def _without_repeats(chosen: list[_Title]) -> list[_Title]:
    """Return the titles less each that repeats the last, as a running head does.

    The introduction to the first part may follow that to the book, and is not a repeat.
    """
    return chosen[:1] + [
        title
        for last, title in pairwise(chosen)
        if title.text != last.text or is_introduction_title(title.text)
    ]


def _lengths(chosen: list[_Title], total: int) -> list[int]:
    """Return the number of characters from each title to the next, or to the end at `total`."""
    return [end - start for start, end in pairwise([*(title.start for title in chosen), total])]


def _in_sequence(chosen: list[_Title]) -> dict[int, Number]:
    """Return the chapter numbers that count upwards through the book, keyed by index in `chosen`.

    The result is empty unless there are at least two.
    """
    found: dict[int, Number] = {}
    latest = -1
    for at, title in enumerate(chosen):
        if title.number and latest < title.number.value <= max(latest, 0) + 3:
            found[at], latest = title.number, title.number.value
    return found if len(found) > 1 else {}


def _skipped_numbers(sequence: dict[int, Number]) -> Iterator[int]:
    """Yield the numbers that a sequence skips, where no unnumbered chapters stand in for them."""
    places = [(-1, 0), *((at, number.value) for at, number in sequence.items())]
    for (at, value), (next_at, next_value) in pairwise(places):
        if next_value - value > next_at - at:
            yield from range(value + 1, next_value)


def _strays(chosen: list[_Title], lengths: list[int], sequence: dict[int, Number]) -> list[_Title]:
    """Return the titles of short pieces that have no place in the sequence of chapters.

    An introduction, a conclusion and an appendix have one. What is left may be front or back matter
    under an unknown title, or the sections of an appendix. If it is over a quarter of the book, it
    is rather another run of chapters, and the result is empty. Without a `sequence`, only a very
    short first piece is a stray, since that may be the title page.
    """
    outside = [
        at
        for at, title in enumerate(chosen)
        if (at not in sequence if sequence else at == 0 and not title.number)
        and (title.number or not is_numbered(title.text))
        and not (is_introduction_title(title.text) or is_closing_title(title.text))
    ]
    if 4 * sum(lengths[at] for at in outside) > sum(lengths):
        return []
    usual = median([lengths[at] for at in sequence] or lengths)
    least = usual * (_SHORT if sequence else _TITLE_PAGE)
    return [chosen[at] for at in outside if lengths[at] < least]


def _without_slight_titles(chosen: list[_Title], total: int) -> list[_Title]:
    """Return the titles, less the unnumbered ones with too little text to be chapters.

    The author's name on a title page, or a line in a figure, may be set as a chapter's title is.
    Such titles are removed only if most of the book is in numbered chapters. After the last of
    those less text is needed, since a real conclusion may be short.
    """
    lengths, sequence = _lengths(chosen, total), _in_sequence(chosen)
    if len(sequence) < 3 or 2 * sum(lengths[at] for at in sequence) < total:
        return chosen
    least, last = _SLIGHT * median(lengths[at] for at in sequence), max(sequence)

    def is_chapter(at: int, title: _Title) -> bool:
        if at > last:
            return lengths[at] >= least / 5 or is_numbered(title.text)
        return lengths[at] >= least or bool(title.number) or is_introduction_title(title.text)

    return [title for at, title in enumerate(chosen) if is_chapter(at, title)]


def _with_part_introductions(
    chosen: list[_Title], headings: list[_Title], usual: float
) -> list[Chapter]:
    """Return a chapter for each chosen title, joining a part's introduction to its first chapter.

    Such a chapter starts at the part's heading. `usual` is the median number of characters in a
    chapter.
    """
    chapters: list[Chapter] = []
    waiting = iter(headings)
    heading = next(waiting, None)
    previous = -1
    for title in chosen:
        start = None
        while heading and heading.block < title.block:
            holds_it = heading.level < title.level != _LINE_LEVEL and title.start < heading.end
            is_short = title.start - heading.start < usual
            if heading.level == PART_LEVEL and not heading.text:
                start = None
            elif heading.block > previous and (
                heading.level == PART_LEVEL
                or (is_short and heading.is_part and heading.level <= title.level)
                or (is_short and holds_it and chapters)
            ):
                start = heading.block if start is None else start
            heading = next(waiting, None)
        begins = title.block if start is None else start
        chapters.append(Chapter(title.text, title.block, begins))
        previous = title.block
    return chapters
