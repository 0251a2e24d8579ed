"""From a folder, a manifest or a file to the contents of the book that it stands for."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError, some
from learnwalk.text.contents import names
from learnwalk.text.contents.entries import Chapters, Contents, Entry
from learnwalk.text.contents.folders import folder_contents
from learnwalk.text.contents.inventory import Inventory, format_of
from learnwalk.text.contents.main_files import can_include, main_files
from learnwalk.text.contents.manifests import home_of, rank_of, read_manifest
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT, PACKED_FORMATS
from learnwalk.text.limits import MAX_FILES
from learnwalk.text.manifest_names import is_manifest, listed_names

_DEEPEST_MANIFEST = 4
_USUAL_MAINS = ("main", "book", "master", "complete", "full", "online")
_VARIANT = "other main files of the same book"


class _Candidate(NamedTuple):
    contents: Contents
    files: set[Path]
    words: int
    place: tuple[int, int]
    """Its depth, and its rank among those of one folder. The least is the likeliest."""


def find_contents(path: Path) -> tuple[Contents, Inventory | None]:
    """With the files that are to be accounted for, unless the book is one file."""
    if path.is_dir():
        return _of_folder(path.resolve())
    if not path.is_file():
        raise LearnwalkError(f"There is no file or folder {path}. Check the name.")
    # A link to a book stands for the book, unless only the link has the suffix.
    file = path.resolve() if path.resolve().suffix == path.suffix else path.absolute()
    if contents := _of_manifest(file):
        return contents, Inventory(contents.folder)
    if is_manifest(file) and (not format_of(file) or file.parent.name == "META-INF"):
        # Settings that list nothing, such as a site's, stand for their folder.
        return _of_folder(file.parents[file.parent.name == "META-INF"])
    if not format_of(file):
        advice = f"Save it as one of {', '.join(sorted(BOOK_SUFFIXES))}."
        raise LearnwalkError(
            f"{path} is not in a format of books that learnwalk reads. "
            + HOW_TO_CONVERT.get(file.suffix.lower(), advice)
        )
    return _of_file(file)


def _of_manifest(file: Path) -> Contents | None:
    """The book of which `file` is the manifest or the front page."""
    if listed_names(file):
        return read_manifest(file, file.parent)
    for contents in _manifests_around(file):
        if file in (contents.source, contents.files()[0]):
            return contents
    return None if rank_of(file) is None else read_manifest(file, home_of(file))


def _manifests_around(file: Path) -> list[Contents]:
    """Those of its folder and of the few above, the outermost first."""
    found = []
    if format_of(file) not in PACKED_FORMATS:
        for folder in reversed(file.parents[:_DEEPEST_MANIFEST]):
            with suppress(OSError):
                ranked = [(r, p) for p in folder.iterdir() if (r := rank_of(p)) is not None]
                for _, manifest in sorted(ranked):
                    try:
                        contents = manifest.is_file() and read_manifest(manifest, home_of(manifest))
                    except LearnwalkError:
                        if folder == file.parent and names.is_front_page(file):
                            raise
                    else:
                        found += [contents] if contents else []
    return found


def _of_file(file: Path) -> tuple[Contents, Inventory | None]:
    alone = _of_main_file(file, file.resolve().parent)
    for contents in _manifests_around(file):
        if file in contents.files():
            alone.folder = contents.folder
            alone.warnings.append(
                f"Read only {file.name}, which is one of the {len(contents.files()):,} files of "
                f"a book. For the whole of it, add {contents.folder}."
            )
            return alone, None
    if not (can_include(file) or names.is_front_page(file)):
        return alone, None
    inventory = Inventory(alone.folder)
    if not can_include(file) and inventory.complete:
        with suppress(LearnwalkError):
            whole = folder_contents(inventory, set())
            if whole.ordered_by and not whole.warnings and file in whole.files():
                return whole, inventory
    inventory.prose = [path for path in inventory.prose if format_of(path) == format_of(file)]
    return alone, inventory if inventory.complete else None


def _of_main_file(file: Path, folder: Path) -> Contents:
    return Contents(file, folder, [Entry(file)], chapters=Chapters.HEADINGS)


def _of_folder(folder: Path) -> tuple[Contents, Inventory]:
    if any(folder.glob("*collection.xml")) and (folder.parent / "modules").is_dir():
        folder = folder.parent
    inventory = Inventory(folder)
    if not inventory.complete:
        raise LearnwalkError(
            f"{folder} holds more than {MAX_FILES:,} files, the limit. "
            "Name the book's main file, or a folder with only its chapters."
        )
    listed = _manifests_in(inventory)
    mains = {} if any(c.place[0] == 0 for c in listed) else main_files(inventory)
    for main, files in mains.items():
        if len(files) > 1 or len(mains) == 1:
            place = len(main.relative_to(folder).parts) - 1, MAX_FILES
            contents = _of_main_file(main, folder)
            contents.ordered_by = contents.name_of(contents.inside(main))
            listed.append(_Candidate(contents, files, inventory.words(files), place))
    listed = [
        c for c in listed if not names.reason_to_skip(c.contents.source, folder) or c.place[0] == 0
    ] or listed
    if chosen := _choose(listed, inventory):
        return chosen, inventory
    contents = folder_contents(inventory, {f for main, fs in mains.items() for f in fs - {main}})
    if not contents.files():
        advice = {HOW_TO_CONVERT.get(path.suffix.lower()) for path in inventory.prose} - {None}
        raise LearnwalkError(
            f"{folder} holds no file of a book that learnwalk reads. "
            + (
                " ".join(sorted(map(str, advice)))
                or f"It reads {', '.join(sorted(BOOK_SUFFIXES))}."
            )
        )
    return contents, inventory


def _manifests_in(inventory: Inventory) -> list[_Candidate]:
    folder = inventory.folder
    places = {
        path: (len(home_of(path).parts) - len(folder.parts), rank)
        for path in inventory.files
        if len(path.parts) - len(folder.parts) <= _DEEPEST_MANIFEST
        and (rank := rank_of(path)) is not None
        and path.is_file()
    }
    found: list[_Candidate] = []
    taken: set[Path] = set()
    for path in sorted(places, key=places.__getitem__):
        if path in taken:
            continue
        try:
            contents = read_manifest(path, folder)
        except LearnwalkError:
            # Deeper down, it may be an example or a template.
            if places[path][0] <= 0 or (places[path][0] == 1 and not found):
                raise
            continue
        if contents and contents.source not in taken:
            files = set(contents.files())
            taken |= {contents.source, *files}
            if len(files) == 1:
                # A main file or a package, which takes in what lies beside it.
                home = next(iter(files)).parent
                files = {file for file in inventory.readable if home in file.parents}
            found.append(_Candidate(contents, files, inventory.words(files), places[path]))
    return found


def _choose(candidates: list[_Candidate], inventory: Inventory) -> Contents | None:
    """None if the folder as a whole is likelier to be the book than any of them."""
    if not candidates:
        return None
    most = max(candidate.words for candidate in candidates)
    large = [candidate for candidate in candidates if 3 * candidate.words >= most]
    place = min(candidate.place for candidate in large)
    rivals = [candidate for candidate in large if candidate.place == place]
    most = max(rival.words for rival in rivals)
    best = max((rival for rival in rivals if rival.words >= 0.9 * most), key=_usualness)
    if (place[0] > 0 or place[1] == MAX_FILES) and _is_outweighed(best, candidates, inventory):
        return None
    others = [
        r for r in rivals if r is not best and 2 * inventory.words(r.files & best.files) < r.words
    ]
    if others:
        homes = [_telling_name(rival, rivals) for rival in (best, *others)]
        if all(names.edition_of(name) or names.is_language(name) for name in homes):
            by_name = dict(zip(homes, (best, *others), strict=True))
            best = by_name[max(homes, key=lambda n: (n.startswith("en"), names.edition_of(n) or 0))]
            best.contents.warnings.append(
                f"Read {best.contents.ordered_by}, of the editions or languages {some(homes)}. "
                "To read another, add its folder."
            )
        elif (
            place[1] == MAX_FILES
            and len({*map(names.series_of, homes)} - {None}) == 1
            and len(homes) > 2
        ):
            return None
        elif any(2 * rival.words >= best.words for rival in others):
            sources = sorted(
                rival.contents.name_of(rival.contents.source) for rival in (best, *others)
            )
            raise LearnwalkError(
                f"{inventory.folder} has several main files: {some(sources, 20)}. "
                "Name the one to read."
            )
    for other in candidates:
        if other is not best:
            _pass_over(other, best, inventory)
    return best.contents


def _usualness(candidate: _Candidate) -> tuple[bool, int]:
    stem = candidate.contents.source.stem.casefold()
    return re.split(r"[\W_]", stem)[-1] in _USUAL_MAINS, -len(stem)


def _telling_name(candidate: _Candidate, rivals: list[_Candidate]) -> str:
    """The first name in its path that not all of them share."""
    paths = [rival.contents.source.with_suffix("").parts for rival in rivals]
    own = candidate.contents.source.with_suffix("").parts
    return next(
        (name for at, name in enumerate(own) if any(p[at : at + 1] != (name,) for p in paths)),
        own[-1],
    )


def _is_outweighed(best: _Candidate, candidates: list[_Candidate], inventory: Inventory) -> bool:
    """Whether far more prose lies loose in the folder, as where the main file is a syllabus."""
    claimed = set().union(*(candidate.files for candidate in candidates))
    formats = set(map(format_of, best.files))
    loose = [
        path
        for path in inventory.readable
        if path not in claimed
        and not names.reason_to_skip(path, inventory.folder)
        # Its macros may include what was not seen here.
        and not (format_of(path) in formats and len(best.files) > 1)
        and format_of(path) not in ("PDF", "HTML", "EPUB", "plain text")
    ]
    return inventory.words(loose) > (1 if len(best.files) == 1 else 3) * best.words


def _pass_over(other: _Candidate, best: _Candidate, inventory: Inventory) -> None:
    """A variant, as for another size of paper, does not explain the chapters that only it has."""
    is_variant = 2 * inventory.words(other.files & best.files) >= max(other.words, best.words)
    if not is_variant:
        best.contents.unlisted |= dict.fromkeys(other.files - best.files, names.OTHER_BOOK)
    best.contents.unlisted[other.contents.source] = _VARIANT if is_variant else names.OTHER_BOOK
