"""Recognise the turns of phrase with which English introduces a term."""

import re

from learnwalk.text.discovery.phrases import Use, is_content
from learnwalk.text.document import GAP
from learnwalk.text.prose import Prose

# Each cue is its strength, the words before the term as printed, and the lemmas after it.
# A bar is punctuation, and _ is a formula.
_CUES = [
    # ... is called a TERM
    (1.0, r"\b(called|termed|named|known as|said to be|to as|define)( an?| the| its)?$", r""),
    # We call this the TERM.
    (1.0, r"\b(call|say|refer)\b.* (an?|the|is|are|as)$", r"(\||if|of|when)( |$)"),
    # A set is TERM if ...
    (1.0, r"\b(is|are)( an?| in)?$", r"(_ |\| |to \S+ )?(if|when|whenever|provide)\b"),
    # The TERM of a map is the ...
    (
        0.8,
        r"(^|\| |then |and )(an?|the)( _)?$",
        r"(_ )?((of|for|between|from|in|on|associate) [^|]{,60}?)?(\| [^|]{,40} \| )?"
        r"be (an?|the|one|any|_|define)( |$)",
    ),
    # ..., or TERM, ...
    (0.6, r"\| (or|the|a)$", r"\|"),
    # This number is its TERM.
    (0.4, r"\b(is|are) (the|its|an?|their)$", r"(\||of|_)( |$)"),
    # Such a set is TERM.
    (0.4, r"\b(is|are)$", r"\|"),
]
_PATTERNS = [(strength, re.compile(before), re.compile(after)) for strength, before, after in _CUES]
_CONTEXT_WORDS = 25
# Authors define a term when it is new. Later, the same turns of phrase only apply it.
_FIRST_USES = 3


def definition_strength(uses: list[Use], prose: Prose) -> float:
    """From 0 to 1: how much one of the first uses of a phrase reads like its definition."""
    return max(_cue_strength(use, prose) for use in uses[:_FIRST_USES])


def _cue_strength(use: Use, prose: Prose) -> float:
    words = prose.words[use.sentence]
    following = prose.lemmas[use.sentence][use.end : use.end + _CONTEXT_WORDS] or ("|",)
    if is_content(following[0]) or words[use.end - 1].endswith("-"):
        return 0
    before = " ".join(words[max(0, use.start - _CONTEXT_WORDS) : use.start])
    before, after = before.lower().replace(GAP, "_"), " ".join(following).replace(GAP, "_")
    fitting = (
        strength
        for strength, leading, trailing in _PATTERNS
        if trailing.match(after) and leading.search(before)
    )
    return next(fitting, 0)
