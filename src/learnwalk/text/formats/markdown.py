"""Parse Markdown in the dialects of Pandoc, bookdown, Quarto, MyST, MkDocs, Hugo, Jekyll and MDX.

markdown-it knows only CommonMark. So `DialectRewriter` first rewrites what the dialects add, as
CommonMark and HTML: their blocks, then the inline markup, then the JavaScript of MDX.
markdown-it converts the result to HTML, which `html.py` writes into the document.
"""

import html
import re
import textwrap
from collections.abc import Callable, Collection, Iterator
from functools import cache, partial
from itertools import takewhile
from pathlib import Path, PurePath

from markdown_it import MarkdownIt
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.footnote import footnote_plugin

from learnwalk.errors import LearnwalkError
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import GAP, Document, Dropped
from learnwalk.text.formats import directives
from learnwalk.text.formats.directives import box_class
from learnwalk.text.formats.elements import text_of
from learnwalk.text.formats.formulas import without_formulas
from learnwalk.text.formats.front_matter import split_title
from learnwalk.text.formats.html import converted_tree, write_converted
from learnwalk.text.formats.includes import (
    MarkdownInclude,
    find_include,
    knitr_children,
    markdown_include_on,
    mdx_imports,
    rst_excerpt,
)
from learnwalk.text.formats.rst import rst_to_html

_LAST_FILE_FOR_MAIN_MATTER = 5
_MAIN_MATTER = re.compile(r"\s*\\mainmatter\b")


def parse_markdown(
    path: Path, files: BookFiles, document: Document, prose_suffixes: Collection[str]
) -> None:
    """Parse a file of Markdown, with all that it includes, into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.
    prose_suffixes
        The suffixes of the files that an include may take in. Any other is taken for code.

    Raises
    ------
    LearnwalkError
        If boxes or includes nest too deep, or an include lies outside the book's folder.
    """
    title, text = split_title(files.text(path))
    # Later than that, the files are in some other order than the author's.
    if _MAIN_MATTER.match(text) and len(files.seen) <= _LAST_FILE_FOR_MAIN_MATTER:
        document.begin_main_matter(0)
    write_commonmark(
        title, DialectRewriter(files, document, prose_suffixes).rewrite(text), path, document
    )


def write_commonmark(title: str, commonmark: str, path: Path, document: Document) -> None:
    """Write CommonMark into a document, under a heading with `title` unless that is "".

    `title` also becomes the document's title. No heading is added if the text's first `h1` already
    says the same.
    """
    root = converted_tree(_markdown_it(path.suffix.lower() == ".mdx").render(commonmark), path)
    if title:
        document.title = title = html.unescape(title)
        if [text_of(first) for first in root.xpath("(//h1)[1]")] != [title]:
            document.add_heading(0, title)
    write_converted(root, path, document)


@cache
def _markdown_it(is_mdx: bool) -> MarkdownIt:
    """Return the converter from CommonMark to HTML. In MDX, indented text is not code."""
    parser = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
    parser.use(footnote_plugin).use(deflist_plugin)
    return parser.disable("code") if is_mdx else parser


# Blocks: fences, boxes, comments, tables and includes

_MARGIN = re.compile(r"[ \t>]*+(?:(?:[-*+]|\d{1,3}[.)])[ ]++(?=```|~~~))?")
"""What stands before a block on its line: indentation, marks of quotation, or a bullet."""
_FENCE = re.compile(r"(`{3,}+(?=[^`]*$|\s*\{.*\}[^`]*$)|~{3,}+|:{3,}+(?=\s*\{[a-z][\w:-]*\}))(.*)")
_DIRECTIVE = re.compile(r"\s*\{(=?[a-zA-Z][\w:-]*)([^}]*)\}?(.*)")
_DIV = re.compile(r"(?::{3,}+|/{3,}+)(.*)")
_ADMONITION = re.compile(r"""(?:(?:!!!|\?\?\?\+?)\s*(\w[\w -]*+)|===\+?\s+(?="))(?:"(.*)")?\s*""")
_VERBATIM_OPENING = re.compile(
    r"(?:\{%-?|\{\{[<%])\s*(highlight|comment|mermaid|katex|math|code)\b[^{}]*\}\}?\s*"
    r"|<!--(?!.*-->).*"
)
_UNPRINTED_LINE = re.compile(r"\([^()\s][^()]*\)=\s*|\+\+\+.*|# +\((?:PART|APPENDIX)\\?\*?\).*")
"""A label or cell break of MyST, or bookdown's heading of a part or of the appendices."""
_HARD_SPACE = re.compile(r"(?<=#)\xa0")
"""A no-break space after the marks of a heading, which CommonMark would leave as text."""
_DIV_TITLE = re.compile(r"""title=["']([^"']*)|[\[|]\s*([^\[\]|]*)""")
_DASHES = re.compile(r" *+-{3,}+(?: ++-{2,}+)*+ *")
_MOST_TABLE_LINES = 200
_MOST_NESTED_BOXES = 40
_MOST_UNCLOSED_LINES = 20


class DialectRewriter:
    """A dialect rewriter turns any dialect of Markdown into CommonMark with some HTML in it."""

    def __init__(
        self, files: BookFiles, document: Document, prose_suffixes: Collection[str]
    ) -> None:
        self.files = files
        self.document = document
        self._prose_suffixes = prose_suffixes
        self._depth = 0

    def rewrite(self, text: str) -> str:
        """Return a text as CommonMark, with the files that it includes put in their places."""
        self._depth += 1
        if self._depth > _MOST_NESTED_BOXES:
            raise LearnwalkError(
                f"{self.files.current} nests boxes and includes more than {_MOST_NESTED_BOXES} "
                "deep, the limit. Look for fences that are never closed."
            )
        rewritten = "\n".join(self._rewritten_lines(text))
        self._depth -= 1
        return rewritten

    def _rewritten_lines(self, text: str) -> Iterator[str]:
        """Yield a text as CommonMark, in pieces that are to be joined by newlines."""
        lines, components = _HARD_SPACE.sub(" ", text).split("\n"), mdx_imports(text)
        ordinary: list[str] = []
        unclosed: set[str] = set()
        number = 0
        while number < len(lines):
            line = lines[number]
            margin = "".join(_MARGIN.findall(line[:200])[:1])
            opens_paragraph = not (ordinary and ordinary[-1].strip())
            if _UNPRINTED_LINE.fullmatch(line) or (opens_paragraph and line.startswith("%")):
                block: tuple[str, int] | None = "", number + 1
            else:
                block = self._rewrite_block(lines, number, margin, components, unclosed)
            if block is None:
                ordinary.append(line)
                number += 1
                continue
            if ordinary:
                yield self._rewrite_ordinary(ordinary)
            ordinary, (replacement, number) = [], block
            first, *rest = replacement.split("\n")
            yield margin + first
            yield from (re.sub(r"[^\t>]", " ", margin) + line for line in rest)
        yield self._rewrite_ordinary(ordinary)

    def _rewrite_ordinary(self, lines: list[str]) -> str:
        """Return lines outside fences, boxes and includes as one text, in CommonMark."""
        text = _rewrite_inline("\n".join(lines), self.document)
        return _without_jsx(text) if self.files.current.suffix.lower() == ".mdx" else text

    def _rewrite_block(
        self,
        lines: list[str],
        start: int,
        margin: str,
        components: dict[str, str],
        unclosed: set[str],
    ) -> tuple[str, int] | None:
        """Return the CommonMark for the block that opens at line `start`, and the index after it.

        Return None if no fence, box, comment, table or include opens there. `margin` is what
        precedes the block on its line, and `components` is from `mdx_imports`. `unclosed` collects
        the closing marks that the rest of the text lacks, so that none is sought twice.
        """
        line = lines[start][len(margin) :]
        if fence := _FENCE.fullmatch(line):
            # knitr ends a chunk only at a fence, even one outside the quotation that opened it.
            is_chunk = self.files.current.suffix.lower() == ".rmd" and fence[2].lstrip()[:1] == "{"
            opening = margin.replace(">", " ") if is_chunk else margin
            end = _first_line_after(
                lines, start, partial(_closes_fence, mark=fence[1], margin=opening)
            )
            if end == len(lines) > start + _MOST_UNCLOSED_LINES:
                self.document.warn(
                    f"A fence in {self.files.current_name()} is never closed ({line[:40]}), "
                    "so all after it may have been taken for code."
                )
            body = [re.sub(rf"^[ \t>]{{,{len(margin)}}}", "", b) for b in lines[start + 1 : end]]
            is_closed = end < len(lines) and fence[1] in lines[end]
            return self._rewrite_fenced(fence[1], fence[2], body), end + is_closed
        if div := _DIV.fullmatch(line):
            return _div_tag(div[1].strip(" :\t")), start + 1
        if box := _ADMONITION.fullmatch(line):
            end = _first_line_after(
                lines, start, lambda after: bool(after[: len(margin) + 1].strip(" \t>"))
            )
            text = "\n".join(after[len(margin) :] for after in lines[start + 1 : end])
            kind = directives.box_class((box[1] or "").partition(" ")[0].lower(), box[2] or "")
            return self._box(kind, textwrap.dedent(text), box[2] or ""), end
        if verbatim := _VERBATIM_OPENING.fullmatch(line):
            closer = rf"(?:/|end){verbatim[1]}\b" if verbatim[1] else "-->"
            end = (
                start
                if closer in unclosed
                else _first_line_after(lines, start, re.compile(closer).search)
            )
            if end in (start, len(lines)):
                unclosed.add(closer)
                return "", start + 1
            if not verbatim[1]:
                return lines[end].partition("-->")[2], end + 1
            return "" if verbatim[1] == "comment" else "```\n```", end + 1
        if _DASHES.fullmatch(line) and (last := _end_of_table(lines, start)):
            return f"<div>{directives.TABLE}</div>\n", last + 1
        if include := markdown_include_on(line, components):
            return self._rewrite_included(include, include.select), start + 1
        return None

    def _rewrite_fenced(self, mark: str, info: str, body: list[str]) -> str:
        """Return what replaces a fenced block: code, a knitr chunk or a directive of MyST.

        `mark` is the opening fence, and `info` is the rest of its line.
        """
        directive = _DIRECTIVE.match(info)
        if not directive:
            self.document.weigh_dropped(Dropped.CODE, "\n".join(body))
            return f"{directives.FORMULA}\n" if info.strip() == "math" else "```\n```"
        name, argument = directives.without_domain(directive[1]), directive[3].strip()
        if children := knitr_children("\n".join([info, *(b for b in body if b.startswith("#|"))])):
            return "\n\n".join(self._rewrite_included(child, str) for child in children)
        if body[:1] == ["---"] and "---" in body[1:]:
            body = body[body.index("---", 1) + 1 :]
        options, taken = directives.split_options(body)
        text = "\n".join(body[taken:])
        name, _, gate = name.partition("-") if name.endswith(("-start", "-end")) else (name, "", "")
        if gate:
            return "</div>\n" if gate == "end" else f'<div class="{directives.box_class(name)}">\n'
        if name == "include" and not options.keys() & {"literal", "code"}:
            return self._rewrite_included(
                MarkdownInclude(argument), partial(rst_excerpt, options=options)
            )
        if name == "index":
            return directives.index_html(f"{argument}\n{text}") + "\n"
        if name == "glossary":
            text = _glossary_with_tags(text)
        if name == "eval-rst":
            return f"<div>{' '.join(rst_to_html(text, self.files).split())}</div>\n"
        if name.startswith("=") or (name == "only" and not directives.is_on_the_web(argument)):
            return ""
        if name in directives.NOT_PROSE or not (directives.holds_prose(name) or mark[0] == ":"):
            if name not in directives.NOT_PROSE:
                self.document.weigh_dropped(Dropped.CODE, text)
            return f"<div>{directives.NOT_PROSE.get(name, directives.CODE)}</div>\n"
        if name in directives.ADMONITIONS:
            return self._box("", f"{argument}\n{text}")
        words = [name, *options.get("class", "").split()]
        kinds = (directives.box_class(word, argument) for word in words)
        return self._box(next(filter(None, kinds), ""), text, argument)

    def _box(self, kind: str, text: str, title: str = "") -> str:
        """Return a box's text as CommonMark in a `div` of class `kind`, such as "exercise"."""
        return f"{directives.box_tag(kind, title)}\n\n{self.rewrite(text)}\n\n</div>\n"

    def _rewrite_included(self, include: MarkdownInclude, select: Callable[[str], str]) -> str:
        """Return an included file as CommonMark, after `select` has cut out the wanted part.

        Return "" if the file is missing, or if its suffix says that it is not prose.
        """
        if PurePath(include.name).suffix.lower() not in self._prose_suffixes:
            return ""
        path = find_include(include.name, self.files, "_includes", "includes", "snippets")
        if path is None:
            return ""
        with self.files.opened(path):
            return self.rewrite(split_title(select(self.files.text(path)))[1])


def _first_line_after(lines: list[str], start: int, ends: Callable[[str], object]) -> int:
    """Return the index of the first line after `start` that passes a test, or else `len(lines)`."""
    return next((n for n in range(start + 1, len(lines)) if ends(lines[n])), len(lines))


def _end_of_table(lines: list[str], start: int) -> int | None:
    """Return the index of the last line of a Pandoc multiline table that opens at line `start`.

    Return None if none opens there. CommonMark would take the last row of such a table for a
    heading.
    """
    head = [*takewhile(str.strip, lines[start : start + 6])]
    rules = [n for n, line in enumerate(head) if _DASHES.fullmatch(line) and " " in line.strip()]
    if len(head) < 2 or not rules or (start and lines[start - 1].strip()):
        return None
    rows = range(start + rules[0] + 2, min(len(lines), start + _MOST_TABLE_LINES))
    return next((n for n in rows if _DASHES.fullmatch(lines[n]) and lines[n - 1].strip()), None)


def _closes_fence(line: str, mark: str, margin: str) -> bool:
    """Return whether a line ends a fenced block.

    `mark` is the opening fence, such as "~~~", and `margin` is the indentation or marks of
    quotation before it. A line outside that quotation also ends the block.
    """
    fence = line.lstrip(" \t>")
    if ">" in margin and not line.lstrip().startswith(">"):
        return True
    is_level = len(line) - len(fence) < len(margin) + 4
    return is_level and fence.startswith(mark) and not fence.strip().strip(mark[0])


def _div_tag(attributes: str) -> str:
    """Return the HTML tag that replaces a ::: fence of Pandoc, Quarto or Docusaurus.

    `attributes` is the text after the colons, such as "{.exercise}". If it is empty, the tag is
    `</div>`.
    """
    if not attributes:
        return "</div>\n"
    names = re.findall(r"(?:^|[{\s][.#]|\{)([a-z][a-z\d]*(?:-[a-z]+)*)", attributes.lower())
    if "content-hidden" in names or "content-visible" in names:
        condition = "".join(re.findall(r"\w+-format=\S+", attributes))
        is_met = directives.is_on_the_web(condition) and (bool(condition) or "=" not in attributes)
        if is_met if "content-hidden" in names else condition and not is_met:
            return "<div hidden>\n"
    if re.search(r"#(fig|tbl|lst)-", attributes):
        return '<div class="figure">\n'
    names = [word for name in names for word in name.split("-")[:2]]
    title = "".join("".join(found) for found in _DIV_TITLE.findall(attributes)[:1])
    kind = next(filter(None, (directives.box_class(name, title) for name in names)), "")
    classes = kind or " ".join(names)
    is_box = any(map(directives.holds_prose, names))
    return f"{directives.box_tag(classes, title)}\n" if is_box else f'<div class="{classes}">\n'


def _glossary_with_tags(text: str) -> str:
    """Return a MyST glossary with each term in a `dt` tag.

    Terms stand at the margin, and their definitions are indented or follow a colon.
    """
    lines = textwrap.dedent(text).split("\n")
    return "\n".join(
        f"\n<dt>{line}</dt>\n" if line[:1].strip(" \t:") else line.lstrip(" \t:") for line in lines
    )


# Inline markup

_BRACED = r"\{(?:[^{}\n]|\{(?:[^{}\n]|\{[^{}\n]{,99}+\}){,99}+\}){,300}+\}"
# The first alternative that matches wins, so nothing within a span of code is touched.
_INLINE_ADDITION = re.compile(
    rf"""
      (?:\{{|(?<!\S):)(?P<role>[a-z][\w:-]{{,40}})[}}:]`(?P<content>[^`]{{1,1000}}+)`
    | (?P<code>(?<![`\\])(?P<ticks>`++)(?:[^\n]|\n(?!\s*\n)){{1,1000}}?(?<!`)(?P=ticks)(?!`))
    | \\index\w?(?P<index>{_BRACED})
    | \\(?:emph|textit|textbf)\{{(?P<stressed>[^{{}}]{{,300}}+)\}}
    | (?<=\s)\[(?P<term>[^\[\]]{{1,80}}+)\]\{{\.(?:term|dfn|def|definition|keyterm)\}}
    | \[(?P<span>[^\[\]]{{1,300}}+)\]\{{[#.][^{{}}\n]{{,200}}+\}}
    | (?:\{{\{{[<%]|\{{%-?)\s*+(?P<closes>/|end)?(?P<shortcode>[\w-]*+)
      (?s:.{{,1000}}?)(?:[>%]\}}\}}|%\}})
    | (?P<nothing>
          \{{[ ]?(?:[#.:][^{{}}\n]{{,300}}+|-(?:\ [^{{}}\n]{{,200}}+)?)\}}
        | \{{[ ]?[\w-]++=[^{{}}]{{,1500}}+\}}
        | ^[ ]*\\[a-zA-Z]+(?:{_BRACED})*[ ]*$
        | \[!(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)\] | ^:\w+:$ | ^\[TOC\]$ | ^\*\[.*\]:.* )
    | (?P<gap>
          \\?@ref\([^()\s]{{,100}}+\) | \[[^\[\]@]{{,60}}+(?<![^\s\[-])@[^\[\]]{{1,200}}+\](?!\()
        | (?<![^\s(])@[A-Za-z](?:[\w:-]{{,80}}\w)? | \{{\{{[^{{}}]{{,300}}+\}}\}}
        | \\(?:ref|eqref|cite[pt]?){_BRACED}
        | (?<!!)\[\]\([^()\s]{{1,200}}+\) )
    """,
    re.VERBOSE | re.MULTILINE,
)
_FORMULA_LABEL = re.compile(r"(?<=\$\$)[ ]*\([\w:.-]+\)[ ]*$", re.MULTILINE)
_HEADING_ANCHOR = re.compile(r"^(#.*?)\[\[[^\[\]]*\]\][ ]*$", re.MULTILINE)
_TABLE_RULE = re.compile(r"^[ ]*(?:-{3,}+(?:[ ]+-{3,}+)+|\+(?:[-=:]{3,}+\+)+)[ ]*$", re.MULTILINE)
_CAPTION = re.compile(r"\s*(?:Table: |\(ref:[\w-]+\) )")
# Pandoc and Jupyter read Markdown right after a tag, where CommonMark wants a blank line.
_TAGS_THEN_TEXT = re.compile(
    r"^(?:</?(?:a|img|br|hr|div|center|details|p)\b[^<>]*+>[ ]*)++\n(?=[^\s<])", re.MULTILINE
)
_BLANK_LINES = re.compile(r"(\n[ \t]*\n)")


def _rewrite_inline(text: str, document: Document) -> str:
    """Rewrite extended Markdown as CommonMark or HTML, with placeholders for formulas and tables.

    The formulas are counted in `document.dropped`.
    """
    text = without_formulas(_FORMULA_LABEL.sub("", _without_pandoc_tables(text)), document)
    text = _TAGS_THEN_TEXT.sub("\\g<0>\n", text)
    return _INLINE_ADDITION.sub(_replace_addition, _HEADING_ANCHOR.sub(r"\1", text))


def _without_pandoc_tables(text: str) -> str:
    """Return a text with a placeholder for each table, and without the tables' captions.

    CommonMark would take grids, ragged tables and those ruled by dashes for prose.
    """
    blocks = _BLANK_LINES.split(text)
    after_table = False
    for number, block in enumerate(blocks):
        if not block.strip():
            continue
        is_piped = all(line.lstrip().startswith("|") for line in block.strip().split("\n"))
        is_piped = is_piped and "--" in block
        is_ruled = is_piped or bool(_TABLE_RULE.search(block))
        if is_ruled:
            blocks[number] = f"{block[: len(block) - len(block.lstrip())]}{directives.TABLE}\n"
        elif _CAPTION.match(block) or (after_table and block.startswith(": ")):
            blocks[number] = ""
        after_table = is_ruled
    return "".join(blocks)


def _replace_addition(found: re.Match[str]) -> str:
    """Return the CommonMark or HTML that stands for one match of `_INLINE_ADDITION`."""
    if found["role"]:
        return directives.role_html(found["role"], found["content"])
    if found["index"]:
        levels = found["index"][1:-1].partition("|")[0].split("!")
        entries = (level.rpartition("@")[2] for level in levels if not level.startswith("see "))
        return directives.index_html("\n".join(entry for entry in entries if "\\" not in entry))
    if found["term"]:
        return f"<dfn>{found['term']}</dfn>"
    if found["shortcode"] is not None:
        return _replace_shortcode(found)
    if found["code"]:
        return found["code"].replace("\n", " ")  # Inline R may print a heading over several lines.
    return found["stressed"] or found["span"] or (GAP if found["gap"] else "")


def _replace_shortcode(found: re.Match[str]) -> str:
    """Return the text that replaces a shortcode of Hugo or a tag of Jekyll, such as `{{< x >}}`.

    One that opens or closes a box becomes a `div` tag, and a figure becomes `<img>`. Any other
    becomes a gap within a sentence, and "" elsewhere.
    """
    name = found["shortcode"].lower()
    if kind := directives.box_class(name):
        if found["closes"]:
            return "\n</div>\n"
        if re.search(rf"(?:/|end){name}\b", found.string[found.end() :]):
            return f'\n<div class="{kind}">\n\n'
    if directives.NOT_PROSE.get(name) == directives.FIGURE and not found["closes"]:
        return "<img>"
    in_sentence = found.string[found.start() - 1 : found.start()] == " "
    return GAP if in_sentence and not found["closes"] else ""


# The JavaScript of MDX

_MODULE_LINES = re.compile(r"^(?:import|export)\s(?:.+\n?)+", re.MULTILINE)
_JSX_OPENING = re.compile(r"`[^`\n]*`|<(?P<closes>/)?(?P<name>[A-Za-z][\w.]*)(?=[\s/>])|(?<!\\)\{")
_JSX_PIECE = re.compile(r"""/\*.*?\*/|"(?:[^"\\\n]|\\.)*+"|`[^`]*+`|=>|[{}>]""", re.DOTALL)
_LONGEST_JSX = 20_000
_MOST_UNCLOSED_JSX = 50


def _without_jsx(text: str) -> str:
    """Return MDX without its JavaScript, but with the prose that its components hold."""
    text = _MODULE_LINES.sub("", text)
    pieces = []
    start = position = unclosed = 0
    while unclosed < _MOST_UNCLOSED_JSX and (opening := _JSX_OPENING.search(text, position)):
        position = opening.end()
        if opening[0][0] == "`":
            continue
        if (end := _end_of_jsx(text, opening)) is None:
            unclosed += 1
            continue
        pieces += [text[start : opening.start()], _replace_jsx(opening, end)]
        start = position = end
    return "".join(pieces) + text[start:]


def _end_of_jsx(text: str, opening: re.Match[str]) -> int | None:
    """Return the index in `text` just after the JSX tag or expression that begins at `opening`.

    Return None if its end is not found.
    """
    depth = 0
    for piece in _JSX_PIECE.finditer(text, opening.start(), opening.start() + _LONGEST_JSX):
        depth += (piece[0] == "{") - (piece[0] == "}")
        if depth <= 0 and piece[0] == (">" if opening["name"] else "}"):
            return piece.end()
    return None


def _replace_jsx(opening: re.Match[str], end: int) -> str:
    """Return the text that replaces the JSX tag or expression from `opening` to index `end`.

    A tag of HTML stays, and that of a box becomes a `div` tag. An expression, or a self-closing
    component within a line, becomes a gap. All else is removed.
    """
    text, name = opening.string, opening["name"]
    whole = text[opening.start() : end]
    if not name:
        return "" if whole.startswith(("{/*", "{#")) else GAP
    if name[0].islower():
        return f"<{name}>" if "{" in whole else whole
    before = text[max(0, opening.start() - 100) : opening.start()].rpartition("\n")[2]
    if whole.endswith("/>"):
        return GAP if before.strip() else ""
    if kind := box_class(name.lower()):
        return "\n</div>\n\n" if opening["closes"] else f'\n<div class="{kind}">\n\n'
    return "" if before.strip() else "\n"
