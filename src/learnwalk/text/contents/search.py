"""Find the book that a folder, a manifest or a file stands for, and return its contents.

A file that the user names may be a list of files, a manifest, the first page of a book, one of its
chapters or a main file. In a folder, each manifest and each main file is a *candidate* for the
book, and they are compared by the prose that they take in and by how high they lie. If none
wins, the folder's own files are the chapters: see `folders.py`.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.limits import MAX_FILES
from learnwalk.text.contents import ChapterRule, Contents, Entry, file_names
from learnwalk.text.contents.folders import folder_contents
from learnwalk.text.contents.inventory import Inventory, is_whole_document, peek
from learnwalk.text.contents.manifests import parse_manifest, project_folder
from learnwalk.text.formats import (
    BOOK_SUFFIXES,
    EPUB,
    HOW_TO_CONVERT,
    HTML,
    PDF,
    PLAIN_TEXT,
    UNZIPPED_EPUB_SUFFIX,
    Format,
    format_of,
)
from learnwalk.text.manifest_names import ManifestKind, is_manifest, listed_names, rank_and_kind

_DEEPEST = 4
"""A manifest is sought this many folders deep, and this many folders above a named file."""
_MAIN_FILE_RANK = 1_000
"""A main file ranks after every manifest."""
_USUAL_MAIN_NAMES = ("main", "book", "master", "complete", "full", "online")
_EPUB_CONTENTS_NAMES = ("nav", "toc")
_LIKELY_EXPORTS = (HTML, EPUB, PLAIN_TEXT)
"""Files in these formats that lie beside a candidate are likely to have been made from it."""
_ALL_SUFFIXES = ", ".join(sorted(BOOK_SUFFIXES))


def find_contents(path: Path) -> tuple[Contents, Inventory | None]:
    """Return the files of the book that a path stands for, in the order in which they are read.

    Parameters
    ----------
    path : Path
        A folder, a manifest, a plain list of files, or a file of a book.

    Returns
    -------
    contents : Contents
        The book's files, with those that are passed over and the warnings of what was guessed.
    inventory : Inventory or None
        The files around the book, which the account must explain. None if one file is read alone.

    Raises
    ------
    LearnwalkError
        If there is no book there or several, or a manifest is damaged or leads out of its folder.
    """
    if path.is_dir():
        return _search_folder(path.resolve())
    if not path.is_file():
        raise LearnwalkError(f"There is no file or folder {path}. Check the name.")
    # A link to a book stands for the book, unless only the link has the suffix.
    file = path.resolve()
    if file.suffix != path.suffix:
        _refuse_unknown_format(path.absolute())
        return _main_file_contents(path.absolute(), file.parent), None
    if listed_names(file):
        listed = parse_manifest(file, ManifestKind.FILE_LIST, file.parent)
        around = [listed] if listed else []
    else:
        around = list(_contents_around(file))
    for contents in around:
        if _stands_for(file, contents):
            inventory = Inventory(contents.folder)
            _explain_other_books(contents, inventory)
            return contents, inventory
    if file.parent.name == "META-INF":
        return _search_folder(file.parent.parent)
    if is_manifest(file) and not format_of(file):
        # Settings that list nothing, such as a site's, stand for their folder.
        return _search_folder(file.parent)
    _refuse_unknown_format(file)
    return _search_from_file(file, around)


# Starting from a file


def _refuse_unknown_format(file: Path) -> None:
    """Refuse a file that no parser reads, and say how to convert it."""
    if not format_of(file):
        advice = HOW_TO_CONVERT.get(file.suffix.lower(), f"Save it as one of {_ALL_SUFFIXES}.")
        raise LearnwalkError(f"{file} is not in a format of books that learnwalk reads. {advice}")


def _contents_around(file: Path) -> Iterator[Contents]:
    """Yield the contents of each manifest in a file's folder or a few above, outermost first.

    A damaged manifest is skipped. It raises an error only if it is `file` itself, or `file` is the
    index or README beside it.
    """
    for folder in reversed(file.parents[:_DEEPEST]):
        ranked = []
        with suppress(OSError):
            paths = [*folder.iterdir(), *folder.glob("collections/*.xml")]
            ranked = [(*found, path) for path in paths if (found := rank_and_kind(path))]
        for _, kind, manifest in sorted(ranked):
            try:
                if manifest.is_file() and (
                    contents := parse_manifest(manifest, kind, project_folder(manifest))
                ):
                    yield contents
            except (LearnwalkError, OSError):
                if manifest == file or (folder == file.parent and file_names.is_front_page(file)):
                    raise


def _stands_for(file: Path, contents: Contents) -> bool:
    """Return whether a user who names `file` means the whole book that `contents` describes.

    That is so if the file is the book's manifest or its first file.
    """
    if contents.origin.suffix == UNZIPPED_EPUB_SUFFIX and file.stem.lower() in _EPUB_CONTENTS_NAMES:
        return True
    return file in (contents.manifest, contents.origin, contents.files()[0])


def _search_from_file(file: Path, around: list[Contents]) -> tuple[Contents, Inventory | None]:
    """Return the contents and inventory for a file that is not a manifest or first in one.

    The book is that file with what it includes. If the file is the index or README of a folder
    whose order is certain, the book is the whole folder. `around` holds the contents of the nearby
    manifests. The inventory is None if the account need not explain other files.
    """
    alone = _main_file_contents(file, file.parent)
    for contents in around:
        if file in contents.files():
            alone.folder = contents.folder
            alone.warnings.append(
                f"Read only {file.name}, which is one of the {len(contents.files()):,} files of "
                f"a book. For the whole of it, add {contents.folder}."
            )
            return alone, None
    known = format_of(file)
    may_be_main = known and known.included_names
    if not (may_be_main or file_names.is_front_page(file)):
        return alone, None
    inventory = Inventory(alone.folder)
    if not inventory.is_complete:
        return alone, None
    if not may_be_main:
        with suppress(LearnwalkError):
            whole = folder_contents(inventory, set())
            is_front = file in whole.files() or file.name in whole.ordered_by
            if is_front and whole.ordered_by and not whole.warnings:
                return whole, inventory
    inventory.prose = [
        path
        for path in inventory.prose
        if format_of(path) is known or path in inventory.of_unknown_format
    ]
    return alone, inventory


def _main_file_contents(file: Path, folder: Path) -> Contents:
    """Return the contents of a book that is one file, with whatever that file includes."""
    return Contents(file, folder, [Entry(file)], chapter_rule=ChapterRule.HEADINGS)


# Starting from a folder


class _Candidate(NamedTuple):
    """A candidate is a manifest or a main file that may be that of the book in a folder."""

    contents: Contents
    files: set[Path]
    """The files that it seems to take in."""
    words: int
    """An estimate of the words in those files."""
    depth: int
    """How many folders below the top it lies."""
    rank: int
    """Of candidates at one depth, that with the lowest rank is preferred."""

    @property
    def name(self) -> str:
        """Return the path of the manifest or main file from the top folder."""
        return self.contents.name_of(self.contents.origin)


def _search_folder(folder: Path) -> tuple[Contents, Inventory]:
    """Return the contents of the one book in a folder, and the inventory of that folder."""
    # The book may reach above the folder, as the modules of OpenStax lie beside collections/.
    for manifest in (*folder.glob("*collection.xml"), *folder.glob(f"*{UNZIPPED_EPUB_SUFFIX}")):
        folder = project_folder(manifest)
    inventory = Inventory(folder)
    if not inventory.is_complete:
        raise LearnwalkError(
            f"{folder} holds more than {MAX_FILES:,} files, the limit. "
            "Name the book's main file, or a folder with only its chapters."
        )
    candidates = _manifest_candidates(inventory)
    mains = {} if any(one.depth == 0 for one in candidates) else _main_files(inventory)
    candidates += (_main_file_candidate(main, files, inventory) for main, files in mains.items())
    if chosen := _choose(candidates, inventory):
        return chosen, inventory
    included = {file for main, files in mains.items() for file in files - {main}}
    contents = folder_contents(inventory, included)
    if not contents.files():
        advice = {HOW_TO_CONVERT.get(path.suffix.lower(), "") for path in inventory.prose}
        raise LearnwalkError(
            f"{folder} holds no file of a book that learnwalk reads. "
            + (" ".join(sorted(advice)).strip() or f"It reads {_ALL_SUFFIXES}.")
        )
    return contents, inventory


def _manifest_candidates(inventory: Inventory) -> list[_Candidate]:
    """Return a candidate for each manifest in the folder, except those that another lists."""
    folder = inventory.folder
    manifests = sorted(
        (max(0, len(project_folder(path).parts) - len(folder.parts)), *found, path)
        for path in inventory.files
        if (found := rank_and_kind(path)) and path.is_file()
    )
    candidates: list[_Candidate] = []
    taken: set[Path] = set()
    for depth, rank, kind, path in manifests:
        if path in taken or depth >= _DEEPEST:
            continue
        try:
            contents = parse_manifest(path, kind, folder)
        except LearnwalkError:
            # Deeper down, a damaged manifest may be an example or a template.
            if not candidates and depth <= 1 and not file_names.reason_to_skip(path, folder):
                raise
            continue
        if contents and contents.origin not in taken:
            files = set(contents.files())
            taken |= {contents.origin, *files}
            if len(files) == 1:
                # It names a main file or an EPUB's package, which takes in what lies beside it.
                home = next(iter(files)).parent
                files = {file for file in inventory.readable if home in file.parents}
            candidates.append(_Candidate(contents, files, inventory.words(files), depth, rank))
    return candidates


def _main_file_candidate(main: Path, files: set[Path], inventory: Inventory) -> _Candidate:
    """Return the candidate for a main file, where `files` are it and all that it includes."""
    contents = _main_file_contents(main, inventory.folder)
    contents.ordered_by = contents.name_of(contents.resolve_inside(main))
    depth = len(main.parent.parts) - len(inventory.folder.parts)
    return _Candidate(contents, files, inventory.words(files), depth, _MAIN_FILE_RANK)


# Main files, which include the rest of a book


def _main_files(inventory: Inventory) -> dict[Path, set[Path]]:
    """Return each main file in a folder, with the set of itself and all that it seems to include.

    The files are only scanned for includes, since parsing each in full would take too long.
    """
    formats = {path: known for path, known in inventory.readable.items() if known.included_names}
    by_stem = defaultdict(list)
    for path in formats:
        by_stem[path.stem].append(path)
    whole = set(filter(is_whole_document, formats))
    includes = {
        path: _included_by(path, known, by_stem, whole) - {path} for path, known in formats.items()
    }
    included = set().union(*includes.values())
    # A file of options may include the one with \documentclass, which then needs it.
    wrappers = {path for path in formats if path not in whole and includes[path] & whole}
    mains = wrappers | whole.difference(*(includes[path] for path in wrappers))
    # In some formats nothing marks a whole document, so the top of the includes must do.
    mains |= {
        path
        for path, known in formats.items()
        if not known.is_whole_document and includes[path] and path not in included
    }
    return {path: _reachable_from(path, includes) for path in formats if path in mains}


def _included_by(
    path: Path, known: Format, by_stem: dict[str, list[Path]], whole: set[Path]
) -> set[Path]:
    """Return the files that `path`, of the format `known`, seems to include directly.

    `by_stem` holds the folder's files by their names without suffix. Of several that match a name,
    the nearer are preferred. `whole` holds the files that are whole documents, which are matched
    only by a name that is surely an include.
    """
    assert known.included_names
    found: set[Path] = set()
    for name, is_sure in known.included_names(peek(path)):
        *folders, last = name.strip().split("/")
        alike = by_stem.get(last) or [f for f in by_stem.get(Path(last).stem, []) if f.name == last]
        alike = [f for f in alike if format_of(f) is known and (is_sure or f not in whole)]
        if folders:
            alike = [file for file in alike if file.parent.name == folders[-1]] or alike
        beside = [file for file in alike if file.parent == path.parent and not folders]
        found.update(beside or [f for f in alike if path.parent in f.parents] or alike)
    return found


def _reachable_from(start: Path, includes: dict[Path, set[Path]]) -> set[Path]:
    """Return a file and all that it includes, directly or through others."""
    reached, waiting = {start}, [start]
    while waiting:
        new = includes[waiting.pop()] - reached
        reached |= new
        waiting += new
    return reached


# The choice among candidates


def _choose(candidates: list[_Candidate], inventory: Inventory) -> Contents | None:
    """Return the contents of the best candidate, or None if the whole folder is a likelier book.

    The best is the one nearest the top folder, among those that take in much prose. Of editions or
    translations it is the newest in English. If there are different books of like size, an error
    asks the user to name one.
    """
    current = [
        c for c in candidates if not file_names.reason_to_skip(c.contents.origin, inventory.folder)
    ]
    if not (likely := current or [c for c in candidates if len(c.files) > 1]):
        return None
    large = _nearly_largest(likely, 1 / 3)
    highest = min((one.depth, one.rank) for one in large)
    rivals = [one for one in large if (one.depth, one.rank) == highest]
    best = max(_nearly_largest(rivals, 0.9), key=_preference_by_name)
    distinct = [best, *(r for r in rivals if r is not best and not _mostly_in(r, best, inventory))]
    if len(distinct) > 1:
        names = _distinguishing_names(distinct)
        if editions := file_names.editions_among(names):
            best = distinct[names.index(max(editions, key=editions.__getitem__))]
            best.contents.warnings.append(
                f"Read {best.name}, of the editions or languages {first_few(list(editions))}. "
                "To read another, add its folder."
            )
        elif best.rank == _MAIN_FILE_RANK and _are_chapters(distinct, names, inventory):
            return None
        elif len(equals := _nearly_largest(distinct, 1 / 2)) > 1:
            raise LearnwalkError(
                f"{inventory.folder} has several main files: "
                f"{first_few(sorted(one.name for one in equals), 20)}. Name the one to read."
            )
    is_top_manifest = best.depth == 0 and best.rank != _MAIN_FILE_RANK
    if not is_top_manifest and _is_outweighed(best, candidates, inventory):
        return None
    _explain_other_candidates(best, candidates, inventory)
    return best.contents


def _nearly_largest(candidates: list[_Candidate], share: float) -> list[_Candidate]:
    """Return the candidates that have at least `share` of the words of the largest."""
    most = max(candidate.words for candidate in candidates)
    return [candidate for candidate in candidates if candidate.words >= share * most]


def _preference_by_name(candidate: _Candidate) -> tuple[bool, int]:
    """Return a key that is greatest for a usual name such as main.tex, and then for a short one."""
    stem = candidate.contents.origin.stem.casefold()
    return re.split(r"[\W_]", stem)[-1] in _USUAL_MAIN_NAMES, -len(stem)


def _mostly_in(one: _Candidate, other: _Candidate, inventory: Inventory) -> bool:
    """Return whether most of the words of `one` are in files that `other` takes in too."""
    return 2 * inventory.words(one.files & other.files) > one.words


def _distinguishing_names(candidates: list[_Candidate]) -> list[str]:
    """Return for each candidate the name of the folder or file at which their paths part.

    For example, en/main.tex and ru/main.tex give "en" and "ru".
    """
    paths = [candidate.contents.origin.with_suffix("").parts for candidate in candidates]
    shared = len(Path(os.path.commonpath([Path(*path) for path in paths])).parts)
    return [path[min(shared, len(path) - 1)] for path in paths]


def _are_chapters(mains: list[_Candidate], names: list[str], inventory: Inventory) -> bool:
    """Return whether several main files are chapters of one book, as lectures often are.

    They are if each has most of its words in its own file and not in includes. They also are if
    their `names`, from `_distinguishing_names`, are numbered alike, as "week1" to "week9" are.
    """
    prefixes = set(map(file_names.number_prefix, names))
    stand_alone = all(2 * inventory.words([main.contents.origin]) > main.words for main in mains)
    return stand_alone or (len(mains) > 2 and len(prefixes) == 1 and None not in prefixes)


def _is_outweighed(best: _Candidate, candidates: list[_Candidate], inventory: Inventory) -> bool:
    """Return whether the folder's other files hold too much prose for `best` to be the book.

    For example, a course's only main file may be a handout that lies beside the real chapters.
    """
    ignored: set[Format | None] = set(_LIKELY_EXPORTS)
    if len(best.files) == 1:
        claimed, margin = best.files, 1
    else:
        claimed, margin = set().union(*(candidate.files for candidate in candidates)), 3
        # Its macros may include more files of its format than the scan found.
        ignored |= {PDF, *map(format_of, best.files)}
    loose = [
        path
        for path, known in inventory.readable.items()
        if path not in claimed
        and path.stem != best.contents.origin.stem
        and known not in ignored
        and not file_names.reason_to_skip(path, inventory.folder)
    ]
    return inventory.words(loose) > margin * best.words


def _explain_other_books(contents: Contents, inventory: Inventory) -> None:
    """Record in `contents.unlisted` which files of the folder belong to other manifests' books."""
    with suppress(LearnwalkError):
        candidates = _manifest_candidates(inventory)
        for own in (one for one in candidates if one.contents.origin == contents.origin):
            _explain_other_candidates(own, candidates, inventory)
            contents.unlisted |= own.contents.unlisted


def _explain_other_candidates(
    best: _Candidate, candidates: list[_Candidate], inventory: Inventory
) -> None:
    """Record in `best.contents.unlisted` why the files of the other candidates are not read.

    All the files of a different book get a reason. Of a variant of the same book, as for another
    size of paper, only the main file does. So a chapter that only the variant has may still be
    reported as lost.
    """
    unlisted = best.contents.unlisted
    for other in candidates:
        if _mostly_in(other, best, inventory):
            unlisted[other.contents.origin] = "other main files of the same book"
        elif other is not best:
            own = {other.contents.origin, *other.files}
            home = other.contents.origin.parent
            if other.rank != _MAIN_FILE_RANK and not best.contents.origin.is_relative_to(home):
                own.update(path for path in inventory.prose if home in path.parents)
            unlisted |= dict.fromkeys(own - best.files, file_names.OTHER_BOOK)
