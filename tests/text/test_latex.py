import pytest
from text.samples import prose, sentences, write

from learnwalk.text.loading import load_document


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
    blocks = load_document(write(tmp_path, {"a.tex": source}))[0].blocks
    assert [block.defined for block in blocks] == [("serac",), ("crevasse",)]
    assert blocks[1].indexed == ("big", "ice", "old snow")


def test_an_unclosed_brace_is_noted(tmp_path):
    notes = load_document(write(tmp_path, {"a.tex": r"Ice melts. \label{ice Snow falls."}))[0].notes
    assert "never closed, at '{ ice Snow falls.'" in notes[0]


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
