"""Tell from its title what a section is: a chapter, a part, front or back matter, or exercises.

This module holds all the words by which titles are known, in English and a few other languages.
It also knows the labels that open a paragraph, such as "Exercise 2.1.".
"""

import re
from enum import Enum, auto
from typing import NamedTuple

from learnwalk.text.document import PassageKind

_CHAPTER_WORDS = (
    "chapter|appendix|lecture|lesson|kapitel|anhang|chapitre|annexe|cap[íi]t[uo]lo|apéndice"
)
_PART_WORDS = "part|volume|teil|partie|parte"
_NUMBER_WORDS = (
    "one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|thirteen|fourteen|fifteen"
    "|sixteen|seventeen|eighteen|nineteen|twenty"
)
_NUMBER = rf"(\d+|[a-z]|[ivxl]+|{_NUMBER_WORDS})\b"
_CHAPTER_TITLE = re.compile(rf"({_CHAPTER_WORDS})\s+{_NUMBER}", re.IGNORECASE)
_PART_TITLE = re.compile(
    rf"({_PART_WORDS}|book)\s+(?!a\s+\w){_NUMBER}|(appendices|chapters|lectures)$", re.IGNORECASE
)
_BARE_NUMBER = re.compile(r"([0-9]{1,3}|[IVXL]{1,7})(?:[.:)]?(?:\s|$)|[.:](?=[^\W\d]))")
_SECTION_NUMBER = re.compile(r"(?i:section\s+|§\s*)?(\d+|[A-Z]|[IVXL]+)\.\d")
_BARE_LABEL = re.compile(
    rf"(?i:({_CHAPTER_WORDS}|{_PART_WORDS}|section)\s+{_NUMBER})[.:]?|([IVXL]+|\d+|[A-H])\.?"
)
_INTRODUCTION_TITLE = re.compile(r"intro|overview|prolog|einleitung|einführung", re.IGNORECASE)
_CLOSING_TITLE = re.compile(
    r"conclu|summary|epilog|outlook|fazit|ausblick|ap+[eé]nd|anhang|annex|glos+a|[A-H] ",
    re.IGNORECASE,
)
_SUBJECT_TITLE = re.compile(
    r"references|index|notation|licen[cs]e|copyright|credits|cover|contents|imprint|changelog"
    r"|références|refer[eê]ncias|literatur|inhalt|illustrations|abstract|declaration"
)
"""These titles of front and back matter are also the names of things that a book may teach."""
_INDEX_TITLE = re.compile(r"(\w+ )?index( of .*)?|(stichwort|sach)verzeichnis")
_GLOSSARY_TITLE = re.compile(
    r"glossary( of \w+)?|key ?(terms|words)|vocabulary|definitions|glossa(r|ire|rio)|glosario"
)
_NUMBERING = re.compile(
    rf"(?:(?i:{_CHAPTER_WORDS}|{_PART_WORDS}|section|unit)\s+"
    rf"(?:\d+|[A-Z]|[IVXL]+|(?i:{_NUMBER_WORDS})(?!-))\b[.\d]*"
    r"|\d+(?:\.\d+)+(?=[A-Z])|\d+(?:\.\d+)*(?=[.:)\s]|[A-Z][a-z])"
    r"|[A-Z](?:\.\d+)+|(?:[A-H]|[IVXL]+)(?=:\s)|(?:[A-Z]|[IVXL]+)(?=\.\s))[\s.,:)·•|–—-]*"
)
_MATTER_TITLE = re.compile(
    r"(table of |brief |detailed )?contents|list of (figures|tables|symbols|examples|notation)"
    r"|(preface|foreword)( to .*| for .*)?|acknowledge?ments?|dedication|colophon|title page"
    r"|about the authors?|copyright( notice| page)?|licen[cs]e|.* documentation licen[cs]e"
    r"|(gnu|creative commons) .*licen[cs]e.*|bibliography|references|works cited"
    r"|(further|suggested|recommended) readings?|suggestions for further (reading|study)"
    r"|((subject|author|general|concept|function and variable) )?index"
    r"|index of (terms|symbols|notation|names)|welcome!?|cover|half ?title ?(page)?|titlepage"
    r"|epigraphs?|about (the|this) (\w+ ){,3}(book|project)"
    r"|notation|list of (terms|exercises|theorems)|(alphabetical|term) index|copyleft notice"
    r"|(foreword|preface) and acknowledge?ments|author biograph(y|ies)"
    r"|imprint|uncopyright|(photo |image |figure )?credits|contributors?( list)?|changelog"
    r"|list of (contributors|illustrations)|about the (cover|contributors)|prefaces? by .*"
    r"|(the full )?project gutenberg\S* licen[cs]e|transcriber.s notes?|code of conduct"
    r"|pg (boilerplate|licen[cs]e)|(list of )?(abbreviations|acronyms)|(reference|figure) list"
    r"|table of (figures|tables)|(list of )?references( cited)?|literature cited"
    r"|(name|language) index|illustrations|abstract|declaration( of (authorship|originality))?"
    # German, French, Spanish, Portuguese, Italian and Dutch.
    r"|(inhalts|literatur|stichwort|sach|abbildungs|tabellen|symbol|abkürzungs|quellen)verzeichnis"
    r"|inhalt|vorwort( zur? .*)?|danksagung|impressum|literatur|bildquellen|lizenz"
    r"|vorbemerkung(en)? zur .*auflage|weiterführende literatur( zu\b.*)?"
    r"|table des matières|sommaire|préface|avant-propos|remerciements|bibliographie|références"
    r"|[íi]ndice( general| alfabético| analitico)?|pr[óo]logo|pref[áa]cio|prefazione|sumário"
    r"|agradecim(i)?entos|ringraziamenti|bibliograf[íi]a|refer[eê]ncias|licen(cia|ça|za)"
    r"|inhoud(sopgave)?|voorwoord|dankwoord"
)
_EXERCISE_WORDS = r"(exercises?|problems|questions)"
_EXERCISES_TITLE = re.compile(
    r"((review|practice|additional|supplementary|further|chapter|homework) )?(exercises?|problems)"
    rf"( and {_EXERCISE_WORDS}| for (chapter|section).*)?( [\d.]+)?"
    r"|(review|reading|study) questions|homework( \d+)?|problem set( \d+)?"
    r"|(übungs)?aufgaben|übungen( zu kapitel.*)?|exercices|ejercicios|exercícios|esercizi|opgaven"
)
_SOLUTIONS_TITLE = re.compile(
    rf"(hints and )?(answers?|solutions?|hints)( and \w+)? (to|for|of) "
    r"(\S+ ){,3}(exercises|questions)"
    rf"|(answers|solutions) to ((the|selected|odd\S*|even\S*) )*{_EXERCISE_WORDS}"
    r"|(selected|exercise) (answers|solutions)|answers|answer key"
    r"|lösungen (der|zu den) .*(aufgaben|übungen)|(solutions|corrigés?) des exercices"
)
_LABEL = re.compile(
    r"(Exercise|Problem|Solution|Answer|Example|Definition|Theorem|Lemma|Corollary|Proposition"
    r"|Proof|Remark)(?: \d[\d.]*[.:]?(?= [^a-z])|[.:]) ?"
)
_KIND_OF_LABEL = {
    "Exercise": PassageKind.EXERCISE,
    "Problem": PassageKind.EXERCISE,
    "Solution": PassageKind.SOLUTION,
    "Answer": PassageKind.SOLUTION,
}


class NumberStyle(Enum):
    """A title's number is written in one of these ways."""

    NAMED = auto()
    """After a word, as in "Chapter 2" or "Lecture IV"."""
    ARABIC = auto()
    ROMAN = auto()


class Number(NamedTuple):
    """A number is the place that a title claims in a sequence of chapters."""

    value: int
    style: NumberStyle


def without_numbering(title: str) -> str:
    """Return a title without the number before it: "Vectors" for "Chapter 2. Vectors".

    A title that is only a number is returned whole.
    """
    numbering = _NUMBERING.match(title)
    return (title[numbering.end() :] if numbering else title) or title


def is_numbered(title: str) -> bool:
    """Return whether a title opens with a number or a letter that gives its place in the book."""
    return bool(_NUMBERING.match(title) or _CHAPTER_TITLE.match(title) or _BARE_NUMBER.match(title))


def is_part_title(title: str) -> bool:
    """Return whether a title names a group of chapters, like "Part II" or "Appendices"."""
    return bool(_PART_TITLE.match(title))


def is_chapter_title(title: str) -> bool:
    """Return whether a title begins as a chapter's does, like "Chapter 2" or "Appendix B"."""
    return bool(_CHAPTER_TITLE.match(title))


def is_section_title(title: str) -> bool:
    """Return whether a title is numbered within a chapter, like "2.1 Ice"."""
    return bool(_SECTION_NUMBER.match(title))


def is_bare_label(title: str) -> bool:
    """Return whether a title is no more than a number, like "Chapter 2", "Part I" or "IV"."""
    return bool(_BARE_LABEL.fullmatch(title))


def is_introduction_title(title: str) -> bool:
    """Return whether a title begins as that of an introduction or an overview does."""
    return bool(_INTRODUCTION_TITLE.match(title))


def is_closing_title(title: str) -> bool:
    """Return whether a title begins as that of a conclusion, an appendix or a glossary does."""
    return bool(_CLOSING_TITLE.match(title))


def number_of(title: str) -> Number | None:
    """Return the number of a chapter from its title, or None if it has none or is an appendix."""
    named = _CHAPTER_TITLE.match(title)
    if named and not title[named.end() :].lstrip(".")[:1].isdigit():
        if named[1].casefold().startswith(("ap", "an")):
            return None
        written, style = named[2].casefold(), NumberStyle.NAMED
    elif bare := _BARE_NUMBER.match(title):
        written = bare[1].casefold()
        style = NumberStyle.ARABIC if written.isdigit() else NumberStyle.ROMAN
    else:
        return None
    value = value_of_numeral(written)
    return None if value is None else Number(value, style)


def value_of_numeral(written: str) -> int | None:
    """Return the value of "14", "xiv" or "fourteen", or None for any other word."""
    if written.isdecimal():
        return int(written[:9])
    if written in (words := _NUMBER_WORDS.split("|")):
        return words.index(written) + 1
    if not set(written) <= set("ivxl"):
        return None
    values = [{"i": 1, "v": 5, "x": 10, "l": 50}[letter] for letter in written]
    return sum(
        -one if one < after else one for one, after in zip(values, [*values[1:], 0], strict=True)
    )


def title_key(title: str) -> str:
    """Return a key that is the same for a heading and for its line in the printed contents.

    One of the two may be longer, so of "Chapter 2. Vectors" only "Chapter 2" counts.
    """
    labelled = _CHAPTER_TITLE.match(title)
    return "".join(filter(str.isalnum, labelled[0] if labelled else title)).casefold()


def is_contents_title(title: str) -> bool:
    """Return whether a title is that of a table of contents."""
    return title.casefold().strip(" .:").endswith(("contents", "inhaltsverzeichnis", "matières"))


def is_index_title(title: str) -> bool:
    """Return whether a title may be that of an index at the back of a book."""
    return bool(_INDEX_TITLE.fullmatch(_plain(title)))


def may_name_subject(title: str) -> bool:
    """Return whether a title of front or back matter could also be that of a lesson.

    For example, "References" may be a chapter in a book on C++.
    """
    # "R Notation" looks like the appendix R.
    return bool(_SUBJECT_TITLE.fullmatch(re.sub(r"^\w ", "", _plain(title))))


def _plain(title: str) -> str:
    """Return the start of a title in lower case, without its number and the marks around it."""
    return without_numbering(title).casefold().strip(" .:*{-}")[:100]


def is_glossary_title(title: str) -> bool:
    """Return whether a title is that of a glossary or a list of key terms."""
    return bool(_GLOSSARY_TITLE.fullmatch(without_numbering(title).casefold().strip(" .:")))


def kind_of_section(title: str, *, after_exercises: bool = False) -> PassageKind:
    """Return the kind of passage that a title announces, which for most titles is prose.

    The others are exercises, solutions, and front or back matter. "Solutions" alone may be a
    chapter on chemistry, so it counts only if `after_exercises` says that exercises came just
    before.
    """
    name = _plain(title)
    # An appendix may be numbered by a bare letter, which in other titles is an article.
    if _MATTER_TITLE.fullmatch(name) or (name[1:2] == " " and _MATTER_TITLE.fullmatch(name[2:])):
        return PassageKind.MATTER
    if _SOLUTIONS_TITLE.fullmatch(name) or (after_exercises and name in ("solution", "solutions")):
        return PassageKind.SOLUTION
    return PassageKind.EXERCISE if _EXERCISES_TITLE.fullmatch(name) else PassageKind.PROSE


def split_label(text: str) -> tuple[PassageKind | None, str]:
    """Split a label such as "Exercise 2.1." or "Proof." from the start of a paragraph.

    Return the kind of passage that the label announces, or None if there is no label, and the
    rest of the text.
    """
    label = _LABEL.match(text)
    if not label:
        return None, text
    return _KIND_OF_LABEL.get(label[1], PassageKind.PROSE), text[label.end() :]
