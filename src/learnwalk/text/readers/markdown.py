"""Read Markdown, with the front matter, formulas and fenced divs of Pandoc and Quarto."""

import re
from pathlib import Path

from markdown_it import MarkdownIt

from learnwalk.text.document import GAP, Document
from learnwalk.text.readers.html import write_html
from learnwalk.text.readers.maths import without_formulas
from learnwalk.text.sources import Sources

_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(\w[\w-]*:.*?)\n(?:---|\.\.\.)[ \t]*\n", re.DOTALL)
_TITLE = re.compile(r"^title:(.*)", re.MULTILINE)
_DIV_FENCE = re.compile(r"^:{3,}(.*)", re.MULTILINE)
_ATTRIBUTES = re.compile(r"\{(?:[#.][^{}\n]{,200}|-)\}")
_CITATION = re.compile(r"\[-?@[^\[\]\n]{,200}\]")
_FOOTNOTE_MARK = re.compile(r"\[\^[^\[\]\s]{,50}\]:?")


def read_markdown(path: Path, sources: Sources, document: Document) -> None:
    text = sources.text(path)
    if front := _FRONT_MATTER.match(text):
        text = text[front.end() :]
        if title := _TITLE.search(front[1]):
            document.title = title[1].strip(" \"'")
            document.add_heading(0, document.title)
    text = _DIV_FENCE.sub(_as_div, text)
    text = _CITATION.sub(GAP, _FOOTNOTE_MARK.sub("", _ATTRIBUTES.sub("", text)))
    parser = MarkdownIt("commonmark").enable("table")
    write_html(parser.render(without_formulas(text, document)), path, document)


def _as_div(fence: re.Match[str]) -> str:
    classes = " ".join(re.findall(r"[\w-]+", fence[1]))
    return f'\n<div class="{classes}">\n' if classes else "\n</div>\n"
