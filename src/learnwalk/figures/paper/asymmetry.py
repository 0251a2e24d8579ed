"""The difference between the memories of an edge's two directions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from learnwalk.figures.canvas import Canvas, open_panel, panel_letter
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables, values_of, where
from learnwalk.figures.scales import label_decades, log_x, signed_log_y
from learnwalk.figures.series import Run
from learnwalk.figures.style import INK, VERMILION, key, setting

BINS_PER_DECADE = 5
BAND_COLOUR = "#f4cfb3"
ROW_HEIGHT = 1.95


def asymmetry_table(runs: list[Run]) -> pd.DataFrame:
    """Moments over replicas of M_ij − M_ji, i being the earlier concept, in bins of exposure."""
    blocks = []
    for run in runs:
        exposure, replicas = run.exposure().edge[-1], run.replicas()
        moments = {"mean": replicas.asymmetry_mean, "variance": replicas.asymmetry_sd**2}
        edges = pd.DataFrame({"exposure": exposure} | moments)[exposure > 0]
        bins = edges.groupby(np.floor(BINS_PER_DECADE * np.log10(edges["exposure"].to_numpy())))
        binned = bins.mean().assign(edges=bins.size())
        binned["variance_theory"] = 2 * run.reader.D * binned["exposure"]
        blocks.append(pd.DataFrame(run.reader._asdict() | dict(binned.items())))
    return pd.concat(blocks, ignore_index=True)


def _panel(ax: Axes, rows: pd.DataFrame) -> None:
    sd, envelope = np.sqrt(rows["variance"]), np.sqrt(rows["variance_theory"])
    ax.fill_between(rows["exposure"], rows["mean"] - sd, rows["mean"] + sd, color=BAND_COLOUR, lw=0)
    ax.plot(rows["exposure"], rows["mean"], color=VERMILION)
    ax.plot(rows["exposure"], np.outer(envelope, [-1, 1]), "--", color=INK, linewidth=0.9)


def draw(tables: Tables) -> Canvas:
    table = tables["asymmetry"]
    betas, gammas = values_of("beta", table)[::-1], values_of("gamma", table)
    canvas = Canvas(0.45 + ROW_HEIGHT * max(len(betas), 1))
    if table.empty:
        open_panel(canvas.row(1, 0.65, 1.35)[0], "a", table)
        return canvas
    band = Patch(color=BAND_COLOUR, label="± standard deviation")
    null = key(
        rf"$\pm\sqrt{{2D\mathcal{{E}}_{{ij}}}}$ at {setting(D=table['D'].iloc[0])}", INK, "--"
    )
    canvas.legend(0.2, [key("mean of replicas", VERMILION), band, null])
    widest = np.sqrt(table[["variance", "variance_theory"]].max(axis=1)) + table["mean"].abs()
    for row, beta in enumerate(betas):
        panels = canvas.row(len(gammas), 0.65 + row * ROW_HEIGHT, 1.35, gap=0.18)
        for column, (ax, gamma) in enumerate(zip(panels, gammas, strict=True)):
            rows, letter = where(table, beta=beta, gamma=gamma), row * len(gammas) + column
            if open_panel(ax, panel_letter(letter), rows, setting(beta=beta, gamma=gamma)):
                log_x(ax, table["exposure"], r"specific exposure $\mathcal{E}_{ij}$")
                _panel(ax, rows)
                label_decades(ax.xaxis, most=4)
                signed_log_y(ax, 1.3 * widest.max())
                ax.set_ylabel("" if column else "asymmetry $M_{ij} - M_{ji}$")
                ax.tick_params(labelleft=not column)
    return canvas


FIGURE = PaperFigure(
    "asymmetry",
    "Fig. 9",
    "Reinforcement gives edges a direction",
    "How many more memories an edge has one way than the other, at the end of the book, with "
    f"edges pooled in {BINS_PER_DECADE} bins for each decade of exposure. The dashed lines are the "
    "standard deviation if the two directions were independent Poisson counts. The vertical "
    "axis is linear near 0 and logarithmic beyond ±1.",
    {"asymmetry": TableRecipe("asymmetry", asymmetry_table)},
    draw,
)
