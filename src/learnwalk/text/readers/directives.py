"""What the directives and roles of Sphinx, Runestone and MyST, and other named boxes, stand for."""

import re
from html import escape

from learnwalk.text.document import GAP

CODE = "<pre></pre>"
FIGURE = "<figure></figure>"
TABLE = "<table></table>"
FORMULA = '<div class="equation"></div>'
INLINE_FORMULA = '<span class="math"></span>'


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


def _each(names: str, html: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), html)


NOT_PROSE = {
    **_each(
        "toctree tableofcontents contents meta raw qnum disqus highlight sectionauthor author "
        "moduleauthor codeauthor bibliography footbibliography todo todolist default-role role "
        "default-domain currentmodule module sectnum title header footer tabularcolumns rubric "
        "selectquestion autosummary target-notes testsetup testcleanup comment class rst-class "
        "cssclass",
        "",
    ),
    **_each(
        "code code-block code-cell sourcecode literalinclude parsed-literal doctest testcode "
        "testoutput ipython jupyter-execute codelens showeval datafile program-output "
        "productionlist",
        CODE,
    ),
    **_each(
        "figure image figure-md subfigure plot graphviz digraph mermaid tikz uml video youtube "
        "vimeo iframe",
        FIGURE,
    ),
    **_each("table list-table csv-table flat-table", TABLE),
    **_each("math", FORMULA),
}
"""What is left of each directive that holds no prose."""
ADMONITIONS = _names(
    "note tip hint warning caution attention danger error important seealso margin"
)
"""Their argument is the first line of their text. That of others is a title or a label."""
_CLASS_OF = {
    **_each(
        "exercise exercises exr challenge problem question quiz mchoice actex parsonsprob "
        "shortanswer fillintheblank clickablearea dragndrop poll timed",
        "exercise",
    ),
    **_each("solution solutions sol answer answers", "solution"),
    **_each("example exm", "example"),
    **_each("definition def", "definition"),
    **_each("glossary", "glossary"),
}
_OTHER_BOXES = _names(
    "admonition block block2 asis callout topic sidebar epigraph dropdown toggle card grid "
    "grid-item grid-item-card tab tabs tab-set tab-item tabbed container div only theorem thm "
    "lemma lem corollary cor proposition prp conjecture cnj hypothesis proof remark rem algorithm "
    "axiom criterion property observation assumption discussion"
)
_TITLED = re.compile(
    r"(?:(?:show|see|reveal) (?:the )?)?([a-z]+)(?: ?[\d.]+)?(?::.*| to exercise.*|[.!]?)"
)
_OPTION = re.compile(r":([\w-]+):(?:\s+(.*)|$)")
_TARGET = re.compile(r"(.*\S)\s*<[^<>]*>", re.DOTALL)
_REFERENCES = _names("ref doc any download numref eq cite pep rfc")
_PLAIN_ROLES = _names("emphasis guilabel menuselection title-reference title t u del")
_CODE_ROLES = _names("code literal samp kbd command program file option math")
_WORDS = re.compile(r"[^\W\d_]++(?:[ ,]++[^\W\d_]++)++[.!?]?")
_INDEX_KIND = re.compile(r"^\s*(?:single|pair|triple|see|seealso):")
_CODE_SIGNS = re.compile(r"[{}<>=|\\/_$#;\[\]]")
_PRINT_ONLY = re.compile(r"\b(latex|pdf|epub|docx|beamer|typst)\b")


def bare_name(name: str) -> str:
    """Without its domain, as in prf:example."""
    return name.lower().rpartition(":")[2]


def holds_prose(name: str) -> bool:
    return name in _CLASS_OF or name in ADMONITIONS or name in _OTHER_BOXES


def box_class(name: str, title: str = "") -> str:
    """The class that the HTML reader knows a box by. A title such as "Solution" decides."""
    titled = _TITLED.fullmatch(title.strip(" \"'*").lower())
    return _CLASS_OF.get(titled[1] if titled else "") or _CLASS_OF.get(name, "")


def is_on_the_web(condition: str) -> bool:
    """Of passages that are written once for each medium, the web's are read."""
    names_web = "html" in condition
    if not (names_web or _PRINT_ONLY.search(condition)):
        return True
    return names_web != bool(re.search(r"\b(not|unless)\b", condition))


def split_options(lines: list[str]) -> tuple[dict[str, str], int]:
    """The `:name: value` lines that open a directive's body, and how many lines they take."""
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
    words = text.split()
    return 4 * sum(bool(_CODE_SIGNS.search(word)) for word in words) > len(words)


def index_html(entries: str) -> str:
    lines = (_INDEX_KIND.sub("", line) for line in entries.split("\n"))
    terms = (term.strip(" !") for line in lines for term in re.split("[;,]", line))
    return "".join(f"<idx>{escape(term)}</idx>" for term in terms if term)


def role_html(role: str, content: str) -> str:
    """Most roles that a book defines for itself name a piece of code, unless they hold a phrase."""
    role = "cite" if role.startswith(("cite", "footcite")) else bare_name(role)
    titled = _TARGET.fullmatch(content[:1000])
    text = escape(" ".join((titled[1] if titled else content).split()))
    if role in ("term", "dfn"):
        return f"<dfn>{text}</dfn>"
    if role in ("index", "strong"):
        return f"<idx>{text}</idx>{text}" if role == "index" else f"<strong>{text}</strong>"
    if role == "abbr":
        return text.partition(" (")[0]
    if role in _REFERENCES:
        return text if titled and role != "numref" else GAP
    if role in _PLAIN_ROLES or (role not in _CODE_ROLES and _WORDS.fullmatch(text)):
        return text
    return INLINE_FORMULA if role == "math" else "<code></code>"
