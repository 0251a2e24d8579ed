"""Make a book of a folder that has no manifest and no main file."""

import re
from collections import defaultdict
from itertools import groupby
from pathlib import Path

from learnwalk.text.contents import names
from learnwalk.text.contents.entries import Chapters, Contents, Entry, guessed_order
from learnwalk.text.contents.inventory import Inventory
from learnwalk.text.contents.ordering import Item, Tables, in_order
from learnwalk.text.contents.selection import chapter_files
from learnwalk.text.contents.settings import front_matter


def folder_contents(inventory: Inventory, included: set[Path]) -> Contents:
    contents = Contents(inventory.folder, inventory.folder, chapters=Chapters.EITHER)
    files = chapter_files(inventory, included, contents)
    tree = _Tree(contents, inventory)
    top = tree.entry(contents.folder, files)
    contents.entries = [Entry(top.file)] * bool(top.file) + top.children
    contents.ordered_by = " and ".join(tree.bases)
    if tree.guessed:
        contents.warnings.append(guessed_order(tree.guessed))
    return contents


def _by_chapter(entries: list[Entry]) -> list[Entry]:
    """Files numbered 2.1 and 2.2 are the sections of one chapter."""
    groups = [
        (chapter, list(members))
        for chapter, members in groupby(entries, lambda e: e.file and names.chapter_of(e.file.stem))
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


class _Tree:
    """A subfolder is an entry, whose own page is its index or README."""

    def __init__(self, contents: Contents, inventory: Inventory) -> None:
        self.contents = contents
        self.bases: dict[str, None] = {}
        self.guessed: list[str] = []
        self.tables = Tables(inventory)

    def entry(self, folder: Path, files: list[Path]) -> Entry:
        held = defaultdict(list)
        for path in files:
            held[folder / path.relative_to(folder).parts[0]].append(path)
        fronts = sorted(filter(names.is_front_page, held.keys() & set(files)))
        own = fronts[0] if fronts else None
        entries = {
            path: Entry(self.contents.inside(path)) if inner == [path] else self.entry(path, inner)
            for path, inner in held.items()
            if path != own
        }
        # ice.md may be the page of the folder ice/.
        for path in [path for path in entries if held[path] == [path]]:
            if (group := entries.get(path.with_suffix(""))) and not group.file:
                group.file, group.title = entries.pop(path).file, ""
        items = [Item(path, entry.file) for path, entry in entries.items()]
        order = in_order(items, self.tables.near(folder))
        if len(entries) > 1:
            self.bases[order.basis] = None
            self.guessed += (self.contents.name_of(item.path) for item in order.guessed)
        children = _by_chapter([entries[item.path] for item in order.items])
        if not own and len(children) == 1:
            if folder == self.contents.folder:
                return children[0] if children[0].children else Entry(None, "", children)
            return children[0]
        label = front_matter(folder / "_category_.json").get("label", "")
        return Entry(
            own and self.contents.inside(own), label or ("" if own else folder.name), children
        )
