"""Tell the language of a book from passages spread over its length."""

import re
import warnings
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.text.languages.language import ENGLISH, Language, offer, readable_languages
from learnwalk.text.languages.names import NAMES

_PASSAGES = 60
_PASSAGE_LENGTH = 500
_NO_LETTERS = re.compile(r"[\d_\ufffb\ufffc]+")
# These make about a sixth of English prose, and next to none of any other.
_ONLY_ENGLISH = re.compile(r"\b(?:the|and|that|with|this|which|are|it|from|you|not|its)\b")
_PLAINLY_ENGLISH = 0.06
_SURE = 0.9
_LEAST_LETTERS = 25
_NOTABLE_SHARE = 0.15


def detect_language(paragraphs: list[str], path: Path) -> Language:
    """That of most of the text. Warns if much is in another, and refuses one it cannot read."""
    text = " ".join(paragraphs)
    step = max(_PASSAGE_LENGTH, len(text) // _PASSAGES)
    votes: Counter[str] = Counter()
    for start in range(0, len(text), step):
        passage = _NO_LETTERS.sub(" ", text[start : start + _PASSAGE_LENGTH])
        if code := _language_of(passage):
            votes[code] += len(passage)
    if not votes:
        return ENGLISH
    (code, _), *others = votes.most_common()
    if code not in readable_languages():
        raise LearnwalkError(
            f"{path} seems to be in {NAMES[code]}, which learnwalk cannot read. {offer()} "
            "If the book is in one of those, say which with --language."
        )
    if others and (share := others[0][1] / votes.total()) >= _NOTABLE_SHARE:
        warnings.warn(
            f"About {share:.0%} of {path} seems to be in {NAMES[others[0][0]]}, but all of it is "
            f"read as {NAMES[code]}. Give the files of one language, or choose with --language.",
            LearnwalkWarning,
            stacklevel=3,
        )
    return readable_languages()[code]


def _language_of(passage: str) -> str | None:
    words = re.findall(r"\w+", passage.lower())
    if sum(map(str.isalpha, passage)) < _LEAST_LETTERS:
        return None
    if len(_ONLY_ENGLISH.findall(passage.lower())) >= _PLAINLY_ENGLISH * len(words):
        return "en"
    # Terse English, before the model is loaded: that takes most of a second and 100 MB.
    if sum(map(ENGLISH.knows, words)) >= 0.8 * len(words):
        return "en"
    ranked = _identifier().rank(passage)
    code, chance = ranked[0]
    # A close relative shares the chance, as Malay does with Indonesian.
    return code if chance + ranked[1][1] + ranked[2][1] >= _SURE else None


@cache
def _identifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    identifier = LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
    identifier.set_languages(sorted(set(identifier.nb_classes) & set(NAMES)))
    return identifier
