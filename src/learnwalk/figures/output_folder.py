"""A task's folder of figures and tables. Figures are drawn in parallel, and only if need be."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from learnwalk.campaign import stamps
from learnwalk.campaign.stages.figures import DRAWN_FROM
from learnwalk.campaign.tasks import Task
from learnwalk.errors import DamagedError, LearnwalkError
from learnwalk.figures.canvas import Canvas
from learnwalk.figures.paper_figure import Tables, or_empty
from learnwalk.figures.rendering import FORMATS, code_checksum, load_fonts, render
from learnwalk.figures.style import house_style
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import csv_text
from learnwalk.workers import Died, Workers


class Drawing(NamedTuple):
    """A figure to be made. Nothing but its tables and `words` may change how it looks."""

    name: str
    tabulate: Callable[[], Tables]
    draw: Callable[[Tables], Canvas]
    subject: str = ""
    warning: str = ""
    words: tuple[str, ...] = ()
    """What `draw` writes beside the heading that is in no table."""


class _Made(NamedTuple):
    tables: Tables
    files: dict[str, bytes]
    drawn_from: str


class OutputFolder:
    def __init__(self, task: Task) -> None:
        task.check_writable()
        self._task = task
        # Judged before anything is read, since a runner may finish the rest meanwhile.
        self._partial = not all(map(Task.is_done, task.needs()))
        self.path = Path(task.path).parent
        self.files: list[Path] = []
        self._drawn_from: dict[str, str] = {}
        self._previous: stamps.Stamp = {}
        self._previous_files: dict[Path, str] = {}
        with suppress(FileNotFoundError, DamagedError):
            self._previous = stamps.read_stamp(task.path)
            self._previous_files = stamps.listed_files(task.path, self._previous)

    def draw(self, drawings: Sequence[Drawing]) -> Tables:
        """Write the figures with their tables, and return the tables."""

        def work(place: int) -> _Made | Exception:
            try:
                return self._make(drawings[place])
            except Exception as error:
                if processes == 1:
                    raise
                return error

        made: dict[int, _Made] = {}
        processes = max(1, min(self._task.campaign.processes, len(drawings)))
        if processes > 1:
            load_fonts()
        with Workers(work, processes) as workers:
            for place, answer in workers.run([place] for place in range(len(drawings))):
                if isinstance(answer, Died):
                    raise LearnwalkError(f"Drawing {drawings[place].name} failed: {answer}")
                if isinstance(answer, Exception):
                    raise answer
                made[place] = answer
        # All is read before anything is written, so damage leaves the last drawing whole.
        for place, drawing in enumerate(drawings):
            self._drawn_from[drawing.name] = made[place].drawn_from
            for name, content in made[place].files.items():
                self.write(name, content)
        return {name: table for each in made.values() for name, table in each.tables.items()}

    def write(self, name: str, content: bytes) -> None:
        """A file that stays the same keeps its time."""
        if self._on_disk(name) != content:
            write_atomically(self.path / name, content)
        self.files.append(self.path / name)

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        self.write(f"{name}.csv", csv_text(table).encode())

    def finish(self) -> None:
        """Remove what only the previous drawing made, and record this one."""
        for file in self._previous_files.keys() - set(self.files):
            file.unlink(missing_ok=True)
        partial = {"partial": True} if self._partial else {}
        self._task.write_manifest(self.files, **{DRAWN_FROM: self._drawn_from}, **partial)

    def _make(self, drawing: Drawing) -> _Made:
        tables = drawing.tabulate()
        files = {f"{name}.csv": csv_text(table).encode() for name, table in tables.items()}
        sums = {name: _checksum(content) for name, content in files.items()}
        facts = (code_checksum(), sums, drawing.subject, drawing.warning, drawing.words)
        drawn_from = _checksum(repr(facts).encode())
        if (pictures := self._kept(drawing.name, drawn_from)) is None:
            with house_style():
                canvas = drawing.draw(or_empty(tables))
                canvas.add_heading(drawing.subject, drawing.warning)
                pictures = render(canvas)
        files |= {f"{drawing.name}.{kind}": content for kind, content in pictures.items()}
        return _Made(tables, files, drawn_from)

    def _kept(self, name: str, drawn_from: str) -> dict[str, bytes] | None:
        """The previous pictures, if they show the same and are intact."""
        previous = self._previous.get(DRAWN_FROM)
        if not isinstance(previous, dict) or previous.get(name) != drawn_from:
            return None
        pictures = {kind: self._on_disk(f"{name}.{kind}") or b"" for kind in FORMATS}
        listed = (self._previous_files.get(self.path / f"{name}.{kind}") for kind in FORMATS)
        return pictures if list(listed) == list(map(_checksum, pictures.values())) else None

    def _on_disk(self, name: str) -> bytes | None:
        try:
            return (self.path / name).read_bytes()
        except OSError:
            return None


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
