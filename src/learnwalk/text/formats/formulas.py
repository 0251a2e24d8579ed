"""Find the TeX formulas within other formats, as MathJax and Pandoc do, and leave gaps for them."""

import re

from learnwalk.text.document import DISPLAY, GAP, Document, Dropped

# No formula holds a backtick, so a dollar sign in Markdown code starts none. A dollar sign
# followed by a space, or closed before a digit, is money, unless signs of TeX and no run of words
# stand between the two. Markdown doubles the backslash of \( and \[.
_FORMULA = re.compile(
    r"""
      (?P<display>\$\$[^$`]{1,5000}+\$\$ | (?<!\\)\\\[(?:[^`\\]|\\[^\[\]]){1,5000}+\\\]
        | \\\\\[(?:(?!\\\\[\[\]])[^`]){1,5000}+\\\\\]
        | \\begin\{(?P<name>[a-z]{1,20}\*?)\}(?:(?!\\(?:begin|end)\{(?P=name)\})[^`]){1,5000}+
          \\end\{(?P=name)\})
    | (?<![\\$])\$(?!\s)(?:[^$`\n]|\n(?!\n)){1,1000}+(?<![\s\\"“(])\$(?!\d)
    | (?<![\\$])\$(?:(?=[^$`\n]{,200}?[\\_^=+<>]|[ ]?[a-zA-Z][ ]?\$)
        (?:(?![a-z]{2,20}[ ][a-z]{2,20}[ ][a-z]{2})[^$`\n]){1,200}+)(?<!\\)\$(?!\w)
    | \\\\\((?:(?!\\\\[()])[^`]){1,1000}+\\\\\)
    | \\\((?:[^`\\]|\\[^()]){1,1000}+\\\)
    """,
    re.VERBOSE,
)
_FINAL_FULL_STOP = re.compile(
    r"(?<!\\right)\.(?:[\s}$]|\\[\],;\\]|\\(?:end|label|tag)\*?\{[^{}]*\})*\Z"
)


def without_formulas(text: str, document: Document) -> str:
    """Return the text with a gap for each TeX formula, and count those in `document`."""

    def replace(formula: re.Match[str]) -> str:
        document.dropped[Dropped.FORMULA] += 1
        return display_placeholder(formula[0]).strip() if formula["display"] else GAP

    return _FORMULA.sub(replace, text) if "$" in text or "\\" in text else text


def display_placeholder(formula: str) -> str:
    """Return the gap that stands for a displayed formula, given the formula's TeX source.

    The gap has spaces around it, and is followed by a full stop if the formula ends with one.
    """
    return f" {DISPLAY}. " if _FINAL_FULL_STOP.search(formula[-100:]) else f" {DISPLAY} "
