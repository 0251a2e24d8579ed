"""Which reader a manifest goes to."""

import fnmatch
import re
from collections.abc import Callable
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.contents import lists, sphinx, xml_manifests, yaml_manifests
from learnwalk.text.contents.entries import Contents
from learnwalk.text.contents.names import HOUSEKEEPING, is_never_chapter

_READERS: dict[str, Callable[[Contents], None]] = {
    "project.ptx": xml_manifests.read_pretext_project,
    "*collection.xml": xml_manifests.read_collection,
    "*.opf": xml_manifests.read_package,
    "_quarto.y*ml": yaml_manifests.read_quarto,
    "_bookdown.y*ml": yaml_manifests.read_bookdown,
    "book.toml": lists.read_book_settings,
    "myst.yml": yaml_manifests.read_myst,
    "_toc.yml": yaml_manifests.read_jupyter_book,
    "_toctree.yml": yaml_manifests.read_jupyter_book,
    "mkdocs.y*ml": yaml_manifests.read_mkdocs,
    "atlas.json": yaml_manifests.read_atlas,
    "conf.py": sphinx.read_sphinx,
    "book.json": lists.read_book_settings,
    "SUMMARY.md": lists.read_summary,
    "navigation.md": lists.read_summary,
    "_sidebar.md": lists.read_summary,
    "config.yaml": yaml_manifests.read_lesson,
    "Book.txt": lists.read_list,
    "index.[Rr]md": yaml_manifests.read_bookdown,
    "_bookdown?*.y*ml": yaml_manifests.read_bookdown,
    "_quarto?*.y*ml": yaml_manifests.read_quarto,
    "index.rst": sphinx.read_sphinx,
    "index.md": sphinx.read_sphinx,
    "contents.md": lists.read_contents_page,
    "toc.md": lists.read_contents_page,
    "TOC.md": lists.read_contents_page,
}
"""Where one folder has several, the earlier counts."""
_NAMES = re.compile("|".join(f"({fnmatch.translate(pattern)})" for pattern in _READERS))
DEEPEST = 4
"""How many folders may lie between a book's manifest and its top, or its pages."""


def rank_of(path: Path) -> int | None:
    """None for a file whose name is no manifest's."""
    found = _NAMES.match(path.name)
    return found.lastindex - 1 if found and found.lastindex else None


def home_of(manifest: Path) -> Path:
    """The folder of the project that a manifest belongs to."""
    here = manifest.parent
    if manifest.name.endswith("collection.xml") and (here.parent / "modules").is_dir():
        return here.parent
    if manifest.suffix == ".opf":
        return next((up for up in manifest.parents[:3] if (up / "META-INF").is_dir()), here)
    return here


def read_manifest(path: Path, folder: Path, *, as_list: bool = False) -> Contents | None:
    """None if it lists no file that is there."""
    rank = rank_of(path)
    reader = lists.read_list if as_list or rank is None else list(_READERS.values())[rank]
    contents = Contents(path, folder, manifest=path)
    try:
        reader(contents)
        files = contents.files()
    except RecursionError:
        raise LearnwalkError(f"{path} nests its entries too deeply. Flatten it.") from None
    if reader is not lists.read_list:
        _pass_over_housekeeping(contents)
    contents.ordered_by = contents.name_of(contents.source)
    if not files and contents.missing:
        raise LearnwalkError(
            f"None of the files that {path} lists is there, beginning with {contents.missing[0]}. "
            "Restore them, or list the book's files in a .txt file and add that."
        )
    return contents if files else None


def _pass_over_housekeeping(contents: Contents) -> None:
    files = contents.files()
    for file in files[1:]:
        # Further down, "contributing" may be a section like any other.
        if file.parent not in (contents.folder, contents.source.parent, files[0].parent):
            continue
        is_readme = file.stem.casefold() == "readme" and file.parent == contents.folder
        if is_never_chapter(file) or is_readme:
            contents.passed_over[file] = HOUSEKEEPING
