"""Put in order the files and subfolders of one folder that no manifest lists."""

import math
import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from learnwalk.text.contents.inventory import Inventory, format_of, peek
from learnwalk.text.contents.names import is_front_page, natural_order, place_of, series_of
from learnwalk.text.contents.settings import front_matter

_WEIGHTS = ("weight", "nav_order", "sidebar_position", "position", "order", "chapter", "number")
_DATES = ("%Y-%m-%d", "%Y/%m/%d", "%B %d, %Y", "%b %d, %Y", "%d %B %Y", "%d %b %Y")
_NEXT_PAGE = re.compile(r"""<(?:link|a)\s[^<>]{,300}?\brel=["']?next\b[^<>]{,300}""", re.I)
_TARGET = re.compile(
    r"""(?:href=["']?|\]\(<?|\]: +|\[\[file:|link:|xref:)([^"'#\s()<>\[\]]+)""", re.I
)
_LIST_LINE = re.compile(r"^[ \t]*(?:[-*+|#]|\d+\.|<li|<td).*", re.MULTILINE)
_TABLE = re.compile(
    r"(_?index|readme|toc|(table[-_ ]of[-_ ])?contents|syllabus|nav)\.(md|html?|ipynb|org|adoc)"
    r"|_?(toc|contents|chapters|sidebars?|nav(igation)?|menu|meta|book)\.(ya?ml|json|toml|[jt]s)"
    r"|Makefile",
    re.IGNORECASE,
)
BY_NAME = "the names of the files"


class Item(NamedTuple):
    path: Path
    """A file or a folder."""
    page: Path | None
    """The file that speaks for it."""


class Order(NamedTuple):
    items: list[Item]
    basis: str
    guessed: list[Item]
    """Those of which only the alphabet tells the place."""


class Tables:
    """The files that may list the chapters: a README, a site's menu, a Makefile."""

    def __init__(self, inventory: Inventory) -> None:
        self._all = [p for p in inventory.files if _TABLE.fullmatch(p.name) and p.is_file()]
        self._all = [p for p in self._all if p.resolve().is_relative_to(inventory.folder)]

    def near(self, folder: Path) -> list[Path]:
        """Those of the folder and of the ones above, the nearest first, and then a few others."""
        above = [table for table in self._all if folder.is_relative_to(table.parent)]
        others = (t for t in self._all if not is_front_page(t) and t.name != "Makefile")
        return [
            *sorted(above, key=lambda t: (-len(t.parts), not format_of(t))),
            *islice(others, 10),
        ]


def in_order(items: list[Item], tables: Sequence[Path]) -> Order:
    """`tables` are pages that may link to the items, such as a README."""
    items = sorted(items, key=lambda item: natural_order(item.path))
    fields = {item: _fields(item) for item in items}
    weights = {item: _weight(fields[item]) for item in items}
    if order := _by_key(items, weights.get, "`weight` in the front matter"):
        return order
    if order := _by_key(items, _chain(items).get, "the links from each page to the next"):
        return order
    unnumbered = _unnumbered(items)
    if not unnumbered:
        return Order(items, "the numbers in the names of the files", [])
    for table in tables:
        places = _listed(table, items)
        # A list that a program made, or that names only some, tells nothing.
        is_telling = format_of(table) or (list(places) != sorted(places) and len(places) > 2)
        if is_telling and 3 * len(places) >= 2 * len(unnumbered):
            return _by_key(items, places.get, f"the list in {table.name}") or Order(
                items, BY_NAME, unnumbered
            )
    dates = {item: _date(fields[item].get("date", "")) for item in items}
    if 2 * len(unnumbered) > len(items):
        return _by_key(items, dates.get, "`date` in the front matter") or Order(
            items, BY_NAME, unnumbered
        )
    return Order(items, BY_NAME, unnumbered)


def _by_key(items: list[Item], key: Callable[[Item], float | None], basis: str) -> Order | None:
    """None unless the key tells most of them apart."""
    counts = Counter(map(key, items))
    known = counts.keys() - {None}
    if len(known) < 2 or 2 * len(known) < len([i for i in items if key(i) or not _place(i)]):
        return None

    def place(item: Item) -> float:
        value = key(item)
        return value if value is not None else -math.inf if _place(item) < 0 else math.inf

    unsure = [i for i in items if not _place(i) and (key(i) is None or counts[key(i)] > 1)]
    return Order(sorted(items, key=place), basis, unsure)


def _place(item: Item) -> int:
    return place_of(item.path.stem)


def _unnumbered(items: list[Item]) -> list[Item]:
    body = [item for item in items if not _place(item)]
    series = Counter(series_of(item.path.stem) for item in body)
    main = max(series, key=lambda name: (name is not None) * series[name], default=None)
    if len(body) < 2:
        return []
    return [i for i in body if main is None or series[main] < 2 or series_of(i.path.stem) != main]


def _fields(item: Item) -> dict[str, str]:
    category = front_matter(item.path / "_category_.json") if item.path != item.page else {}
    return (front_matter(item.page) if item.page else {}) | category


def _weight(fields: dict[str, str]) -> float | None:
    numbers = (fields.get(key, "") for key in _WEIGHTS)
    return next((float(n) for n in numbers if re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", n)), None)


def _date(text: str) -> float | None:
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        return (moment - datetime.min).total_seconds()
    except ValueError:
        pass
    for spelling in _DATES:
        try:
            day = text[:10] if spelling.startswith("%Y") else text
            return (datetime.strptime(day, spelling) - datetime.min).total_seconds()
        except ValueError:
            continue
    return None


def _target(link: str, page: Path) -> Path:
    return Path(os.path.normpath(page.parent / unquote(link)))


def _listed(table: Path, items: list[Item]) -> dict[Item, float]:
    """The place where `table` first names each item, or a file in it."""
    text = peek(table)
    if format_of(table):
        # A link in a sentence is less likely to be a line of the contents.
        names = _TARGET.findall("\n".join(_LIST_LINE.findall(text))) + _TARGET.findall(text)
    else:
        names = re.findall(r"[\w./-]+", text)
    # It may name the page that is built from the file, in another folder.
    by_name = {name: item for item in items for name in (item.path.stem, item.path.name)}
    places: dict[Item, float] = {}
    for name in (unquote(name) for name in names if "://" not in name):
        *folders, last = name.split("/")
        if item := next(filter(None, map(by_name.get, (*folders, last, Path(last).stem))), None):
            places.setdefault(item, len(places) + 1)
    return places


def _chain(items: list[Item]) -> dict[Item, float]:
    """The place of each web page that links to the next, or is linked to."""
    pages = {item.page: item for item in items if item.page and format_of(item.page) == "HTML"}
    following = {}
    for page in pages:
        link = _NEXT_PAGE.search(peek(page))
        if link and (target := _TARGET.search(link[0])) and _target(target[1], page) in pages:
            following[page] = _target(target[1], page)
    places: dict[Item, float] = {}
    for start in sorted(following, key=set(following.values()).__contains__):
        at: Path | None = start
        while at and pages[at] not in places:
            places[pages[at]] = len(places) + 1
            at = following.get(at)
    return places
