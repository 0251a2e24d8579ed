"""Tell from its title what a section is: a chapter, a part, front or back matter, or exercises.

This module holds all the words by which titles are known, in English and a few other languages.
It also knows the labels that open a paragraph, such as "Exercise 2.1.".
"""

import re

from learnwalk.text.document import PassageKind

_CHAPTER_WORDS = (
    "chapter|appendix|lecture|lesson|kapitel|anhang|chapitre|annexe|cap[íi]t[uo]lo|apéndice"
)
_PART_WORDS = "part|volume|teil|partie|parte"
_NUMBER = r"(\d+|[a-z]|[ivxl]+|one|two|three|four|five|six|seven|eight|nine|ten)\b"
_CHAPTER_TITLE = re.compile(rf"({_CHAPTER_WORDS})\s+{_NUMBER}", re.IGNORECASE)
_PART_TITLE = re.compile(
    rf"({_PART_WORDS}|book)\s+(?!a\s+\w){_NUMBER}|(appendices|chapters|lectures)$", re.IGNORECASE
)
_CHAPTER_NUMBER = re.compile(r"([0-9]{1,3})[.:)]?\s")
_GLOSSARY_TITLE = re.compile(
    r"glossary( of \w+)?|key ?(terms|words)|vocabulary|definitions|glossa(r|ire|rio)|glosario"
)
_NUMBERING = re.compile(
    rf"(?:(?i:{_CHAPTER_WORDS}|{_PART_WORDS}|section|unit)\s+(?:\d+|[A-Z]|[IVXL]+)\b[.\d]*"
    r"|\d+(?:\.\d+)+(?=[A-Z])|\d+(?:\.\d+)*(?=[.:)\s]|[A-Z][a-z])"
    r"|[A-Z](?:\.\d+)+|(?:[A-Z]|[IVXL]+)(?=[.:]\s))[\s.:)–—-]*"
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
    # German, French, Spanish, Portuguese, Italian and Dutch.
    r"|(inhalts|literatur|stichwort|sach|abbildungs|tabellen|symbol|abkürzungs|quellen)verzeichnis"
    r"|inhalt|vorwort( zur? .*)?|danksagung|impressum|literatur|bildquellen|lizenz"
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
    r"|(übungs)?aufgaben|übungen|exercices|ejercicios|exercícios|esercizi|opgaven"
)
_SOLUTIONS_TITLE = re.compile(
    rf"(hints and )?(answers|solutions)( and \w+)? (to|for|of) (\S+ ){{,3}}(exercises|questions)"
    rf"|(answers|solutions) to ((the|selected|odd\S*|even\S*) )*{_EXERCISE_WORDS}"
    r"|(selected|exercise) (answers|solutions)|answers|answer key"
    r"|lösungen (der|zu den) .*aufgaben|(solutions|corrigés?) des exercices"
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


def without_numbering(title: str) -> str:
    """Return a title without the number before it: "Vectors" for "Chapter 2. Vectors".

    A title that is only a number is returned whole.
    """
    numbering = _NUMBERING.match(title)
    return (title[numbering.end() :] if numbering else title) or title


def is_part_title(title: str) -> bool:
    """Return whether a title names a group of chapters, like "Part II" or "Appendices"."""
    return bool(_PART_TITLE.match(title))


def is_chapter_title(title: str) -> bool:
    """Return whether a title begins as a chapter's does, like "Chapter 2" or "Appendix B"."""
    return bool(_CHAPTER_TITLE.match(title))


def chapter_number(title: str) -> int | None:
    """Return the bare number that opens a title, such as 3 for "3. Ice", or None."""
    numbered = _CHAPTER_NUMBER.match(title)
    return int(numbered[1]) if numbered else None


def title_key(title: str) -> str:
    """Return a key that is the same for a heading and for its line in the printed contents.

    One of the two may be longer, so of "Chapter 2. Vectors" only "Chapter 2" counts.
    """
    labelled = _CHAPTER_TITLE.match(title)
    return "".join(filter(str.isalnum, labelled[0] if labelled else title)).casefold()


def is_contents_title(title: str) -> bool:
    """Return whether a title is that of a table of contents."""
    return title.casefold().strip(" .:").endswith(("contents", "inhaltsverzeichnis", "matières"))


def is_glossary_title(title: str) -> bool:
    """Return whether a title is that of a glossary or a list of key terms."""
    return bool(_GLOSSARY_TITLE.fullmatch(without_numbering(title).casefold().strip(" .:")))


def kind_of_section(title: str, *, after_exercises: bool = False) -> PassageKind:
    """Return whether a title announces prose, exercises, solutions, or front or back matter.

    "Solutions" alone may be a chapter on chemistry. So it counts as solutions only if
    `after_exercises` says that exercises came just before.
    """
    name = without_numbering(title).casefold().strip(" .:*{-}")[:100]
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
