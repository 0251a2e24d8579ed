"""Tell from its name what a file or folder is, and where in a book it belongs.

A name may show housekeeping, a draft, a build's output, or another edition or language. It may
also give a place: by a number, or as an introduction or an appendix does.
"""

import math
import re
from collections.abc import Collection
from pathlib import Path

from learnwalk.text.titles import value_of_numeral

# Reasons to pass over a file. The account prints them after "Passed over as".
HOUSEKEEPING = "housekeeping"
DRAFT_OR_EDITION = "drafts, translations or other editions"
OTHER_BOOK = "other books or documents"
TOOLING = "pictures, code or what a build makes"

# Names of files and folders that are not the book
_NEVER_CHAPTER = re.compile(
    r"(un)?licen[cs]e([-_.](cc|mit|apache|code|sample|summary).*)?|copying|change[-_]?log"
    r"|contributing|contributors|code[-_]of[-_]conduct|(issue|pull_request)_template",
    re.IGNORECASE,
)
_SELDOM_CHAPTER = re.compile(
    r"(?i:requirements([-_]dev)?|to-?do|errata\d*|style[-_]?guide|robots|404|cmakelists|conduct"
    r"|contribute|authors|citation|release[-_]notes|_?(sidebar|navbar|footer|coverpage)|genindex)"
    r"|LICEN[CS]E.*|README.+|SECURITY|NEWS|CHANGES|HISTORY|INSTALL|BUILD(ING)?|NOTICE|SUPPORT|CLA"
    r"|TRANSLAT.*|MAINTAINERS|GOVERNANCE|ROADMAP|COPYRIGHT|CREDITS|THANKS|AGENTS|CLAUDE|VERSION"
)
_OLD_FOLDER = re.compile(
    r"old|archived?|attic|backups?|bak|deprecated|obsolete|unused|drafts?|hidden|trash|i18n|l10n"
    r"|translations?|locales?|versioned_docs"
    r"|old[-_ ](edition|version|chapter|book|stuff|file|note).*"
    r"|[a-z].*[-_ .](old|bak|backup|orig)"
)
_DRAFT = re.compile(r"(draft|untitled|scratch|te?mp)\d*|__.*|.*[-_.]tmp", re.IGNORECASE)
_COPY = re.compile(r"(.+?)(?:[-_ .]+(?:old|bak|backup|orig|draft|copy(?: \d)?)| \(\d\))", re.I)
_TOOLING = re.compile(
    r"node_modules|site-packages|renv|venv|vendor|themes?|layouts|archetypes|overrides|static"
    r"|assets|generated-assets|img|figs?|site_libs|libs|[a-z].*_(files|cache)"
    r"|.*-\d+\.\d+\.\d+"
)
_AMBIGUOUS_TOOLING = re.compile(r"images?|figures?|build|output|public|site|templates?|scripts")
_TOOLING_UNDERSCORED = re.compile(
    r"_(site|build|book|bookdown_files|includes|layouts|static|templates|freeze|sass|data"
    r"|extensions|images|output|minted.*)"
)

# Names of editions and translations
_EDITION = re.compile(
    r"(?:(?:fall|spring|summer|autumn|winter|edition|ed|version|v)[-_ ]?)?((?:19|20)\d\d)"
    r"(?:[-_ ]?(?:fall|spring|summer|autumn|winter|edition))?|(?:edition|ed|version|v)[-_ ]?(\d+)"
    r"|(\d+)(?:st|nd|rd|th)?[-_ ]?(?:e|ed|edition)"
    r"|(first|second|third|fourth|fifth)[-_ ]ed(?:ition)?"
)
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_ORDINAL = re.compile(rf"^(\d+(st|nd|rd|th)|{'|'.join(_ORDINALS)})$")
_LANGUAGE = re.compile(
    r"(en|de|fr|es|it|pt|ru|ja|jp|ko|kr|zh|cn|tw|nl|pl|tr|uk|vi|ar|fa|sv|id|el|he|hu|ro)([-_]\w{2,4})?"
    r"|english|german|deutsch|french|spanish|italian|portuguese|russian|chinese|japanese|korean"
)
_ANY_LANGUAGE = re.compile(r"[a-z]{2}([-_][A-Za-z]{2,4})?")
_ENGLISH = re.compile(r"en([-_]\w+)?|english", re.IGNORECASE)
_SUFFIXED = re.compile(r"(.+?)[-_. ]([a-zA-Z]{2}[-_][A-Z]{2}|\w+[-_]edition|[^-_. ]+)")

# Names that give a place in the book
_FRONT_PAGE = re.compile(r"_?index|readme", re.IGNORECASE)
_OPENING = re.compile(r"_?index|readme|intro(duction)?|preface|foreword", re.IGNORECASE)
_CLOSING = re.compile(
    r"app(endix|endices)?([\W_\d].*|[a-z])?|ap[a-e]|appendix.*|conclusions?|epilogue|afterword"
    r"|glossary|references|bibliography",
    re.IGNORECASE,
)
_ROMAN_NUMBER = re.compile(r"^((?:chapter|part|lecture|book|unit|ch)[-_ .]+)([ivxl]+)(?![a-z])")
_NUMBER_WORDS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
)
_SPELT_NUMBER = re.compile(
    rf"^((?:chapter|part|lecture|week|unit)[-_ .]*)({_NUMBER_WORDS.replace(' ', '|')})\b"
)


def is_never_chapter(path: Path) -> bool:
    """Return whether a file is housekeeping, like a licence, even where a manifest lists it."""
    return bool(_NEVER_CHAPTER.fullmatch(path.stem))


def reason_to_skip(path: Path, folder: Path) -> str | None:
    """Return the reason to pass over a file, judged by its path below `folder`, or None.

    The reason is `HOUSEKEEPING`, `DRAFT_OR_EDITION` or `TOOLING`. A file that a manifest lists is
    judged by `is_never_chapter` instead.
    """
    *folders, _ = (name.casefold() for name in path.relative_to(folder).parts)
    if is_never_chapter(path) or _SELDOM_CHAPTER.fullmatch(path.stem):
        return HOUSEKEEPING
    copy = _COPY.fullmatch(path.stem)
    if _DRAFT.fullmatch(path.stem) or (copy and path.with_name(copy[1] + path.suffix).exists()):
        return DRAFT_OR_EDITION
    if any(_OLD_FOLDER.fullmatch(name.lstrip("_")) for name in folders):
        return DRAFT_OR_EDITION
    return TOOLING if any(map(_is_tooling, folders)) else None


def _is_tooling(name: str) -> bool:
    """Return whether a folder's name shows that it holds pictures, code or a build's output."""
    return bool(_TOOLING.fullmatch(name) or _TOOLING_UNDERSCORED.fullmatch(name))


def may_be_tooling(name: str) -> bool:
    """Return whether a folder's name, such as "images" or "build", suggests that it has no prose.

    This is only a hint, since "images" may also be the chapter on images.
    """
    return bool(_AMBIGUOUS_TOOLING.fullmatch(name.casefold()))


def editions_among(names: Collection[str]) -> dict[str, tuple[bool, float]]:
    """Return a sort key for each of the names that is an edition or a translation of another.

    The `names` are those of files or folders that lie side by side, such as "en" and "ru". The key
    is greatest for the one to read: the newest in English. The result is empty unless at least two
    are found.
    """
    found = {name: (False, float(n)) for name in names if (n := _edition_number(name))}
    languages = [name for name in names if _LANGUAGE.fullmatch(name.casefold())]
    if len(languages) > 2 or any(map(_ENGLISH.fullmatch, languages)):
        languages += filter(_ANY_LANGUAGE.fullmatch, names) if len(languages) > 2 else ()
        found |= {name: (bool(_ENGLISH.fullmatch(name)), 0) for name in languages}
    for name in names:
        suffixed = _SUFFIXED.fullmatch(name)
        if suffixed and suffixed[1] in names:
            # After the book's own name, "2nd" needs no "edition".
            number = _edition_number(_ORDINAL.sub(r"\g<0>-edition", suffixed[2]))
            if number or _LANGUAGE.fullmatch(suffixed[2].casefold()):
                # The plain name is the first edition's, or else the one in use.
                is_newer = bool(_ENGLISH.fullmatch(suffixed[2])) or 1 < (number or 0) < 100
                found |= {name: (is_newer, number or 0), suffixed[1]: (False, math.inf)}
    return found if len(found) > 1 else {}


def _edition_number(name: str) -> int | None:
    """Return the number or year of an edition, from a name like "2e" or "fall-2020", or None."""
    if not (found := _EDITION.fullmatch(name.casefold().lstrip("_"))):
        return None
    return _ORDINALS.index(found[4]) + 1 if found[4] else int(found[1] or found[2] or found[3])


def is_front_page(path: Path) -> bool:
    """Return whether a file is an index or a README, which introduces its folder."""
    return bool(_FRONT_PAGE.fullmatch(path.stem.partition(".")[0]))


def place_in_book(stem: str) -> int:
    """Return -1 for a name that opens a book, 1 for one that closes it, and 0 for the rest."""
    name = stem.partition(".")[0]  # The language may follow, as in "apa.en".
    return -1 if _OPENING.fullmatch(name) else 1 if _CLOSING.fullmatch(name) else 0


def number_prefix(stem: str) -> str | None:
    """Return what stands before the number in a name, as "ch" in "ch02-ice", or None."""
    numbered = re.match(r"(\D*)\d", _in_digits(stem))
    return numbered[1] if numbered else None


def chapter_prefix(stem: str) -> str | None:
    """Return the chapter's part of a section's file name, as "ch02" of "ch02-01-ice", or None."""
    numbered = re.match(r"(\D*\d{1,2})[-._]\d{1,2}(?!\d|[a-z]\b)", stem)
    return numbered[1] if numbered else None


def natural_order(path: Path) -> list[tuple[int, list[str | int]]]:
    """Return a key that sorts paths with 2 before 10, introductions first and appendices last."""
    key = []
    for name in (*path.parent.parts, path.name if path.is_dir() else path.stem):
        runs = re.split(r"(\d+)", _in_digits(name))
        place = -2 if _FRONT_PAGE.fullmatch(name) else place_in_book(name)
        key.append((place, [int(run) if odd % 2 else run for odd, run in enumerate(runs)]))
    return key


def _in_digits(stem: str) -> str:
    """Return a name in lower case, with the number of "chapter-two" or "part-iv" in digits."""
    for numeral in (_SPELT_NUMBER, _ROMAN_NUMBER):
        stem = numeral.sub(lambda at: f"{at[1]}{value_of_numeral(at[2])}", stem.casefold())
    return stem
