"""Turn figures into files: in parallel, and only those that would look different.

A figure depends on nothing but its tables, its few words and the code of this package. The folder's
`manifest.json` keeps a checksum of those for each figure. If it is unchanged and the pictures are
intact, they are kept. The same figure always gives the same bytes.
"""

import gc
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
import pandas as pd
import PIL

from learnwalk.campaign import stamps
from learnwalk.campaign.stages.summary_stages import DRAWN_FROM
from learnwalk.campaign.tasks import Task
from learnwalk.errors import DamagedError, LearnwalkError
from learnwalk.figures.canvas import Canvas
from learnwalk.figures.paper_figure import Tables, empty_if_absent
from learnwalk.figures.picture_files import FORMATS, load_fonts, render
from learnwalk.figures.style import house_style
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import csv_text
from learnwalk.workers import Died, Workers


class Drawing(NamedTuple):
    """A drawing says how to make one figure. Only its tables and its text may affect the look."""

    name: str
    """The name of the figure's files, without a suffix."""
    tabulate: Callable[[], Tables]
    draw: Callable[[Tables], Canvas]
    heading: str = ""
    warning: str = ""
    other_text: tuple[str, ...] = ()
    """All else that `draw` writes which can change, and is in no table."""


class _Rendered(NamedTuple):
    """A worker hands back a figure's tables, its files' bytes, and the checksum of its inputs."""

    tables: Tables
    files: dict[str, bytes]
    drawn_from: str


class FigureFolder:
    """A figure folder takes the figures and tables of one task, and lists them in a manifest.

    Call `draw`, `write` and `write_table` in any order, and then `finish`.

    Attributes
    ----------
    path : Path
        The folder.
    files : list of Path
        The files that were written or kept so far.
    """

    def __init__(self, task: Task) -> None:
        task.check_writable()
        self._task = task
        # Judged before anything is read, since a runner may finish the rest meanwhile.
        self._partial = not all(map(Task.is_done, task.needs()))
        self.path = Path(task.path).parent
        self.files: list[Path] = []
        self._drawn_from: dict[str, str] = {}
        self._previous_stamp: stamps.Stamp = {}
        self._previous_files: dict[Path, str] = {}
        with suppress(FileNotFoundError, DamagedError):
            self._previous_stamp = stamps.read_stamp(task.path)
            self._previous_files = stamps.listed_files(task.path, self._previous_stamp)

    def draw(self, drawings: Sequence[Drawing]) -> Tables:
        """Make the figures in parallel, write them with their tables, and return the tables."""

        def work(index: int) -> _Rendered | Exception:
            """Make one figure. A worker returns its error, for the parent to raise."""
            if processes == 1:
                return self._make(drawings[index])
            # A worker ends after a few figures, which frees their garbage faster than a search.
            gc.disable()
            try:
                return self._make(drawings[index])
            except Exception as error:
                return error

        made: dict[int, _Rendered] = {}
        processes = max(1, min(self._task.campaign.processes, len(drawings)))
        if processes > 1:
            load_fonts()
        with Workers(work, processes) as workers:
            for index, answer in workers.run([index] for index in range(len(drawings))):
                if isinstance(answer, Died):
                    raise LearnwalkError(f"Drawing {drawings[index].name} failed: {answer}")
                if isinstance(answer, Exception):
                    raise answer
                made[index] = answer
        # All is read before anything is written, so damage leaves the earlier figures whole.
        for index, drawing in enumerate(drawings):
            self._drawn_from[drawing.name] = made[index].drawn_from
            for name, content in made[index].files.items():
                self.write(name, content)
        return {name: table for each in made.values() for name, table in each.tables.items()}

    def write(self, name: str, content: bytes) -> None:
        """Write a file into the folder, but leave it untouched if it has this content already."""
        file = self.path / name
        try:
            unchanged = file.read_bytes() == content
        except OSError:
            unchanged = False
        if not unchanged:
            write_atomically(file, content)
        self.files.append(file)

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        """Add a table to the folder, as NAME.csv."""
        self.write(f"{name}.csv", csv_text(table).encode())

    def finish(self) -> None:
        """Remove the files that only the previous drawing made, and write the manifest."""
        for file in self._previous_files.keys() - set(self.files):
            file.unlink(missing_ok=True)
        flags = {"partial": True} if self._partial else {}
        self._task.write_manifest(self.files, **{DRAWN_FROM: self._drawn_from}, **flags)

    def _make(self, drawing: Drawing) -> _Rendered:
        """Compute a figure's tables, and draw it unless its earlier pictures can be kept."""
        tables = drawing.tabulate()
        files = {f"{name}.csv": csv_text(table).encode() for name, table in tables.items()}
        sums = {name: stamps.checksum(content) for name, content in files.items()}
        inputs = (_code_checksum(), sums, drawing.heading, drawing.warning, drawing.other_text)
        drawn_from = stamps.checksum(repr(inputs).encode())
        if (pictures := self._current_pictures(drawing.name, drawn_from)) is None:
            with house_style():
                canvas = drawing.draw(empty_if_absent(tables))
                canvas.add_heading(drawing.heading, drawing.warning)
                pictures = render(canvas)
        files |= {f"{drawing.name}.{suffix}": content for suffix, content in pictures.items()}
        return _Rendered(tables, files, drawn_from)

    def _current_pictures(self, name: str, drawn_from: str) -> dict[str, bytes] | None:
        """Return the bytes of a figure's stored pictures by suffix, or None if it must be redrawn.

        They serve only if they are intact, and were made from inputs with the checksum
        `drawn_from`.
        """
        previous = self._previous_stamp.get(DRAWN_FROM)
        if not isinstance(previous, dict) or previous.get(name) != drawn_from:
            return None
        pictures = {}
        for suffix in FORMATS:
            content = stamps.intact_content(self.path / f"{name}.{suffix}", self._previous_files)
            if content is None:
                return None
            pictures[suffix] = content
        return pictures


@cache
def _code_checksum() -> str:
    """Return a checksum of the drawing code, so that an upgrade or an edit redraws the figures."""
    versions = f"{matplotlib.__version__} {PIL.__version__}".encode()
    modules = sorted(Path(__file__).parent.rglob("*.py"))
    return stamps.checksum(b"".join([versions, *map(Path.read_bytes, modules)]))
