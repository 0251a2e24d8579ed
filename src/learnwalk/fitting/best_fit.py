"""Find the reader who best explains a set of responses: `lw.fit`, and the `Fit` that it returns."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from learnwalk.errors import LearnwalkError, count_of, warn_user
from learnwalk.fitting.candidates import DESCRIPTIONS, best_candidate, fit_candidates
from learnwalk.fitting.evaluation import held_out_predictions, parameter_table, score_table
from learnwalk.fitting.response_columns import OPTIONAL_ROLES, ROLES
from learnwalk.fitting.responses import read_responses
from learnwalk.model.parameters import PARAMETERS, checked_seed
from learnwalk.network.temporal import ADD_AGAIN, Network, check_network
from learnwalk.notebook import summary_html
from learnwalk.tables.roles import Columns, check_columns

FEWEST_CONCEPTS = 5
# Attention and fragility are chances, as forgetting is.
_HOLDABLE = PARAMETERS | {
    name: PARAMETERS["alpha"]._replace(name=name) for name in ("attention", "fragility")
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fit holds the reader who best explains a set of responses, with the scores that test it.

    `learnwalk.fit` makes one. An *item* is a concept, or for concept maps a pair of concepts, and
    its *share* is the fraction of the respondents who gave it.

    Attributes
    ----------
    net : Network
        The book that the respondents read.
    model : {"walk", "paper walk", "exposure", "attentive"}
        The kind of reader that came closest. `description` puts it in words.
    readers : int
        The number of respondents.
    parameters : DataFrame
        The rows are `D`, `half_life`, `alpha`, `beta`, `attention` and `fragility`. The columns are
        the `estimate`; `low` and `high`, the ends of a 95% interval, or NaN for a parameter that
        was not fitted; `determined`, whether the responses pin it down; and a `note` that says why
        not.
    scores : DataFrame
        The rows are three predictors of the shares: `count`, from the number of sentences that hold
        an item; `paper`, from its exposure in the paper's reading; and `fitted`. The columns `r2`,
        `spearman` and `rmse` score them on items that they were not fitted to. `gain_low` and
        `gain_high` are a 95% interval of the gain in R² over `count`, and `r2_in_sample` is the R²
        of a fit to all items.
    predictions : DataFrame
        There is a row for each item, named by `concept`, or by `source` and `target`. It has the
        number of `sentences` that hold the item, its `observed` share, and the shares that `count`,
        `paper` and `fitted` predict for it from the other items.
    account : tuple of str
        The lines that say what was read, what was skipped, and what matched nothing.
    cautions : tuple of str
        The warnings that were issued about the responses.
    """

    net: Network
    model: str
    readers: int
    parameters: pd.DataFrame
    scores: pd.DataFrame
    predictions: pd.DataFrame
    account: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def description(self) -> str:
        """Return the fitted kind of reader in words, such as "the walk, in the paper's reading"."""
        return DESCRIPTIONS[self.model]

    @property
    def verdict(self) -> str:
        """Return a sentence that says whether the fit clearly beats a plain count of sentences."""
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

    def _repr_html_(self) -> str:
        facts = {"respondents": f"{self.readers:,}", "verdict": self.verdict}
        for name, row in self.parameters.dropna(subset="low").iterrows():
            interval = f"{row.estimate:.3g} (95% interval {row.low:.3g} to {row.high:.3g})"
            facts[str(name)] = interval if row.determined else f"{interval}, not determined"
        facts["cautions"] = " ".join(self.cautions)
        return summary_html(f"Fit of {self.description}", facts)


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
    columns: Mapping[str, str | int | None] | None = None,
) -> Fit:
    """Fit a reader to the share of respondents who gave each concept, or each pair of concepts.

    The walk and its exposure theory are each fitted by least squares, and the closest is kept. It
    is then scored on concepts that it was not fitted to, beside a plain count of sentences. Effort
    D is always fitted, and reinforcement γ is 0. Any other parameter is fitted unless it is given.

    Parameters
    ----------
    net : Network
        The book that the respondents read. It must know its mentions, and have five concepts or
        more. Its own reading does not matter.
    responses : str, path or DataFrame
        A table in any format that a network's edges could come in. Its columns are `reader` and
        `text` for recall or summaries, `reader` and `concept` for lists, or `reader`, `source` and
        `target` for concept maps. `reader` names the respondent, who may have many rows. It
        may also be an export of Qualtrics, jsPsych or PsychoPy, or a folder with a file for each
        respondent. Columns are chosen by their cells as well as their labels.
    half_life : float, optional
        Hold the half-life of the weights at this many sentences. With inf they grow and never fade.
    alpha : float, optional
        Hold forgetting α at this value, from 0 to 1.
    beta : float, optional
        Hold shuffling β at this value, from 0 to inf. It can be fitted only to concept maps.
    attention : float, optional
        Hold the share of steps that go to the present sentence at this value, from 0 to 1.
    fragility : float, optional
        Hold the chance that what is met only once is lost at this value, from 0 to 1. With
        `attention=0, fragility=0`, only readers that a campaign can simulate are fitted.
    encoding : str, optional
        The encoding of a text file of responses, such as "cp1252". By default it is detected.
    seed : int, default 0
        Fixes the walks, the folds and the bootstrap.
    columns : dict, optional
        The label, or the number from 1, of any of the columns "reader", "text", "concept",
        "source", "target" and "score", which is 0 in rows that were not given. A "text" or
        "concept" may be several, as "Q1+Q2" or "word*". With a "reader" of None each row is one,
        and with a "score" of None each row counts.

    Returns
    -------
    Fit
        The closest reader, with intervals for its parameters, its scores and its predictions.

    Raises
    ------
    LearnwalkError
        If the book does not know its mentions or has too few concepts (for concept maps, too many),
        a parameter is out of range, the table cannot be read or lacks a column, there are fewer
        than two respondents, no response matches a concept, or all shares are equal. Also if words
        must be matched by their lemmas, and the `text` extra is not installed.

    Warns
    -----
    LearnwalkWarning
        If over a quarter of the responses match nothing, or reading the table took a guess.

    Examples
    --------
    >>> import learnwalk as lw
    >>> chapter = lw.load_network("austin").derive(chapters=[1])
    >>> found = lw.fit(chapter, "responses.csv", alpha=0)  # doctest: +SKIP
    >>> found.parameters.loc["D", ["estimate", "low", "high"]]  # doctest: +SKIP
    """
    check_network(net)
    if net.mentions is None:
        raise LearnwalkError(ADD_AGAIN)
    if net.n < FEWEST_CONCEPTS:
        raise LearnwalkError(f"A fit needs {FEWEST_CONCEPTS} concepts, and the book has {net.n}.")
    given = {"alpha": alpha, "beta": beta, "attention": attention, "fragility": fragility}
    fixed = {
        name: _HOLDABLE[name].checked(value) for name, value in given.items() if value is not None
    }
    if half_life is not None:
        # Deriving the book checks the half-life.
        fixed["half_life"] = net.derive(half_life=half_life).half_life or half_life
    rng = np.random.default_rng(checked_seed(seed))

    matched = read_responses(net, _checked_source(responses), encoding, _checked_columns(columns))
    items, observed = matched.items, matched.shares
    if np.ptp(observed) == 0:
        raise LearnwalkError(
            f"Each of the {count_of(items.count, items.noun)} was given by the same "
            "number of readers, so there is no difference to explain."
        )
    for caution in matched.cautions:
        warn_user(caution)

    candidates = fit_candidates(matched, fixed, seed)
    best = best_candidate(candidates, matched, items.every)
    held_out = held_out_predictions(candidates, matched, rng)
    facts = items.name_columns() | {"sentences": items.sentence_counts().astype(int)}
    return Fit(
        net=net,
        model=best.name,
        readers=matched.respondents,
        parameters=parameter_table(best, matched, set(fixed), rng),
        scores=score_table(candidates, matched, held_out, rng),
        predictions=pd.DataFrame(facts | {"observed": observed}).join(held_out),
        account=tuple(matched.account),
        cautions=tuple(matched.cautions),
    )


def _checked_columns(columns: object) -> Columns:
    """Return the argument `columns=`, or {} for None, and refuse an unknown role or a bad label."""
    if not isinstance(columns, Mapping | None):
        raise LearnwalkError(
            f'columns= takes a dict, such as {{"text": "Q1"}}, not {columns!r:.60}.'
        )
    check_columns(columns or {}, ROLES, OPTIONAL_ROLES)
    return columns or {}


def _checked_source(responses: object) -> Path | pd.DataFrame:
    """Return the responses as a DataFrame or as a path with `~` expanded, and refuse all else."""
    if isinstance(responses, pd.DataFrame):
        return responses
    if isinstance(responses, str | os.PathLike) and os.fspath(responses):
        return Path(os.path.expanduser(responses))  # noqa: PTH111
    raise LearnwalkError(f"Responses are a file or a DataFrame, not {responses!r:.60}.")
