"""Parse OpenDocument texts and slides from their XML, since pandoc loses styles and formulas."""

import re
from contextlib import closing
from html import escape
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import GAP, Document
from learnwalk.text.formats.directives import INLINE_FORMULA
from learnwalk.text.formats.elements import Element, local_name, text_of
from learnwalk.text.formats.html import converted_tree
from learnwalk.text.formats.office import (
    is_monospace,
    without_diagram_label,
    write_slides,
    write_styled,
)
from learnwalk.text.formats.zipped import ZippedBook

_TAGS = {"p": "p", "span": "span", "table": "table", "table-cell": "td", "table-row": "tr"}
_TAGS |= {"list-item": "li", "list": "ul"}
_IGNORED = (
    "tracked-changes annotation table-of-content alphabetical-index illustration-index table-index "
    "bibliography note-citation title desc number forms"
)
_REPLACED = {
    **dict.fromkeys(_IGNORED.split(), ""),
    **dict.fromkeys(("s", "tab", "line-break"), " "),
    "object": INLINE_FORMULA,
    "image": "<img>",
    "bibliography-mark": GAP,
}
_IGNORED_SHAPES = ("footer", "header", "page-number", "date-time", "subtitle")


def parse_opendocument(path: Path, files: BookFiles, document: Document) -> None:
    """Parse an OpenDocument text or presentation into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is damaged, has a password, or passes a limit.
    """
    with closing(ZippedBook(path, files, "OpenDocument file")) as archive:
        manifest = "META-INF/manifest.xml"
        if manifest in archive.names and b"encryption-data" in archive.read(manifest):
            raise LearnwalkError(f"{path} has a password. Save it again without one.")
        content = archive.read_xml("content.xml")
    styles = {_attribute(style, "name"): style for style in content.iterfind(".//{*}style")}
    if pages := content.findall("{*}body/{*}presentation/{*}page"):
        write_slides((_slide(page, styles) for page in pages), path, document)
        return
    root = converted_tree("".join(_html(b, styles) for b in content.iterfind("{*}body")), path)
    write_styled(root, "data-style", path, document)


def _attribute(element: Element, name: str) -> str:
    """Return the value of the attribute `name`, whatever its namespace, or "" if there is none."""
    return next((str(v) for key, v in element.items() if str(key).endswith(f"}}{name}")), "")


def _slide(page: Element, styles: dict[str, Element]) -> tuple[str, str]:
    """Return the title of a slide, and the HTML of its other shapes and its notes."""
    title, html = "", ""
    for shape in page:
        if _attribute(shape, "class") == "title":
            title = " ".join(map(text_of, shape.iterfind(".//{*}p")))
        elif local_name(shape) != "notes" and not _attribute(shape, "class"):
            html += without_diagram_label(_html(shape, styles))
        elif _attribute(shape, "class") not in _IGNORED_SHAPES:
            html += _html(shape, styles)
    return title, html


def _html(element: Element, styles: dict[str, Element]) -> str:
    """Return the HTML for an element, with the name of each style in `data-style`.

    `styles` holds the file's automatic styles by name. They tell what is bold or set as code.
    """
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
