"""Keep the metrics of many jobs side by side, so that a repeated query need not open each job.

The cache decides nothing. A query first finds which results are current, as status does. Only then
does it ask for their rows here, under a hash of the size and times of each job's archive. So rows
are found only if the very files that they were read from are still there, and unchanged.

Each chunk of a query is one stamped archive, which the same chunk of another query replaces. The
cache is therefore no larger than the largest query, and can be deleted at any time.
"""

from collections.abc import Callable
from contextlib import suppress

from numpy.typing import NDArray

from learnwalk.campaign import stamps
from learnwalk.campaign.stamp_cache import file_mark
from learnwalk.campaign.tasks import Task
from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import sweep, write_atomically
from learnwalk.files.versions import FORMAT_VERSION, header
from learnwalk.version import __version__

CACHE_FOLDER = f".signac/learnwalk_rows_{FORMAT_VERSION}"


def cached_rows(
    tasks: list[Task], chunk: int, load: Callable[[], dict[str, NDArray]]
) -> dict[str, NDArray]:
    """Return the columns that `load` reads from these current results, from the cache if it can.

    `chunk` counts the tasks' place in their query. A read-only campaign is left as it is.
    """
    folder = tasks[0].campaign.root / CACHE_FOLDER
    try:
        # Taken before anything is read, so that a file which changes meanwhile is read again.
        marks = [f"{task.jobs[0].id} {file_mark(task.path)}" for task in tasks]
    except OSError:
        return load()
    path, inputs = f"{folder}/{chunk}.npz", stamps.checksum(f"{__version__} {marks}".encode())
    with suppress(OSError, LearnwalkError):
        if stamps.read_stamp(path)["inputs"] == inputs:
            stamp, arrays = stamps.read_archive(path)
            # Another query may have replaced it just now.
            if stamp["inputs"] == inputs:
                return dict(zip(arrays.pop("names").tolist(), arrays.values(), strict=True))
    columns = load()
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        numbered = {str(place): column for place, column in enumerate(columns.values())}
        archive = stamps.NewArchive({"names": list(columns), **numbered})
        stamp = header("rows") | {"inputs": inputs, "code": {}, "read": {}}
        write_atomically(path, archive.stamped(stamp))
        sweep(folder)
    return columns
