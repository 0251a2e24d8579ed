"""Make a book of a folder that has no manifest and no main file.

There are three steps, in the order of this file. The chapters are picked out from housekeeping,
drafts, built copies and other editions. They are arranged in a tree of entries, as the subfolders
are. And within each folder they are put in order, by the best evidence that it has.
"""

import math
import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import filterfalse, groupby, islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from learnwalk.errors import first_few
from learnwalk.text.contents import ChapterRule, Contents, Entry, guessed_order_warning
from learnwalk.text.contents.file_names import (
    DRAFT_OR_EDITION,
    HOUSEKEEPING,
    TOOLING,
    chapter_prefix,
    editions_among,
    is_front_page,
    may_be_tooling,
    natural_order,
    number_prefix,
    place_in_book,
    reason_to_skip,
)
from learnwalk.text.contents.inventory import (
    Fingerprint,
    Inventory,
    peek,
    peek_category,
    peek_front_matter,
    sample_words,
)
from learnwalk.text.formats import FORMATS, HTML, Format, format_of


def folder_contents(inventory: Inventory, included: set[Path]) -> Contents:
    """Return the contents that a folder's own files make, with a warning if the order is a guess.

    Parameters
    ----------
    inventory : Inventory
        The folder and its files.
    included : set of Path
        The files that others include, and which therefore get no entry of their own.

    Returns
    -------
    Contents
        These have no entries if no file is a chapter.
    """
    contents = Contents(inventory.folder, inventory.folder, chapter_rule=ChapterRule.EITHER)
    files = _chapter_files(inventory, included, contents)
    tree = _FolderTree(contents, inventory)
    top = tree.entry(contents.folder, files)
    contents.entries = [Entry(top.file)] * bool(top.file) + top.children
    contents.ordered_by = " and ".join(tree.bases)
    if tree.guessed:
        contents.warnings.append(guessed_order_warning(tree.guessed))
    return contents


# Which files are chapters

_WORDS_OF_A_BOOK = 20_000
"""A format with this many words may hold the book, however many words the others have."""
_SITE_FOLDERS = ("content", "docs", "_posts")
_CONTENTS_NAME = re.compile(r"toc|(table[-_ ]of[-_ ])?contents", re.IGNORECASE)


def _chapter_files(inventory: Inventory, included: set[Path], contents: Contents) -> list[Path]:
    """Return the files that are chapters, and record in `contents` why others are passed over.

    The files that are `included` by others are not chapters.
    """
    files = [path for path in _likely_chapters(inventory, contents) if path not in included]
    files = _of_one_edition(_of_one_format(files, inventory), inventory, contents)
    # One README describes the folder. One in every subfolder is how some books are laid out.
    readme = [p for p in files if p.stem.casefold() == "readme" and p.parent == contents.folder]
    contents_pages = [path for path in files if _CONTENTS_NAME.fullmatch(path.stem)]
    if len(files) > len(readme + contents_pages):
        contents.passed_over |= dict.fromkeys(readme + contents_pages, HOUSEKEEPING)
        files = [path for path in files if path not in contents.passed_over]
    files = _without_site_pages(files, inventory, contents)
    return _without_short_files(files, inventory, contents)


def _likely_chapters(inventory: Inventory, contents: Contents) -> list[Path]:
    """Return the readable files, less those that their name or front matter rules out.

    Those are recorded in `contents` as passed over, each with its reason.
    """
    folder = inventory.folder
    is_jekyll = (folder / "_config.yml").is_file()
    skipped = {}
    for path, known in inventory.readable.items():
        fields = peek_front_matter(path) if known.may_have_front_matter else {}
        folders = path.relative_to(folder).parts[:-1]
        if reason := reason_to_skip(path, folder):
            skipped[path] = reason
        elif fields.get("draft") == "true" or fields.get("published") == "false":
            skipped[path] = DRAFT_OR_EDITION
        elif (not fields and folders and may_be_tooling(folders[0])) or (
            not is_jekyll and any(n[0] == "_" and n not in _SITE_FOLDERS for n in folders)
        ):
            skipped[path] = TOOLING
    # Hugo hides a section with its page.
    hidden = {
        p.parent for p, why in skipped.items() if why == DRAFT_OR_EDITION and p.stem == "_index"
    }
    skipped |= {path: DRAFT_OR_EDITION for path in inventory.readable if hidden & set(path.parents)}
    kept = [path for path in inventory.readable if path not in skipped]
    if all(path.stem.casefold() == "readme" and path.parent == folder for path in kept):
        # Nothing but a README would be left, so the names must have misled.
        skipped = {path: why for path, why in skipped.items() if why == HOUSEKEEPING}
    contents.passed_over |= skipped
    return [path for path in inventory.readable if path not in skipped]


def _of_one_format(files: list[Path], inventory: Inventory) -> list[Path]:
    """Return the files of the book's main format, and any chapters written in another format.

    A folder often holds the book twice, as the author's files and as their PDF. So a file in
    another format is kept only if it has a new name and lies beside the chapters.
    """
    by_format = defaultdict(list)
    for path in files:
        by_format[inventory.readable[path]].append(path)
    if len(by_format) < 2:
        return files
    main = _main_format(by_format, inventory)
    stems = {path.stem for path in by_format[main]}
    prefixes = set(map(number_prefix, stems)) - {None}
    homes = {path.parent for path in by_format[main]}

    def belongs(path: Path) -> bool:
        is_authored = inventory.readable[path].is_authored
        numbered_alike = number_prefix(path.stem) in prefixes
        near = path.parent in homes or (is_authored and is_front_page(path))
        return near and (numbered_alike or (is_authored and not main.is_built))

    kept = set(by_format[main])
    taken = {path.with_suffix("") for path in kept}
    for path in sorted(files, key=lambda path: inventory.readable[path].is_built):
        is_new = path.stem not in stems or is_front_page(path)
        if is_new and belongs(path) and path.with_suffix("") not in taken:
            kept.add(path)
            taken.add(path.with_suffix(""))
    return [path for path in files if path in kept]


def _main_format(by_format: dict[Format, list[Path]], inventory: Inventory) -> Format:
    """Return the format that holds the book: one with much prose, and if possible not built.

    A *built* format, such as PDF, is one that is often made from the author's files. Built files
    that are copies of the author's files do not count as prose.
    """
    prose = {
        known: [path for path in held if path.stem.casefold() != "readme"]
        for known, held in by_format.items()
    }
    originals = [path for known in prose if not known.is_built for path in prose[known]]
    text = Fingerprint([word for path in originals for word in sample_words(path)])
    words = {}
    for known, held in prose.items():
        own = filterfalse(text.holds, held) if originals and known.is_built else held
        words[known] = inventory.words(own) + len(by_format[known])
    enough = min(_WORDS_OF_A_BOOK, max(words.values()) / 2.5)
    large = [known for known in FORMATS if known in words and words[known] >= enough]
    unbuilt = [known for known in large if not known.is_built]
    return max(unbuilt, key=lambda known: (words[known], known.name), default=large[0])


def _of_one_edition(files: list[Path], inventory: Inventory, contents: Contents) -> list[Path]:
    """Return the files, less those of all editions or languages but the newest in English.

    Editions are siblings such as 2019/ and 2020/, en/ and ru/, or ice.md and ice.fr.md.
    """
    held = defaultdict(list)
    for path in files:
        name = path.relative_to(inventory.folder)
        for holder in (name.with_suffix(""), *name.parents[:-1]):
            held[holder].append(path)
    siblings = defaultdict(set)
    for holder in held:
        is_folder = (inventory.folder / holder).is_dir()
        # Files are editions of each other only where their names begin alike.
        stem = "" if is_folder else re.split(r"[-_. ]", holder.name)[0]
        siblings[holder.parent, stem].add(holder.name)
    for (parent, stem), group in siblings.items():
        editions = editions_among(sorted(group))
        words = {name: inventory.words(held[parent / name]) for name in editions}
        # The newest may be hardly begun.
        begun = [name for name in editions if 4 * words[name] >= max(words.values())]
        if not begun or held[parent / begun[0]][0] in contents.passed_over:
            continue
        best = max(begun, key=lambda name: (editions[name], words[name]))
        others = [parent / name for name in editions if name != best]
        contents.passed_over |= {path: DRAFT_OR_EDITION for other in others for path in held[other]}
        if not stem:
            contents.warnings.append(
                f"Read {parent / best}/, and took {first_few([f'{other}/' for other in others])} "
                "for other editions or languages of it. To read another, add its folder."
            )
    return [path for path in files if path not in contents.passed_over]


def _without_site_pages(files: list[Path], inventory: Inventory, contents: Contents) -> list[Path]:
    """Return the files, less a site's pages like "about" that lie outside the book's subfolder.

    Files are removed only if one subfolder holds nearly all the prose.
    """
    held = defaultdict(list)
    for path in files:
        held[path.relative_to(contents.folder).parts[0]].append(path)
    book = max(held.values(), key=inventory.words, default=[])
    if len(book) < 3 or inventory.words(book) < 0.85 * inventory.words(files):
        return files
    for name, beside in held.items():
        stem = Path(name).stem
        is_placed = number_prefix(stem) is not None or place_in_book(stem)
        if beside is not book and (not is_placed or is_front_page(Path(name))):
            contents.passed_over |= dict.fromkeys(beside, "pages beside the chapters")
    return [path for path in files if path not in contents.passed_over]


def _without_short_files(files: list[Path], inventory: Inventory, contents: Contents) -> list[Path]:
    """Return the files, less the short and unnumbered ones among many numbered chapters.

    Such a file holds macros or a note.
    """
    by_folder = defaultdict(list)
    for path in files:
        by_folder[path.parent].append(path)
    for held in by_folder.values():
        numbered = [path for path in held if number_prefix(path.stem) is not None]
        odd = [path for path in set(held) - set(numbered) if not place_in_book(path.stem)]
        if len(numbered) >= max(5, 2 * len(odd)):
            usual = inventory.words(numbered) / len(numbered)
            short = (path for path in odd if 4 * inventory.words([path]) < usual)
            contents.passed_over |= dict.fromkeys(short, "short files beside the numbered ones")
    return [path for path in files if path not in contents.passed_over]


# The tree of entries


class _FolderTree:
    """A folder tree makes entries of files and subfolders, and records what gave their order."""

    def __init__(self, contents: Contents, inventory: Inventory) -> None:
        self.contents = contents
        self.bases: dict[str, None] = {}
        """What gave the order in any folder, as an ordered set."""
        self.guessed: list[str] = []
        """The names whose place only the alphabet gave."""
        self.menus = _Menus(inventory)

    def entry(self, folder: Path, files: list[Path]) -> Entry:
        """Return the entry for a folder, given the chapter files that lie at any depth in it.

        The entry's own file is the folder's index or README. A folder with a single member and no
        such file gives the entry of that member.
        """
        held = defaultdict(list)
        for path in files:
            held[folder / path.relative_to(folder).parts[0]].append(path)
        fronts = sorted(filter(is_front_page, held.keys() & set(files)))
        own = fronts[0] if fronts else None
        entries = {
            path: Entry(self.contents.resolve_inside(path))
            if inner == [path]
            else self.entry(path, inner)
            for path, inner in held.items()
            if path != own
        }
        # ice.md may be the page of the folder ice/.
        for path in [path for path in entries if held[path] == [path]]:
            if (group := entries.get(path.with_suffix(""))) and not group.file:
                group.file, group.title = entries.pop(path).file, ""
        members = [_Member(path, entry.file) for path, entry in entries.items()]
        order = _put_in_order(members, self.menus.near(folder))
        if len(entries) > 1:
            self.bases[order.basis] = None
            self.guessed += (self.contents.name_of(member.path) for member in order.guessed)
        children = _group_sections([entries[member.path] for member in order.members])
        if not own and len(children) == 1:
            if folder == self.contents.folder:
                return children[0] if children[0].children else Entry(None, "", children)
            return children[0]
        title = peek_category(folder).get("label") or ("" if own else folder.name)
        return Entry(own and self.contents.resolve_inside(own), title, children)


def _group_sections(entries: list[Entry]) -> list[Entry]:
    """Return the entries, with files numbered like 2.1 and 2.2 gathered into their chapters."""
    groups = [
        (chapter, list(members))
        for chapter, members in groupby(entries, lambda e: e.file and chapter_prefix(e.file.stem))
    ]
    if sum(bool(chapter) and len(members) > 1 for chapter, members in groups) < 2:
        return entries
    grouped = []
    for chapter, (first, *rest) in groups:
        if not (chapter and rest and first.file):
            grouped += [first, *rest]
        elif re.match(r"[-._]0+(?!\d)", first.file.stem[len(chapter) :]):
            grouped.append(Entry(first.file, "", first.children + rest))
        else:
            grouped.append(Entry(None, chapter, [first, *rest]))
    return grouped


# The order within one folder

_WEIGHT_KEYS = ("weight", "nav_order", "sidebar_position", "position", "order", "chapter", "number")
_DATE_SPELLINGS = ("%Y-%m-%d", "%Y/%m/%d", "%B %d, %Y", "%b %d, %Y", "%d %B %Y", "%d %b %Y")
_NEXT_PAGE = re.compile(r"""<(?:link|a)\s[^<>]{,300}?\brel=["']?next\b[^<>]{,300}""", re.I)
_LINK_TARGET = re.compile(
    r"""(?:href=["']?|\]\(<?|\]: +|\[\[file:|link:|xref:)([^"'#\s()<>\[\]]+)""", re.I
)
_LIST_LINE = re.compile(r"^[ \t]*(?:[-*+|#]|\d+\.|<li|<td).*", re.MULTILINE)
_MENU_NAME = re.compile(
    r"(_?index|readme|toc|(table[-_ ]of[-_ ])?contents|syllabus|nav)\.(md|html?|ipynb|org|adoc)"
    r"|_?(toc|contents|chapters|sidebars?|nav(igation)?|menu|meta|book)\.(ya?ml|json|toml|[jt]s)"
    r"|Makefile",
    re.IGNORECASE,
)


class _Member(NamedTuple):
    """A member is a file or a subfolder that is to be given its place in a folder."""

    path: Path
    """The file or the subfolder."""
    page: Path | None
    """The file itself, or the subfolder's front page if it has one."""


class _Order(NamedTuple):
    """An order holds a folder's members in sequence, and says how that sequence was found."""

    members: list[_Member]
    basis: str
    """What gave the order, in words that follow "The order is from"."""
    guessed: list[_Member]
    """The members whose place only the alphabet gave."""


def _put_in_order(members: list[_Member], menus: Sequence[Path]) -> _Order:
    """Return the members of one folder in reading order, by the first evidence that settles it.

    These are tried: weights in front matter, links to the next page, numbers in the names, the
    list in one of the `menus`, dates in front matter, and last the alphabet.
    """
    members = sorted(members, key=lambda member: natural_order(member.path))
    fields = {member: _front_matter_of(member) for member in members}
    weights = {member: _weight(fields[member]) for member in members}
    if order := _order_by(members, weights.get, "`weight` in the front matter"):
        return order
    chain = _places_by_next_links(members)
    if order := _order_by(members, chain.get, "the links from each page to the next"):
        return order
    unnumbered = _unnumbered(members)
    if not unnumbered:
        return _Order(members, "the numbers in the names of the files", [])
    by_name = _Order(members, "the names of the files", unnumbered)
    for menu in menus:
        places = _places_in_menu(menu, members)
        # A list that a program made, or that names only some, tells nothing.
        is_informative = format_of(menu) or (list(places) != sorted(places) and len(places) > 2)
        if is_informative and 3 * len(places) >= 2 * len(unnumbered):
            return _order_by(members, places.get, f"the list in {menu.name}") or by_name
    dates = {member: _date(fields[member].get("date", "")) for member in members}
    if 2 * len(unnumbered) > len(members):
        return _order_by(members, dates.get, "`date` in the front matter") or by_name
    return by_name


def _order_by(
    members: list[_Member], key: Callable[[_Member], float | None], basis: str
) -> _Order | None:
    """Return the members sorted by a key, or None unless the key tells most of them apart.

    A member whose key is None goes last, unless its name says that it opens the book. `basis` names
    the key for the account, such as "the list in README.md".
    """
    counts = Counter(map(key, members))
    distinct = len(counts.keys() - {None})
    to_place = sum(1 for one in members if key(one) or not _place(one))
    if distinct < 2 or 2 * distinct < to_place:
        return None

    def place(member: _Member) -> float:
        value = key(member)
        return value if value is not None else -math.inf if _place(member) < 0 else math.inf

    unsure = [
        one for one in members if not _place(one) and (key(one) is None or counts[key(one)] > 1)
    ]
    return _Order(sorted(members, key=place), basis, unsure)


def _place(member: _Member) -> int:
    """Return -1 if a member's name says that it opens the book, 1 if it closes it, and else 0."""
    return place_in_book(member.path.stem)


def _unnumbered(members: list[_Member]) -> list[_Member]:
    """Return the members whose names do not show where they belong in the book.

    A name shows that by a word like "preface", or by a number after the commonest prefix, as in
    "ch02" among other names with "ch".
    """
    body = [member for member in members if not _place(member)]
    prefixes = Counter(number_prefix(member.path.stem) for member in body)
    main = max(prefixes, key=lambda name: (name is not None) * prefixes[name], default=None)
    if len(body) < 2:
        return []
    return [
        one
        for one in body
        if main is None or prefixes[main] < 2 or number_prefix(one.path.stem) != main
    ]


def _front_matter_of(member: _Member) -> dict[str, str]:
    """Return the fields of a member's front matter, with those of a subfolder's _category_.json."""
    category = peek_category(member.path) if member.path != member.page else {}
    return (peek_front_matter(member.page) if member.page else {}) | category


def _weight(fields: dict[str, str]) -> float | None:
    """Return the number by which front matter places a page, or None."""
    numbers = (fields.get(key, "") for key in _WEIGHT_KEYS)
    return next((float(n) for n in numbers if re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", n)), None)


def _date(text: str) -> float | None:
    """Return a date such as "2020-03-01" or "March 1, 2020" as seconds since year 1, or None."""
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        return (moment - datetime.min).total_seconds()
    except ValueError:
        pass
    for spelling in _DATE_SPELLINGS:
        try:
            day = text[:10] if spelling.startswith("%Y") else text
            return (datetime.strptime(day, spelling) - datetime.min).total_seconds()
        except ValueError:
            continue
    return None


def _places_by_next_links(members: list[_Member]) -> dict[_Member, float]:
    """Return each web page's position, from 1, in the chain of the pages' "next" links.

    Members that are in no such chain are absent.
    """
    pages = {
        member.page: member for member in members if member.page and format_of(member.page) is HTML
    }
    following = {}
    for page in pages:
        link = _NEXT_PAGE.search(peek(page))
        if link and (target := _LINK_TARGET.search(link[0])):
            next_page = Path(os.path.normpath(page.parent / unquote(target[1])))
            if next_page in pages:
                following[page] = next_page
    places: dict[_Member, float] = {}
    # Begin at the pages to which no other leads.
    for start in sorted(following, key=set(following.values()).__contains__):
        at: Path | None = start
        while at and pages[at] not in places:
            places[pages[at]] = len(places) + 1
            at = following.get(at)
    return places


class _Menus:
    """Menus are the files that may list the chapters: a README, a site's navigation, a Makefile."""

    def __init__(self, inventory: Inventory) -> None:
        self._all = [p for p in inventory.files if _MENU_NAME.fullmatch(p.name) and p.is_file()]
        self._all = [p for p in self._all if p.resolve().is_relative_to(inventory.folder)]

    def near(self, folder: Path) -> list[Path]:
        """Return the menus that may list a folder's members, in the order in which to try them.

        Those in the folder or above it come first, the nearest first. A few from anywhere in the
        book's folder follow.
        """
        above = [menu for menu in self._all if folder.is_relative_to(menu.parent)]
        others = (menu for menu in self._all if not is_front_page(menu) and menu.name != "Makefile")
        return [
            *sorted(above, key=lambda menu: (-len(menu.parts), not format_of(menu))),
            *islice(others, 10),
        ]


def _places_in_menu(menu: Path, members: list[_Member]) -> dict[_Member, float]:
    """Return the rank, from 1, of each file or subfolder in a list of contents such as a README.

    The first mention in the file `menu` sets the rank, and a path to a file also names its
    subfolder. Members that are not named are absent.
    """
    text = peek(menu)
    if format_of(menu):
        # A link in a sentence is less likely to be a line of the contents.
        list_lines = "\n".join(_LIST_LINE.findall(text))
        names = _LINK_TARGET.findall(list_lines) + _LINK_TARGET.findall(text)
    else:
        names = re.findall(r"[\w./-]+", text)
    # It may name the page that is built from the file, in another folder.
    by_name = {name: member for member in members for name in (member.path.stem, member.path.name)}
    places: dict[_Member, float] = {}
    for name in (unquote(name) for name in names if "://" not in name):
        *folders, last = name.split("/")
        if member := next(filter(None, map(by_name.get, (*folders, last, Path(last).stem))), None):
            places.setdefault(member, len(places) + 1)
    return places
