"""Predict what readers learn from a textbook, by random walks and exposure theory.

The public Python interface is the names in `__all__`, here and in `learnwalk.workflow`.
"""

from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.lazy import lazy_names
from learnwalk.version import __version__

if TYPE_CHECKING:
    from learnwalk.campaign.query import results
    from learnwalk.campaign.stages.walk import load_walk
    from learnwalk.fitting.fit import Fit, fit
    from learnwalk.load import load_network
    from learnwalk.model.simulation.replicas import Replicas, compare_replicas
    from learnwalk.model.simulation.simulate import simulate, simulate_replicas
    from learnwalk.model.simulation.walk import Walk
    from learnwalk.model.theory.poisson import Prediction, expose
    from learnwalk.model.theory.predict import predict
    from learnwalk.network.synthetic import synthetic_network
    from learnwalk.network.temporal import Network

__all__ = [
    "Fit",
    "LearnwalkError",
    "LearnwalkWarning",
    "Network",
    "Prediction",
    "Replicas",
    "Walk",
    "__version__",
    "compare_replicas",
    "expose",
    "fit",
    "load_network",
    "load_walk",
    "predict",
    "results",
    "simulate",
    "simulate_replicas",
    "synthetic_network",
]

__getattr__ = lazy_names(
    __name__,
    {
        "campaign.query": ("results",),
        "campaign.stages.walk": ("load_walk",),
        "model.theory.predict": ("predict",),
        "model.simulation.replicas": ("Replicas", "compare_replicas"),
        "model.simulation.simulate": ("simulate", "simulate_replicas"),
        "model.theory.poisson": ("Prediction", "expose"),
        "model.simulation.walk": ("Walk",),
        "fitting.fit": ("Fit", "fit"),
        "load": ("load_network",),
        "network.synthetic": ("synthetic_network",),
        "network.temporal": ("Network",),
    },
)


def __dir__() -> list[str]:
    return __all__
