"""Muddled LaTeX and PDF give a document or a LearnwalkError. Set FUZZ_ROUNDS to search longer."""

import os
import random

from text.samples import pdf, write
from text.typeset import document_of

from learnwalk.errors import LearnwalkError
from learnwalk.text.formats.latex import expansion

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 100))
PRINTED = r"""
    { } { } {} [ ] ( ) < * = , $ \[ \] #1 ##1 !! "a 2 in \a \b \a@ \a \b {\a} {e} {b} {ice} [1] [x]
    \def\a \def\b#1/ \edef\a \gdef\a@ \let\a \let \global \newcommand\b \appto\a \newif\ifa \atrue
    \NewDocumentCommand\a {s o m} {t d} {O u e E r} {b g} \newenvironment{e} \NewEnviron{e} \BODY
    \newtheorem{e} \declaretheorem \begin{e} \end{e} \begin \end \begin{align} \end{align} \comment
    \begin{definition} \begin{minted} \end{minted} \VerbatimEnvironment \equation \solution
    \csname \endcsname \expandafter \noexpand \unexpanded \uppercase \begingroup \endgroup
    \ifa \ifx \if \ifnum \ifcase \or \else \fi \unless \ifdefined \ifcsname \ifthenelse \equal
    \value
    \@ifnextchar \@ifstar \IfBooleanTF \docsvlist \foreach {1,...,3} \defineshorthand \detokenize
    \input \import \subimport \subfile \usepackage \IfFileExists \endinput \documentclass {beamer}
    \begin{document} \chapter \@startsection \textbf \bf \index \item \gls \Gls \newacronym \acro
    \newglossaryentry {name=} \footnote \advance \xspace \par \' \title \mainmatter \ExplSyntaxOn
"""
SYNTAX = [*PRINTED.split(), " ", " Ice melts. "]


def test_muddled_latex(tmp_path, monkeypatch):
    monkeypatch.setattr(expansion, "MAX_EXPANDED_TOKENS", 20_000)
    read = 0
    for seed in range(ROUNDS):
        draw = random.Random(seed)
        syntax = draw.sample(SYNTAX, 25) + list("{}")
        files = {name: "".join(draw.choices(syntax, k=60)) for name in ("a.tex", "b.tex")}
        try:
            document_of(write(tmp_path, files))
            read += 1
        except LearnwalkError as error:
            assert str(error).endswith("."), seed
    assert read > ROUNDS / 3


def test_muddled_pages(tmp_path):
    texts = ["II", "2", "Chapter 1", "1.1 Ice", "-", "lim", "ice and snow melt. And", "Table 1:"]
    read = 0
    for seed in range(ROUNDS // 2):
        draw = random.Random(seed)
        pages = [
            [
                (
                    draw.choice([70, 70, 200, 330]),
                    700 - 12 * draw.choice([n // 2, n // 2, draw.randrange(40)]),
                    draw.choice("RRRRMS"),
                    draw.choice([10, 10, 10, 10, 8, 20, 0]),
                    draw.choice(texts + texts[-2:-1] * (seed % 30)),
                )
                for n in range(draw.randrange(30))
            ]
            for _ in range(2)
        ]
        try:
            blocks = document_of(write(tmp_path, {"a.pdf": pdf(pages)})).blocks
        except LearnwalkError as error:
            assert "has no text" in str(error), seed
        else:
            assert {getattr(block, "page", 1) for block in blocks} <= {1, 2}, seed
            read += 1
    assert read > ROUNDS / 4
