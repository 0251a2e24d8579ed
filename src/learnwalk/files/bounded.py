"""Read a user's table or network file so that it can exhaust neither memory nor time."""

import gzip
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_FILE_BYTES

_GZIP_MAGIC = b"\x1f\x8b"


def read_bounded(path: Path) -> bytes:
    """Return the content of a file, unpacked if it is gzipped.

    Raises
    ------
    LearnwalkError
        If the file is missing or empty, or is past `MAX_FILE_BYTES`, packed or unpacked.
    """
    check_size(path)
    data = read_start(path, MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise LearnwalkError(
            f"{path} unpacks to more than {MAX_FILE_BYTES >> 20} MiB, the limit. "
            "Leave out the weakest edges."
        )
    return data


def read_start(path: Path, size: int) -> bytes:
    """Return at most the first `size` bytes of a file, unpacked if it is gzipped."""
    with path.open("rb") as file:
        if not file.peek().startswith(_GZIP_MAGIC):
            return file.read(min(size, path.stat().st_size))
        with reporting_damage(path, "a gzipped file"):
            return gzip.GzipFile(fileobj=file).read(size)


def check_size(path: Path) -> None:
    """Refuse a path that is not a regular file, or a file that is empty or past the limit."""
    if not path.is_file():
        fault = "is not a regular file" if path.exists() else "does not exist"
        raise LearnwalkError(f"{path} {fault}. Check the path.")
    size = path.stat().st_size
    if size == 0:
        raise LearnwalkError(f"{path} is empty. Save it again.")
    if size > MAX_FILE_BYTES:
        raise LearnwalkError(
            f"{path} is {size / 2**20:,.0f} MiB, and the limit is {MAX_FILE_BYTES >> 20} MiB. "
            "Leave out the weakest edges."
        )


def refuse_entities(xml: bytes | str, path: Path) -> None:
    """Refuse XML that declares entities, since a few of them can expand to gigabytes.

    No table or network file needs them.
    """
    declaration = "<!ENTITY"
    if isinstance(xml, str):
        found = declaration in xml
    else:
        found = any(declaration.encode(form) in xml for form in ("utf-8", "utf-16-le"))
    if found:
        raise LearnwalkError(
            f"{path} declares XML entities, which learnwalk does not expand. Remove its DOCTYPE."
        )


@contextmanager
def reporting_damage(path: Path, expected: str) -> Iterator[None]:
    """Turn what a library raises in the block into a `LearnwalkError` that calls `path` damaged.

    `expected` is what the file should be, such as "a Parquet file". All but `LearnwalkError` and
    `MemoryError` are caught, because the parsers of zip, XML, pickle and NumPy's headers share no
    narrower base class.
    """
    try:
        yield
    except (LearnwalkError, MemoryError):
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:120].rstrip(".") or type(error).__name__
        raise LearnwalkError(
            f"{path} is damaged, or is not {expected} ({detail}). Save or copy it again."
        ) from None
