"""`lw.fit`, and what it returns."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from learnwalk.errors import LearnwalkError, LearnwalkWarning, count_of
from learnwalk.fitting.intervals import parameter_table
from learnwalk.fitting.models import DESCRIPTIONS, best_model, fit_models
from learnwalk.fitting.responses import read_responses
from learnwalk.fitting.scores import held_out, predictions, score_table
from learnwalk.model.compiled import check_network
from learnwalk.model.parameters import checked_parameter, checked_seed
from learnwalk.network.deriving import ADD_AGAIN
from learnwalk.network.temporal import Network

LEAST_CONCEPTS = 5


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The model that best explains some readers' responses. docs/fitting.md gives the columns."""

    net: Network
    model: str
    """One of walk, paper walk, exposure and attentive."""
    readers: int
    parameters: pd.DataFrame
    scores: pd.DataFrame
    predictions: pd.DataFrame
    account: tuple[str, ...]
    """What was read, and what was not."""
    cautions: tuple[str, ...]

    @property
    def description(self) -> str:
        return DESCRIPTIONS[self.model]

    @property
    def verdict(self) -> str:
        fitted, count = self.scores.loc["fitted"], self.scores.loc["count"]
        outcome = "is not clearly better or worse than"
        if fitted.gain_low > 0 or fitted.gain_high < 0:
            outcome = "beats" if fitted.gain_low > 0 else "loses to"
        return (
            f"The fitted model {outcome} the plain count of sentences: "
            f"held-out R² is {fitted.r2:.2f} against {count.r2:.2f}."
        )

    def __repr__(self) -> str:
        return f"<Fit of {self.description}, to {self.readers:,} readers. {self.verdict}>"


def fit(
    net: Network,
    responses: str | os.PathLike[str] | pd.DataFrame,
    *,
    half_life: float | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    attention: float | None = None,
    fragility: float | None = None,
    encoding: str | None = None,
    seed: int = 0,
) -> Fit:
    """Fit a reader to the share of people who gave each concept, or each pair in a concept map.

    `responses` has the columns reader,text or reader,concept or reader,source,target. A parameter
    that is given is held at that value. `seed` sets the walks, the folds and the bootstrap.
    """
    check_network(net)
    if net.mentions is None:
        raise LearnwalkError(ADD_AGAIN)
    if net.n < LEAST_CONCEPTS:
        raise LearnwalkError(f"A fit needs {LEAST_CONCEPTS} concepts, and the book has {net.n}.")
    given = {"alpha": alpha, "beta": beta, "attention": attention, "fragility": fragility}
    fixed = {
        key: checked_parameter(key, value) for key, value in given.items() if value is not None
    }
    if half_life is not None:
        fixed["half_life"] = net.derive(half_life=half_life).half_life or half_life
    rng = np.random.default_rng(checked_seed(seed))
    read = read_responses(net, _as_source(responses), encoding)
    observed, everything = read.shares, np.ones(read.items.count, dtype=bool)
    if np.ptp(observed) == 0:
        raise LearnwalkError(
            f"Each of the {count_of(read.items.count, read.items.noun)} was given by the same "
            "number of readers, so there is no difference to explain."
        )
    for caution in read.cautions:
        warnings.warn(caution, LearnwalkWarning, stacklevel=2)

    models = fit_models(read, fixed, seed)
    model = best_model(models, read, everything)
    held = held_out(models, read, rng)
    in_sample = pd.DataFrame(predictions(models, read, everything))
    facts = {**read.items.names(), "sentences": read.items.sentences().astype(int)}
    table = pd.DataFrame(facts | {"observed": observed}).join(held)
    return Fit(
        net,
        model.name,
        read.readers,
        parameter_table(model, read, set(fixed), rng),
        score_table(held, in_sample, observed, rng),
        table,
        tuple(read.account),
        tuple(read.cautions),
    )


def _as_source(responses: object) -> Path | pd.DataFrame:
    if isinstance(responses, pd.DataFrame):
        return responses
    if isinstance(responses, str | os.PathLike) and os.fspath(responses):
        return Path(os.path.expanduser(responses))  # noqa: PTH111
    raise LearnwalkError(f"Responses are a file or a DataFrame, not {responses!r:.60}.")
