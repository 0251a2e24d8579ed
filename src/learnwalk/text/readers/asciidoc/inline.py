"""Spare pandoc the inline markup of AsciiDoc that it misreads, and mend what it returns."""

import re

from learnwalk.text.document import GAP
from learnwalk.text.readers.converted import replace, text_of
from learnwalk.text.readers.tree import Element

HEADING_MARK = "\ue000"
"""Opens a paragraph that is a heading, since pandoc would renumber the levels of each file."""

_ARGUMENT = r"\[((?:[^\]\\]|\\.){,2000}+)\]"
_SUBSTITUTIONS = [
    (re.compile(r"""(?<![^\s(\[_*])"`"""), "“"),
    (re.compile(r"""`"(?![^\s.,;:!?)\]_*])"""), "”"),
    (re.compile(r"(?<=\w)`'(?=s\b)|(?<=`)`'"), "’"),
    (re.compile(rf"(?:latexmath|asciimath|stem):{_ARGUMENT}", re.DOTALL), "stem:[x]"),
    (re.compile(r"``[^`'\n]++``|`(?!\s)[^`\n]++(?<!\s)`"), "`x`"),
    (re.compile(r"(?<![\w+])(\+\+?)(?![\s+])[^+\n]++(?<!\s)\1(?![\w+])"), "`x`"),
    (re.compile(r"<<[^<>,\n]++>>|xref:[^\[\s]++\[\]"), GAP),
]
_PASSED = re.compile(rf"pass:[a-z,]*{_ARGUMENT}", re.DOTALL)
_NOT_WORDS = re.compile(r"<(code|a data-type)\b.*?</(?:code|a)>", re.DOTALL)


def simplified(text: str) -> str:
    """Between plus signs stands code in older books, and text that is not prose in newer ones."""
    for pattern, replacement in _SUBSTITUTIONS:
        text = pattern.sub(replacement, text)
    return _PASSED.sub(lambda html: re.sub("<[^<>]*>", "", _NOT_WORDS.sub(GAP, html[1])), text)


def restore(root: Element) -> None:
    for paragraph in root.iter("p"):
        if mark := re.match(f"{HEADING_MARK}([1-6])", paragraph.text or ""):
            paragraph.tag, paragraph.text = f"h{mark[1]}", mark.string[2:]
    for entry in root.xpath("//span[@class='index']"):
        shown, terms = text_of(entry), entry.get("data-term", "").split(",")
        replace(entry, "span", "".join(filter(str.isprintable, shown)))
        for term in (term for term in terms if "=" not in term):
            entry.append(entry.makeelement("idx"))
            entry[-1].text = "".join(filter(str.isprintable, term.strip(' "')))
    for label in root.xpath("//div[@class='title']"):
        replace(label, "span")
