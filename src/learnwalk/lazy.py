"""Names that are imported on first use: Numba and pandas would slow every command by a second."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_names(
    package: str, names: Mapping[str, tuple[str, ...]], below: str = ""
) -> Callable[[str], Any]:
    """A module `__getattr__` for `package`, given the names that each module below it holds."""
    homes = {name: module for module, held in names.items() for name in held}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_module(f"{below or package}.{homes[name]}"), name)
        setattr(sys.modules[package], name, value)
        return value

    return find
