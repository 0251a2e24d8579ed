"""Measure how well a fit finds planted parameters, and how it does against people.

python benchmarks/fitting.py recovery [CLASSES]   (100 take half an hour)
python benchmarks/fitting.py people FOLDER

FOLDER holds a folder for each text, with text.txt, concepts.txt (every content word, as its lemma)
and responses.csv (reader,text). The texts of docs/evidence/people.md come from two published sets:

- tragedy, egypt, third-wave, jungle: the CLASSE corpus of CommonLit and Scott Crossley
  (github.com/scrosseye/CLASSE). We took its training part, from github.com/DiegoGarV/Proyecto2-DS
  at 6dd38c08.
- pieman, oregon-trail: Raccah, Chen, Gureckis, Poeppel and Vo, The "Naturalistic Free Recall"
  dataset, doi:10.1038/s41597-024-04082-6. We took it from github.com/aidanGoesch/SemanticAnalysis
  at e57cf284.
"""

import math
import sys
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from timing import print_header, print_row

import learnwalk as lw
from learnwalk.fitting.candidates import scale_to_mean
from learnwalk.fitting.responses import read_responses

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from simulated_readers import responses_of

# The kind of response, the size of a class, and what is planted.
PLANTED = [
    ("lists", 100, {"D": 0.3, "half_life": 20, "alpha": 0}),
    ("lists", 30, {"D": 1, "half_life": 2, "alpha": 0}),
    ("lists", 100, {"D": 1, "half_life": 100, "alpha": 0.003}),
    ("lists", 100, {"D": 0.5, "half_life": None, "alpha": 0}),
    ("maps", 50, {"D": 0.5, "half_life": 30, "alpha": 0.002, "beta": 1}),
]
HALF_LIVES = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, math.inf]


def recovery(classes: str = "100") -> None:
    """Fit simulated classes on `austin`'s first chapter, and print how often intervals cover."""
    net = lw.load_network("austin").derive(chapters=[1])
    print_header(["responses", "parameter", "planted", "median", "covered", "determined", "models"])
    for case, (kind, readers, planted) in enumerate(PLANTED):
        seeds = np.arange(int(classes) * readers).reshape(-1, readers) + case * 10**6
        fits = [
            lw.fit(net, responses_of(net, kind, own.tolist(), **planted), seed=number)
            for number, own in enumerate(seeds)
        ]
        models = dict(Counter(fit.model for fit in fits))
        for name, truth in planted.items():
            if truth is not None:
                found = pd.DataFrame(fit.parameters.loc[name] for fit in fits)
                covered = ((found.low <= truth) & (truth <= found.high)).mean()
                shares = (f"{share:.0%}" for share in (covered, found.determined.mean()))
                median = f"{found.estimate.median():.3g}"
                print_row(f"{readers} {kind}", name, truth, median, *shares, models)


def people(folder: str) -> None:
    """Print the R² on each text, with various parameters held."""
    texts = sorted(path.parent for path in Path(folder).glob("*/responses.csv"))
    nets = [lw.load_network(text / "text.txt", concepts=text / "concepts.txt") for text in texts]
    files = [text / "responses.csv" for text in texts]

    def scores(half_lives: list[float | None], **fixed: float) -> pd.DataFrame:
        cases = zip(nets, files, half_lives, strict=True)
        return pd.concat(
            [lw.fit(net, file, half_life=h, **fixed).scores for net, file, h in cases],
            keys=range(len(nets)),
        )

    def show(title: str, table: pd.DataFrame, row: str, column: str = "r2") -> None:
        values = table.xs(row, level="model")[column]
        print_row(title, *(f"{value:.2f}" for value in values), f"{values.mean():.3f}")

    print_header(["R²", *(text.name for text in texts), "mean"])
    free = scores([None] * len(nets))
    for row in ("count", "paper"):
        show(f"{row}, in sample", free, row, "r2_in_sample")
        show(row, free, row)
    by_half_life = np.array([fading_r2(*case) for case in zip(nets, files, strict=True)])
    others = [HALF_LIVES[best] for best in (by_half_life.sum(axis=0) - by_half_life).argmax(axis=1)]
    print_row("half-life fitted on the others", *others, "")
    show("fading alone, with it", scores(others, alpha=0, attention=0, fragility=0), "fitted")
    show("fitted, with it", scores(others), "fitted")
    show("fitted, no fragility", scores([None] * len(nets), fragility=0), "fitted")
    show("fitted, attention 1", scores([None] * len(nets), attention=1), "fitted")
    show("fitted", free, "fitted")
    for end in ("gain_low", "gain_high"):
        show(end, free, "fitted", end)


def fading_r2(net: lw.Network, file: Path) -> list[float]:
    """Return the R² of exposure under fading weights, at each of `HALF_LIVES`."""
    read = read_responses(net, file, None)
    exposures = (read.items.exposure(half_life, 0.0, math.inf) for half_life in HALF_LIVES)
    shares = (-np.expm1(-scale_to_mean(x, read.shares) * x) for x in exposures)
    return [1 - ((share - read.shares) ** 2).mean() / read.shares.var() for share in shares]


if __name__ == "__main__":
    warnings.simplefilter("ignore", lw.LearnwalkWarning)
    with threadpool_limits(1):
        {"recovery": recovery, "people": people}[sys.argv[1]](*sys.argv[2:])
