"""Parse the manifests in which publishing tools list the files of a book.

There is a parser for each kind of manifest. It is given empty `Contents` whose `origin` is the
manifest, and fills in the entries, the title and the rule for chapters. It leaves the entries empty
if the file turns out to be something else. No code or tag in a manifest is ever run.

To add a tool, give its file names in `manifest_names.py`, and its parser in `_PARSERS` below.
"""

import json
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_MANIFEST_BYTES
from learnwalk.text.contents import ChapterRule, Contents, Entry
from learnwalk.text.contents.file_names import HOUSEKEEPING, is_front_page, is_never_chapter
from learnwalk.text.contents.inventory import peek_front_matter
from learnwalk.text.contents.toctrees import parse_sphinx
from learnwalk.text.formats import BOOK_SUFFIXES, UNZIPPED_EPUB_SUFFIX
from learnwalk.text.formats.elements import Element, local_name
from learnwalk.text.formats.xml import xml_tree
from learnwalk.text.manifest_names import ManifestKind, listed_names


def parse_manifest(path: Path, kind: ManifestKind, folder: Path) -> Contents | None:
    """Return the contents that a manifest lists, or None if it lists no file.

    Parameters
    ----------
    path : Path
        The manifest.
    kind : ManifestKind
        The tool that it is for.
    folder : Path
        The book's folder, in which every listed file must lie.

    Returns
    -------
    Contents or None
        The entries, with any missing files and warnings.

    Raises
    ------
    LearnwalkError
        If the manifest is damaged, passes a limit, names a file outside `folder`, or names only
        files that are missing.
    """
    contents = Contents(path, folder, manifest=path)
    try:
        _PARSERS[kind](contents)
        files = contents.files()
    except RecursionError:
        raise LearnwalkError(f"{path} nests its entries too deeply. Flatten it.") from None
    if kind is not ManifestKind.FILE_LIST:
        _pass_over_housekeeping(contents)
    contents.ordered_by = contents.name_of(contents.origin)
    if not files and contents.missing:
        raise LearnwalkError(
            f"None of the files that {path} lists is there, beginning with {contents.missing[0]}. "
            "Restore them, or list the book's files in a .txt file and add that."
        )
    return contents if files else None


def project_folder(manifest: Path) -> Path:
    """Return the top folder of the book that a manifest belongs to, most often its own folder."""
    here = manifest.parent
    if manifest.name.endswith("collection.xml") and (here.parent / "modules").is_dir():
        return here.parent
    if manifest.suffix == UNZIPPED_EPUB_SUFFIX:
        return next((up for up in manifest.parents[:3] if (up / "META-INF").is_dir()), here)
    return here


def _pass_over_housekeeping(contents: Contents) -> None:
    """Mark listed files such as the licence and the README as passed over.

    The book's first file is never marked, nor are the files deeper in its subfolders.
    """
    files = contents.files()
    for file in files[1:]:
        # Further down, "contributing" may be a section like any other.
        if file.parent not in (contents.folder, contents.origin.parent, files[0].parent):
            continue
        is_readme = file.stem.casefold() == "readme" and file.parent == contents.folder
        if is_never_chapter(file) or is_readme:
            contents.passed_over[file] = HOUSEKEEPING


# Manifests in YAML and JSON

_CHILD_KEYS = ("parts", "chapters", "sections", "children", "contents", "subtrees", "entries")
"""The keys under which one tool or another keeps the entries below an entry."""


def _parse_quarto(contents: Contents) -> None:
    """Fill in the contents from the chapters of a Quarto book, or the sidebar of a Quarto site."""
    base = contents.origin.parent
    settings = _load_settings(contents.origin)
    if not _value_at(settings, "book", "chapters") and not _value_at(settings, "website"):
        profile = _follow_profile(contents, "_quarto?*.y*ml", "book", "chapters")
        title = _text_at(settings, "book", "title")
        settings = {"book": {"title": title} | profile["book"]} if profile else settings
    book = _value_at(settings, "book")
    contents.title = _text_at(book, "title") or _text_at(settings, "website", "title")
    listed = [_value_at(book, "chapters"), _value_at(book, "appendices")]
    contents.entries = _tree_entries(listed, contents, base)
    if not book:
        contents.entries = _tree_entries(_value_at(settings, "website", "sidebar"), contents, base)


def _parse_bookdown(contents: Contents) -> None:
    """Fill in the contents of a bookdown book, from its settings or its index.Rmd.

    Without a list of files, bookdown takes every R Markdown file in the order of the alphabet.
    """
    base = contents.origin.parent
    index = contents.find_file("index", base)
    front = peek_front_matter(index) if index else {}
    if contents.origin.suffix.lower() == ".rmd" and "bookdown" not in front.get("site", ""):
        return
    settings = _load_settings(contents.origin) if contents.origin != index else {}
    if not _value_at(settings, "rmd_files"):
        settings = _follow_profile(contents, "_bookdown?*.y*ml", "rmd_files") or settings
    listed = _value_at(settings, "rmd_files")
    if isinstance(listed, dict):
        listed = listed.get("html") or next(iter(listed.values()), None)
    entries = _tree_entries(listed, contents, base)
    if not listed:
        subfolders = _value_at(settings, "rmd_subdir") or []
        if subfolders in ("true", "yes", "TRUE"):
            subfolders = ["**"]
        for folder in ["", *([subfolders] if isinstance(subfolders, str) else subfolders)]:
            if isinstance(folder, str):
                deep = f"{folder.strip('/*')}/**/" if folder else ""
                pages = contents.entries_matching(f"{deep}*.[Rr]md", base)
                # bookdown's own order: by the letter, and without the files that begin with _.
                pages = [page for page in pages if page.file and page.file.name[0] != "_"]
                entries += sorted(pages, key=lambda page: str(page.file).casefold())
    contents.entries = sorted(entries, key=lambda entry: entry.file != index)
    contents.title = front.get("title", "")
    contents.chapter_rule = ChapterRule.HEADINGS


def _follow_profile(contents: Contents, pattern: str, *keys: str) -> Any:
    """Return the settings of the first profile that lists chapters, or None if none does.

    A *profile* is a variant of the manifest, such as _bookdown_final.yml. Its name matches the glob
    `pattern`, and the nested `keys` lead to its list. The chosen one becomes the origin of the
    contents, with a warning if the others list different chapters.
    """
    paths = sorted(contents.origin.parent.glob(pattern), key=lambda p: ("draft" in p.name, p))
    profiles = {path: _load_settings(contents.resolve_inside(path)) for path in paths}
    lists = {path: found for path in paths if (found := _value_at(profiles[path], *keys))}
    if not lists:
        return None
    first, *others = lists
    contents.origin = first

    def files_of(path: Path) -> list[Path]:
        scratch = Contents(path, contents.folder)
        return list(Entry(children=_tree_entries(lists[path], scratch, path.parent)).files())

    if differing := [path.name for path in others if files_of(path) != files_of(first)]:
        contents.warnings.append(
            f"Read the chapters that {first.name} lists. Those of {first_few(differing)} differ. "
            "To read them, add that file."
        )
    return profiles[first]


def _parse_jupyter_book(contents: Contents) -> None:
    """Fill in the contents from the _toc.yml of a Jupyter Book, or from a _toctree.yml."""
    base = contents.origin.parent
    toc = _load_settings(contents.origin)
    contents.title = _text_at(_load_settings(base / "_config.yml"), "title")
    if isinstance(toc, dict):
        front = _text_at(toc, "root") or _text_at(toc, "file")
        toc = [front, *(toc.get(key) for key in _CHILD_KEYS)]
    contents.entries = _tree_entries(toc, contents, base)


def _parse_myst(contents: Contents) -> None:
    """Fill in the contents from the table of contents in myst.yml."""
    project = _value_at(_load_settings(contents.origin), "project")
    contents.title = _text_at(project, "title")
    contents.entries = _tree_entries(_value_at(project, "toc"), contents, contents.origin.parent)


def _parse_atlas(contents: Contents) -> None:
    """Fill in the contents from the list of files in O'Reilly's atlas.json."""
    settings = _load_settings(contents.origin)
    contents.title = _text_at(settings, "title")
    contents.entries = _tree_entries(_value_at(settings, "files"), contents, contents.origin.parent)
    contents.chapter_rule = ChapterRule.EITHER


def _parse_carpentries(contents: Contents) -> None:
    """Fill in the contents from the episodes of a lesson in the Carpentries' Workbench."""
    settings = _load_settings(contents.origin)
    contents.title = _text_at(settings, "title")
    base = contents.origin.parent / "episodes"
    contents.entries = _tree_entries(_value_at(settings, "episodes"), contents, base)


def _tree_entries(node: Any, contents: Contents, base: Path) -> list[Entry]:
    """Return the entries that a list, dict or file name from a manifest's settings stands for.

    File names are relative to the folder `base`. Most tools write the same tree of files, titles
    and patterns under keys of their own, so this accepts the keys of them all.
    """
    contents.count_entry()
    if isinstance(node, list):
        return [entry for item in node for entry in _tree_entries(item, contents, base)]
    if isinstance(node, str):
        if "*" in node:
            return contents.entries_matching(node, base)
        return [contents.entry_for(node, base)] if node.strip("-") and node != "auto" else []
    if not isinstance(node, dict):
        return []

    def first_of(*keys: str) -> str:
        return next(filter(None, (_text_at(node, key) for key in keys)), "")

    if pattern := first_of("glob", "pattern", "auto"):
        matching = contents.entries_matching(pattern, base)
        return matching or contents.entries_matching(f"{pattern}/**", base)
    name = first_of("file", "href", "local")
    title = first_of("title", "text", "caption", "part", "section")
    if not name and Path(title).suffix.lower() in BOOK_SUFFIXES:
        name, title = title, ""
    entry = contents.entry_for(name, base, title)
    entry.children = _tree_entries([node.get(key) for key in _CHILD_KEYS], contents, base)
    if node.keys() & {"part", "caption", "chapters"} or not (name or title):
        entry.is_part = True
    return [entry]


def _parse_mkdocs(contents: Contents) -> None:
    """Fill in the contents from the navigation in mkdocs.yml."""
    settings = _load_settings(contents.origin)
    contents.title = _text_at(settings, "site_name")
    base = contents.origin.parent / (_text_at(settings, "docs_dir") or "docs")
    if not base.is_dir():
        base = contents.origin.parent / "docs"
    navigation = _value_at(settings, "nav") or _value_at(settings, "pages")
    contents.entries = _mkdocs_entries(navigation, contents, base)


def _mkdocs_entries(node: Any, contents: Contents, base: Path, title: str = "") -> list[Entry]:
    """Return the entries in a node of MkDocs's navigation, in which the keys are the titles."""
    contents.count_entry()
    if isinstance(node, str):
        return [contents.entry_for(node, base, title)]
    if isinstance(node, dict):
        return [
            entry
            for key, item in node.items()
            for entry in _mkdocs_entries(item, contents, base, key)
        ]
    children = [entry for item in node or () for entry in _mkdocs_entries(item, contents, base)]
    if not title:
        return children
    first = children[0].file if children and not children[0].children else None
    if first and is_front_page(first):
        return [Entry(first, title, children[1:])]
    return [Entry(None, title, children)]


# Manifests in XML


def _parse_openstax(contents: Contents) -> None:
    """Fill in the contents from the collection file of an OpenStax book."""
    root = _xml_root(contents.origin)
    contents.title = root.findtext("{*}metadata/{*}title", "").strip()
    contents.entries = _collection_entries(root, contents)


def _collection_entries(collection: Element, contents: Contents) -> list[Entry]:
    """Return an entry for each unit, chapter and module directly inside an OpenStax collection."""
    entries = []
    here = contents.origin.parent
    for member in collection.iterfind("{*}content/*"):
        title = " ".join(member.findtext("{*}title", "").split())
        if local_name(member) == "subcollection":
            # A unit holds chapters, and a chapter holds modules.
            is_unit = member.find("{*}content/{*}subcollection") is not None
            entries.append(Entry(None, title, _collection_entries(member, contents), is_unit))
        elif local_name(member) == "module":
            bases = (here / "modules", here.parent / "modules", here)
            base = next(b for b in bases if b is here or b.is_dir())
            entries.append(contents.entry_for(f"{member.get('document')}/index.cnxml", base, title))
    return entries


def _parse_pretext(contents: Contents) -> None:
    """Fill in the contents with the main file of the first target in project.ptx that has one.

    Version 1 of that manifest has elements where version 2 has attributes.
    """
    root, here = _xml_root(contents.origin), contents.origin.parent
    contents.chapter_rule = ChapterRule.HEADINGS

    def file_of(target: Element, kind: str, default: str) -> Path | None:
        if named := target.findtext(kind, "").strip():
            return contents.find_file(named, here)
        return contents.find_file(target.get(kind, default), here / root.get(kind, kind))

    for target in root.iter("target"):
        if main := file_of(target, "source", "main.ptx"):
            contents.entries = [Entry(main)]
            publication = file_of(target, "publication", "publication.ptx")
            version = _xml_root(publication).find("source/version") if publication else None
            if version is not None and (names := version.get("include")) is not None:
                contents.components = frozenset(names.split())
            return


def _parse_epub(contents: Contents) -> None:
    """Make the package file of an unzipped EPUB the only entry of the contents.

    The parser of EPUB takes the order from that file, as it does in an archive.
    """
    contents.entries = [Entry(contents.origin)]
    contents.chapter_rule = ChapterRule.HEADINGS


# Lists of links, and of plain names

_LIST_ITEM = re.compile(r"(\s*)((?:[-*+]|\d+\.)\s+)?(.*)")
_LINK = re.compile(r"""\[(.{,300}?)\]\(\s*<?((?:[^()<>"]|\([^()]*\)){,300}?)>?(?:\s+".*")?\s*\)""")
_BELOW_HEADINGS = 1_000
"""The depth of a line that is no heading, to which its indentation is added."""
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)


def _parse_mdbook(contents: Contents) -> None:
    """Fill in the contents from the SUMMARY.md that mdBook's or GitBook's settings point to."""
    settings = _load_settings(contents.origin)
    contents.title = _text_at(settings, "book", "title") or _text_at(settings, "title")
    named = _text_at(settings, "book", "src") or _text_at(settings, "root")
    for folder in (named,) if named else ("src", "."):
        if summary := contents.find_file("SUMMARY.md", contents.origin.parent / folder):
            contents.origin = summary
            _parse_summary(contents)
            return


def _parse_summary(contents: Contents) -> None:
    """Fill in the contents from a nested list of Markdown links, such as SUMMARY.md."""
    lines = _COMMENT.sub("", _manifest_text(contents.origin)).expandtabs(4).splitlines()
    top = Entry()
    open_entries = [(-1, top)]
    for line in lines:
        indent, bullet, text = (_LIST_ITEM.findall(line[:1000]))[0]
        link = _LINK.match(text.lstrip("*_"))
        if text.startswith("#") and not bullet:
            # The first heading is the title of the summary itself.
            part = Entry(title=text.strip("# ") if top.children else "", is_part=True)
            top.children.append(part)
            open_entries = [(-1, part)]
        elif text.startswith("---"):
            open_entries = [(-1, top)]
        elif link or bullet:
            title = re.sub(r"[`*\\]", "", link[1] if link else text)
            entry = contents.entry_for(link[2] if link else "", contents.origin.parent, title)
            while open_entries[-1][0] >= len(indent):
                open_entries.pop()
            open_entries[-1][1].children.append(entry)
            if bullet:
                open_entries.append((len(indent), entry))
    # A file of this name may also be the summary of a chapter or of a project.
    if 3 * len(list(top.files())) >= sum(map(bool, lines)) - 20:
        contents.entries = top.children
    else:
        contents.missing = []


def _parse_contents_page(contents: Contents) -> None:
    """Fill in the contents from a Markdown page, such as toc.md, with a link on each line.

    Its headings and indentation nest the entries.
    """
    top = Entry()
    open_entries = [(0, top)]
    for line in _manifest_text(contents.origin).splitlines():
        level = len(line) - len(line.lstrip("#"))
        indent, _, text = _LIST_ITEM.findall(line[level:1000].expandtabs(4))[0]
        link = _LINK.match(text.lstrip("*_"))
        if link or level:
            title = re.sub(r"[`*\\]", "", link[1] if link else text).strip(" .")
            name = re.sub(r"^\{\{.*?\}\}|\.html?(#.*)?$", "", link[2]) if link else ""
            entry = contents.entry_for(name, contents.origin.parent, title)
            depth = level or _BELOW_HEADINGS + len(indent)
            while open_entries[-1][0] >= depth:
                open_entries.pop()
            open_entries[-1][1].children.append(entry)
            open_entries.append((depth, entry))
    listed = set(top.files())
    beside = {page for folder in {file.parent for file in listed} for page in folder.glob("*.md")}
    # The page counts only if it links to most of the files beside those that it names.
    if len(listed) > 2 and 2 * len(listed) > len(beside):
        contents.entries = top.children
    else:
        contents.missing = []


def _parse_file_list(contents: Contents) -> None:
    """Fill in the contents from a plain list, with a file, a pattern or a folder on each line.

    A missing file is an error here and not a warning, since such a list is how a user settles
    the contents.
    """
    base = contents.origin.parent
    contents.chapter_rule = ChapterRule.EITHER
    for name in listed_names(contents.origin):
        if Path(name).is_absolute():
            name = contents.name_of(contents.resolve_inside(Path(name.replace("\0", ""))))
        if (
            pages := []
            if contents.find_file(name, base)
            else _pattern_or_folder_entries(name, contents)
        ):
            contents.entries += pages
        else:
            contents.entries.append(contents.entry_for(name, base))
    if contents.missing:
        raise LearnwalkError(
            f"{contents.origin} lists files that are not there: {first_few(contents.missing)}. "
            "Give each path from the folder of the list."
        )


def _pattern_or_folder_entries(name: str, contents: Contents) -> list[Entry]:
    """Return the entries for a line of a file list that is a glob pattern or a folder.

    A pattern gives an entry for each file that it matches. A folder gives one entry, with its files
    as the children.
    """
    if "*" in name:
        return contents.entries_matching(name, contents.origin.parent)
    pages = contents.entries_matching(f"{name.rstrip('/')}/**", contents.origin.parent)
    return [Entry(None, Path(name).name, pages)] if pages else []


# The text and settings in a manifest


def _manifest_text(path: Path) -> str:
    """Return the text of a manifest with Unix line ends, or refuse it if it is too large."""
    if path.stat().st_size > MAX_MANIFEST_BYTES:
        raise LearnwalkError(
            f"{path} is larger than {MAX_MANIFEST_BYTES // 10**6} MB, the limit for a manifest. "
            "List the book's files in a .txt file, and add that."
        )
    return decode_text(path.read_bytes(), path).replace("\r\n", "\n").replace("\r", "\n")


def _xml_root(path: Path) -> Element:
    """Return the root element of a manifest in XML."""
    return xml_tree(_manifest_text(path), path)


def _load_settings(path: Path) -> Any:
    """Return the data in a TOML, JSON or YAML file, or an empty dict if there is no such file.

    In YAML every value is taken as text, and no tag is run.
    """
    if not path.is_file():
        return {}
    text = _manifest_text(path)
    try:
        if path.suffix == ".toml":
            return tomllib.loads(text)
        return json.loads(text) if path.suffix == ".json" else yaml.load(text, yaml.BaseLoader)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        reason = " ".join(str(error).replace('in "<unicode string>",', "at").split())[:200]
        raise LearnwalkError(f"{path} is not well-formed ({reason}). Mend it there.") from None


def _value_at(settings: Any, *keys: str) -> Any:
    """Return the value that `keys` lead to through nested settings, or None."""
    for key in keys:
        settings = settings.get(key) if isinstance(settings, dict) else None
    return settings


def _text_at(settings: Any, *keys: str) -> str:
    """Return the text that `keys` lead to through nested settings, on one line, or ""."""
    value = _value_at(settings, *keys)
    return " ".join(value.replace("\0", "").split()) if isinstance(value, str) else ""


_PARSERS: dict[ManifestKind, Callable[[Contents], None]] = {
    ManifestKind.ATLAS: _parse_atlas,
    ManifestKind.BOOKDOWN: _parse_bookdown,
    ManifestKind.CARPENTRIES: _parse_carpentries,
    ManifestKind.CONTENTS_PAGE: _parse_contents_page,
    ManifestKind.EPUB: _parse_epub,
    ManifestKind.FILE_LIST: _parse_file_list,
    ManifestKind.JUPYTER_BOOK: _parse_jupyter_book,
    ManifestKind.MDBOOK: _parse_mdbook,
    ManifestKind.MKDOCS: _parse_mkdocs,
    ManifestKind.MYST: _parse_myst,
    ManifestKind.OPENSTAX: _parse_openstax,
    ManifestKind.PRETEXT: _parse_pretext,
    ManifestKind.QUARTO: _parse_quarto,
    ManifestKind.SPHINX: parse_sphinx,
    ManifestKind.SUMMARY: _parse_summary,
}
