"""A task's folder of figures and tables."""

import io
from contextlib import suppress
from pathlib import Path

import pandas as pd

from learnwalk.campaign import stamps
from learnwalk.campaign.tasks import Task
from learnwalk.errors import DamagedError
from learnwalk.figures.canvas import Canvas
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import csv_text

DPI = 250
# Without a date or a version, a second drawing has the same bytes.
_METADATA = {"pdf": {"CreationDate": None}, "png": {"Software": None}}


class OutputFolder:
    def __init__(self, task: Task) -> None:
        task.check_writable()
        self._task = task
        self._manifest = task.path
        # Judged before anything is read, since a runner may finish the rest meanwhile.
        self._partial = not all(map(Task.is_done, task.needs()))
        self.path = Path(self._manifest).parent
        self.files: list[Path] = []

    def write(self, name: str, content: bytes | str) -> None:
        write_atomically(self.path / name, content)
        self.files.append(self.path / name)

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        self.write(f"{name}.csv", csv_text(table))

    def write_figure(self, name: str, canvas: Canvas) -> None:
        for kind, metadata in _METADATA.items():
            buffer = io.BytesIO()
            canvas.figure.savefig(buffer, format=kind, dpi=DPI, metadata=metadata)
            self.write(f"{name}.{kind}", buffer.getvalue())

    def finish(self) -> None:
        """Remove what only the previous drawing made, and record this one."""
        with suppress(FileNotFoundError, DamagedError):
            previous = stamps.listed_files(self._manifest, stamps.read_stamp(self._manifest))
            for file in set(previous) - set(self.files):
                file.unlink(missing_ok=True)
        self._task.write_manifest(self.files, **({"partial": True} if self._partial else {}))
