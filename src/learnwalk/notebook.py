"""Write the short summary that a notebook shows for a network, a walk, a prediction or a fit."""

from collections.abc import Mapping
from html import escape

LONGEST_FACT = 400
_LEFT = 'style="text-align: left; vertical-align: top"'


def summary_html(title: str, facts: Mapping[str, str]) -> str:
    """Return a small HTML table with a row for each fact that is not empty.

    All text is escaped. The table sets no colours, so it suits light and dark notebooks.
    """
    rows = "".join(
        f"<tr><th {_LEFT}>{escape(name)}</th><td {_LEFT}>{escape(_shortened(fact))}</td></tr>"
        for name, fact in facts.items()
        if fact
    )
    heading = f'<thead><tr><th colspan="2" {_LEFT}>{escape(_shortened(title))}</th></tr></thead>'
    # The classes keep MathJax from taking a name such as "$a$" for mathematics.
    return f'<table class="tex2jax_ignore mathjax_ignore">{heading}<tbody>{rows}</tbody></table>'


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_FACT else f"{text[: LONGEST_FACT - 1]}…"
