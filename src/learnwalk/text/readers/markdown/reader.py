"""Read Markdown and notebooks. Their dialects are made CommonMark first, for markdown-it."""

import html
import json
import re
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.footnote import footnote_plugin

from learnwalk.errors import LearnwalkError
from learnwalk.text.document import Document
from learnwalk.text.formats.front_matter import split_title
from learnwalk.text.readers.converted import parse_converted, text_of, write_converted
from learnwalk.text.readers.directives import CODE
from learnwalk.text.readers.markdown.blocks import Rewriter
from learnwalk.text.sources import Sources, refuse_huge_package

_LATEST_FIRST_CHAPTER = 5
_MAIN_MATTER = re.compile(r"\s*\\mainmatter\b")


def read_markdown(path: Path, sources: Sources, document: Document) -> None:
    title, text = split_title(sources.text(path))
    # Later than that, the files are in some other order than the author's.
    if _MAIN_MATTER.match(text) and len(sources.seen) <= _LATEST_FIRST_CHAPTER:
        document.begin_main_matter(0)
    _write(title, Rewriter(sources, document).rewrite(text), path, document)


def read_notebook(path: Path, sources: Sources, document: Document) -> None:
    """Only the text of the cells counts towards the limit: most of a notebook is its output."""
    refuse_huge_package(path)
    title, passages = "", []
    rewriter = Rewriter(sources, document)
    for number, (kind, text) in enumerate(_cells(sources.decode(path.read_bytes(), path), path)):
        sources.spend(len(text), path)
        if number == 0 and kind != "code":
            title, text = split_title(text + "\n")
        if kind == "markdown":
            passages.append(rewriter.rewrite(text))
        elif kind == "code" and text.strip():
            passages.append(f"<div>{CODE}</div>")
    _write(title, "\n\n".join(passages), path, document)


def _cells(text: str, path: Path) -> list[tuple[str, str]]:
    """The kind and text of each cell that is shown, in versions 3 and 4 of the format."""
    try:
        notebook = json.loads(text)
        cells = []
        for sheet in notebook.get("worksheets", [notebook]):
            for cell in sheet["cells"]:
                kind, source = cell["cell_type"], "".join(cell.get("source", cell.get("input", "")))
                if kind == "heading":
                    kind, source = "markdown", f"{'#' * min(cell.get('level', 1), 6)} {source}"
                if not {"remove-cell", "remove_cell"} & {*cell.get("metadata", {}).get("tags", ())}:
                    cells.append((kind, source.replace("\r\n", "\n")))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        fault = str(error) if isinstance(error, ValueError) else "its cells are not as they must be"
        raise LearnwalkError(
            f"{path} is not a sound notebook ({fault}). Open it in Jupyter, and save it again."
        ) from None
    return cells


def _write(title: str, commonmark: str, path: Path, document: Document) -> None:
    root = parse_converted(_parser(path.suffix.lower() == ".mdx").render(commonmark), path)
    if title:
        document.title = title = html.unescape(title)
        if [text_of(first) for first in root.xpath("(//h1)[1]")] != [title]:
            document.add_heading(0, title)
    write_converted(root, path, document)


@cache
def _parser(is_mdx: bool) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
    parser.use(footnote_plugin).use(deflist_plugin)
    return parser.disable("code") if is_mdx else parser
