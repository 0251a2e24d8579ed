"""Which files are chapters, in a folder where nothing lists them."""

import re
from collections import defaultdict
from itertools import filterfalse
from pathlib import Path

from learnwalk.errors import first_few
from learnwalk.text.contents import names
from learnwalk.text.contents.entries import Contents
from learnwalk.text.contents.inventory import Fingerprint, Inventory, format_of, sample_of
from learnwalk.text.contents.settings import front_matter

# What is made from a source tells less than the source does.
BUILT_FORMATS = (
    "HTML",
    "EPUB",
    "Word",
    "OpenDocument",
    "PowerPoint",
    "PDF",
    "subtitles",
    "plain text",
)
_WORDS_OF_A_BOOK = 20_000
_PAGES_OF_SITES = ("content", "docs", "_posts")
_TABLES = re.compile(r"toc|(table[-_ ]of[-_ ])?contents", re.IGNORECASE)


def chapter_files(inventory: Inventory, included: set[Path], contents: Contents) -> list[Path]:
    """`included` are the files that others take in. The rest are noted in `contents`."""
    files = [path for path in _likely_chapters(inventory, contents) if path not in included]
    files = _of_one_edition(_of_one_kind(files, inventory), inventory, contents)
    # One README describes the folder. One in every subfolder is how some books are laid out.
    readme = [p for p in files if p.stem.casefold() == "readme" and p.parent == contents.folder]
    tables = [path for path in files if _TABLES.fullmatch(path.stem)]
    if len(files) > len(readme + tables):
        contents.passed_over |= dict.fromkeys(readme + tables, names.HOUSEKEEPING)
        files = [path for path in files if path not in contents.passed_over]
    return _without_odd_files(_without_site_pages(files, inventory, contents), inventory, contents)


def _likely_chapters(inventory: Inventory, contents: Contents) -> list[Path]:
    folder = inventory.folder
    is_jekyll = (folder / "_config.yml").is_file()
    skipped = {}
    for path in inventory.readable:
        fields = front_matter(path) if format_of(path) not in BUILT_FORMATS[1:] else {}
        folders = path.relative_to(folder).parts[:-1]
        if reason := names.reason_to_skip(path, folder):
            skipped[path] = reason
        elif fields.get("draft") == "true" or fields.get("published") == "false":
            skipped[path] = names.OLD
        elif (not fields and folders and names.may_be_tooling(folders[0])) or (
            not is_jekyll and any(n[0] == "_" and n not in _PAGES_OF_SITES for n in folders)
        ):
            skipped[path] = names.TOOLING
    # Hugo hides a section with its page.
    hidden = {p.parent for p, why in skipped.items() if why == names.OLD and p.stem == "_index"}
    skipped |= {path: names.OLD for path in inventory.readable if hidden & set(path.parents)}
    kept = [path for path in inventory.readable if path not in skipped]
    if all(path.stem.casefold() == "readme" and path.parent == folder for path in kept):
        # Then the names mislead.
        skipped = {path: why for path, why in skipped.items() if why == names.HOUSEKEEPING}
    contents.passed_over |= skipped
    return [path for path in inventory.readable if path not in skipped]


def _without_site_pages(files: list[Path], inventory: Inventory, contents: Contents) -> list[Path]:
    """Where one subfolder is nearly all of the prose, "about" and its like lie beside the book."""
    held = defaultdict(list)
    for path in files:
        held[path.relative_to(contents.folder).parts[0]].append(path)
    book = max(held.values(), key=inventory.words, default=[])
    if len(book) < 3 or inventory.words(book) < 0.85 * inventory.words(files):
        return files
    for name, beside in held.items():
        stem = Path(name).stem
        is_placed = names.series_of(stem) is not None or names.place_of(stem)
        if beside is not book and (not is_placed or names.is_front_page(Path(name))):
            contents.passed_over |= dict.fromkeys(beside, "pages beside the chapters")
    return [path for path in files if path not in contents.passed_over]


def _without_odd_files(files: list[Path], inventory: Inventory, contents: Contents) -> list[Path]:
    """Among many numbered chapters, a short file with no number holds macros or a note."""
    by_folder = defaultdict(list)
    for path in files:
        by_folder[path.parent].append(path)
    for held in by_folder.values():
        numbered = [path for path in held if names.series_of(path.stem) is not None]
        odd = [path for path in set(held) - set(numbered) if not names.place_of(path.stem)]
        if len(numbered) >= max(5, 2 * len(odd)):
            usual = inventory.words(numbered) / len(numbered)
            short = (path for path in odd if 4 * inventory.words([path]) < usual)
            contents.passed_over |= dict.fromkeys(short, "short files beside the numbered ones")
    return [path for path in files if path not in contents.passed_over]


def _of_one_edition(files: list[Path], inventory: Inventory, contents: Contents) -> list[Path]:
    """Of sisters such as 2019/ and 2020/, en/ and ru/, or ice.md and ice.fr.md, keep one."""
    held = defaultdict(list)
    for path in files:
        name = path.relative_to(inventory.folder)
        for holder in (name.with_suffix(""), *name.parents[:-1]):
            held[holder].append(path)
    sisters = defaultdict(set)
    for holder in held:
        is_folder = (inventory.folder / holder).is_dir()
        # Files are editions of each other only where their names begin alike.
        sisters[holder.parent, "" if is_folder else re.split(r"[-_. ]", holder.name)[0]].add(
            holder.name
        )
    for (parent, stem), group in sisters.items():
        editions = names.editions_among(sorted(group))
        words = {name: inventory.words(held[parent / name]) for name in editions}
        # The newest may be hardly begun.
        begun = [name for name in editions if 4 * words[name] >= max(words.values())]
        if not begun or held[parent / begun[0]][0] in contents.passed_over:
            continue
        best = max(begun, key=lambda name: (editions[name], words[name]))
        others = [parent / name for name in editions if name != best]
        contents.passed_over |= {path: names.OLD for other in others for path in held[other]}
        if not stem:
            contents.warnings.append(
                f"Read {parent / best}/, and took {first_few([f'{other}/' for other in others])} for "
                "other editions or languages of it. To read another, add its folder."
            )
    return [path for path in files if path not in contents.passed_over]


def _of_one_kind(files: list[Path], inventory: Inventory) -> list[Path]:
    """The files of the main format, and others that belong with them.

    A folder often holds the book twice, as sources and as their PDF.
    """
    by_format = defaultdict(list)
    for path in files:
        by_format[format_of(path)].append(path)
    if len(by_format) < 2:
        return files
    main = _main_format(by_format, inventory)
    stems = {path.stem for path in by_format[main]}
    series = set(map(names.series_of, stems)) - {None}
    homes = {path.parent for path in by_format[main]}

    def belongs(path: Path) -> bool:
        is_source = format_of(path) not in BUILT_FORMATS and format_of(path) != "XML"
        in_series = names.series_of(path.stem) in series
        near = path.parent in homes or (is_source and names.is_front_page(path))
        return near and (in_series or (is_source and main not in BUILT_FORMATS))

    kept = set(by_format[main])
    taken = {path.with_suffix("") for path in kept}
    for path in sorted(files, key=lambda path: format_of(path) in BUILT_FORMATS):
        is_new = path.stem not in stems or names.is_front_page(path)
        if is_new and belongs(path) and path.with_suffix("") not in taken:
            kept.add(path)
            taken.add(path.with_suffix(""))
    return [path for path in files if path in kept]


def _main_format(by_format: dict[str, list[Path]], inventory: Inventory) -> str:
    """The nearest to a source of those with much prose, not counting copies of a source."""
    prose = {
        name: [path for path in held if path.stem.casefold() != "readme"]
        for name, held in by_format.items()
    }
    sources = [path for name in prose if name not in BUILT_FORMATS for path in prose[name]]
    text = Fingerprint([word for path in sources for word in sample_of(path)])
    words = {}
    for name, held in prose.items():
        own = filterfalse(text.holds, held) if sources and name in BUILT_FORMATS else held
        words[name] = inventory.words(own) + len(by_format[name])
    enough = min(_WORDS_OF_A_BOOK, max(words.values()) / 2.5)
    large = [name for name in words if words[name] >= enough]
    built = [name for name in BUILT_FORMATS if name in large]
    return (
        max(set(large) - set(built), key=lambda name: (words[name], name), default="") or built[0]
    )
