"""What the title of a section, or the label that opens a paragraph, says that it holds."""

import re

from learnwalk.text.document import Part

_CHAPTER = "chapter|appendix|lecture|lesson|kapitel|anhang|chapitre|annexe|cap[íi]t[uo]lo|apéndice"
_PART = "part|volume|teil|partie|parte"
_NUMBER = r"(\d+|[a-z]|[ivxl]+|one|two|three|four|five|six|seven|eight|nine|ten)\b"
_CHAPTER_TITLE = re.compile(rf"({_CHAPTER})\s+{_NUMBER}", re.IGNORECASE)
_PART_TITLE = re.compile(
    rf"({_PART}|book)\s+(?!a\s+\w){_NUMBER}|(appendices|chapters|lectures)$", re.IGNORECASE
)
_CHAPTER_NUMBER = re.compile(r"([0-9]{1,3})[.:)]?\s")
_GLOSSARY = re.compile(
    r"glossary( of \w+)?|key ?(terms|words)|vocabulary|definitions|glossa(r|ire|rio)|glosario"
)
_NUMBERING = re.compile(
    rf"(?:(?i:{_CHAPTER}|{_PART}|section|unit)\s+(?:\d+|[A-Z]|[IVXL]+)\b[.\d]*"
    r"|\d+(?:\.\d+)+(?=[A-Z])|\d+(?:\.\d+)*(?=[.:)\s]|[A-Z][a-z])"
    r"|[A-Z](?:\.\d+)+|(?:[A-Z]|[IVXL]+)(?=[.:]\s))[\s.:)–—-]*"
)
_MATTER = re.compile(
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
_TASKS = r"(exercises?|problems|questions)"
_EXERCISES = re.compile(
    r"((review|practice|additional|supplementary|further|chapter|homework) )?(exercises?|problems)"
    rf"( and {_TASKS}| for (chapter|section).*)?( [\d.]+)?|(review|reading|study) questions"
    r"|homework( \d+)?|problem set( \d+)?"
    r"|(übungs)?aufgaben|übungen|exercices|ejercicios|exercícios|esercizi|opgaven"
)
_SOLUTIONS = re.compile(
    rf"(hints and )?(answers|solutions)( and \w+)? (to|for|of) (\S+ ){{,3}}(exercises|questions)"
    rf"|(answers|solutions) to ((the|selected|odd\S*|even\S*) )*{_TASKS}"
    r"|(selected|exercise) (answers|solutions)|answers|answer key"
    r"|lösungen (der|zu den) .*aufgaben|(solutions|corrigés?) des exercices"
)
_LABEL = re.compile(
    r"(Exercise|Problem|Solution|Answer|Example|Definition|Theorem|Lemma|Corollary|Proposition"
    r"|Proof|Remark)(?: \d[\d.]*[.:]?(?= [^a-z])|[.:]) ?"
)
_PART_OF_LABEL = {"Exercise": Part.EXERCISE, "Problem": Part.EXERCISE}
_PART_OF_LABEL |= {"Solution": Part.SOLUTION, "Answer": Part.SOLUTION}


def without_numbering(title: str) -> str:
    """ "Chapter 2. Vectors" as "Vectors". A title that is only a number stays."""
    numbering = _NUMBERING.match(title)
    return (title[numbering.end() :] if numbering else title) or title


def heads_part(title: str) -> bool:
    return bool(_PART_TITLE.match(title))


def is_chapter_title(title: str) -> bool:
    return bool(_CHAPTER_TITLE.match(title))


def chapter_number(title: str) -> int | None:
    numbered = _CHAPTER_NUMBER.match(title)
    return int(numbered[1]) if numbered else None


def identity(title: str) -> str:
    """What a heading shares with its line in the contents, which may be longer or shorter."""
    labelled = _CHAPTER_TITLE.match(title)
    return "".join(filter(str.isalnum, labelled[0] if labelled else title)).casefold()


def is_contents(title: str) -> bool:
    return title.casefold().strip(" .:").endswith(("contents", "inhaltsverzeichnis", "matières"))


def is_glossary(title: str) -> bool:
    return bool(_GLOSSARY.fullmatch(without_numbering(title).casefold().strip(" .:")))


def titled_part(title: str, *, after_exercises: bool = False) -> Part:
    """ "Solutions" alone may be chemistry, so it counts only `after_exercises`."""
    name = without_numbering(title).casefold().strip(" .:*{-}")[:100]
    # An appendix may be numbered by a bare letter, which in other titles is an article.
    if _MATTER.fullmatch(name) or (name[1:2] == " " and _MATTER.fullmatch(name[2:])):
        return Part.MATTER
    if _SOLUTIONS.fullmatch(name) or (after_exercises and name in ("solution", "solutions")):
        return Part.SOLUTION
    return Part.EXERCISE if _EXERCISES.fullmatch(name) else Part.PROSE


def split_label(text: str) -> tuple[Part | None, str]:
    """Take "Exercise 2.1." or "Proof." off a paragraph, and say what it announces."""
    label = _LABEL.match(text)
    if not label:
        return None, text
    return _PART_OF_LABEL.get(label[1], Part.PROSE), text[label.end() :]
