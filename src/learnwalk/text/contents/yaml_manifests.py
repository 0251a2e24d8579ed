"""The contents of Quarto, bookdown, Jupyter Book, MyST, MkDocs and their like."""

from pathlib import Path
from typing import Any

from learnwalk.errors import first_few
from learnwalk.text.contents.entries import Chapters, Contents, Entry
from learnwalk.text.contents.names import is_front_page
from learnwalk.text.contents.settings import front_matter, read_settings, setting, text_setting
from learnwalk.text.formats import BOOK_SUFFIXES

_CHILDREN = ("parts", "chapters", "sections", "children", "contents", "subtrees", "entries")


def read_quarto(contents: Contents) -> None:
    base = contents.source.parent
    settings = read_settings(contents.source)
    if not setting(settings, "book", "chapters") and not setting(settings, "website"):
        profile = _variant(contents, "_quarto?*.y*ml", "book", "chapters")
        title = text_setting(settings, "book", "title")
        settings = {"book": {"title": title} | profile["book"]} if profile else settings
    book = setting(settings, "book")
    contents.title = text_setting(book, "title") or text_setting(settings, "website", "title")
    listed = [setting(book, "chapters"), setting(book, "appendices")]
    contents.entries = _entries(listed, contents, base)
    if not book:
        contents.entries = _entries(setting(settings, "website", "sidebar"), contents, base)


def read_bookdown(contents: Contents) -> None:
    base = contents.source.parent
    index = contents.find("index", base)
    front = front_matter(index) if index else {}
    if contents.source.suffix.lower() == ".rmd" and "bookdown" not in front.get("site", ""):
        return
    settings = read_settings(contents.source) if contents.source != index else {}
    if not setting(settings, "rmd_files"):
        settings = _variant(contents, "_bookdown?*.y*ml", "rmd_files") or settings
    listed = setting(settings, "rmd_files")
    if isinstance(listed, dict):
        listed = listed.get("html") or next(iter(listed.values()), None)
    entries = _entries(listed, contents, base)
    if not listed:
        subfolders = setting(settings, "rmd_subdir") or []
        if subfolders in ("true", "yes", "TRUE"):
            subfolders = ["**"]
        for folder in ["", *([subfolders] if isinstance(subfolders, str) else subfolders)]:
            if isinstance(folder, str):
                deep = f"{folder.strip('/*')}/**/" if folder else ""
                pages = contents.pages_like(f"{deep}*.[Rr]md", base)
                # bookdown's own order: by the letter, and without the files that begin with _.
                pages = [page for page in pages if page.file and page.file.name[0] != "_"]
                entries += sorted(pages, key=lambda page: str(page.file).casefold())
    contents.entries = sorted(entries, key=lambda entry: entry.file != index)
    contents.title = front.get("title", "")
    contents.chapters = Chapters.HEADINGS


def _variant(contents: Contents, pattern: str, *keys: str) -> Any:
    """The settings of a profile, such as _bookdown_final.yml, that has the list of chapters."""
    paths = sorted(contents.source.parent.glob(pattern), key=lambda p: ("draft" in p.name, p))
    variants = {path: read_settings(contents.inside(path)) for path in paths}
    lists = {path: found for path in paths if (found := setting(variants[path], *keys))}
    if not lists:
        return None
    first, *others = lists
    contents.source = first

    def files_of(path: Path) -> list[Path]:
        scratch = Contents(path, contents.folder)
        return list(Entry(children=_entries(lists[path], scratch, path.parent)).files())

    if differing := [path.name for path in others if files_of(path) != files_of(first)]:
        contents.warnings.append(
            f"Read the chapters that {first.name} lists. Those of {first_few(differing)} differ. "
            "To read them, add that file."
        )
    return variants[first]


def read_jupyter_book(contents: Contents) -> None:
    base = contents.source.parent
    toc = read_settings(contents.source)
    contents.title = text_setting(read_settings(base / "_config.yml"), "title")
    if isinstance(toc, dict):
        front = text_setting(toc, "root") or text_setting(toc, "file")
        toc = [front, *(toc.get(key) for key in _CHILDREN)]
    contents.entries = _entries(toc, contents, base)


def read_myst(contents: Contents) -> None:
    project = setting(read_settings(contents.source), "project")
    contents.title = text_setting(project, "title")
    contents.entries = _entries(setting(project, "toc"), contents, contents.source.parent)


def read_atlas(contents: Contents) -> None:
    settings = read_settings(contents.source)
    contents.title = text_setting(settings, "title")
    contents.entries = _entries(setting(settings, "files"), contents, contents.source.parent)
    contents.chapters = Chapters.EITHER


def read_lesson(contents: Contents) -> None:
    """The Carpentries' Workbench."""
    settings = read_settings(contents.source)
    contents.title = text_setting(settings, "title")
    base = contents.source.parent / "episodes"
    contents.entries = _entries(setting(settings, "episodes"), contents, base)


def read_mkdocs(contents: Contents) -> None:
    settings = read_settings(contents.source)
    contents.title = text_setting(settings, "site_name")
    base = contents.source.parent / (text_setting(settings, "docs_dir") or "docs")
    if not base.is_dir():
        base = contents.source.parent / "docs"
    contents.entries = _nav(setting(settings, "nav") or setting(settings, "pages"), contents, base)


def _nav(node: Any, contents: Contents, base: Path, title: str = "") -> list[Entry]:
    contents.count_entry()
    if isinstance(node, str):
        return [contents.page(node, base, title)]
    if isinstance(node, dict):
        return [entry for key, item in node.items() for entry in _nav(item, contents, base, key)]
    children = [entry for item in node or () for entry in _nav(item, contents, base)]
    if not title:
        return children
    first = children[0].file if children and not children[0].children else None
    if first and is_front_page(first):
        return [Entry(first, title, children[1:])]
    return [Entry(None, title, children)]


def _entries(node: Any, contents: Contents, base: Path) -> list[Entry]:
    """These tools spell one tree with different keys."""
    contents.count_entry()
    if isinstance(node, list):
        return [entry for item in node for entry in _entries(item, contents, base)]
    if isinstance(node, str):
        if "*" in node:
            return contents.pages_like(node, base)
        return [contents.page(node, base)] if node.strip("-") and node != "auto" else []
    if not isinstance(node, dict):
        return []

    def first_of(*keys: str) -> str:
        return next(filter(None, (text_setting(node, key) for key in keys)), "")

    if pattern := first_of("glob", "pattern", "auto"):
        return contents.pages_like(pattern, base) or contents.pages_like(f"{pattern}/**", base)
    name, title = (
        first_of("file", "href", "local"),
        first_of("title", "text", "caption", "part", "section"),
    )
    if not name and Path(title).suffix.lower() in BOOK_SUFFIXES:
        name, title = title, ""
    entry = contents.page(name, base, title)
    entry.children = _entries([node.get(key) for key in _CHILDREN], contents, base)
    if node.keys() & {"part", "caption", "chapters"} or not (name or title):
        entry.is_part = True
    return [entry]
