"""What the commands and environments of LaTeX and its common packages mean for the prose."""

import re
import unicodedata
from itertools import count
from typing import TypeVar

from learnwalk.text.document import GAP, PART_LEVEL, Dropped, Part

T = TypeVar("T")


def commands(names: str) -> list[str]:
    return [f"\\{name}" for name in names.split()]


def by_command(table: dict[str, T]) -> dict[str, T]:
    return {name: value for names, value in table.items() for name in commands(names)}


HEADING_LEVELS = dict(
    zip(commands("chapter section subsection subsubsection paragraph subparagraph"), count(1))
)
HEADING_LEVELS["\\part"] = PART_LEVEL
INCLUDES = commands(
    "input include subfile subfileinclude includestandalone import subimport inputfrom "
    "subinputfrom includefrom subincludefrom"
)
BOLD = commands("textbf strong alert")
ITALIC = commands("emph textit textsl underline")
BREAKS = frozenset([*commands("par item begin end"), *HEADING_LEVELS])
GLOSSARY_USES = commands(
    "gls Gls glspl Glspl glstext glsentrytext glsentryname acrshort acrlong Acrlong acrfull "
    "acrshortpl acrlongpl ac Ac acp acs acl acf acsp aclp"
)
DEFINING = re.compile(r"\\(defin(?!ecolor)\w*|de?fn|(def|new|key)?term|keyword|vocab\w*)")
REFERRING = re.compile(r"\\(\w*refs?|\w*cite\w*|url|path)", re.IGNORECASE)
NOTES = commands("footnote footnotetext sidenote marginnote endnote")
TASKS = commands("exercise problem solution answer hint")
CODE = commands("texttt code lstinline")
FIGURES = commands("includegraphics includepdf epsfig xymatrix tikz")

SKIPPED_ARGUMENTS = {
    name: number
    for number, names in enumerate(
        [
            "linebreak pagebreak nopagebreak makebox framebox footnotemark printbibliography",
            "label vspace hspace pagestyle thispagestyle pagenumbering documentclass author date "
            "thanks color textcolor colorbox href hypertarget hyperlink phantom hphantom vphantom "
            "bibliography bibliographystyle includeonly caption raisebox parbox scalebox "
            "rotatebox marginpar markright stepcounter refstepcounter newcounter newlength typeout "
            "lstinputlisting verbatiminput lstset hypersetup geometry newgeometry graphicspath "
            "fontfamily enlargethispage nocite todo usetikzlibrary tikzset hyphenation "
            "addvspace fontshape fontseries linespread selectlanguage captionsetup pagecolor "
            "fancyhead fancyfoot fancyhf lhead chead rhead lfoot cfoot rfoot chaptermark "
            "sectionmark arabic roman Roman alph Alph value urlstyle AtEndDocument glsadd sindex "
            "pgfplotsset tcbset setlist setstretch message ProvidesFile foreignlanguage",
            "setlength addtolength setcounter addtocounter settowidth markboth rule fontsize "
            "resizebox addtocontents DeclareMathOperator captionof epigraph inputminted mintinline "
            "PackageWarning PackageInfo fancypagestyle numberwithin counterwithin nomenclature",
            "addcontentsline definecolor PackageError setlocalecaption",
            "titlespacing pretocmd apptocmd usefont",
            "titleformat patchcmd titlecontents",
        ]
    )
    for name in commands(names)
}
"""How many arguments are not prose. Any after them are."""

ACCENTS = {"\\`": "\u0300", "\\'": "\u0301", "\\^": "\u0302", "\\~": "\u0303", "\\=": "\u0304"}
ACCENTS |= {"\\u": "\u0306", "\\.": "\u0307", '\\"': "\u0308", "\\r": "\u030a", "\\H": "\u030b"}
ACCENTS |= {"\\v": "\u030c", "\\c": "\u0327", "\\k": "\u0328"}
LETTERS = dict(zip(commands("ss o O l L ae AE oe OE aa AA i j"), "ßøØłŁæÆœŒåÅij", strict=True))
SYMBOLS = {"~": " ", "&": " ; ", "\\&": "&", "\\%": "%", "\\$": "$", "\\_": "_", "\\#": "#"}
SYMBOLS |= dict.fromkeys(
    commands("- / @ ! relax NoValue noexpand ignorespaces VerbatimEnvironment"), ""
)
SYMBOLS |= dict.fromkeys(["\\ ", "\\\n", "\\,", "\\;", "\\:", "\\quad", "\\qquad"], " ")
SYMBOLS |= {"\\ldots": "…", "\\dots": "…", "\\LaTeX": "LaTeX", "\\TeX": "TeX"}

DROPPED_ENVIRONMENTS = {
    name: kind
    for kind, names in {
        Dropped.FORMULA: "equation align alignat flalign gather multline eqnarray displaymath "
        "math dmath IEEEeqnarray array mathpar prooftree tableau empheq",
        Dropped.CODE: "verbatim Verbatim algorithm algorithmic listing lstlisting minted alltt",
        Dropped.FIGURE: "figure wrapfigure marginfigure sidewaysfigure picture tikzpicture tikzcd "
        "pspicture circuitikz asy forest SCfigure subfigure",
        Dropped.TABLE: "table tabular tabularx longtable tabbing margintable sidewaystable "
        "tabulary tabu tblr longtblr xtabular supertabular wraptable",
    }.items()
    for name in names.split()
}
ENVIRONMENT_ARGUMENTS = {"minipage": 1, "multicols": 1, "list": 2, "thebibliography": 1}
ENVIRONMENT_ARGUMENTS |= {"adjustwidth": 2, "spacing": 1, "otherlanguage": 1, "addmargin": 1}
WITHIN_SENTENCES = ("center", "subequations")
"""These stand around a picture or a formula."""

RESERVED = frozenset(
    [
        *HEADING_LEVELS,
        *BOLD,
        *ITALIC,
        *CODE,
        *NOTES,
        *INCLUDES,
        *SKIPPED_ARGUMENTS,
        *FIGURES,
        *commands("begin end item index title mainmatter par [ ] ( ) \\ @startsection"),
        *commands("def let else fi relax csname usepackage newcommand newenvironment newtheorem"),
        *commands("bf bfseries em it itshape xspace ensuremath"),
    ]
)
"""A book may restyle these, but they keep their meaning."""

_PART_OF_NAME = {
    Part.MATTER: r"thebibliography|theindex|titl(e|ing)page|dedication|acknowledge?ments?|preface",
    Part.SOLUTION: r"(answer|solution|hint)s?|soln?|ans|lösung",
    Part.EXERCISE: r"\w*exercises?|(problem|question)s?|exer|xca|xcb|prob|homework|aufgabe|übung"
    r"|exercice|ejercicio",
    Part.EXAMPLE: r"\w*examples?|beispiel|exemple|ejemplo",
}


def environment_part(name: str) -> Part:
    found = (part for part, pattern in _PART_OF_NAME.items() if re.fullmatch(pattern, name))
    return next(found, Part.PROSE)


def as_task(command: str, body: list[str]) -> list[str]:
    r"""What \solution{…} prints, in an environment that says what it is."""
    name = ["{", f"@{command[1:]}", "}"]
    return ["\\begin", *name, *body, "\\end", *name]


def is_definition(name: str) -> bool:
    return bool(re.fullmatch(r"(my)?(d[eé]f(n|i|ini[tcz]\w+)?s?|dfn)(box)?", name))


def is_caption(word: str) -> bool:
    """Whether an environment that prints this word says by it what it holds."""
    word = word.lower()
    return is_definition(word) or environment_part(word) not in (Part.PROSE, Part.MATTER)


def heading_level(command: str) -> int | None:
    r"""That of a command such as \mysection, from a class that is not at hand."""
    found = re.fullmatch(
        r"\\(?!the|if|end)\w*?(chapter|section|topic|lesson)(optional|star|nonum)?", command, re.I
    )
    if not found:
        return None
    return 1 if found[1].lower() == "chapter" else 2 + command.count("sub")


def dropped_environment(name: str) -> Dropped | None:
    name = name.rstrip("*")
    return Dropped.CODE if name.endswith("code") else DROPPED_ENVIRONMENTS.get(name)


def spelled(formula: list[str]) -> str:
    """A formula in a title, if it is only letters and digits, as in "λ-calculus"."""
    text = ""
    for token in formula[:100]:
        if token[0] != "\\":
            text += token.strip("{} ")
        elif not re.fullmatch(r"\\(math|text|ensure)\w*|\\(bf|rm|bm|boldsymbol)", token):
            case = "CAPITAL" if token[1:2].isupper() else "SMALL"
            name = token[1:].upper().removeprefix("VAR").replace("LAMBDA", "LAMDA")
            try:
                text += unicodedata.lookup(f"GREEK {case} LETTER {name}")
            except KeyError:
                return GAP
    return text if text.isalnum() else GAP


def is_setting(argument: str) -> bool:
    """Whether the argument of an unknown command is a label, a file or a length, and not prose."""
    return " " not in argument and bool(re.search(r"[:_/=\d]|[a-z][A-Z]", argument))
