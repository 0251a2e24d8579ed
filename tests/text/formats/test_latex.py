"""LaTeX is parsed by running its macros, conditionals and includes."""

import pytest
from text.samples import prose, sentences, write
from text.typeset import document_of, headings, paragraphs


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            r"Poincar\'e and G\"{o}del met Erd\H os in Stra\ss e.",
            "Poincaré and Gödel met Erdős in Straße",
        ),
        ("Ice % not this\n  melts at 5\\% salt.", "Ice melts at 5 salt"),
        (
            r"\newcommand{\of}[2][blue]{#1 #2}See \of{ice} and \of[old]{snow}.",
            "See blue ice and old snow",
        ),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}}So \be ice cap \ee holds.", "So holds"),
        (
            r"\newenvironment{eq}{\begin{align}}{\end{align}}So \begin{eq}ice\end{eq} holds.",
            "So holds",
        ),
        (r"Ice \iffalse never \ifx a b\fi\else always \fi melts.", "Ice always melts"),
        (r"\newif\ifold\oldtrue Ice \ifold once\else never\fi{} melted.", "Ice once melted"),
        (r"See \cref{ice} and \citep[p.~3]{snow} in \myref{hail} here.", "See and in here"),
        (r"Ice \unknown{melts fast} \picture{fig:ice}.", "Ice melts fast"),
        (r"Run \verb|ice % $| and \texttt{snow} at \url{a.b/%20c} now.", "Run and at now"),
        (r"The \textcolor{red}{ice} and \href{http://a.b}{snow}.", "The ice and snow"),
        (r"\def\loop{ice \loop}Much \loop here.", "Much ice here"),
        ("Ice melts.\\endinput\nSnow falls.", "Ice melts"),
        (
            r"\NewDocumentCommand\n{s O{blue} d() m}{\IfBooleanT{#1}{no }#2 #4\IfValueT{#3}{ #3}}"
            r"See \n{ice} and \n*[old](here){snow}.",
            "See blue ice and no old snow here",
        ),
        (r"\def\pair#1/#2\stop{#2 #1}See \pair ice/blue\stop.", "See blue ice"),
        (
            r"\def\a{\@ifnextchar[\b{old }}\def\b[#1]{#1 }See \a ice, \a[new]snow.",
            "See old ice new snow",
        ),
        (r"\def\a{\@ifstar{old}{new}}See \a* ice and \a{} snow.", "See old ice and new snow"),
        (r"\def\a{old}\let\b\a\def\a{new \b}See \a{} ice.", "See new old ice"),
        (r"\def\a{old}\edef\a{\a\space blue}See \a{} ice.", "See old blue ice"),
        (r"\def\a{old}See {\def\a{new}\a} and \a{} ice.", "See new and old ice"),
        (r"\def\a{old}{\gdef\a{new}}See \a{} ice.", "See new ice"),
        (r"\expandafter\def\csname x@y\endcsname{ice}See \csuse{x@y}.", "See ice"),
        (r"\newtoggle{a}\toggletrue{a}Ice \iftoggle{a}{melts}{burns}.", "Ice melts"),
        (
            r"\newbool{a}Ice \ifthenelse{\NOT\boolean{a}\AND\equal{b}{b}}{melts}{burns}.",
            "Ice melts",
        ),
        (r"\def\n{2}Ice \ifnum\n<2 burns\else\ifcase\n a\or b\or melts\else c\fi\fi.", "Ice melts"),
        (
            r"Ice \ifdefined\never burns\else melts\fi\ifx\never\undefined{} now\fi.",
            "Ice melts now",
        ),
        (r"\def\list#1{\def\do##1{ ##1}\docsvlist{#1}}See\list{ice, snow}.", "See ice snow"),
        (r"\defineshorthand{!!}{\x}\def\x#1{blue #1}See !!{ice}s.", "See blue ices"),
        (r'\usepackage[ngerman]{babel}Es "andert sich.', "Es ändert sich"),
        (r"\def\w{ice\xspace}The \w melts, as \w's will.", "The ice melts as ice's will"),
        (r"Ice \vskip 3ex plus 1fil \advance\x by 2pt \parindent=0pt melts.", "Ice melts"),
        (r"\newenvironment{box}[1]{Look: #1}{Done}\begin{box}{Ice melts.}\end{box}", "Ice melts"),
        (r"\newenvironment{m}{\[}{\]}So \begin{m}ice\end{m} holds.", "So holds"),
        (r"\newenvironment{e}{\equation}{\endequation}So \begin{e}ice\end{e} holds.", "So holds"),
        (
            r"\newenvironment{c}{\VerbatimEnvironment\begin{minted}{c}}{\end{minted}}"
            r"So \begin{c}ice\end{c} holds.",
            "So holds",
        ),
        (r"\excludecomment{draft}Ice melts.\begin{draft}Say { more.\end{draft}", "Ice melts"),
        (r"\newcommand\solution[1]{\emph{#1}}Ice melts.\solution{It is warm.}", "Ice melts"),
        (r"\usepackage{multind}Ice \index{terms}{ice}melts.", "Ice melts"),
        (r"\tikzstyle{a} = [draw=red]Ice melts.", "Ice melts"),
        (r"\begin{parts}\part[5] Ice melts.\end{parts}", "Ice melts"),
        (r"\newenvironment{p}{\begin{\x}{ll}}{\end{\x}}So \begin{p}ice\end{p} holds.", "So holds"),
        (r"\begin{itemize}\item[(iii)] Ice melts.\end{itemize}", "Ice melts"),
    ],
)
def test_commands(tmp_path, source, expected):
    assert sentences(write(tmp_path, {"a.tex": source})) == [expected]


def test_a_display_may_end_its_sentence(tmp_path):
    source = r"We get \[ x. \] $y$ is ice, as in $$ z $$ Then it \[ \left| w \right. \] melts."
    assert sentences(write(tmp_path, {"a.tex": source})) == [
        "We get",
        "is ice as in",
        "Then it melts",
    ]


def test_an_unclosed_formula_costs_one_paragraph(tmp_path):
    source = "Ice costs $5 now.\n\nSnow is free."
    assert sentences(write(tmp_path, {"a.tex": source})) == ["Ice costs", "Snow is free"]


def test_includes_are_followed_in_order(tmp_path):
    files = {
        "main.tex": r"\documentclass{book}\usepackage{own}\input{glyphtounicode}\begin{document}"
        "\\include{\\dir/b}\n%\\include{gone}\n\\input a\n\\subfile{c.tex}"
        r"\begin{figure}\input{unbuilt}\end{figure}\end{document}Not this.",
        "own.sty": r"\newcommand{\dir}{parts}",
        "parts/b.tex": r"\chapter{One}Ice melts. \input{near}",
        "parts/near.tex": "Hail hurts.",
        "a.tex": r"\chapter{Two}Snow falls.",
        "c.tex": r"\documentclass[main]{subfiles}\begin{document}Rain pours.\end{document}",
    }
    main = write(tmp_path, files)
    assert sentences(main) == ["Ice melts", "Hail hurts", "Snow falls", "Rain pours"]
    assert prose(tmp_path).chapters == [("One", 1), ("Two", 3)]


def test_definitions_and_index_entries_are_marked(tmp_path):
    source = (
        r"\newtheorem{D}{Definition}\newcommand{\vocab}[1]{\textbf{#1}}"
        r"\begin{D}A \emph{serac} is a block.\end{D}"
        r"A \emph{big} \vocab{crevasse}\index{ice!firn@old snow|see{x}} opens."
    )
    blocks = paragraphs(write(tmp_path, {"a.tex": source}))
    assert [block.defined for block in blocks] == [("serac",), ("crevasse",)]
    assert blocks[1].indexed == ("big", "ice", "old snow")


def test_an_unclosed_brace_gets_a_warning(tmp_path):
    warnings = document_of(
        write(tmp_path, {"a.tex": r"Ice melts. \label{ice Snow falls."})
    ).warnings
    assert "never closed, at '{ ice Snow falls.'" in warnings[0]


def test_a_test_without_its_end_does_not_lose_the_file(tmp_path):
    source = r"\ifpdf\else\ifodd\fi Ice melts. \ifpdf\else\newif\ifold Not this.\fi"
    assert sentences(write(tmp_path, {"a.tex": source})) == ["Ice melts"]


def test_the_workings_of_a_package_are_not_run(tmp_path):
    files = {
        "a.tex": r"\documentclass{book}\usepackage{own}\begin{document}"
        r"Ice \label{x}\boxed{melts}.\end{document}",
        "own.sty": r"\def\a@{\b@}\def\b@{\a@}\def\label#1{not #1}\def\boxed#1{\a@{#1}}\a@",
    }
    assert sentences(write(tmp_path, files)) == ["Ice melts"]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"\NewDocumentEnvironment{u}{o m}{\chapter{On #2}}{}\begin{u}{ice}\end{u}", ["On ice"]),
        (r"\let\old\chapter\renewcommand\chapter{}\old{Ice}\chapter{Snow}", ["Ice", "Snow"]),
        (r"\def\level{chapter}\csname\level\endcsname{Ice}", ["Ice"]),
        (r"\topic{Ice}\mysubsection*{Snow}", ["Ice", "Snow"]),
        (r"\def\unit{\@startsection{unit}{0}{0pt}{1ex}{1ex}{\bf}}\unit{Ice}", ["Ice"]),
        (r"\restyle{\chapter} {0pt} {1pt}\titleformat*{\section}{\bf}\sectionfont{\sf}", []),
        (r"\chapter{The $\lambda$-calculus of $x^2$}", ["The λ-calculus of …"]),
        (r"\foreach \n in {1,...,3}{\chapter{Ice \n}}", ["Ice 1", "Ice 2", "Ice 3"]),
        (r"\documentclass{beamer}\begin{document}\begin{frame}[t]{Ice}\end{frame}", ["Ice"]),
    ],
)
def test_headings(tmp_path, source, expected):
    assert headings(write(tmp_path, {"a.tex": source})) == expected


@pytest.mark.parametrize(
    ("source", "defined", "highlighted"),
    [
        (r"A \textbf{serac} and {\bf old firn} fall.", (), ("serac", "old firn")),
        (r"\textbf{All of this long sentence is set in bold.}", (), ()),
        (r"\newcommand\new[1]{\emph{#1}\index{#1}}A \new{serac} falls.", ("serac",), ()),
        (r"\def\ix#1{#1\index{#1}}A \emph{\ix{serac}} falls.", ("serac",), ()),
        (r"\begin{description}\item[serac] A block.\end{description}", (), ("serac",)),
        (r"\section{Key terms}\item[serac] A block.", ("serac",), ()),
        (r"\begin{definition}[Firn]Old snow.\end{definition}", ("Firn",), ()),
        (r"\newcommand\Key[2]{\fbox{Definition: #2}}\Key{firn}{Old snow.}", ("firn",), ()),
        (
            r"\def\Def#1{#1}\Def{We say that all old snow is \emph{firn}.} \emph{So}",
            ("firn",),
            (),
        ),
        (r"\newcommand\defi[1]{\uline{#1}}Old snow is \defi{firn}.", ("firn",), ()),
        (r"\newcommand\see[1]{Definition \ref{#1} in \emph{Ice}}As in \see{a}.", (), ()),
        (r"\newtcolorbox{k}[1]{title=Definition: #1}\begin{k}{Firn}Old.\end{k}", ("Firn",), ()),
        (r"\newenvironment{defbox}[1]{}{}\begin{defbox}{Firn}Old snow.\end{defbox}", ("Firn",), ()),
        (r"\newglossaryentry{s}{name={serac},description={a, b}}\Glspl{s} fall.", ("Serac",), ()),
        (r"\newacronym{e}{EL}{equal line}The \gls{e} is the \gls{e}.", ("equal line", "EL"), ()),
    ],
)
def test_the_terms_of_the_author(tmp_path, source, defined, highlighted):
    [paragraph] = paragraphs(write(tmp_path, {"a.tex": source}))
    assert (paragraph.defined, paragraph.highlighted) == (defined, highlighted)


def test_a_paragraph_knows_its_file_through_every_kind_of_include(tmp_path):
    files = {
        "main.tex": "\\input{setup}\\begin{document}One.\n\n\\lesson{a}\\import{b/}{Two}Six.",
        "setup.tex": r"\documentclass{own}",
        "styles/own.cls": r"\newcommand\lesson[1]{\subfile{#1/one}}",
        "a/one.tex": r"\documentclass[../main]{subfiles}\begin{document}Two.\subfile{x/y}",
        "a/x/y.tex": "Three.",
        "b/two.tex": "Four.\\par\\subimport{c/}{y}",
        "b/c/y.tex": "\\input{z}\\par",
        "b/c/z.tex": "Five.",
        "z.tex": "Not this.",
    }
    assert [(p.text, p.file) for p in paragraphs(write(tmp_path, files))] == [
        ("One.", "main.tex"),
        ("Two.", "a/one.tex"),
        ("Three.", "a/x/y.tex"),
        ("Four.", "b/two.tex"),
        ("Five.", "b/c/z.tex"),
        ("Six.", "main.tex"),
    ]


def test_the_source_of_a_file_that_the_build_makes_is_read_with_a_warning(tmp_path):
    files = {"m.tex": r"\input{out/a}\input{b-print}", "a.tex": "One.", "b.tex": "Two."}
    document = document_of(write(tmp_path, files))
    assert [block.text for block in document.blocks] == ["One.", "Two."]
    assert document.warnings[0].endswith("a.tex for out/a, b.tex for b-print.")


@pytest.mark.parametrize(
    ("main", "some_in_order"),
    [
        ("openintro/main.tex", ["Introduction to data", "Multiple and logistic regression"]),
        ("paradigmen/Programmierparadigmen.tex", ["Logik", "λ-Kalkül", "Java Bytecode"]),
    ],
)
def test_the_chapters_of_real_books(data, main, some_in_order):
    found = iter(headings(data("books") / main))
    assert all(title in found for title in some_in_order)
