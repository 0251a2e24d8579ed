"""What the title of a section, or the label that opens a paragraph, says that it holds."""

import re

from learnwalk.text.document import Part

_NUMBERING = re.compile(
    r"(?:(?i:chapter|appendix|section|lecture|lesson|unit|part)\s+(?:\d+|[A-Z]|[IVXL]+)\b[.\d]*"
    r"|\d+(?:\.\d+)*(?=[.:)\s])|[A-Z](?:\.\d+)+|(?:[A-Z]|[IVXL]+)(?=\.\s))[\s.:)–—-]*"
)
_MATTER = re.compile(
    r"(table of |brief |detailed )?contents|list of (figures|tables|symbols|examples|notation)"
    r"|(preface|foreword)( to .*| for .*)?|acknowledge?ments?|dedication|colophon|title page"
    r"|about the authors?|copyright( notice| page)?|licen[cs]e|.* documentation licen[cs]e"
    r"|(gnu|creative commons) .*licen[cs]e.*|bibliography|references|works cited"
    r"|further reading|((subject|author|general|concept|function and variable) )?index"
    r"|index of (terms|symbols|notation|names)"
)
_TASKS = r"(exercises?|problems|questions)"
_EXERCISES = re.compile(
    r"((review|practice|additional|supplementary|further|chapter|homework) )?(exercises?|problems)"
    rf"( and {_TASKS}| for (chapter|section).*)?( [\d.]+)?|(review|reading|study) questions"
    r"|homework( \d+)?|problem set( \d+)?"
)
_SOLUTIONS = re.compile(
    rf"(hints and )?(answers|solutions)( and \w+)? (to|for|of) (\S+ ){{,3}}(exercises|questions)"
    rf"|(answers|solutions) to ((the|selected|odd\S*|even\S*) )*{_TASKS}"
    r"|(selected|exercise) (answers|solutions)|answers|answer key"
)
_LABEL = re.compile(
    r"(Exercise|Problem|Solution|Answer|Example|Definition|Theorem|Lemma|Corollary|Proposition"
    r"|Proof|Remark)(?: \d[\d.]*[.:]?(?= [^a-z])|[.:]) ?"
)
_PART_OF_LABEL = {"Exercise": Part.EXERCISE, "Problem": Part.EXERCISE}
_PART_OF_LABEL |= {"Solution": Part.SOLUTION, "Answer": Part.SOLUTION}


def without_numbering(title: str) -> str:
    """ "Chapter 2. Vectors" as "Vectors". A title that is only a number stays."""
    numbering = _NUMBERING.match(title)
    return (title[numbering.end() :] if numbering else title) or title


def titled_part(title: str, *, after_exercises: bool = False) -> Part:
    """ "Solutions" alone may be chemistry, so it counts only `after_exercises`."""
    name = without_numbering(title).casefold().strip(" .:*")[:100]
    # An appendix may be numbered by a bare letter, which in other titles is an article.
    if _MATTER.fullmatch(name) or (name[1:2] == " " and _MATTER.fullmatch(name[2:])):
        return Part.MATTER
    if _SOLUTIONS.fullmatch(name) or (after_exercises and name in ("solution", "solutions")):
        return Part.SOLUTION
    return Part.EXERCISE if _EXERCISES.fullmatch(name) else Part.PROSE


def split_label(text: str) -> tuple[Part | None, str]:
    """Take "Exercise 2.1." or "Proof." off a paragraph, and say what it announces."""
    label = _LABEL.match(text)
    if not label:
        return None, text
    return _PART_OF_LABEL.get(label[1], Part.PROSE), text[label.end() :]
