"""Read reStructuredText. Docutils parses it, and runs none of its own directives or roles."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from html import escape
from pathlib import Path
from typing import Any

from docutils import frontend, nodes, utils
from docutils.parsers import rst
from docutils.parsers.rst import directives, roles
from docutils.statemachine import StringList, string2lines

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_TEXT_BYTES
from learnwalk.text.document import GAP, Document
from learnwalk.text.formats.includes import excerpt, find_include
from learnwalk.text.readers import directives as known
from learnwalk.text.readers.converted import parse_converted, write_converted
from learnwalk.text.sources import Sources

_END_OF_INCLUDE = "end-of-included-file"
_TERM = "term-of-a-glossary"
_CODE_FOLLOWS = re.compile(r"~{4}|-{5}")
_PROSE_THEN_CODE = ("activecode", "actex", "parsonsprob")
_TAGS = {"paragraph": "p", "list_item": "div", "strong": "strong", "emphasis": "em", "term": "dt"}
_TAGS |= {"definition_list": "dl", "definition": "dd", "line_block": "p"}
_REPLACED = {
    **dict.fromkeys(("literal_block", "doctest_block", "option_list"), known.CODE),
    **dict.fromkeys(("comment", "substitution_definition", "label", "classifier"), ""),
    **dict.fromkeys(("field_list", "attribution", "citation", "footnote_reference"), ""),
    "table": known.TABLE,
    "literal": "<code></code>",
    "title_reference": "<code></code>",
    "citation_reference": GAP,
}


def read_rst(path: Path, sources: Sources, document: Document) -> None:
    write_converted(parse_converted(rst_html(sources.text(path), sources), path), path, document)


def rst_html(text: str, sources: Sources) -> str:
    """`text` is from the file being read."""
    path = sources.current
    tree = utils.new_document(str(path), _settings())
    try:
        with _own_directives(sources):
            rst.Parser().parse(text, tree)
        return _html(tree, tree.substitution_defs)
    except RecursionError:
        raise LearnwalkError(f"{path} nests its blocks too deep. Indent them less.") from None
    finally:
        while sources.current != path:
            sources.close()


@cache
def _settings() -> Any:
    settings = frontend.get_default_settings(rst.Parser)
    settings.report_level = settings.halt_level = 5
    settings.file_insertion_enabled = settings.raw_enabled = False
    settings.line_length_limit = MAX_TEXT_BYTES
    return settings


@contextmanager
def _own_directives(sources: Sources) -> Iterator[None]:
    """Docutils has no hook for names that it does not know, so Sphinx swaps these two as well."""
    original = directives.directive, roles.role
    directive = type("Directive", (_Directive,), {"sources": sources})
    directives.directive = lambda *_: (directive, [])
    roles.role = lambda *_: (_role, [])
    try:
        yield
    finally:
        directives.directive, roles.role = original


def _role(name: str, _source: str, text: str, *_: object) -> tuple[list[Any], list[Any]]:
    return [_ready(known.role_html(name, utils.unescape(text)))], []


def _ready(html: str) -> Any:
    return nodes.raw("", "", html=html)


class _Directive(rst.Directive):  # type: ignore[misc]
    has_content = True
    sources: Sources

    def run(self) -> list[Any]:
        name = known.bare_name(self.name)
        first_line = self.block_text.partition("\n")[0]
        argument = first_line.partition("::")[2].strip()
        body = self.content[1:] if argument else self.content
        options, taken = known.split_options(list(body))
        if name == _END_OF_INCLUDE:
            if self.state_machine.get_source_and_line(self.lineno)[0] == _END_OF_INCLUDE:
                self.sources.close()
            return []
        if name == "include":
            return self._include(argument, options)
        if name in ("replace", _TERM):
            words = self.state.inline_text(" ".join(self.content), self.lineno)[0]
            return [nodes.term("", "", *words)] if name == _TERM else list(words)
        if name == "index":
            return [_ready(known.index_html("\n".join([argument, *body[taken:]])))]
        if name in known.NOT_PROSE:
            return [_ready(known.NOT_PROSE[name])]
        if name == "only" and not known.is_on_the_web(argument):
            return []
        body = body[taken:]
        if name in known.ADMONITIONS and argument:
            body = self.content[:1] + body
        return [self._box(name, options.get("showtitle", argument), options, body)]

    def _box(self, name: str, title: str, options: dict[str, str], body: Any) -> Any:
        box = nodes.container(kind=known.box_class(name, title))
        lines = _dedented(body)
        code = len(lines)
        if name in _PROSE_THEN_CODE:
            code = next((n for n, line in enumerate(lines) if _CODE_FOLLOWS.fullmatch(line)), 0)
        elif not known.holds_prose(name) and known.looks_like_code(" ".join(lines)):
            code = 0
        prose = _glossary_entries(lines) if name == "glossary" else lines[:code]
        self.state.nested_parse(StringList(prose), self.content_offset, box)
        if code < len(lines):
            box += _ready(known.CODE)
        for option, text in options.items():
            if option.startswith(("answer_", "feedback")):
                reply = nodes.container(kind="solution" if option[0] == "f" else "")
                reply += nodes.paragraph("", "", *self.state.inline_text(text, self.lineno)[0])
                box += reply
        return box

    def _include(self, name: str, options: dict[str, str]) -> list[Any]:
        if name.startswith("<"):  # One of docutils' tables of characters.
            return []
        if options.keys() & {"literal", "code"}:
            return [_ready(known.CODE)]
        if path := find_include(name, self.sources):
            self.sources.open(path)
            text = excerpt(self.sources.text(path), options)
            insert = self.state_machine.insert_input
            insert(["", f".. {_END_OF_INCLUDE}::", ""], _END_OF_INCLUDE)
            insert(string2lines(text, convert_whitespace=True), str(path))
        return []


def _dedented(lines: Iterable[str]) -> list[str]:
    return textwrap.dedent("\n".join(lines)).split("\n")


def _glossary_entries(lines: list[str]) -> list[str]:
    """Sphinx lets terms share a definition, which docutils would not take for a list of them."""
    entries = []
    for line in lines:
        if line[:1].strip() and not line.startswith(".."):
            entries += ["", f".. {_TERM}:: {line.partition(' : ')[0]}", "", "..", ""]
        else:
            entries.append(line)
    return entries


def _html(node: Any, substitutions: dict[str, Any], level: int = 0) -> str:
    if isinstance(node, nodes.Text):
        return escape(node.astext())
    name = node.tagname
    inner = partial(_html, substitutions=substitutions, level=level + (name == "section"))
    if name in _REPLACED:
        return _REPLACED[name]
    if name == "raw":
        return str(node["html"])
    if name == "system_message":
        # What docutils cannot parse, such as a ragged table, it quotes as a literal block.
        quotes = node["level"] > 2 and node.next_node(nodes.literal_block) is not None
        return known.CODE if quotes else ""
    if name == "substitution_reference":
        words = substitutions.get(node["refname"], ())
        return "".join(escape(word.astext()) or GAP for word in words) or GAP
    content = "".join(map(inner, node.children))
    if name == "container":
        return f'<div class="{node["kind"]}">{content}</div>'
    tag = f"h{min(level, 6)}" if name == "title" else _TAGS.get(name)
    return f"<{tag}>{content}</{tag}>" if tag else content + " " * (name == "line")
