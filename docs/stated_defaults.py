"""Keep griffe, which reads the docstrings for the Python reference, from guessing defaults."""

import re
from typing import Any

import griffe


class StatedDefaults(griffe.Extension):
    """This extension shows a default beside a parameter only if the docstring states one.

    griffe would give every name in "D, alpha : float" the default of D, and would take the first
    of several choices for the default. The signature shows the true ones.
    """

    def on_function_instance(self, *, func: griffe.Function, **_context: Any) -> None:
        if func.docstring is None:
            return
        stated = re.findall(r"^(\w+) : .*\bdefault\b", func.docstring.value, re.MULTILINE)
        for section in func.docstring.parsed:
            if isinstance(section, griffe.DocstringSectionParameters):
                for parameter in section.value:
                    if parameter.name not in stated:
                        parameter.value = None
