"""Rewrite what Pandoc, bookdown, MyST, Hugo and Jekyll add within a passage of Markdown."""

import re

from learnwalk.text.document import GAP, Document
from learnwalk.text.readers import directives as known
from learnwalk.text.readers.maths import without_formulas

_BRACED = r"\{(?:[^{}\n]|\{(?:[^{}\n]|\{[^{}\n]{,99}+\}){,99}+\}){,300}+\}"
# The first alternative that matches wins, so nothing within a span of code is touched.
_ADDITION = re.compile(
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


def rewrite_passage(text: str, document: Document) -> str:
    text = without_formulas(_FORMULA_LABEL.sub("", _without_pandoc_tables(text)), document)
    text = _TAGS_THEN_TEXT.sub("\\g<0>\n", text)
    return _ADDITION.sub(_plain, _HEADING_ANCHOR.sub(r"\1", text))


def _without_pandoc_tables(text: str) -> str:
    """Grids, ragged tables, those ruled by dashes and their captions would be read as prose."""
    blocks = _BLANK_LINES.split(text)
    after_table = False
    for number, block in enumerate(blocks):
        if not block.strip():
            continue
        is_piped = all(line.lstrip().startswith("|") for line in block.strip().split("\n"))
        is_piped = is_piped and "--" in block
        is_ruled = is_piped or bool(_TABLE_RULE.search(block))
        if is_ruled:
            blocks[number] = f"{block[: len(block) - len(block.lstrip())]}{known.TABLE}\n"
        elif _CAPTION.match(block) or (after_table and block.startswith(": ")):
            blocks[number] = ""
        after_table = is_ruled
    return "".join(blocks)


def _plain(found: re.Match[str]) -> str:
    if found["role"]:
        return known.role_html(found["role"], found["content"])
    if found["index"]:
        levels = found["index"][1:-1].partition("|")[0].split("!")
        entries = (level.rpartition("@")[2] for level in levels if not level.startswith("see "))
        return known.index_html("\n".join(entry for entry in entries if "\\" not in entry))
    if found["term"]:
        return f"<dfn>{found['term']}</dfn>"
    if found["shortcode"] is not None:
        return _shortcode(found)
    if found["code"]:
        return found["code"].replace("\n", " ")  # Inline R may print a heading over several lines.
    return found["stressed"] or found["span"] or (GAP if found["gap"] else "")


def _shortcode(found: re.Match[str]) -> str:
    """What stands between a pair of them is prose. Alone in a sentence, one stands for words."""
    name = found["shortcode"].lower()
    if kind := known.box_class(name):
        if found["closes"]:
            return "\n</div>\n"
        if re.search(rf"(?:/|end){name}\b", found.string[found.end() :]):
            return f'\n<div class="{kind}">\n\n'
    if known.NOT_PROSE.get(name) == known.FIGURE and not found["closes"]:
        return "<img>"
    in_sentence = found.string[found.start() - 1 : found.start()] == " "
    return GAP if in_sentence and not found["closes"] else ""
