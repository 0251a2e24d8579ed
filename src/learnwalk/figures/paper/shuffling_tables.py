"""The tables behind the two figures on shuffling."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.campaign.shown import evenly_spaced
from learnwalk.figures.concept_ring import pair_columns
from learnwalk.figures.metric_tables import MEAN, along_book, by_metric, standard_error, summaries
from learnwalk.figures.paper_figure import TableRecipe
from learnwalk.figures.series import Run
from learnwalk.network.temporal import Network

PRECISION, PREDICTED, RECALLED = "precision", "prediction_precision_taught", "prediction_recall"
FINAL, PEAK = "final_precision", "peak_prediction_precision"
METRICS_SHOWN = ("node_recall", PRECISION, "prediction_precision", PREDICTED, RECALLED)
FRAGMENT_CONCEPTS = 12
# Pairs grow as the square of the concepts, and these already give 125,000 points.
SCATTERED_CONCEPTS = 500


def beta_sweep(runs: list[Run]) -> pd.DataFrame:
    """Final precision, and the peaks of prediction. A simulated peak is that of the mean curve."""
    rows = []
    for run in runs:
        replicas = by_metric(run.metrics)
        for method, _, table in summaries(run):
            curves = by_metric(table)
            row = {"method": method, "D": run.reader.D, "beta": run.reader.beta}
            for column, metric, place in (
                (FINAL, PRECISION, -1),
                (PEAK, PREDICTED, curves[PREDICTED].argmax()),
                ("peak_prediction_recall", RECALLED, curves[RECALLED].argmax()),
            ):
                error = standard_error(replicas[metric][:, place]) if method == MEAN else np.nan
                row |= {column: curves[metric][place], f"{column}_se": error}
            rows.append(row)
    return pd.DataFrame(rows)


def fragment_table(runs: list[Run]) -> pd.DataFrame:
    """One reader's memories midway, among the ends of the most remembered edges of each kind."""
    run = min(runs, key=lambda run: abs(np.log(run.reader.D)))
    net, tau = run.net, _midway(run)
    memory = run.first_walk().memory(tau)
    cells = memory.tocoo()
    kinds = _kinds(np.asarray(net.first_sentences[cells.row, cells.col]) if cells.nnz else [], tau)
    ranked = pd.DataFrame({"i": cells.row, "j": cells.col, "count": cells.data, "kind": kinds})
    ranked = ranked[ranked["i"] != ranked["j"]].sort_values("count", ascending=False, kind="stable")
    # Real edges come last: the concepts of the other kinds have plenty between them.
    turn = ranked.groupby("kind").cumcount() + FRAGMENT_CONCEPTS * (ranked["kind"] == "real")
    ends = ranked.iloc[np.argsort(turn.to_numpy(), kind="stable")][["i", "j"]].to_numpy().ravel()
    chosen = np.sort(pd.unique(ends)[:FRAGMENT_CONCEPTS])
    counts = memory[chosen][:, chosen].toarray()
    np.fill_diagonal(counts, 0)
    rows, columns = counts.nonzero()
    return pd.DataFrame(
        {"D": run.reader.D, "beta": run.reader.beta, "seed": run.jobs[0].seed, "tau": tau}
        | pair_columns(net, chosen, rows, columns)
        | {"kind": _kinds_among(net, chosen, tau)[rows, columns], "memories": counts[rows, columns]}
    )


def closure_table(runs: list[Run]) -> pd.DataFrame:
    """The exposure midway of each pair of taught concepts."""
    run = runs[0]
    net, tau = run.net, _midway(run)
    chosen = evenly_spaced(int(np.searchsorted(net.introduced, tau)), SCATTERED_CONCEPTS)
    exposure = run.exposure().matrix(tau)[np.ix_(chosen, chosen)]
    rows, columns = np.triu(exposure > 0, 1).nonzero()
    kinds = _kinds_among(net, chosen, tau)[rows, columns]
    closes = net.triangle_closures(tau)[chosen][:, chosen].toarray()[rows, columns]
    pairs = pair_columns(net, chosen, rows, columns)
    return pd.DataFrame(
        {"beta": run.reader.beta, "tau": tau, "source": pairs["source"], "target": pairs["target"]}
        | {"kind": kinds, "exposure": exposure[rows, columns]}
        | {"position": np.where(kinds == "real", "real", np.where(closes, "closure", "other"))}
    )


def _midway(run: Run) -> int:
    """The earlier of the two checkpoints at which all of ℰ is stored."""
    return int(min(run.exposure().matrices, default=run.net.sentences))


def _kinds_among(net: Network, chosen: NDArray, tau: int) -> NDArray[np.str_]:
    return _kinds(net.first_sentences[chosen][:, chosen].toarray(), tau)


def _kinds(first_sentences: NDArray | list, tau: int) -> NDArray[np.str_]:
    """A first sentence of 0 stands for no edge."""
    first = np.asarray(first_sentences)
    return np.where(first == 0, "spurious", np.where(first < tau, "real", "predicted"))


_curves = partial(along_book, metrics=METRICS_SHOWN)
CURVES, LOOPS = TableRecipe("shuffling", _curves), TableRecipe("prediction", _curves)
SWEEP = TableRecipe("tradeoff", beta_sweep)
FRAGMENT, CLOSURES = (
    TableRecipe("shuffling", fragment_table),
    TableRecipe("shuffling", closure_table),
)
