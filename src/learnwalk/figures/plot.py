"""Draw any column of a table of results, as its mean and spread over seeds: `lw.plot`.

Only the table's own columns say what is a parameter, so it may have been filtered, or saved and
read back. The tables of `lw.results` begin with `book` and the parameters, the user's own too.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from difflib import get_close_matches
from itertools import dropwhile
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from learnwalk.errors import LearnwalkError, count_of, first_few, warn_user
from learnwalk.figures.curves import LABELS
from learnwalk.figures.style import (
    EFFORT_COLOURS,
    GREY,
    MARKERS,
    PARAMETER_LABELS,
    distinct_colours,
    effort_palette,
    house_style,
    log_x,
    parameter_label,
    plain_text,
    value_label,
)
from learnwalk.model.metrics import METRICS
from learnwalk.model.parameters import PARAMETERS

SIZE, DPI = (4.4, 2.8), 200
KEYS_IN_COLUMN = 14
DASHES = ("-", "--", ":", "-.")
# Values that span this factor would crowd at one end of a linear axis.
WIDE_SPAN = 20

_BUILT_IN = ("book", *PARAMETERS)
# One of these is the first column after the parameters, in every table.
_AFTER_PARAMETERS = ("seed", "tau", "replicas", "concept", "source", "seed_a", *METRICS)


def plot(
    results: pd.DataFrame,
    y: str,
    x: str = "tau",
    by: str | Sequence[str] | None = None,
    *,
    ax: Axes | None = None,
    **look: Any,
) -> Axes:
    """Draw the mean of a column over seeds, with one standard deviation on each side.

    Parameters
    ----------
    results : pandas.DataFrame
        A table from `results` or `learnwalk export`, or some of its rows and columns.
    y : str
        The column to draw. In a table of replicas, a metric's name stands for its mean and spread.
    x : str, default "tau"
        "tau" for the book's progress, or a parameter. Against a parameter, each setting is taken
        at its last checkpoint in the table.
    by : str or sequence of str, optional
        The parameters to split by. Each combination of their values gets a line.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default there is a new figure, in the style of the paper's.
    **look
        Properties of the lines, such as `linestyle="--"`.

    Returns
    -------
    matplotlib.axes.Axes
        Save it with `ax.figure.savefig(path)`.

    Raises
    ------
    LearnwalkError
        If a column is unknown, `y` holds no numbers, or anything but the seed would be averaged.

    Warns
    -----
    LearnwalkWarning
        If rows are left out because their `y` is not a finite number.

    Examples
    --------
    >>> lw.plot(lw.results(book="austin", alpha=0), y="node_recall", by="D")
    """
    if not isinstance(results, pd.DataFrame):
        raise LearnwalkError(
            f"Expected a table, not {type(results).__name__}. Get one with `lw.results`."
        )
    split = list(dict.fromkeys([by] if isinstance(by, str) else by or []))
    label = _axis_label(str(y))
    rows, y = _checked_rows(results, y, x, split)
    parameters = [name for name in _parameters_of(rows) if name != y]
    _check_one_setting(rows, parameters, x, split)
    if "tau" in rows and "tau" not in (x, *split):
        rows = rows[rows["tau"] == _grouped(rows, [*parameters, x, *split])["tau"].transform("max")]
    _check_only_seeds_differ(rows, y, [x, *split])
    rows = _with_finite(rows, y)
    points = _points(rows, y, [x, *split])

    is_new = ax is None
    if ax is None:
        from matplotlib import pyplot

        # Outside our style, which would undo the settings that a notebook makes at first use.
        figure = pyplot.figure(figsize=SIZE, dpi=DPI, layout="constrained")
    with house_style() if is_new else nullcontext():
        ax = ax or figure.add_subplot()
        _draw_lines(ax, points, x, split, look)
        ax.set_ylabel(label)
        if split:
            beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.03, 1)}
            ax.legend(ncols=1 + (len(ax.lines) - 1) // KEYS_IN_COLUMN, **(beside if is_new else {}))
        if is_new:
            ax.set_title(_caption(rows, parameters, points), loc="left", color=GREY)
            _fix_tick_style(ax)
    return ax


# From rows to points


def _checked_rows(
    results: pd.DataFrame, y: str, x: str, split: list[str]
) -> tuple[pd.DataFrame, str]:
    """Check the arguments of `plot`, and return the table and the name of the column to draw.

    Named levels of the index become columns. The name is `y`, or `y` with "_mean" added if the
    table has only that. `split` lists the columns of `by`.
    """
    if results.empty:
        raise LearnwalkError("There are no results to plot: the table is empty.")
    named = [name for name in results.index.names if name is not None and name not in results]
    rows = (results.reset_index(named) if named else results).reset_index(drop=True)
    if y not in rows and f"{y}_mean" in rows:
        y = f"{y}_mean"
    for name in (y, x, *split):
        if name not in rows:
            columns = list(map(str, rows.columns))
            nearest = get_close_matches(str(name), columns, n=1)
            hint = (
                f"Did you mean {nearest[0]!r}?" if nearest else f"It has {first_few(columns, 30)}."
            )
            raise LearnwalkError(f"The table has no column {name!r}. {hint}")
    if not is_numeric_dtype(rows[y]):
        raise LearnwalkError(f"{y} does not hold numbers, so it has no mean to draw.")
    if len({y, x, *split}) < 2 + len(split):
        raise LearnwalkError("Give different columns for y, x and by.")
    if metrics := [name for name in (x, *split) if name in METRICS]:
        raise LearnwalkError(f"{metrics[0]} is a metric. Give tau or a parameter for x and by.")
    return rows, y


def _parameters_of(rows: pd.DataFrame) -> list[str]:
    """Return the names of a table's columns that are parameters, `book` among them.

    The user's own parameters are told by their position: after the first built-in one, and before a
    column such as `seed`, `tau` or a metric.
    """
    end = next((k for k, name in enumerate(rows.columns) if name in _AFTER_PARAMETERS), 0)
    own = dropwhile(lambda name: name not in _BUILT_IN, rows.columns[:end])
    return list(dict.fromkeys([*(name for name in _BUILT_IN if name in rows), *own]))


def _grouped(rows: pd.DataFrame, keys: list[str]) -> Any:
    """Group rows by some columns, or by none, and lose no row that has a value missing."""
    return rows.groupby(
        list(dict.fromkeys(keys)) or np.zeros(len(rows)), dropna=False, observed=True
    )


def _varying(rows: pd.DataFrame, columns: list[str], within: list[str]) -> list[str]:
    """Return those of `columns` that differ between rows which agree in the columns `within`."""
    others = [name for name in columns if name not in within]
    counts = _grouped(rows, within)[others].nunique(dropna=False)
    return [name for name in others if counts[name].max() > 1]


def _check_one_setting(rows: pd.DataFrame, parameters: list[str], x: str, split: list[str]) -> None:
    """Raise if one line of the plot would mix values of a parameter other than `x`.

    A line is made of the rows that agree in the columns `split`.
    """
    if varying := _varying(rows, [name for name in parameters if name != x], split):
        listed = (f"{name} ({first_few(rows[name].unique().tolist(), 4)})" for name in varying)
        raise LearnwalkError(
            f"The plot would average over {' and '.join(listed)}. Keep one value of "
            f"{'each' if varying[1:] else 'it'}, or split by it."
        )


def _check_only_seeds_differ(rows: pd.DataFrame, y: str, keys: list[str]) -> None:
    """Raise if a point of the plot would average rows of the same seed, and say how they differ.

    A point is made of the rows that agree in the columns `keys`.
    """
    keys = list(dict.fromkeys([*keys, *(["seed"] if "seed" in rows else [])]))
    if not rows.duplicated(keys).any():
        return
    varying = _varying(rows, [name for name in rows if name not in (y, *METRICS)], keys)
    if not varying:
        raise LearnwalkError(
            "The table has several rows for one point, and no seed or parameter tells them apart. "
            "Keep the columns of the parameters and the seed, and drop repeated rows."
        )
    raise LearnwalkError(
        f"The plot would average over rows that differ in {first_few(varying, 4)}. "
        "Keep one value, or split by it."
    )


def _with_finite(rows: pd.DataFrame, y: str) -> pd.DataFrame:
    """Return the rows in which `y` is a finite number, and warn of the others."""
    finite = np.isfinite(rows[y].astype(float))
    if not finite.any():
        raise LearnwalkError(f"{y} is not a finite number in any of these rows.")
    if not finite.all():
        warn_user(f"Left out {count_of((~finite).sum(), 'row')} in which {y} is NaN or infinite.")
    return rows[finite]


def _points(rows: pd.DataFrame, y: str, keys: list[str]) -> pd.DataFrame:
    """Return a table of the `mean` and `sd` of `y`, and the number of `seeds`, for each point.

    A point is made of the rows that agree in the columns `keys`, which form the sorted index. If
    `y` is already a mean over replicas, the table's own spread and count are used.
    """
    groups = _grouped(rows.astype({y: float}), keys)
    points = groups[y].agg(mean="mean", sd="std", seeds="size")
    if (
        y.endswith("_mean")
        and (sd := f"{y.removesuffix('_mean')}_sd") in rows
        and "replicas" in rows
    ):
        points["sd"], points["seeds"] = groups[sd].first(), groups["replicas"].first()
    return points


# Drawing


def _draw_lines(
    ax: Axes, points: pd.DataFrame, x: str, split: list[str], look: dict[str, Any]
) -> None:
    """Draw the means of `points` against `x`, in a line for each combination of `split`'s values.

    One standard deviation is shown as a band if `x` is "tau", and otherwise as error bars. `look`
    holds the user's Matplotlib properties for the lines.
    """
    lines: list[tuple[Any, pd.DataFrame]] = [((), points)]
    if split:
        names = [points.index.get_level_values(name) for name in split]
        lines = list(points.groupby(names, dropna=False, observed=True))
    looks = _line_looks(split, [key for key, _ in lines])
    values = points.index.unique(x)
    places = _mark_x_axis(ax, x, values)
    for (key, line), (colour, dashes, marker) in zip(lines, looks, strict=True):
        at = [places[place] for place in values.get_indexer(line.index.get_level_values(x))]
        mean, sd = line["mean"].to_numpy(), line["sd"].to_numpy()
        has_band = x == "tau" and len(line) > 1
        usual: dict[str, Any] = {
            "label": parameter_label(**dict(zip(split, key, strict=True))) or None,
            "marker": "" if has_band else marker,
            # Nothing lies between two words.
            "linestyle": dashes if is_numeric_dtype(values) else "",
            "color": colour,
        }
        (drawn,) = ax.plot(at, mean, **usual)
        drawn.set(**look)
        if has_band:
            ax.fill_between(at, mean - sd, mean + sd, color=drawn.get_color(), alpha=0.2, lw=0)
        else:
            ax.vlines(at, mean - sd, mean + sd, color=drawn.get_color(), linewidth=0.8)


def _line_looks(split: list[str], keys: list[tuple]) -> list[tuple[str, str, str]]:
    """Return (colour, dashes, marker) for each line of the plot.

    Each of `keys` holds one line's values of the parameters `split`. The first parameter sets the
    colour, and the others the dashes and marker. If there are too few kinds of dashes for that,
    each line gets its own colour.
    """
    cut = 1 if len({key[1:] for key in keys}) <= len(DASHES) else len(split)
    firsts = list(dict.fromkeys(key[:cut] for key in keys))
    others = list(dict.fromkeys(key[cut:] for key in keys))
    colours = distinct_colours(len(firsts))
    if split[:cut] == ["D"] and len(firsts) <= len(EFFORT_COLOURS):
        colours = list(effort_palette([D for (D,) in firsts]).values())
    places = ((firsts.index(key[:cut]), others.index(key[cut:])) for key in keys)
    return [(colours[first], DASHES[other], MARKERS[other]) for first, other in places]


def _mark_x_axis(ax: Axes, x: str, values: pd.Index) -> list[Any]:
    """Give the x axis a label and a scale that suits its values, and return where each is drawn.

    Values that no scale can hold, such as words or ∞, are spaced evenly and named.
    """
    ax.set_xlabel(_axis_label(x))
    if is_numeric_dtype(values) and not is_bool_dtype(values) and np.isfinite(values).all():
        positive = values[values > 0]
        if x == "tau" or positive.empty or positive.max() < WIDE_SPAN * positive.min():
            if x != "tau" and (values % 1 == 0).all():
                ax.locator_params("x", integer=True)
            return values.tolist()
        if len(positive) == len(values):
            log_x(ax, values, _axis_label(x))
            return values.tolist()
    names = [value_label(value) for value in values]
    if len(set(names)) < len(names):
        names = [plain_text(str(value)) for value in values]
    ax.xaxis.update_units(names)
    return names


def _fix_tick_style(ax: Axes) -> None:
    """Keep the present style of the ticks, which Matplotlib would look up only when it draws."""
    ax.tick_params(labelsize=rcParams["xtick.labelsize"])
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_major_ticks()


def _axis_label(column: str) -> str:
    """Return the label of the axis that shows a column."""
    words = column.replace("_", " ") if column in METRICS else column
    return LABELS.get(column) or PARAMETER_LABELS.get(column) or plain_text(words)


def _caption(rows: pd.DataFrame, parameters: list[str], points: pd.DataFrame) -> str:
    """Return the plot's title: the values that all lines share, and what the spread shows.

    Its lines are such as "D = 1, α = 0.01" and "mean ± standard deviation of 10 seeds". Built-in
    parameters other than D are left out if they are at their defaults.
    """
    shared = {}
    for name in dict.fromkeys([*parameters, *(["tau"] if "tau" in rows else [])]):
        value, *others = rows[name].unique().tolist()
        is_off = name != "D" and name in PARAMETERS and value == PARAMETERS[name].default
        if not others and not is_off:
            shared[name] = value
    # Lines may break after a comma, but not within "D = 1".
    lines = [fill(parameter_label(**shared).replace(" = ", "\N{NBSP}=\N{NBSP}"), 64)]
    fewest, most = points["seeds"].min(), points["seeds"].max()
    if most > 1:
        seeds = most if fewest == most else f"{fewest} to {most}"
        lines.append(f"mean ± standard deviation of {seeds} seeds")
    return "\n".join(filter(None, lines))
