"""What the commands and environments of LaTeX and its common packages mean for the prose."""

import re

from learnwalk.text.document import Dropped, Part


def _commands(names: str) -> list[str]:
    return [f"\\{name}" for name in names.split()]


HEADING_LEVELS = dict(
    zip(_commands("chapter section subsection subsubsection paragraph"), range(1, 6), strict=True)
)
INCLUDES = _commands("input include subfile import subimport")
EMPHASIS = _commands("emph textbf textit textsl underline")
DEFINING = re.compile(r"\\(defin(?!ecolor)\w*|de?fn|(def|new|key)?term|keyword|vocab\w*)")
REFERRING = re.compile(r"\\(\w*refs?|\w*cite\w*|url|path)", re.IGNORECASE)
CODE = _commands("texttt code lstinline")
FIGURES = _commands("includegraphics includepdf epsfig xymatrix tikz")

SKIPPED_ARGUMENTS = {
    name: count
    for count, names in enumerate(
        [
            "linebreak pagebreak nopagebreak makebox framebox footnotemark printbibliography",
            "label vspace hspace pagestyle thispagestyle pagenumbering documentclass author date "
            "thanks color textcolor colorbox href hypertarget hyperlink phantom hphantom vphantom "
            "bibliography bibliographystyle includeonly caption raisebox parbox scalebox part "
            "rotatebox marginpar markright stepcounter refstepcounter newcounter newlength typeout "
            "lstinputlisting verbatiminput lstset hypersetup geometry newgeometry graphicspath "
            "fontfamily enlargethispage nocite todo usetikzlibrary tikzset hyphenation",
            "setlength addtolength setcounter addtocounter settowidth markboth rule fontsize "
            "resizebox addtocontents DeclareMathOperator captionof epigraph inputminted mintinline",
            "addcontentsline definecolor NewDocumentCommand",
        ]
    )
    for name in _commands(names)
}
"""How many arguments are not prose. Any after them are."""

ACCENTS = {"\\`": "\u0300", "\\'": "\u0301", "\\^": "\u0302", "\\~": "\u0303", "\\=": "\u0304"}
ACCENTS |= {"\\u": "\u0306", "\\.": "\u0307", '\\"': "\u0308", "\\r": "\u030a", "\\H": "\u030b"}
ACCENTS |= {"\\v": "\u030c", "\\c": "\u0327", "\\k": "\u0328"}
LETTERS = dict(zip(_commands("ss o O l L ae AE oe OE aa AA i j"), "ßøØłŁæÆœŒåÅij", strict=True))
SYMBOLS = {"~": " ", "&": " ; ", "\\&": "&", "\\%": "%", "\\$": "$", "\\_": "_", "\\#": "#"}
SYMBOLS |= dict.fromkeys(["{", "}", "\\-", "\\/", "\\@", "\\!", "\\xspace", "\\relax"], "")
SYMBOLS |= dict.fromkeys(["\\ ", "\\\n", "\\,", "\\;", "\\:", "\\quad", "\\qquad"], " ")
SYMBOLS |= {"\\ldots": "…", "\\dots": "…", "\\LaTeX": "LaTeX", "\\TeX": "TeX"}

DROPPED_ENVIRONMENTS = {
    name: kind
    for kind, names in {
        Dropped.FORMULA: "equation align alignat flalign gather multline eqnarray displaymath "
        "math dmath IEEEeqnarray array",
        Dropped.CODE: "verbatim algorithm algorithmic listing",
        Dropped.FIGURE: "figure wrapfigure marginfigure sidewaysfigure picture tikzpicture tikzcd "
        "pspicture circuitikz asy",
        Dropped.TABLE: "table tabular tabularx longtable tabbing margintable sidewaystable",
    }.items()
    for name in names.split()
}
ENVIRONMENT_ARGUMENTS = {"minipage": 1, "multicols": 1, "list": 2, "thebibliography": 1}

_PART_OF_NAME = {
    Part.MATTER: r"thebibliography|theindex|titlepage|dedication|acknowledge?ments?|preface",
    Part.SOLUTION: r"(answer|solution|hint)s?|soln?|ans",
    Part.EXERCISE: r"(exercise|problem|question)s?|exer|xca|xcb|prob|homework",
    Part.EXAMPLE: r"examples?",
}


def environment_part(name: str) -> Part:
    found = (part for part, pattern in _PART_OF_NAME.items() if re.fullmatch(pattern, name))
    return next(found, Part.PROSE)


def dropped_environment(name: str) -> Dropped | None:
    name = name.rstrip("*")
    return Dropped.CODE if name.endswith("code") else DROPPED_ENVIRONMENTS.get(name)


def is_setting(argument: str) -> bool:
    """Whether the argument of an unknown command is a label, a file or a length, and not prose."""
    return " " not in argument and bool(re.search(r"[:_/=\d]|[a-z][A-Z]", argument))
