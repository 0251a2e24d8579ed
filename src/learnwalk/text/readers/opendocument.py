"""Read OpenDocument text and slides from their XML. Pandoc loses their styles and formulas."""

import re
from contextlib import closing
from html import escape
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.document import GAP, Document
from learnwalk.text.readers.archive import Archive
from learnwalk.text.readers.converted import parse_converted, text_of, write_converted
from learnwalk.text.readers.directives import INLINE_FORMULA
from learnwalk.text.readers.slides import unless_a_label, write_slides
from learnwalk.text.readers.styles import apply_style, is_monospace, take_title, tidy_pages
from learnwalk.text.readers.tree import Element, local_name
from learnwalk.text.sources import Sources

_TAGS = {"p": "p", "span": "span", "table": "table", "table-cell": "td", "table-row": "tr"}
_TAGS |= {"list-item": "li", "list": "ul"}
_UNREAD = (
    "tracked-changes annotation table-of-content alphabetical-index illustration-index table-index "
    "bibliography note-citation title desc number forms"
)
_REPLACED = {
    **dict.fromkeys(_UNREAD.split(), ""),
    **dict.fromkeys(("s", "tab", "line-break"), " "),
    "object": INLINE_FORMULA,
    "image": "<img>",
    "bibliography-mark": GAP,
}
_SLIDE_FURNITURE = ("footer", "header", "page-number", "date-time", "subtitle")


def read_opendocument(path: Path, sources: Sources, document: Document) -> None:
    with closing(Archive(path, sources, "OpenDocument file")) as archive:
        manifest = "META-INF/manifest.xml"
        if manifest in archive.names and b"encryption-data" in archive.read(manifest):
            raise LearnwalkError(f"{path} has a password. Save it again without one.")
        content = archive.xml("content.xml")
    styles = {_attribute(style, "name"): style for style in content.iterfind(".//{*}style")}
    if pages := content.findall("{*}body/{*}presentation/{*}page"):
        write_slides((_slide(page, styles) for page in pages), path, document)
        return
    root = parse_converted("".join(_html(b, styles) for b in content.iterfind("{*}body")), path)
    for styled in root.xpath("//*[@data-style]"):
        apply_style(styled, styled.get("data-style"))
    take_title(root, document)
    tidy_pages(root, path, document)
    write_converted(root, path, document)


def _attribute(element: Element, name: str) -> str:
    return next((str(v) for key, v in element.items() if str(key).endswith(f"}}{name}")), "")


def _slide(page: Element, styles: dict[str, Element]) -> tuple[str, str]:
    title, html = "", ""
    for shape in page:
        if _attribute(shape, "class") == "title":
            title = " ".join(map(text_of, shape.iterfind(".//{*}p")))
        elif local_name(shape) != "notes" and not _attribute(shape, "class"):
            html += unless_a_label(_html(shape, styles))
        elif _attribute(shape, "class") not in _SLIDE_FURNITURE:
            html += _html(shape, styles)
    return title, html


def _html(element: Element, styles: dict[str, Element]) -> str:
    name = local_name(element)
    if name in _REPLACED:
        return _REPLACED[name]
    if name.startswith("alphabetical-index-mark"):
        return f"<idx>{escape(_attribute(element, 'string-value'))}</idx>"
    content = escape(element.text or "")
    content += "".join(_html(child, styles) + escape(child.tail or "") for child in element)
    if name == "note":
        return f"<fn>{re.sub('</?(p|ul|li)( [^<>]*)?>', ' ', content)}</fn>"
    if name == "h":
        level = _attribute(element, "outline-level")
        tag = f"h{level if re.fullmatch('[1-6]', level) else 6 if level else 1}"
        return f"<{tag}>{content}</{tag}>"
    if name not in _TAGS or local_name(element.getparent()) == "a":
        return content
    style = _attribute(element, "style-name")
    if (automatic := styles.get(style)) is not None:
        style = _attribute(automatic, "parent-style-name")
        for looks in automatic.iterfind("{*}text-properties"):
            if is_monospace(_attribute(looks, "font-name")):
                style = "code"
            elif _attribute(looks, "font-weight") == "bold":
                content = f"<strong>{content}</strong>"
    return f'<{_TAGS[name]} data-style="{escape(style)}">{content}</{_TAGS[name]}>'
