"""Find which concepts each sentence mentions."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.text.concept_list import Concept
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


def names_by_key(
    concepts: Iterable[Concept], key_of: Callable[[str], Key], *, keep_twins: bool
) -> tuple[dict[Key, list[str]], list[str]]:
    """The concepts that each phrase stands for, and a note on names that are the same phrase.

    Twins such as "vector" and "vectors" are one concept, except under the published rule.
    """
    names: defaultdict[Key, list[str]] = defaultdict(list)
    first_named: dict[Key, str] = {}
    twins = []
    for name, synonyms in concepts:
        first = first_named.setdefault(key_of(name), name)
        if first != name:
            twins.append(f"{name} = {first}")
        owner = name if keep_twins else first
        for phrase in (name, *synonyms):
            if not (key := key_of(phrase)):
                raise LearnwalkError(f"The concept {phrase!r} has no word in it. Remove it.")
            if owner not in names[key]:
                names[key].append(owner)
    treatment = "Kept apart, with equal counts" if keep_twins else "Merged"
    return dict(names), [
        f"{treatment}, as forms of one phrase: {first_few(twins)}."
    ] if twins else []
