"""Write the HTML that a converter made of another format, with its notes and boxes in place."""

import re
from pathlib import Path

from lxml import etree

from learnwalk.text.document import GAP, Document
from learnwalk.text.readers.directives import box_class
from learnwalk.text.readers.html import write_html
from learnwalk.text.readers.tree import Element

_ADDRESS = re.compile(r"""(?<![="'])https?://[^\s<>"]*[^\s<>".,;:)]""")
_HEADING = re.compile(r"h[1-6]")


def parse_converted(html: str, path: Path) -> Element:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = etree.fromstring(f"<body>{html}".encode(errors="replace"), parser)
    if any(error.level_name == "FATAL" for error in parser.error_log):
        write_html(html, path, Document())  # It knows what to say of the limits.
    return root


def write_converted(root: Element, path: Path, document: Document) -> None:
    _put_footnotes_at_their_marks(root)
    for box in root.xpath("//div[@data-box] | //details | //blockquote"):
        _take_title(box)
    for quoted in root.xpath("//blockquote//*[self::h1 or self::h2 or self::h3]"):
        replace(quoted, "span")
    for line in root.xpath("//p[count(a) > 1 and not(a[contains(@href, ':')])]"):
        if not re.search(r"\w", "".join(line.xpath("text() | *[not(self::a)]//text()"))):
            replace(line, "nav")
    # A bold phrase alone in its span would pass for a bold paragraph, which is a heading.
    for span in root.xpath("//span[not(@class)]"):
        span.tag = "unwrapped"
    etree.strip_tags(root, "unwrapped")
    html = etree.tostring(root, method="html", encoding="unicode")
    write_html(_ADDRESS.sub(GAP, html), path, document)


def text_of(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def replace(element: Element, tag: str, text: str = "") -> None:
    element.clear(keep_tail=True)
    element.tag, element.text = tag, text


def _put_footnotes_at_their_marks(root: Element) -> None:
    """At the end of the file they would count late, and as part of its last section."""
    notes = {note.get("id"): note for note in root.xpath("//section[@class='footnotes']/ol/li")}
    for mark in root.xpath("//*[@class='footnote-ref']"):
        target = "".join(mark.xpath("descendant-or-self::a/@href")).removeprefix("#")
        replace(mark, "fn")
        if (note := notes.pop(target, None)) is not None and note not in mark.iterancestors():
            for back in note.xpath(".//a[starts-with(@class, 'footnote-back')]"):
                replace(back, "span")
            for block in note.iter("li", "p", "div", "ul", "ol", "blockquote", "pre"):
                block.tag = "code" if block.tag == "pre" else "span"
            mark.append(note)


def _take_title(box: Element) -> None:
    """The heading of a box ends with the box, unlike that of a section."""
    if len(box) and (box[0].tag == "summary" or _HEADING.fullmatch(box[0].tag)):
        if titled := box_class("", text_of(box[0])):
            box.set("class", titled)
        replace(box[0], "span")
