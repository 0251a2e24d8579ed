"""A report's folder: index.html and one CSV file a table."""

from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import write_csv
from learnwalk.report.findings import Findings
from learnwalk.report.page import SIGNATURE, render_page

PAGE = "index.html"
TABLES = (
    *("readers", "chapters", "key_concepts", "edits"),
    *("concepts", "connections", "false_connections", "comparison", "syllabus"),
)
DIGITS = 6


def check_folder(folder: Path, key_list: Path | None = None) -> None:
    """A report may replace an earlier report, and nothing else."""
    nearest = next(place for place in (folder, *folder.parents) if place.exists())
    if not nearest.is_dir():
        raise LearnwalkError(f"{nearest} is a file. Give --out the name of a folder.")
    paths = [folder / PAGE, *(folder / f"{name}.csv" for name in TABLES)]
    if key_list and key_list.resolve() in map(Path.resolve, paths):
        raise LearnwalkError(
            f"The report would overwrite {key_list}, the list of key concepts. Rename the list."
        )
    ours = _is_report(folder / PAGE)
    for path in paths:
        if path.is_dir() or (path.exists() and not ours):
            raise LearnwalkError(
                f"{path} is not part of an earlier report, and would be overwritten. Move it, "
                "or give --out another folder."
            )


def write_report(findings: Findings, folder: Path) -> Path:
    """Return the page. It is written first, since it marks the folder as a report's."""
    elsewhere = {
        "false_connections": findings.mistaken.table,
        "comparison": findings.comparison and findings.comparison.table,
        "syllabus": findings.syllabus and findings.syllabus.table,
    }
    write_atomically(folder / PAGE, render_page(findings))
    for name in TABLES:
        table = elsewhere[name] if name in elsewhere else getattr(findings, name)
        if table is None:
            (folder / f"{name}.csv").unlink(missing_ok=True)
        else:
            numbers = table.select_dtypes("float").map(_shortened)
            write_csv(folder / f"{name}.csv", table.assign(**numbers))
    return folder / PAGE


def _shortened(number: float) -> float:
    return number if number.is_integer() else float(f"{number:.{DIGITS}g}")


def _is_report(page: Path) -> bool:
    if not page.is_file():
        return False
    with page.open("rb") as file:
        return SIGNATURE.encode() in file.read(1000)
