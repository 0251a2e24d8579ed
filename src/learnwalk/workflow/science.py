"""What the bodies in project.py call. Each is imported on first use, so that status is quick.

Users' campaigns keep their project.py, so these names and their arguments are public.
"""

from typing import TYPE_CHECKING

from learnwalk.lazy import lazy_names

if TYPE_CHECKING:
    from learnwalk.campaign.tables import summary_table
    from learnwalk.figures.draw import draw_book, draw_page
    from learnwalk.model.simulation.replicas import compare_memories, moments_of
    from learnwalk.model.simulation.simulate import simulate
    from learnwalk.model.simulation.walk import measure, memory_cells
    from learnwalk.model.theory.exposure import specific_exposure
    from learnwalk.model.theory.predict import predict

__all__ = [
    "compare_memories",
    "draw_book",
    "draw_page",
    "measure",
    "memory_cells",
    "moments_of",
    "predict",
    "simulate",
    "specific_exposure",
    "summary_table",
]

__getattr__ = lazy_names(
    __name__,
    {
        "campaign.tables": ("summary_table",),
        "figures.draw": ("draw_book", "draw_page"),
        "model.simulation.replicas": ("moments_of", "compare_memories"),
        "model.simulation.simulate": ("simulate",),
        "model.simulation.walk": ("measure", "memory_cells"),
        "model.theory.exposure": ("specific_exposure",),
        "model.theory.predict": ("predict",),
    },
    below="learnwalk",
)
