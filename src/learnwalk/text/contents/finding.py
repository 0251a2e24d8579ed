"""From a folder, a manifest or a file to the contents of the book that it stands for."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_FILES
from learnwalk.text.contents import names
from learnwalk.text.contents.candidates import (
    choose,
    explain_other_books,
    main_candidates,
    manifest_candidates,
)
from learnwalk.text.contents.entries import Contents, of_main_file
from learnwalk.text.contents.folders import folder_contents
from learnwalk.text.contents.inventory import Inventory, format_of
from learnwalk.text.contents.main_files import can_include, main_files
from learnwalk.text.contents.manifests import DEEPEST, home_of, rank_of, read_manifest
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT
from learnwalk.text.manifest_names import is_manifest, listed_names

_EPUB_CONTENTS = ("nav", "toc")
_SUFFIXES = ", ".join(sorted(BOOK_SUFFIXES))


def find_contents(path: Path) -> tuple[Contents, Inventory | None]:
    """With the files that are to be accounted for, unless the book is one file."""
    if path.is_dir():
        return _of_folder(path.resolve())
    if not path.is_file():
        raise LearnwalkError(f"There is no file or folder {path}. Check the name.")
    # A link to a book stands for the book, unless only the link has the suffix.
    file = path.resolve()
    if file.suffix != path.suffix:
        return of_main_file(_readable(path.absolute()), file.parent), None
    if listed_names(file):
        around = [read_manifest(file, file.parent, as_list=True)]
    else:
        around = list(_manifests_around(file))
    for contents in filter(None, around):
        is_contents = contents.source.suffix == ".opf" and file.stem.lower() in _EPUB_CONTENTS
        if is_contents or file in (contents.manifest, contents.source, contents.files()[0]):
            inventory = Inventory(contents.folder)
            explain_other_books(contents, inventory)
            return contents, inventory
    if file.parent.name == "META-INF":
        return _of_folder(file.parent.parent)
    if is_manifest(file) and not format_of(file):
        # Settings that list nothing, such as a site's, stand for their folder.
        return _of_folder(file.parent)
    return _of_file(_readable(file), list(filter(None, around)))


def _readable(file: Path) -> Path:
    if not format_of(file):
        advice = HOW_TO_CONVERT.get(file.suffix.lower(), f"Save it as one of {_SUFFIXES}.")
        raise LearnwalkError(f"{file} is not in a format of books that learnwalk reads. {advice}")
    return file


def _manifests_around(file: Path) -> Iterator[Contents | None]:
    """Those of its folder and of the few above, the outermost first."""
    for folder in reversed(file.parents[:DEEPEST]):
        ranked = []
        with suppress(OSError):
            paths = [*folder.iterdir(), *folder.glob("collections/*.xml")]
            ranked = [(rank, path) for path in paths if (rank := rank_of(path)) is not None]
        for _, manifest in sorted(ranked):
            try:
                yield read_manifest(manifest, home_of(manifest)) if manifest.is_file() else None
            except (LearnwalkError, OSError):
                if manifest == file or (folder == file.parent and names.is_front_page(file)):
                    raise


def _of_file(file: Path, around: list[Contents]) -> tuple[Contents, Inventory | None]:
    alone = of_main_file(file, file.parent)
    for contents in around:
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
    if not inventory.complete:
        return alone, None
    if not can_include(file):
        with suppress(LearnwalkError):
            whole = folder_contents(inventory, set())
            is_front = file in whole.files() or file.name in whole.ordered_by
            if is_front and whole.ordered_by and not whole.warnings:
                return whole, inventory
    inventory.prose = [path for path in inventory.prose if format_of(path) == format_of(file)]
    return alone, inventory


def _of_folder(folder: Path) -> tuple[Contents, Inventory]:
    # As for the collections/ of OpenStax, whose modules lie beside it.
    for manifest in (*folder.glob("*collection.xml"), *folder.glob("*.opf")):
        folder = home_of(manifest)
    inventory = Inventory(folder)
    if not inventory.complete:
        raise LearnwalkError(
            f"{folder} holds more than {MAX_FILES:,} files, the limit. "
            "Name the book's main file, or a folder with only its chapters."
        )
    candidates = manifest_candidates(inventory)
    mains = {} if any(one.depth == 0 for one in candidates) else main_files(inventory)
    if chosen := choose(candidates + main_candidates(mains, inventory), inventory):
        return chosen, inventory
    included = {file for main, files in mains.items() for file in files - {main}}
    contents = folder_contents(inventory, included)
    if not contents.files():
        advice = {HOW_TO_CONVERT.get(path.suffix.lower(), "") for path in inventory.prose}
        raise LearnwalkError(
            f"{folder} holds no file of a book that learnwalk reads. "
            + (" ".join(sorted(advice)).strip() or f"It reads {_SUFFIXES}.")
        )
    return contents, inventory
