"""Predict what readers learn from a textbook, by random walks and exposure theory.

The public names are those of `__init__.pyi`, here and in `learnwalk.workflow`. Each is imported on
first use, since Numba and pandas would slow every command by a second.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
