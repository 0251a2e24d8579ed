"""Read presets, and check the grids of state points that they are made of.

A preset is a TOML file. It may name books, and each of its tables is a grid: lists of values for D,
alpha, beta and gamma, and a number of seeds. A grid that a figure is drawn from is that figure's
*series*. A table may also list values of further parameters, which figures leave at their
defaults. The flags of init.py make a single grid, which is checked in the same way.
"""

import math
import tomllib
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.campaign.parameters import Differing, Parameters
from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_GRID_JOBS, MAX_PRESET_BYTES
from learnwalk.model.parameters import PARAMETERS, Reader, checked_parameter

PRESET_FOLDER = Path(__file__).parent.parent / "presets"
DEFAULT_SEEDS = 10
_DEFAULTS = {name: PARAMETERS[name].default for name in Reader._fields} | {"seeds": DEFAULT_SEEDS}


class Grid(NamedTuple):
    """A grid stands for every combination of its values, with the seeds 0 to `seeds` − 1.

    The values of each parameter are distinct, and in rising order.
    """

    D: tuple[float, ...]
    alpha: tuple[float, ...]
    beta: tuple[float, ...]
    gamma: tuple[float, ...]
    seeds: int

    def readers(self) -> Iterator[Reader]:
        """Yield the reader of each combination of values, in sorted order."""
        return (Reader(*values) for values in product(self.D, self.alpha, self.beta, self.gamma))

    @property
    def size(self) -> int:
        """Return the number of jobs that the grid makes for one book."""
        return len(self.D) * len(self.alpha) * len(self.beta) * len(self.gamma) * self.seeds


class Preset(NamedTuple):
    """A preset holds the books to run, if it names any, and a grid for each series."""

    books: tuple[str, ...]
    series: dict[str, Grid]
    further: dict[str, dict[str, Any]]
    """For each series, the values that it gives to further parameters, as they were written."""


def read_preset(name: str, parameters: Parameters | None = None) -> Preset:
    """Read and check a preset.

    Parameters
    ----------
    name : str
        The name of a bundled preset, or the path of a TOML file.
    parameters : Parameters, optional
        The further parameters that it may name. By default, the model's own.

    Returns
    -------
    Preset
        Its books, and its grids by their headings.

    Raises
    ------
    LearnwalkError
        If there is no such preset, or it is too long, is not TOML or holds a value out of range.
    """
    from learnwalk.files.decoding import decode_text

    path = preset_file(name)
    if path.stat().st_size > MAX_PRESET_BYTES:
        raise LearnwalkError(f"{path} is over {MAX_PRESET_BYTES:,} bytes, too long for a preset.")
    try:
        text = decode_text(path.read_bytes(), path)
        tables = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise LearnwalkError(f"{path} is not valid TOML: {error}.") from None
    books = tables.pop("books", [])
    books = [books] if isinstance(books, str) else books
    if not isinstance(books, list) or not all(isinstance(book, str) for book in books):
        raise LearnwalkError(f'In {path}, books must be a list of names, as in ["austin"].')
    series, further, parameters = {}, {}, parameters or Parameters()
    for title, values in tables.items():
        if not isinstance(values, dict):
            raise LearnwalkError(f"In {path}, put {title} under a heading such as [my_series].")
        try:
            further[title] = {key: values.pop(key) for key in parameters.defaults if key in values}
            series[title] = checked_grid(values, parameters)
            combinations(further[title], parameters)
        except LearnwalkError as error:
            raise LearnwalkError(f"In {path}, [{title}]: {error}") from None
    if not series:
        raise LearnwalkError(f"{path} has no series. Add a heading such as [my_series].")
    return Preset(tuple(books), series, further)


def preset_file(name: str) -> Path:
    """Return the file of the bundled preset with this name, or else take the name as a path."""
    bundled = {path.stem: path for path in sorted(PRESET_FOLDER.glob("*.toml"))}
    path = bundled.get(name, Path(name))
    if not path.is_file():
        raise LearnwalkError(
            f"There is no preset {name!r}. Give {' or '.join(bundled)}, or a TOML file's path."
        )
    return path


def checked_grid(values: Mapping[str, Any], parameters: Parameters | None = None) -> Grid:
    """Check the values given for D, alpha, beta, gamma and seeds, and return their grid.

    Each of the first four is one value or a list, and `seeds` is a count. What is left out gets its
    default. `parameters` only adds advice to the error for an unknown key.
    """
    if unknown := sorted(set(values) - set(_DEFAULTS)):
        advice = f" {parameters.advice_on(unknown[0])}" if parameters else ""
        known = ", ".join([*_DEFAULTS, *(parameters.defaults if parameters else ())])
        raise LearnwalkError(f"{unknown[0]!r} is not one of {known}.{advice}")
    given = _DEFAULTS | dict(values)
    seeds = given["seeds"]
    if type(seeds) is not int or seeds < 1:
        raise LearnwalkError(f"seeds must be a whole number from 1 up, not {seeds!r}.")
    D, alpha, beta, gamma = (_checked_axis(name, given[name]) for name in Reader._fields)
    grid = Grid(D, alpha, beta, gamma, seeds)
    check_job_count(grid.size)
    return grid


def combinations(values: Mapping[str, Any], parameters: Parameters) -> list[Differing]:
    """Return every combination of the values given for parameters beyond the paper's four.

    Each parameter has one value or a list, which is checked. A combination holds the (name, value)
    pairs that are not at their defaults.
    """
    axes = [_checked_axis(name, each, parameters.checked) for name, each in values.items()]
    check_job_count(math.prod(map(len, axes)))
    return [parameters.differing(dict(zip(values, each, strict=True))) for each in product(*axes)]


def check_job_count(jobs: int) -> None:
    """Raise if this many jobs are more than one run of init.py may make."""
    if jobs > MAX_GRID_JOBS:
        raise LearnwalkError(
            f"This would make {jobs:,} jobs, with {6 * jobs:,} files and folders. The limit is "
            f"{MAX_GRID_JOBS:,} jobs: use fewer values or seeds, or several campaigns."
        )


def _checked_axis(
    name: str, values: Any, checked: Callable[[str, Any], Any] = checked_parameter
) -> tuple[Any, ...]:
    """Check one parameter's value or list of values, and return them sorted and distinct."""
    listed = values if isinstance(values, list | tuple) else [values]
    if not listed:
        raise LearnwalkError(f"{name} needs at least one value.")
    return tuple(sorted({checked(name, value) for value in listed}))
