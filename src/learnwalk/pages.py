"""Render pages in one common look, and write them with their tables.

A page is an HTML file that needs no other file. The figures, a report and a fit each have one. Its
template lies in the `templates` folder of its own package and extends `templates/base.html`, which
lists the blocks to fill and brings in the common style sheet, `templates/base.css`.

Every page names its kind in a `<meta name="generator">` tag. By that signature an `OutputFolder`
tells what learnwalk wrote earlier, and may replace, from a user's own files.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import write_csv
from learnwalk.version import __version__

PAGE_FILE = "index.html"

# Folders of earlier releases are recognised by this text, so it must not change.
_SIGNATURE = '<meta name="generator" content="learnwalk {kind}'
_SIGNATURE_WITHIN_BYTES = 1000


def fill_template(
    package: str,
    template: str,
    *,
    kind: str,
    values: Mapping[str, object],
    filters: Mapping[str, Callable[..., Any]] | None = None,
) -> str:
    """Return the HTML of a page, made by filling a Jinja template with values.

    Parameters
    ----------
    package : str
        The package whose `templates` folder holds the template, such as "learnwalk.report".
    template : str
        The template's file name. It should extend "base.html".
    kind : str
        What the page is, such as "report" or "fit". It goes into the page's signature.
    values : mapping
        What the templates may use, in imported macros too. `kind` and `version` are added.
    filters : mapping, optional
        Jinja filters that only this page needs, by name.

    Returns
    -------
    str
        The page. All values are escaped, unless they are `markupsafe.Markup`.

    Raises
    ------
    jinja2.UndefinedError
        If a template uses a value that was not given.
    """
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("learnwalk")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Browsers refuse NaN in JSON, so it must fail here and not in the page.
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(filters or {})
    environment.globals.update(values, kind=kind, version=__version__)
    return environment.get_template(template).render()


@dataclass(frozen=True)
class OutputFolder:
    """An output folder holds one page, `index.html`, and a CSV file for each of its tables.

    Attributes
    ----------
    path : Path
        The folder. It need not exist yet.
    kind : str
        What the page is, as given to `fill_template`. It may replace only a page of that kind.
    table_names : tuple of str
        Every table that a page of this kind can have, without ".csv".
    """

    path: Path
    kind: str
    table_names: tuple[str, ...]

    @property
    def page(self) -> Path:
        """Return the path of the page."""
        return self.path / PAGE_FILE

    def would_overwrite(self, file: Path) -> bool:
        """Return whether writing the folder would replace or remove the given file."""
        return file.resolve() in map(Path.resolve, self._files())

    def check_replaceable(self, keep: Path | None = None) -> None:
        """Refuse the folder if writing would replace anything but earlier output of this kind.

        Parameters
        ----------
        keep : Path, optional
            A file of the user's that must survive, even among such output.

        Raises
        ------
        LearnwalkError
            If the folder is a file or lies below one, or if something else is in the way.
        """
        nearest = next(place for place in (self.path, *self.path.parents) if place.exists())
        if not nearest.is_dir():
            raise LearnwalkError(f"{nearest} is a file. Give --out the name of a folder.")
        is_ours = self._has_signature()
        for file in self._files():
            must_stay = not is_ours or (keep is not None and file.resolve() == keep.resolve())
            if file.is_dir() or (file.exists() and must_stay):
                raise LearnwalkError(
                    f"{file} is not part of an earlier {self.kind}, and would be overwritten. "
                    "Move it, or give --out another folder."
                )

    def write(self, html: str, tables: Mapping[str, pd.DataFrame | None]) -> Path:
        """Write the page and its tables, and return the path of the page.

        Parameters
        ----------
        html : str
            The page, from `fill_template`.
        tables : mapping
            The tables by name, which are written without their index. If one of `table_names`
            is absent or None, the file that an earlier page left for it is removed.

        Returns
        -------
        Path
            The page.
        """
        # The page comes first: it marks the folder as ours, even if we are interrupted.
        write_atomically(self.page, html)
        for name in self.table_names:
            if (table := tables.get(name)) is None:
                self._table_file(name).unlink(missing_ok=True)
            else:
                write_csv(self._table_file(name), table)
        return self.page

    def _table_file(self, name: str) -> Path:
        return self.path / f"{name}.csv"

    def _files(self) -> list[Path]:
        """Return the paths of the page and of every table that it can have."""
        return [self.page, *map(self._table_file, self.table_names)]

    def _has_signature(self) -> bool:
        """Return whether the folder holds a page of this kind that learnwalk wrote."""
        if not self.page.is_file():
            return False
        with self.page.open("rb") as file:
            start = file.read(_SIGNATURE_WITHIN_BYTES)
        return _SIGNATURE.format(kind=self.kind).encode() in start
