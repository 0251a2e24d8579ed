"""Parse reStructuredText, as Sphinx and Runestone write it.

Docutils parses the text, but runs none of its own directives or roles: every one is handed to this
module, which asks `directives.py` what it stands for. The tree of docutils is then converted to
HTML, which `html.py` writes into the document.
"""

import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from html import escape
from pathlib import Path
from typing import Any

from docutils import frontend, nodes, utils
from docutils.parsers import rst
from docutils.parsers.rst import directives as docutils_directives
from docutils.parsers.rst import roles as docutils_roles
from docutils.statemachine import StringList, string2lines

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_TEXT_BYTES
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import GAP, Document
from learnwalk.text.formats import directives
from learnwalk.text.formats.html import converted_tree, write_converted
from learnwalk.text.formats.includes import find_include, rst_excerpt

_END_OF_INCLUDE = "end-of-included-file"
"""The name of a made-up directive, which is put after an included text to close its file."""
_GLOSSARY_TERM = "term-of-a-glossary"
"""The name of a made-up directive, which stands for one term of a glossary."""
_CODE_FOLLOWS = re.compile(r"~{4}|-{5}")
_PROSE_THEN_CODE = ("activecode", "actex", "parsonsprob")
"""Runestone's directives that hold a task in words, then a line of ~~~~, then code."""
_TAGS = {"paragraph": "p", "list_item": "div", "strong": "strong", "emphasis": "em", "term": "dt"}
_TAGS |= {"definition_list": "dl", "definition": "dd", "line_block": "p"}
_REPLACED = {
    **dict.fromkeys(("literal_block", "doctest_block", "option_list"), directives.CODE),
    **dict.fromkeys(("comment", "substitution_definition", "label", "classifier"), ""),
    **dict.fromkeys(("field_list", "attribution", "citation", "footnote_reference"), ""),
    "table": directives.TABLE,
    "literal": "<code></code>",
    "title_reference": "<code></code>",
    "citation_reference": GAP,
}


def parse_rst(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of reStructuredText, with all that it includes, into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If blocks nest too deep, or an include lies outside the book's folder.
    """
    write_converted(converted_tree(rst_to_html(files.text(path), files), path), path, document)


def rst_to_html(text: str, files: BookFiles) -> str:
    """Convert reStructuredText to HTML. Its includes are sought from the file being parsed."""
    path = files.current
    tree = utils.new_document(str(path), _docutils_options())
    try:
        with _own_directives(files):
            rst.Parser().parse(text, tree)
        return _node_html(tree, tree.substitution_defs)
    except RecursionError:
        raise LearnwalkError(f"{path} nests its blocks too deep. Indent them less.") from None
    finally:
        while files.current != path:
            files.close()


@cache
def _docutils_options() -> Any:
    """Return the options that keep docutils silent, and keep it from opening files itself."""
    options = frontend.get_default_settings(rst.Parser)
    options.report_level = options.halt_level = 5
    options.file_insertion_enabled = options.raw_enabled = False
    options.line_length_limit = MAX_TEXT_BYTES
    return options


@contextmanager
def _own_directives(files: BookFiles) -> Iterator[None]:
    """Have docutils hand every directive and role to this module, for the time of the block.

    Docutils has no hook for names that it does not know. Sphinx swaps the same two functions.
    """
    original = docutils_directives.directive, docutils_roles.role
    directive = type("Directive", (_AnyDirective,), {"files": files})
    docutils_directives.directive = lambda *_: (directive, [])
    docutils_roles.role = lambda *_: (_role, [])
    try:
        yield
    finally:
        docutils_directives.directive, docutils_roles.role = original


def _role(name: str, _source: str, text: str, *_: object) -> tuple[list[Any], list[Any]]:
    """Return the nodes for an inline role such as :term:, and an empty list of messages.

    Docutils calls this for every role, whatever its name.
    """
    return [_html_node(directives.role_html(name, utils.unescape(text)))], []


def _html_node(html: str) -> Any:
    """Return a node of docutils that carries some HTML, which `_node_html` returns as it is."""
    return nodes.raw("", "", html=html)


class _AnyDirective(rst.Directive):  # type: ignore[misc]
    """This class runs every directive, whatever its name."""

    has_content = True
    files: BookFiles

    def run(self) -> list[Any]:
        """Return the nodes that stand for the directive."""
        name = directives.without_domain(self.name)
        first_line = self.block_text.partition("\n")[0]
        argument = first_line.partition("::")[2].strip()
        body = self.content[1:] if argument else self.content
        options, taken = directives.split_options(list(body))
        if name == _END_OF_INCLUDE:
            if self.state_machine.get_source_and_line(self.lineno)[0] == _END_OF_INCLUDE:
                self.files.close()
            return []
        if name == "include":
            return self._include(argument, options)
        if name in ("replace", _GLOSSARY_TERM):
            words = self.state.inline_text(" ".join(self.content), self.lineno)[0]
            return [nodes.term("", "", *words)] if name == _GLOSSARY_TERM else list(words)
        if name == "index":
            return [_html_node(directives.index_html("\n".join([argument, *body[taken:]])))]
        if name in directives.NOT_PROSE:
            return [_html_node(directives.NOT_PROSE[name])]
        if name == "only" and not directives.is_on_the_web(argument):
            return []
        body = body[taken:]
        if name in directives.ADMONITIONS and argument:
            body = self.content[:1] + body
        return [self._box(name, options.get("showtitle", argument), options, body)]

    def _box(self, name: str, title: str, options: dict[str, str], body: Any) -> Any:
        """Return a container node with the parsed prose of a directive such as `exercise`.

        `body` holds the directive's lines after its options. Any code among them becomes a
        placeholder.
        """
        box = nodes.container(kind=directives.box_class(name, title), title=title)
        lines = textwrap.dedent("\n".join(body)).split("\n")
        code = len(lines)
        if name in _PROSE_THEN_CODE:
            code = next((n for n, line in enumerate(lines) if _CODE_FOLLOWS.fullmatch(line)), 0)
        elif not directives.holds_prose(name) and directives.looks_like_code(" ".join(lines)):
            code = 0
        prose = _glossary_entries(lines) if name == "glossary" else lines[:code]
        self.state.nested_parse(StringList(prose), self.content_offset, box)
        if code < len(lines):
            box += _html_node(directives.CODE)
        for option, text in options.items():
            if option.startswith(("answer_", "feedback")):
                reply = nodes.container(kind="solution" if option[0] == "f" else "")
                reply += nodes.paragraph("", "", *self.state.inline_text(text, self.lineno)[0])
                box += reply
        return box

    def _include(self, name: str, options: dict[str, str]) -> list[Any]:
        """Insert the text of an included file where docutils will read it next, and return [].

        If the options include the file as code, return a placeholder node instead.
        """
        if name.startswith("<"):  # One of docutils' tables of characters.
            return []
        if options.keys() & {"literal", "code"}:
            return [_html_node(directives.CODE)]
        if path := find_include(name, self.files):
            self.files.open(path)
            text = rst_excerpt(self.files.text(path), options)
            insert = self.state_machine.insert_input
            insert(["", f".. {_END_OF_INCLUDE}::", ""], _END_OF_INCLUDE)
            insert(string2lines(text, convert_whitespace=True), str(path))
        return []


def _glossary_entries(lines: list[str]) -> list[str]:
    """Return the lines of a glossary with each term in a directive of its own.

    Sphinx lets terms share a definition, which docutils would not take for a list of them.
    """
    entries = []
    for line in lines:
        if line[:1].strip() and not line.startswith(".."):
            entries += ["", f".. {_GLOSSARY_TERM}:: {line.partition(' : ')[0]}", "", "..", ""]
        else:
            entries.append(line)
    return entries


def _node_html(node: Any, substitutions: dict[str, Any], level: int = 0) -> str:
    """Return the HTML for a node of docutils that stands `level` sections deep.

    `substitutions` holds the definition of each name that the text uses between vertical bars.
    """
    if isinstance(node, nodes.Text):
        return escape(node.astext())
    name = node.tagname
    inner = partial(_node_html, substitutions=substitutions, level=level + (name == "section"))
    if name in _REPLACED:
        return _REPLACED[name]
    if name == "raw":
        return str(node["html"])
    if name == "system_message":
        # What docutils cannot parse, such as a ragged table, it quotes as a literal block.
        quotes = node["level"] > 2 and node.next_node(nodes.literal_block) is not None
        return directives.CODE if quotes else ""
    if name == "substitution_reference":
        words = substitutions.get(node["refname"], ())
        return "".join(escape(word.astext()) or GAP for word in words) or GAP
    content = "".join(map(inner, node.children))
    if name == "container":
        if node["kind"] == "definition":
            return f"{directives.box_tag('definition', node['title'])}{content}</div>"
        return f'<div class="{node["kind"]}">{content}</div>'
    tag = f"h{min(level, 6)}" if name == "title" else _TAGS.get(name)
    return f"<{tag}>{content}</{tag}>" if tag else content + " " * (name == "line")
