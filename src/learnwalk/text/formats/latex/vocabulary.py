"""List what the commands and environments of LaTeX and its common packages mean for the prose.

Most are named in the tables here. Those that amount to other commands are defined in `PRELUDE`, at
the end, which is run before every book.
"""

import re
import unicodedata
from itertools import count
from typing import TypeVar

from learnwalk.text.document import GAP, PART_LEVEL, Dropped, PassageKind

_Value = TypeVar("_Value")


def commands(names: str) -> list[str]:
    r"""Turn names such as "emph textit" into the commands \emph and \textit, in a list."""
    return [f"\\{name}" for name in names.split()]


def by_command(table: dict[str, _Value]) -> dict[str, _Value]:
    r"""Expand a table such as {"bf em": x} into one that maps each of \bf and \em to x."""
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
"""The commands that may end a paragraph."""
GLOSSARY_USES = commands(
    "gls Gls glspl Glspl glstext glsentrytext glsentryname acrshort acrlong Acrlong acrfull "
    "acrshortpl acrlongpl ac Ac acp acs acl acf acsp aclp"
)
DEFINING = re.compile(
    r"\\(defin(?!ecolor)\w*|(?i:(my|emph|bold)?(def[fin]?|dfn|define|definition)(emph|word|box)?"
    r"|(my|def|new|key|gloss)?terme?|key(word|concept)|concept|vocab\w*|begriff))"
)
"""The names that authors give to a command that marks a term as being defined."""
REFERRING = re.compile(r"\\(\w*refs?|\w*cite\w*|url|path)", re.IGNORECASE)
"""The names of commands that print a reference, a citation or an address."""
NOTES = commands("footnote footnotetext sidenote marginnote endnote")
EXERCISE_COMMANDS = commands("exercise problem solution answer hint")
"""The commands whose argument is an exercise or its solution."""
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
"""How many arguments of each command are not prose. Any that follow them are."""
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
"""The environments that end no paragraph, since they stand around a picture or a formula."""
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
"""The commands that keep their meaning for the parser, however a book redefines them."""
DEFINITION_TITLE = ["\\@titled", "{", "#1", "}"]
"""The tokens that take a macro's first argument as the title of a definition."""
_DEFINITION = re.compile(
    r"(my|key|boxed)?(d[eé]f(n|i|in|ini[tczç]\w+)?s?|dfn|keyterm|vocab(ulary)?)-?(box|env)?"
)
_KIND_OF_NAME = {
    PassageKind.MATTER: r"thebibliography|theindex|titl(e|ing)page|dedication"
    r"|acknowledge?ments?|preface",
    PassageKind.SOLUTION: r"(answer|solution|hint)s?|soln?|ans|lösung",
    PassageKind.EXERCISE: r"\w*exercises?|(problem|question)s?|exer|xca|xcb|prob|homework"
    r"|aufgabe|übung|exercice|ejercicio",
    PassageKind.EXAMPLE: r"\w*examples?|beispiel|exemple|ejemplo",
}


def environment_kind(name: str) -> PassageKind:
    """Return the kind of passage, such as an exercise, that an environment's name implies."""
    found = (kind for kind, pattern in _KIND_OF_NAME.items() if re.fullmatch(pattern, name))
    return next(found, PassageKind.PROSE)


def as_environment(command: str, body: list[str]) -> list[str]:
    r"""Wrap a command's body in an environment of its name, such as @solution for \solution."""
    name = ["{", f"@{command[1:]}", "}"]
    return ["\\begin", *name, *body, "\\end", *name]


def is_definition(name: str) -> bool:
    """Return whether an environment's name is that of a definition, such as "defn"."""
    return bool(_DEFINITION.fullmatch(name))


def with_definition_marked(name: str, body: list[str], required: int) -> list[str]:
    r"""Return a macro's body, wrapped so that its terms are marked if it typesets a definition.

    `required` is its number of required arguments. A macro typesets a definition if its name says
    so, or if it prints a word such as "Definition" around its text. The first of two or more
    arguments is then the term, as in \Definition{firn}{Old snow.}
    """
    if not (required and (DEFINING.fullmatch(name) or is_definition(printed_kind(body) or ""))):
        return body
    # Such a command abbreviates \begin, or refers to a definition elsewhere.
    if body.count("\\begin") != body.count("\\end") or any(map(REFERRING.fullmatch, body)):
        return body
    return ["\\@defining", "{", *DEFINITION_TITLE * (required > 1), *body, "}"]


def printed_kind(body: list[str]) -> str | None:
    """Return the kind of passage that a macro's body announces, such as "exercise", or None.

    It is the first capitalised word that names a definition, example, exercise or solution.
    """
    words = (word for token in body if token[0] != "\\" for word in re.findall(r"\w+", token))
    return next((w.lower() for w in words if w.istitle() and _names_kind_of_passage(w)), None)


def _names_kind_of_passage(word: str) -> bool:
    """Return whether a word names a definition, an example, an exercise or a solution."""
    word = word.lower()
    return is_definition(word) or environment_kind(word) not in (
        PassageKind.PROSE,
        PassageKind.MATTER,
    )


def guess_heading_level(command: str) -> int | None:
    r"""Return the level that the name of an unknown command such as \mysection implies, or None."""
    found = re.fullmatch(
        r"\\(?!the|if|end)\w*?(chapter|section|topic|lesson)(optional|star|nonum)?", command, re.I
    )
    if not found:
        return None
    return 1 if found[1].lower() == "chapter" else 2 + command.count("sub")


def dropped_environment(name: str) -> Dropped | None:
    """Return the kind of an environment that is left out, such as `Dropped.CODE`, or None."""
    name = name.rstrip("*")
    return Dropped.CODE if name.endswith("code") else DROPPED_ENVIRONMENTS.get(name)


def spell_formula(formula: list[str]) -> str:
    r"""Return a formula's tokens as plain text, such as "λ" for \lambda, or else as a gap.

    Only a formula of letters, Greek letters and digits becomes text.
    """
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


def is_technical(argument: str) -> bool:
    """Return whether an unknown command's argument is a label, file or length, and not prose."""
    return " " not in argument and bool(re.search(r"[:_/=\d]|[a-z][A-Z]", argument))


PRELUDE = r"""
\def\gdef{\global\def} \def\xdef{\global\edef} \let\bgroup={ \let\egroup=}
\def\@currenvir{document}
\def\empty{} \def\@empty{} \def\space{ } \def\protect{} \def\long{} \def\protected{}
\def\@gobble#1{} \def\@gobbletwo#1#2{} \def\@firstofone#1{#1}
\def\@firstoftwo#1#2{#1} \def\@secondoftwo#1#2{#2}
\let\AtBeginDocument\@firstofone \let\AtEndPreamble\@firstofone \let\AtEndOfPackage\@firstofone
\let\AtEndOfClass\@firstofone \let\texorpdfstring\@firstoftwo \let\mbox\@firstofone
\def\@either#1#2#3{#1\expandafter\@firstoftwo\else\expandafter\@secondoftwo\fi{#2}{#3}}
\def\@ifstar#1{\@ifnextchar*{\@firstoftwo{#1}}}
\def\@dblarg#1{\@ifnextchar[{#1}{\@twice{#1}}} \def\@twice#1#2{#1[{#2}]{#2}}
\def\secdef#1#2{\@ifstar{#2}{\@dblarg{#1}}}
\def\@ifundefined#1#2#3{\@either{\ifcsname#1\endcsname}{#3}{#2}}
\def\@ifpackagelater#1#2#3#4{#3} \def\@ifclasslater#1#2#3#4{#3}
\def\@ifpackageloaded#1{\ifcsdef{ver@#1}} \def\@ifclassloaded#1{\ifcsdef{ver@#1}}
\def\DeclareOption#1#2{\ifcsdef{option@#1}{#2}{}}
\def\@nameuse#1{\csname#1\endcsname} \let\csuse\@nameuse
\def\@namedef#1{\expandafter\def\csname#1\endcsname} \let\csdef\@namedef
\def\csgdef#1{\expandafter\gdef\csname#1\endcsname}
\def\cslet#1{\expandafter\let\csname#1\endcsname} \def\csundef#1{\cslet{#1}\relax}
\def\NewCommandCopy#1#2{\let#1#2} \let\LetLtxMacro\NewCommandCopy

\def\ifdef#1{\@either{\ifdefined#1}} \def\ifundef#1#2#3{\ifdef{#1}{#3}{#2}}
\def\ifcsdef#1{\@either{\ifcsname#1\endcsname}} \let\ifcsundef\@ifundefined
\def\ifdefempty#1{\@either{\ifx#1\empty}} \let\ifstrempty\ifblank \let\ifdefstring\IfStrEq
\def\ifnumcomp#1#2#3{\@either{\ifnum#1#2#3 }} \def\ifnumequal#1{\ifnumcomp{#1}=}
\def\ifnumgreater#1{\ifnumcomp{#1}>} \def\ifnumless#1{\ifnumcomp{#1}<}
\def\setbool#1#2{\expandafter\let\csname if#1\expandafter\endcsname\csname if#2\endcsname}
\def\booltrue#1{\setbool{#1}{true}} \def\boolfalse#1{\setbool{#1}{false}}
\def\newbool#1{\expandafter\newif\csname if#1\endcsname}
\def\providebool#1{\ifcsdef{if#1}{}{\newbool{#1}}}
\def\ifbool#1{\ifthenelse{\boolean{#1}}} \def\notbool#1#2#3{\ifbool{#1}{#3}{#2}}
\let\newboolean\newbool \let\provideboolean\providebool \let\setboolean\setbool
\def\settoggle#1{\setbool{toggle@#1}} \def\newtoggle#1{\boolfalse{toggle@#1}}
\def\toggletrue#1{\booltrue{toggle@#1}} \let\togglefalse\newtoggle \let\providetoggle\@gobble
\def\iftoggle#1{\ifbool{toggle@#1}} \def\nottoggle#1{\notbool{toggle@#1}}
\def\docsvlist{\forcsvlist\do}

\def\IfNoValueTF#1{\ifstrequal{#1}{\NoValue}} \def\IfValueTF#1#2#3{\IfNoValueTF{#1}{#3}{#2}}
\def\IfNoValueT#1#2{\IfNoValueTF{#1}{#2}{}} \def\IfNoValueF#1{\IfNoValueTF{#1}{}}
\let\IfValueT\IfNoValueF \let\IfValueF\IfNoValueT \let\IfBlankTF\ifblank
\def\IfBooleanTF#1{\ifstrequal{#1}{\BooleanTrue}}
\def\IfBooleanT#1#2{\IfBooleanTF{#1}{#2}{}} \def\IfBooleanF#1{\IfBooleanTF{#1}{}}

\def\InputIfFileExists#1#2{\IfFileExists{#1}{#2\input{#1}}}
\newcommand\loadglsentries[2][]{\input{#2}}
\def\excludecomment#1{\csdef{#1}{\comment}} \let\excludeversion\excludecomment
\def\includecomment#1{\csdef{#1}{}} \let\includeversion\includecomment
% With a meaning of its own, \comment gets it back after a group that changes it.
\let\comment\comment \def\verbatim@{\comment}
\def\@listing#1{\newenvironment{#1}{\verbatim}{}}
\NewDocumentCommand\lstnewenvironment{moomm}{\@listing{#1}}
\NewDocumentCommand\newtcblisting{omoom}{\@listing{#2}}
\NewDocumentCommand\newminted{omm}{\IfValueT{#1}{\@listing{#1}}}
\NewDocumentCommand\newmintinline{omm}{\IfValueTF{#1}{\cslet{#1}}{\cslet{#2inline}}\code}
\def\DefineVerbatimEnvironment#1#2#3{\@listing{#1}}
\NewDocumentCommand\newtcolorbox{omO{0}om}{\IfValueTF{#4}
  {\newenvironment{#2}[#3][]{\@gobble{#5}}{}}{\newenvironment{#2}[#3]{\@gobble{#5}}{}}}
\NewDocumentCommand\newtcbtheorem{ommmm}{\newtheorem{#2}{#3}\csdef{#2}##1##2{\@titled{##1}}}
\NewDocumentCommand\tikzstyle{m u= o}{}
\def\addchap{\chapter} \def\addsec{\section}
\def\enquote#1{“#1”} \def\glqq{“} \def\grqq{”}
"""
"""The parts of LaTeX and its common packages that are most plainly said in TeX itself."""
_GERMAN = r"""
\defineshorthand{"a}{ä} \defineshorthand{"o}{ö} \defineshorthand{"u}{ü} \defineshorthand{"s}{ß}
\defineshorthand{"A}{Ä} \defineshorthand{"O}{Ö} \defineshorthand{"U}{Ü} \defineshorthand{"-}{}
\defineshorthand{"`}{“} \defineshorthand{"'}{”} \defineshorthand{"=}{-} \defineshorthand{"|}{}
"""
_BEAMER = r"""
\NewDocumentEnvironment{frame}{d<>og}{\IfValueT{#3}{\@frame{#3}}}{}
\def\@frame#1{\ifdefstring{\@currenvir}{frame}{\paragraph{#1}}{#1}}
\NewDocumentCommand\frametitle{d<>m}{\paragraph{#2}} \newenvironment{block}[1]{#1}{}
"""
PRELUDE_OF_PACKAGE = {
    "german": _GERMAN,
    "ngerman": _GERMAN,
    "naustrian": _GERMAN,
    "beamer": _BEAMER,
}
"""More definitions, by the name of the class, package or option that brings them."""
