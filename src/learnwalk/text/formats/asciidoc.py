"""Parse AsciiDoc, as it is built for the web.

Pandoc parses the prose, but knows no conditionals, offsets of levels or prefaces. So the parser
here follows the structure line by line, and queues the prose. Whenever a file or a kind of passage
ends, the queue is simplified, converted to HTML by pandoc, and written into the document.
"""

import operator
import re
from pathlib import Path

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import GAP, Document, PassageKind
from learnwalk.text.formats.directives import box_class
from learnwalk.text.formats.elements import Element, replace_element, text_of
from learnwalk.text.formats.html import converted_tree, write_converted
from learnwalk.text.formats.includes import asciidoc_excerpt, asciidoc_include_on, find_include
from learnwalk.text.formats.pandoc import convert_markup

_HEADING = re.compile(r"(={1,6}|#{1,6})[ \t]+(\S.*)")
_STYLE = re.compile(r"\[(?!\[)\.?([\w-]*).*\]")
_ANCHOR = re.compile(r"\[\[[^\[\]]*\]\]")
_VERBATIM_DELIMITER = re.compile(r"-{4,}|\.{4,}|\+{4,}|/{4,}|[|,:!]={3,}|```(?=\w*$)")
_CONTAINER_DELIMITER = re.compile(r"={4,}|\*{4,}|_{4,}|--")
_UNDERLINES = "=-~^+"
"""The characters that underline a heading in the older style, from the top level down."""
_MATTER_STYLES = ("preface", "dedication", "colophon", "acknowledgments", "bibliography", "index")
_NOT_PROSE_STYLES = ("source", "listing", "literal", "comment", "stem", "latexmath", "asciimath")
_KIND_OF_CLASS = {
    "exercise": PassageKind.EXERCISE,
    "solution": PassageKind.SOLUTION,
    "example": PassageKind.EXAMPLE,
}
_MOST_PENDING_LINES = 1_000


def parse_asciidoc(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of AsciiDoc, with all that it includes, into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If pandoc fails, a limit is passed, or an include lies outside the book's folder.
    """
    parser = _AsciiDocParser(files, document)
    parser.parse_lines(files.text(path).split("\n"))
    parser.finish()


class _AsciiDocParser:
    """This parser follows the blocks of AsciiDoc line by line, and hands their prose to pandoc."""

    def __init__(self, files: BookFiles, document: Document) -> None:
        self.files = files
        self.document = document
        self.preprocessor = _Preprocessor()
        self._pending: list[str] = []
        """The lines that wait to go through pandoc."""
        self._verbatim = ""
        """The delimiter of the open block of code, comment or table, or ""."""
        self._html: list[str] = []
        self._containers: dict[str, PassageKind | None] = {}
        """The open blocks of prose, by their delimiters, each with its kind of passage if any."""
        self._entered: set[str] = set()
        """The delimiters of those whose passage has begun in the document."""
        self._style = ""
        """The style, such as "source", that a line in brackets gave to the next block."""
        self._matter_level: int | None = None
        """The level of the heading of the open preface, index or the like."""
        self._is_begun = self._in_header = False

    def parse_lines(self, lines: list[str]) -> None:
        """Parse the lines of one file, following its conditionals and includes."""
        for line in map(self.preprocessor.filter_line, map(str.rstrip, lines)):
            if line is None:
                continue
            if self._verbatim:
                self._take_verbatim_line(line)
            elif include := asciidoc_include_on(line):
                self._include(*include)
            elif not (re.match("//(?!//)", line) or self.preprocessor.set_attribute(line)):
                self._take_line(line.replace(_HEADING_MARK, ""))
        if self._verbatim:
            self.document.warn(
                f"A block in {self.files.current_name()} is never closed "
                f"({self._verbatim[:10]}), so the rest of that file was taken for code."
            )
            self._verbatim, self._html = "", []

    def _take_verbatim_line(self, line: str) -> None:
        """Handle a line within a block of code, a comment, a table or raw HTML.

        The closing delimiter ends the block. Raw HTML is collected and then written into the
        document. Any other line is dropped.
        """
        if line == self._verbatim:
            self._verbatim = ""
            if self._html:
                self.flush()
                path = self.files.current
                write_converted(converted_tree("\n".join(self._html), path), path, self.document)
                self.document.end_paragraph()
            self._html = []
        elif self._pending[-1:] == [""] and self._verbatim[0] == "+":  # Passed through as HTML.
            self._html.append(line)

    def _include(self, target: str, options: dict[str, str]) -> None:
        """Parse the selected lines of an included file, with its headings shifted as asked."""
        name = re.sub(r"^(partial|page)\$", r"\1s/", self.preprocessor.fill_in(target, None))
        if not (path := find_include(name, self.files)):
            return
        self.flush()
        offset = self.preprocessor.level_offset
        self.preprocessor.shift_levels(options.get("leveloffset", ""))
        with self.files.opened(path):
            self.parse_lines(asciidoc_excerpt(self.files.text(path).split("\n"), options))
            self.flush()
        if "leveloffset" in options:
            self.preprocessor.level_offset = offset

    def _take_line(self, line: str) -> None:
        """Handle a line of ordinary AsciiDoc: a heading, a style, a block's delimiter or prose."""
        if self._in_header:  # The lines under the title name the authors and the edition.
            self._in_header = bool(line)
            if not _HEADING.fullmatch(line):
                return
        if title := self._take_back_underlined_title(line):
            line = f"{'=' * (_UNDERLINES.index(line[0]) + 1)} {title}"
        if _ANCHOR.fullmatch(line):
            return
        if style := _STYLE.fullmatch(line):
            self._style = style[1].lower() or self._style
            return
        if heading := _HEADING.fullmatch(line):
            self._take_heading(
                len(heading[1]) + self.preprocessor.level_offset, heading[2].rstrip("= ")
            )
        elif (
            delimiter := _VERBATIM_DELIMITER.match(line)
            if line[:1] == "`"
            else _VERBATIM_DELIMITER.fullmatch(line)
        ):
            self._verbatim = delimiter[0]
            self._pending += self._empty_block(line)
        elif _CONTAINER_DELIMITER.fullmatch(line) and self._style in _NOT_PROSE_STYLES:
            self._verbatim = line
            self._pending += self._empty_block(line)
        elif _CONTAINER_DELIMITER.fullmatch(line):
            self._open_or_close_container(line)
        elif re.match(r"\.[^.\s]", line) and not "".join(self._pending[-1:]).strip("|=+-"):
            return  # The title of a block.
        else:
            self._take_prose("" if line == "+" else line)
        if line:
            self._style, self._is_begun = "", True

    def _open_or_close_container(self, delimiter: str) -> None:
        """Open a block of prose, such as an example, or close it if this delimiter is already open.

        The delimiters are kept from pandoc, which misses the end of some blocks.
        """
        self._pending.append("")
        if delimiter in self._containers:
            while delimiter in self._containers:
                self._leave_container()
            return
        is_example = delimiter[0] == "=" and not self._style
        kind = PassageKind.EXAMPLE if is_example else _KIND_OF_CLASS.get(box_class(self._style))
        self._containers[delimiter] = kind

    def _enter_containers(self) -> None:
        """Tell the document of each open example, exercise or solution that it has not yet entered.

        This is put off until their first prose, since most hold only code, and each entry costs a
        run of pandoc.
        """
        for delimiter, kind in self._containers.items():
            if kind and delimiter not in self._entered:
                self.flush()
                self.document.enter(kind)
                self._entered.add(delimiter)

    def _leave_container(self) -> None:
        """Close the innermost block of prose, and its passage in the document if it began one."""
        if (delimiter := self._containers.popitem()[0]) in self._entered:
            self._entered.remove(delimiter)
            self.flush()
            self.document.leave()

    def finish(self) -> None:
        """Close all that is still open, with a warning for a block, and write the last lines."""
        if self._containers:
            self.document.warn(
                f"A block of {self.files.current_name()} is never closed "
                f"({next(iter(self._containers))[:10]}). Check what it should hold."
            )
        while self._containers:
            self._leave_container()
        self._end_matter(0)
        self.flush()

    def _take_prose(self, line: str) -> None:
        """Queue a line of prose for pandoc, with each known `{attribute}` replaced by its value.

        If a style such as `[source]` makes it code or a box, a line that says so is queued first.
        """
        if line:
            self._enter_containers()
        if line and self._style in _NOT_PROSE_STYLES:
            self._pending.append("[literal]")
        elif line and (kind := box_class(self._style)):
            self._pending.append(f"[.{kind}]")
        filled = self.preprocessor.fill_in(line, None)
        self.files.spend(max(0, len(filled) - len(line)), self.files.current)
        self._pending.append(filled)
        if not line and len(self._pending) > _MOST_PENDING_LINES:
            self.flush()

    def _empty_block(self, delimiter: str) -> list[str]:
        """Return the lines of a dummy formula, table or listing, to queue in place of a real one.

        The opening delimiter and the current style decide which. A comment or raw HTML gets only a
        blank line. Pandoc is slow, and has no need of the content of what is dropped.
        """
        if self._style in ("stem", "latexmath", "asciimath"):
            return ["[stem]", "++++", "x", "++++"]
        if delimiter[0] in "/+" or self._style == "comment":
            return [""]
        return ["|===", "|x", "|==="] if delimiter[1] == "=" else ["----", "x", "----"]

    def _take_back_underlined_title(self, line: str) -> str:
        """If `line` underlines the last queued line, take that title off the queue and return it.

        Otherwise return "".
        """
        *before, title = ["", "", *self._pending[-2:]][-2:]
        is_rule = len(line) > 2 and line[0] in _UNDERLINES and not line.strip(line[0])
        if self._containers or self._style or before[0] or not (is_rule and title[:1].isalnum()):
            return ""
        return self._pending.pop() if abs(len(title) - len(line)) <= 1 else ""

    def _take_heading(self, level: int, title: str) -> None:
        """Queue a heading for pandoc, and note if it opens or ends a preface, an index or the like.

        A heading of level 1 that opens the book also gives the document its title.
        """
        title = self.preprocessor.fill_in(title)
        if self._containers or self._style in ("discrete", "float"):
            level = 6
        if level == 1 and not self._is_begun:
            self.document.title, self._in_header = title, True
        self._end_matter(level)
        if self._style in _MATTER_STYLES and self._matter_level is None and not self._containers:
            self.flush()
            self.document.enter(PassageKind.MATTER)
            self._matter_level = max(level, 2)
        level = min(max(level, 1), 6)
        self._pending += ["", f"{_HEADING_MARK}{level} {title}", ""]

    def _end_matter(self, level: int) -> None:
        """End the open preface, index or the like, if a heading of this level closes it."""
        if self._matter_level is not None and level <= self._matter_level and not self._containers:
            self.flush()
            self.document.leave()
            self._matter_level = None

    def flush(self) -> None:
        """Convert the queued lines with pandoc, and write them into the document."""
        text, self._pending = "\n".join(self._pending), []
        if text.strip():
            # After a first line of prose, nothing is taken for the header of a document.
            path = self.files.current
            root = convert_markup(f"\n{_simplify_inline(text)}\n", "asciidoc", path)
            _mend_converted(root)
            write_converted(root, path, self.document)
            self.document.end_paragraph()


# Attributes and conditionals

_ATTRIBUTE_ENTRY = re.compile(r":(!?)(\w[\w-]*)(!?):(?:\s+(.*))?")
_CONDITIONAL = re.compile(r"(ifdef|ifndef|ifeval|endif)::([^\[\s]*)\[(.*)\]")
_ATTRIBUTE_REFERENCE = re.compile(r"(?<!\\)\{(\w[\w-]*)\}")
_COMPARISON = re.compile(r"(.*?)(==|!=|<=|>=|<|>)(.*)")
_COMPARE = {"==": operator.eq, "!=": operator.ne, "<=": operator.le, ">=": operator.ge}
_COMPARE |= {"<": operator.lt, ">": operator.gt}
_LONGEST_VALUE = 1_000
_BUILT_IN_ATTRIBUTES = {
    "backend": "html5",
    "backend-html5": "",
    "basebackend-html": "",
    "docdir": ".",
}
_BUILT_IN_ATTRIBUTES |= {"nbsp": " ", "sp": " ", "empty": "", "blank": "", "zwsp": "", "apos": "'"}
_BUILT_IN_ATTRIBUTES |= {"cpp": "C++", "plus": "+", "amp": "&", "quot": '"', "rsquo": "’"}


class _Preprocessor:
    """The preprocessor keeps attributes and decides conditionals, as for the web edition."""

    def __init__(self) -> None:
        self.attributes = dict(_BUILT_IN_ATTRIBUTES)
        self.level_offset = 0
        self._conditions: list[bool] = []

    def filter_line(self, line: str) -> str | None:
        """Apply the conditionals, such as `ifdef`, to the next line, and return the text to parse.

        Return None for a line that they rule out, or that only opens or closes a conditional. A
        true conditional of one line, such as `ifdef::name[text]`, gives its text.
        """
        conditional = _CONDITIONAL.fullmatch(line)
        is_on = all(self._conditions[-1:])
        if not conditional:
            return line if is_on else None
        kind, names, content = conditional.groups()
        if kind == "endif":
            del self._conditions[-1:]
            return None
        is_on = is_on and self._holds(kind, names, content)
        if content and kind != "ifeval":
            return content if is_on else None
        self._conditions.append(is_on)
        return None

    def set_attribute(self, line: str) -> bool:
        """Apply a line such as `:name: value` or `:name!:`, and return whether it was one."""
        if not (entry := _ATTRIBUTE_ENTRY.fullmatch(line)):
            return False
        name, value = entry[2].lower(), self.fill_in(entry[4] or "")[:_LONGEST_VALUE]
        if name == "leveloffset":
            self.shift_levels(value or "0")
        elif entry[1] or entry[3]:
            self.attributes.pop(name, None)
        else:
            self.attributes[name] = value
        return True

    def shift_levels(self, offset: str) -> None:
        """Change the number that is added to the levels of headings.

        An `offset` such as "2" sets it, and one with a sign, such as "+1", is added to it.
        """
        if re.fullmatch(r"[+-]?\d", offset):
            self.level_offset = int(offset) + self.level_offset * (offset[0] in "+-")

    def fill_in(self, text: str, unknown: str | None = GAP) -> str:
        """Return a text with each `{attribute}` replaced by its value.

        One that is not set becomes `unknown`, or stays as it is if that is None.
        """

        def value(name: re.Match[str]) -> str:
            return self.attributes.get(name[1].lower(), name[0] if unknown is None else unknown)

        return _ATTRIBUTE_REFERENCE.sub(value, text)

    def _holds(self, kind: str, names: str, expression: str) -> bool:
        """Return whether the condition of an `ifdef`, `ifndef` or `ifeval` is true."""
        if kind != "ifeval":
            are_set = [name in self.attributes for name in re.split("[,+]", names.lower())]
            return (all(are_set) if "+" in names else any(are_set)) == (kind == "ifdef")
        if not (comparison := _COMPARISON.fullmatch(self.fill_in(expression, ""))):
            return False
        left, sign, right = (part.strip(" \"'") for part in comparison.groups())
        try:
            return bool(_COMPARE[sign](float(left), float(right)))
        except ValueError:
            return bool(_COMPARE[sign](left, right))


# Inline markup, before and after pandoc

_HEADING_MARK = "\ue000"
"""Opens a paragraph that is a heading, since pandoc would renumber the levels of each file."""
_ARGUMENT = r"\[((?:[^\]\\]|\\.){,2000}+)\]"
_SUBSTITUTIONS = [
    (re.compile(r"``[^`'\n]++``"), "`x` "),
    (re.compile(r"""(?<![^\s(\[_*])"`"""), "“"),
    (re.compile(r"""`"(?![^\s.,;:!?)\]_*])"""), "”"),
    (re.compile(r"(?<=\w)`'(?=s\b)|(?<=`)`'"), "’"),
    (re.compile(r"link:\$\$[^$\n]++\$\$\[\]"), GAP),
    (re.compile(rf"(?:latexmath|asciimath|stem):{_ARGUMENT}", re.DOTALL), "stem:[x]"),
    (
        re.compile(
            r"`(?!\s)[^`\n]++(?<!\s)`|\$\$[^$\n]++\$\$"
            r"|(?<![\w+])(\+\+?)(?!\s)[^\n]{1,200}?(?<!\s)\1(?![\w+])"
        ),
        "`x`",
    ),
    (re.compile(r"\[\.?(?!\.?(?:first)?term)[\w.-]++\]##?([^#]{1,500}+)##?"), r"\1"),
    (re.compile(r"""(?:link:|https?://)[^\s\[]++\["?([^\[\]^"]{1,500}+)[^\[\]]{,99}+\]"""), r"\1"),
    (re.compile(r"<<[^<>,\n]++>>|xref:[^\[\s]++\[\]"), GAP),
]
_INDEX_ENTRY = re.compile(r"\(\(\((.{1,500}?)\)\)\)(?!\))")
_FOOTNOTE = re.compile(r"footnote(?:ref)?:[\w-]*+\[((?:[^\[\]]|\[[^\[\]]{,200}+\]){,3000}+)\]")
_PASSTHROUGH = re.compile(rf"pass:[a-z,]*{_ARGUMENT}", re.DOTALL)
_NOT_WORDS = re.compile(r"<(code|a data-type)\b.*?</(?:code|a)>", re.DOTALL)


def _simplify_inline(text: str) -> str:
    """Return a text in which the inline markup that pandoc misreads is simplified.

    Code and formulas lose their content, links keep only their words, and bare references become
    gaps. Text between plus signs becomes code: it is code in older books, and no prose in newer
    ones.
    """
    text = _INDEX_ENTRY.sub(_simplify_index_entry, text)
    for pattern, replacement in _SUBSTITUTIONS:
        text = pattern.sub(replacement, text)
    text = _PASSTHROUGH.sub(lambda html: re.sub("<[^<>]*>", "", _NOT_WORDS.sub(GAP, html[1])), text)
    # Pandoc finds a note only after a space, and on one line.
    return _FOOTNOTE.sub(lambda note: f" footnote:[{' '.join(note[1].split())}]", text)


def _simplify_index_entry(entry: re.Match[str]) -> str:
    """Return an index entry, such as `(((ice,sea)))`, with only its terms that are plain words.

    O'Reilly's books add options and signs. Return "" if no term is left.
    """
    terms = (term.strip(' "') for term in entry[1].split(","))
    words = ",".join(term for term in terms if re.fullmatch(r"[^\W_](?:[^\W_]|[ '-])*", term))
    return f"((({words})))" if words else ""


def _mend_converted(root: Element) -> None:
    """Restore the headings and index entries in pandoc's HTML, and remove the titles of blocks."""
    for paragraph in root.iter("p"):
        if mark := re.match(f"{_HEADING_MARK}([1-6])", paragraph.text or ""):
            paragraph.tag, paragraph.text = f"h{mark[1]}", mark.string[2:]
    for entry in root.xpath("//span[@class='index']"):
        shown, terms = text_of(entry), entry.get("data-term", "").split(",")
        replace_element(entry, "span", "".join(filter(str.isprintable, shown)))
        for term in terms:
            entry.append(entry.makeelement("idx"))
            entry[-1].text = "".join(filter(str.isprintable, term))
    for label in root.xpath("//div[@class='title']"):
        replace_element(label, "span")
