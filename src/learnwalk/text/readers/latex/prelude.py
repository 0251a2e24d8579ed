"""The parts of LaTeX and its common packages that are most plainly said in TeX itself."""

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
  {\newenvironment{#2}[#3][]{}{}}{\newenvironment{#2}[#3]{}{}}}
\NewDocumentCommand\newtcbtheorem{ommmm}{\newtheorem{#2}{#3}\csdef{#2}##1##2{\@titled{##1}}}
\NewDocumentCommand\tikzstyle{m u= o}{}
\def\addchap{\chapter} \def\addsec{\section}
\def\enquote#1{“#1”} \def\glqq{“} \def\grqq{”}
"""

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
ADDED_BY = {"german": _GERMAN, "ngerman": _GERMAN, "naustrian": _GERMAN, "beamer": _BEAMER}
"""What a class, a package or an option adds."""
