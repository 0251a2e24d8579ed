"""The contents that are lists: of links, as in mdBook and GitBook, or of plain names."""

import re
from pathlib import Path

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.text.contents.entries import Chapters, Contents, Entry
from learnwalk.text.contents.settings import manifest_text, read_settings, text_setting
from learnwalk.text.manifest_names import listed_names

_ITEM = re.compile(r"(\s*)((?:[-*+]|\d+\.)\s+)?(.*)")
_LINK = re.compile(r"""\[(.{,300}?)\]\(\s*<?((?:[^()<>"]|\([^()]*\)){,300}?)>?(?:\s+".*")?\s*\)""")
_BELOW_HEADINGS = 1_000
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)


def read_book_settings(contents: Contents) -> None:
    """book.toml or book.json, which say where SUMMARY.md is."""
    settings = read_settings(contents.source)
    contents.title = text_setting(settings, "book", "title") or text_setting(settings, "title")
    named = text_setting(settings, "book", "src") or text_setting(settings, "root")
    for folder in (named,) if named else ("src", "."):
        if summary := contents.find("SUMMARY.md", contents.source.parent / folder):
            contents.source = summary
            read_summary(contents)
            return


def read_summary(contents: Contents) -> None:
    lines = _COMMENT.sub("", manifest_text(contents.source)).expandtabs(4).splitlines()
    top = Entry()
    holders = [(-1, top)]
    for line in lines:
        indent, bullet, text = (_ITEM.findall(line[:1000]))[0]
        link = _LINK.match(text.lstrip("*_"))
        if text.startswith("#") and not bullet:
            # The first heading is the title of the summary itself.
            part = Entry(title=text.strip("# ") if top.children else "", is_part=True)
            top.children.append(part)
            holders = [(-1, part)]
        elif text.startswith("---"):
            holders = [(-1, top)]
        elif link or bullet:
            title = re.sub(r"[`*\\]", "", link[1] if link else text)
            entry = contents.page(link[2] if link else "", contents.source.parent, title)
            while holders[-1][0] >= len(indent):
                holders.pop()
            holders[-1][1].children.append(entry)
            if bullet:
                holders.append((len(indent), entry))
    # A file of this name may also be the summary of a chapter or of a project.
    if 3 * len(list(top.files())) >= sum(map(bool, lines)) - 20:
        contents.entries = top.children
    else:
        contents.missing = []


def read_contents_page(contents: Contents) -> None:
    """A site's own table of contents: links, one a line, under headings."""
    top = Entry()
    holders = [(0, top)]
    for line in manifest_text(contents.source).splitlines():
        level = len(line) - len(line.lstrip("#"))
        indent, _, text = _ITEM.findall(line[level:1000].expandtabs(4))[0]
        link = _LINK.match(text.lstrip("*_"))
        if link or level:
            title = re.sub(r"[`*\\]", "", link[1] if link else text).strip(" .")
            name = re.sub(r"^\{\{.*?\}\}|\.html?(#.*)?$", "", link[2]) if link else ""
            entry = contents.page(name, contents.source.parent, title)
            depth = level or _BELOW_HEADINGS + len(indent)
            while holders[-1][0] >= depth:
                holders.pop()
            holders[-1][1].children.append(entry)
            holders.append((depth, entry))
    listed = set(top.files())
    beside = {page for folder in {file.parent for file in listed} for page in folder.glob("*.md")}
    if len(listed) > 2 and 2 * len(listed) > len(beside):
        contents.entries = top.children
    else:
        contents.missing = []


def read_list(contents: Contents) -> None:
    base = contents.source.parent
    contents.chapters = Chapters.EITHER
    for name in listed_names(contents.source):
        if Path(name).is_absolute():
            name = contents.name_of(contents.inside(Path(name.replace("\0", ""))))
        if pages := [] if contents.find(name, base) else _pages_of(name, contents):
            contents.entries += pages
        else:
            contents.entries.append(contents.page(name, base))
    if contents.missing:
        raise LearnwalkError(
            f"{contents.source} lists files that are not there: {first_few(contents.missing)}. "
            "Give each path from the folder of the list."
        )


def _pages_of(name: str, contents: Contents) -> list[Entry]:
    """A line may be a pattern, or a folder that is one chapter."""
    if "*" in name:
        return contents.pages_like(name, contents.source.parent)
    pages = contents.pages_like(f"{name.rstrip('/')}/**", contents.source.parent)
    return [Entry(None, Path(name).name, pages)] if pages else []
