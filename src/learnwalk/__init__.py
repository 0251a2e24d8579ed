"""Predict what readers learn from a textbook, by random walks and exposure theory.

The names in `__all__` are the public Python interface. Every submodule is internal.
"""

from importlib import import_module
from typing import Any

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.version import __version__

# Imported on first use: Numba and pandas would slow every command by a second.
_HOMES = {
    "Network": "learnwalk.network.temporal",
    "Prediction": "learnwalk.model.theory",
    "Replicas": "learnwalk.model.replicas",
    "Walk": "learnwalk.model.walk",
    "compare_replicas": "learnwalk.model.replicas",
    "expose": "learnwalk.model.theory",
    "load_network": "learnwalk.network.load",
    "predict": "learnwalk.model.predict",
    "simulate": "learnwalk.model.simulation",
    "simulate_replicas": "learnwalk.model.simulation",
    "synthetic_network": "learnwalk.network.synthetic",
}

__all__ = ["LearnwalkError", "LearnwalkWarning", "__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'learnwalk' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
