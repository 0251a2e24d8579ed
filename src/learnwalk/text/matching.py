"""Find which concepts each sentence mentions, and count the pairs."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, combinations

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_EDGES
from learnwalk.text.lemmas import Key


def whole_word_matches(sentences: list[Key], keys: Iterable[Key]) -> Iterator[list[Key]]:
    """For each sentence, the phrases in it that are not just part of a longer one."""
    known = set(keys)
    prefixes = {key[:length] for key in known for length in range(1, len(key) + 1)}
    for sentence in sentences:
        found = []
        covered = 0
        for start in range(len(sentence)):
            longest, end = None, start + 1
            while end <= len(sentence) and (phrase := sentence[start:end]) in prefixes:
                longest = phrase if phrase in known else longest
                end += 1
            if longest and start + len(longest) > covered:
                found.append(longest)
                covered = start + len(longest)
        yield found


def substring_matches(sentences: list[Key], keys: Iterable[Key]) -> list[list[Key]]:
    """The published rule: "linear" is found in "linear system" and in "collinear"."""
    lines = [" ".join(sentence) + "\n" for sentence in sentences]
    ends = list(accumulate(map(len, lines)))
    text = "".join(lines)
    found: list[list[Key]] = [[] for _ in sentences]
    for key in keys:
        phrase = " ".join(key)
        at = text.find(phrase)
        while at >= 0:
            sentence = bisect_right(ends, at)
            found[sentence].append(key)
            at = text.find(phrase, ends[sentence])
    return found


def cooccurrences(mentions: Iterable[set[str]]) -> list[tuple[str, str, float, int]]:
    """Each pair of concepts, with the number of sentences that hold both and the first of them."""
    weight: Counter[tuple[str, str]] = Counter()
    first: dict[tuple[str, str], int] = {}
    for sentence, names in enumerate(mentions, 1):
        for pair in combinations(sorted(names), 2):
            weight[pair] += 1
            first.setdefault(pair, sentence)
        if len(first) > MAX_EDGES:
            raise LearnwalkError(
                f"The concepts form more than {MAX_EDGES:,} pairs, the limit. Use fewer concepts."
            )
    return [(*pair, count, first[pair]) for pair, count in weight.items()]
