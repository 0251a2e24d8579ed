"""Give the bodies in project.py the functions that they call.

Users' campaigns keep their project.py, so these names and their arguments are public. Each is
imported on first use, so that status need not load Numba, pandas or Matplotlib. Each has its own
docstring, as in `help(science.measure)`.

Functions
---------
simulate(net, D, alpha, beta, gamma, seed, *, tail)
    Simulate one reader, and return the walk.
memory_cells(walk)
    Return the origin, destination and count of each entry of M at the end of the book.
measure(walk, taus)
    Return a walk's metrics, with shape (checkpoints, metrics).
specific_exposure(net, taus, decay, beta, matrix_taus, *, tail)
    Return the exposure of each concept and edge, for all readers with this αD and β.
predict(net, D, alpha, beta, gamma, taus, theory, *, tail)
    Return the metrics that a theory expects, as a table that is indexed by τ.
moments_of(tables)
    Return the mean and standard deviation of replicas' tables of metrics.
compare_memories(net, memories)
    Return the overlaps of replicas' memories, and how often each concept and edge was learned.
summary_table(task)
    Return a table with a row for each setting, at the end of its book.
draw_book(task)
    Draw and store the paper's figures for one book.
draw_page(task)
    Draw the books side by side, judge the paper's claims, and store figures/index.html.
"""

from typing import TYPE_CHECKING

import lazy_loader

# A stub can name only modules below its own package, so the names stand here twice: as imports for
# type checkers and the check of layers, and as text for the loader. A test holds the two equal.
if TYPE_CHECKING:
    from learnwalk.campaign.query import summary_table as summary_table
    from learnwalk.figures.draw import draw_book as draw_book
    from learnwalk.figures.draw import draw_page as draw_page
    from learnwalk.model.simulation.replicas import compare_memories as compare_memories
    from learnwalk.model.simulation.replicas import moments_of as moments_of
    from learnwalk.model.simulation.simulate import simulate as simulate
    from learnwalk.model.simulation.walk import measure as measure
    from learnwalk.model.simulation.walk import memory_cells as memory_cells
    from learnwalk.model.theory.exposure import specific_exposure as specific_exposure
    from learnwalk.model.theory.predict import predict as predict

_NAMES_BY_MODULE = {
    "campaign.query": ["summary_table"],
    "figures.draw": ["draw_book", "draw_page"],
    "model.simulation.replicas": ["compare_memories", "moments_of"],
    "model.simulation.simulate": ["simulate"],
    "model.simulation.walk": ["measure", "memory_cells"],
    "model.theory.exposure": ["specific_exposure"],
    "model.theory.predict": ["predict"],
}

__getattr__, __dir__, __all__ = lazy_loader.attach("learnwalk", submod_attrs=_NAMES_BY_MODULE)
