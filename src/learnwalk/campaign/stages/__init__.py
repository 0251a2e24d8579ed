"""One file for each stage: how it groups jobs, what it stores and where, and what it costs.

A stage's work is the body of its operation in project.py. Status imports all these files, so
they import Numba, SciPy and pandas only inside functions.
"""

from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pkgutil import iter_modules

from learnwalk.campaign.tasks import Stage


@cache
def all_stages() -> tuple[Stage, ...]:
    """Each after those that it needs. The file NAME.py holds its stage as NAME, in capitals."""
    names = [module.name for module in iter_modules(__path__)]
    found = [getattr(import_module(f"{__name__}.{name}"), name.upper()) for name in names]
    return tuple(TopologicalSorter({stage: stage.needs for stage in found}).static_order())
