"""Parse a Jupyter notebook, whose Markdown cells are read as one file of Markdown."""

import json
from collections.abc import Collection
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.book_files import BookFiles, refuse_huge_package
from learnwalk.text.document import Document
from learnwalk.text.formats.directives import CODE
from learnwalk.text.formats.front_matter import split_title
from learnwalk.text.formats.markdown import DialectRewriter, write_commonmark


def parse_notebook(
    path: Path, files: BookFiles, document: Document, prose_suffixes: Collection[str]
) -> None:
    """Parse the Markdown cells of a notebook into a document, with a gap for each cell of code.

    Parameters
    ----------
    path, files, document, prose_suffixes
        As for `parse_markdown`.

    Raises
    ------
    LearnwalkError
        If the file is no sound notebook, or passes a limit.
    """
    refuse_huge_package(path)
    title, passages = "", []
    rewriter = DialectRewriter(files, document, prose_suffixes)
    cells = _visible_cells(files.decode(path.read_bytes(), path), path)
    for number, (kind, text) in enumerate(cells):
        # Only the cells' text counts towards the limit, since most of a notebook is its output.
        files.spend(len(text), path)
        if number == 0 and kind != "code":
            title, text = split_title(text + "\n")
        if kind == "markdown":
            passages.append(rewriter.rewrite(text))
        elif kind == "code" and text.strip():
            passages.append(f"<div>{CODE}</div>")
    write_commonmark(title, "\n\n".join(passages), path, document)


def _visible_cells(text: str, path: Path) -> list[tuple[str, str]]:
    """Return the kind, such as "code", and the source of each cell not tagged `remove-cell`.

    `text` is the JSON of a notebook in format version 3 or 4.
    """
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
