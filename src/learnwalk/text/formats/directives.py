"""Say what the directives and roles of Sphinx, Runestone and MyST, and named boxes, stand for.

A directive is a named block, such as `.. note::`, and a role is a named phrase. Each becomes the
HTML that `html.py` understands. The boxes of Quarto and AsciiDoc, and the styles of a word
processor, go by the same names.
"""

import re
from html import escape

from learnwalk.text.document import GAP
from learnwalk.text.formats.elements import each_of

# The HTML that stands for what is dropped, so that it is counted and leaves its gap.
CODE = "<pre></pre>"
FIGURE = "<figure></figure>"
TABLE = "<table></table>"
FORMULA = '<div class="equation"></div>'
INLINE_FORMULA = '<span class="math"></span>'


def set_of(names: str) -> frozenset[str]:
    """Return the set of the names that spaces separate in a string."""
    return frozenset(names.split())


NOT_PROSE = {
    **each_of(
        "toctree tableofcontents contents meta raw qnum disqus highlight sectionauthor author "
        "moduleauthor codeauthor bibliography footbibliography todo todolist default-role role "
        "default-domain currentmodule module sectnum title header footer tabularcolumns rubric "
        "selectquestion autosummary target-notes testsetup testcleanup comment class rst-class "
        "cssclass",
        "",
    ),
    **each_of(
        "code code-block code-cell sourcecode literalinclude parsed-literal doctest testcode "
        "testoutput ipython jupyter-execute codelens showeval datafile program-output "
        "productionlist",
        CODE,
    ),
    **each_of(
        "figure image figure-md subfigure plot graphviz digraph mermaid tikz uml video youtube "
        "vimeo iframe",
        FIGURE,
    ),
    **each_of("table list-table csv-table flat-table", TABLE),
    **each_of("math", FORMULA),
}
"""The HTML that stands for each directive that holds no prose."""
ADMONITIONS = set_of(
    "note tip hint warning caution attention danger error important seealso margin"
)
"""The boxes whose argument is the first line of their text, and not a title or a label."""
_CLASS_OF_BOX = {
    **each_of(
        "exercise exercises exr challenge problem question quiz mchoice actex parsonsprob "
        "shortanswer fillintheblank clickablearea dragndrop poll timed",
        "exercise",
    ),
    **each_of("solution solutions sol answer answers", "solution"),
    **each_of("example exm", "example"),
    **each_of("definition def defn dfn définition definición definizione definição", "definition"),
    **each_of("glossary", "glossary"),
}
_OTHER_BOXES = set_of(
    "admonition block block2 asis callout topic sidebar epigraph dropdown toggle card grid "
    "grid-item grid-item-card tab tabs tab-set tab-item tabbed container div only theorem thm "
    "lemma lem corollary cor proposition prp conjecture cnj hypothesis proof remark rem algorithm "
    "axiom criterion property observation assumption discussion"
)
_BOX_TITLE = re.compile(
    r"(?:(?:show|see|reveal) (?:the )?)?([^\W\d]+)(?: ?[\d.]+)?(?: ?[:(–—].*| to exercise.*|[.!]?)"
)
"""A title such as "Exercise 2.1" or "Show the answer". Its group says what the box holds."""
_DEFINITION_LABEL = re.compile(r"(?i)^d[eé]fini[tczç]\w+[ \d.]*[:–—-]?")
_OPTION = re.compile(r":([\w-]+):(?:\s+(.*)|$)")
_TEXT_WITH_TARGET = re.compile(r"(.*\S)\s*<[^<>]*>", re.DOTALL)
_REFERENCE_ROLES = set_of("ref doc any download numref eq cite pep rfc")
_PLAIN_ROLES = set_of("emphasis guilabel menuselection title-reference title t u del")
_CODE_ROLES = set_of("code literal samp kbd command program file option math")
_PHRASE = re.compile(r"[^\W\d_]++(?:[ ,]++[^\W\d_]++)++[.!?]?")
_INDEX_KIND = re.compile(r"^\s*(?:single|pair|triple|see|seealso):")
_CODE_SIGNS = re.compile(r"[{}<>=|\\/_$#;\[\]]")
_PRINT_ONLY = re.compile(r"\b(latex|pdf|epub|docx|beamer|typst)\b")
_NEGATION = re.compile(r"\b(not|unless)\b")
# A negation reaches only the next name, or the names in the brackets after it.
_NOT_ON_THE_WEB = re.compile(rf"{_NEGATION.pattern} *(\([^()]{{,200}}|[^\s(]{{,200}})html")


def without_domain(name: str) -> str:
    """Return a directive's or role's name in lower case, without a domain such as "prf:"."""
    return name.lower().rpartition(":")[2]


def holds_prose(name: str) -> bool:
    """Return whether a directive or box of this name is known to hold prose."""
    return name in _CLASS_OF_BOX or name in ADMONITIONS or name in _OTHER_BOXES


def box_class(name: str, title: str = "") -> str:
    """Return the HTML class, such as "exercise", for a box of this name, or "" if it has none.

    A title such as "Solution" outranks the name.
    """
    titled = _BOX_TITLE.fullmatch(title.strip(" \"'*").lower())
    return _CLASS_OF_BOX.get(titled[1] if titled else "") or _CLASS_OF_BOX.get(name, "")


def term_in_title(title: str) -> str:
    """Return the term in a definition's title, such as "Firn" or "Definition 2 (Firn)"."""
    return _DEFINITION_LABEL.sub("", title.strip(" \"'*")).strip(" ()*")


def box_tag(kind: str, title: str = "") -> str:
    """Return the HTML tag that opens a box, such as <div class="exercise" data-box="Title">."""
    return f'<div class="{kind}" data-box="{escape(title)}">'


def is_on_the_web(condition: str) -> bool:
    """Return whether a passage with a condition such as "not latex" shows in the web edition.

    Of passages that are written once for each medium, only the web's are read.
    """
    if "html" in condition:
        return not _NOT_ON_THE_WEB.search(condition)
    return not _PRINT_ONLY.search(condition) or bool(_NEGATION.search(condition))


def split_options(lines: list[str]) -> tuple[dict[str, str], int]:
    """Return the `:name: value` options that open a directive's body, and their count of lines."""
    options: dict[str, str] = {}
    name = ""
    for number, line in enumerate(lines):
        if option := _OPTION.match(line):
            name = option[1]
            options[name] = option[2] or ""
        elif name and line[:1].isspace():
            options[name] += f" {line.strip()}"
        else:
            return options, number
    return options, len(lines)


def looks_like_code(text: str) -> bool:
    """Return whether more than a quarter of the words hold signs that are typical of code."""
    words = text.split()
    return 4 * sum(bool(_CODE_SIGNS.search(word)) for word in words) > len(words)


def index_html(entries: str) -> str:
    """Return the HTML that marks the entries of an index directive, given one to a line."""
    lines = (_INDEX_KIND.sub("", line) for line in entries.split("\n"))
    terms = (term.strip(" !") for line in lines for term in re.split("[;,]", line))
    return "".join(f"<idx>{escape(term)}</idx>" for term in terms if term)


def role_html(role: str, content: str) -> str:
    """Return the HTML for an inline role, such as "<dfn>ice</dfn>" for :term:`ice`.

    An unknown role counts as code, unless its content is several plain words, which are kept.
    """
    role = "cite" if role.startswith(("cite", "footcite")) else without_domain(role)
    titled = _TEXT_WITH_TARGET.fullmatch(content[:1000])
    text = escape(" ".join((titled[1] if titled else content).split()))
    if role in ("term", "dfn"):
        return f"<dfn>{text}</dfn>"
    if role in ("index", "strong"):
        return f"<idx>{text}</idx>{text}" if role == "index" else f"<strong>{text}</strong>"
    if role == "abbr":
        return text.partition(" (")[0]
    if role in _REFERENCE_ROLES:
        return text if titled and role != "numref" else GAP
    if role in _PLAIN_ROLES or (role not in _CODE_ROLES and _PHRASE.fullmatch(text)):
        return text
    return INLINE_FORMULA if role == "math" else "<code></code>"
