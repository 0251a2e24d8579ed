"""Find a table of contents whose lines were taken for headings."""

from collections import defaultdict

from learnwalk.text.document import Block, Heading, Paragraph, as_matter
from learnwalk.text.titles import identity, is_contents

_MOST_OF_BOOK = 0.15


def without_contents_list(blocks: list[Block]) -> list[Block]:
    """It is an early run of headings, with little under them, each of which comes once again."""
    headings = [(at, block) for at, block in enumerate(blocks) if isinstance(block, Heading)]
    places = defaultdict(list)
    for at, heading in headings:
        places[identity(heading.title), heading.level].append(at)
    twins = sorted(found for (title, _), found in places.items() if title and len(found) == 2)
    if not twins:
        return blocks
    start, body = twins[0]
    listed = [first for first, second in twins if first < body <= second]
    end = next(at for at, _ in headings if at > listed[-1])
    if _length(blocks[listed[-1] : end]) > 2 * _length(blocks[start : listed[-1]]):
        end = listed[-1] + 1
    announced = any(is_contents(heading.title) for at, heading in headings if at < start)
    is_run = 2 * len(listed) >= sum(start <= at < end for at, _ in headings)
    is_slight = _length(blocks[:end]) < _MOST_OF_BOOK * _length(blocks) and (
        announced or _length(blocks[start:end]) < 100 * len(listed)
    )
    if len(listed) < (2 if announced else 3) or not (is_run and is_slight):
        return blocks
    return [*blocks[:start], *as_matter(blocks[start:end]), *blocks[end:]]


def _length(blocks: list[Block]) -> int:
    return sum(len(block.text) for block in blocks if isinstance(block, Paragraph))
