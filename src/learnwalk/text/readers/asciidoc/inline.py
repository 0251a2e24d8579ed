"""Spare pandoc the inline markup of AsciiDoc that it misreads, and mend what it returns."""

import re

from learnwalk.text.document import GAP
from learnwalk.text.readers.converted import replace, text_of
from learnwalk.text.readers.tree import Element

HEADING_MARK = "\ue000"
"""Opens a paragraph that is a heading, since pandoc would renumber the levels of each file."""

_ARGUMENT = r"\[((?:[^\]\\]|\\.){,2000}+)\]"
_SUBSTITUTIONS = [
    (re.compile(r"``[^`'\n]++``"), "`x` "),
    (re.compile(r"""(?<![^\s(\[_*])"`"""), "“"),
    (re.compile(r"""`"(?![^\s.,;:!?)\]_*])"""), "”"),
    (re.compile(r"(?<=\w)`'(?=s\b)|(?<=`)`'"), "’"),
    (re.compile(r"link:\$\$[^$\n]++\$\$\[\]"), GAP),
    (re.compile(rf"(?:latexmath|asciimath|stem):{_ARGUMENT}", re.DOTALL), "stem:[x]"),
    (
        re.compile(
            r"`(?!\s)[^`\n]++(?<!\s)`|\$\$[^$\n]++\$\$"
            r"|(?<![\w+])(\+\+?)(?!\s)[^\n]{1,200}?(?<!\s)\1(?![\w+])"
        ),
        "`x`",
    ),
    (re.compile(r"\[\.?(?!\.?(?:first)?term)[\w.-]++\]##?([^#]{1,500}+)##?"), r"\1"),
    (re.compile(r"""(?:link:|https?://)[^\s\[]++\["?([^\[\]^"]{1,500}+)[^\[\]]{,99}+\]"""), r"\1"),
    (re.compile(r"<<[^<>,\n]++>>|xref:[^\[\s]++\[\]"), GAP),
]
_INDEX_ENTRY = re.compile(r"\(\(\((.{1,500}?)\)\)\)(?!\))")
_FOOTNOTE = re.compile(r"footnote(?:ref)?:[\w-]*+\[((?:[^\[\]]|\[[^\[\]]{,200}+\]){,3000}+)\]")
_PASSED = re.compile(rf"pass:[a-z,]*{_ARGUMENT}", re.DOTALL)
_NOT_WORDS = re.compile(r"<(code|a data-type)\b.*?</(?:code|a)>", re.DOTALL)


def simplified(text: str) -> str:
    """Between plus signs stands code in older books, and text that is not prose in newer ones."""
    text = _INDEX_ENTRY.sub(_index_entry, text)
    for pattern, replacement in _SUBSTITUTIONS:
        text = pattern.sub(replacement, text)
    text = _PASSED.sub(lambda html: re.sub("<[^<>]*>", "", _NOT_WORDS.sub(GAP, html[1])), text)
    # Pandoc finds a note only after a space, and on one line.
    return _FOOTNOTE.sub(lambda note: f" footnote:[{' '.join(note[1].split())}]", text)


def _index_entry(entry: re.Match[str]) -> str:
    """Only its terms that are words: O'Reilly's books add options, and signs."""
    terms = (term.strip(' "') for term in entry[1].split(","))
    words = ",".join(term for term in terms if re.fullmatch(r"[^\W_](?:[^\W_]|[ '-])*", term))
    return f"((({words})))" if words else ""


def restore(root: Element) -> None:
    for paragraph in root.iter("p"):
        if mark := re.match(f"{HEADING_MARK}([1-6])", paragraph.text or ""):
            paragraph.tag, paragraph.text = f"h{mark[1]}", mark.string[2:]
    for entry in root.xpath("//span[@class='index']"):
        shown, terms = text_of(entry), entry.get("data-term", "").split(",")
        replace(entry, "span", "".join(filter(str.isprintable, shown)))
        for term in terms:
            entry.append(entry.makeelement("idx"))
            entry[-1].text = "".join(filter(str.isprintable, term))
    for label in root.xpath("//div[@class='title']"):
        replace(label, "span")
