"""Open users' files so that none can exhaust memory or time."""

import gzip
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_ARCHIVE_MEMBERS, MAX_FILE_BYTES, MAX_UNPACKED_BYTES

ZIP_MAGIC = b"PK\x03\x04"
GZIP_MAGIC = b"\x1f\x8b"


def check_size(path: Path) -> None:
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


def read_bounded(path: Path) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    check_size(path)
    data = read_start(path, MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise LearnwalkError(
            f"{path} unpacks to more than {MAX_FILE_BYTES >> 20} MiB, the limit. "
            "Leave out the weakest edges."
        )
    return data


def read_start(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        if not file.peek().startswith(GZIP_MAGIC):
            return file.read(min(size, path.stat().st_size))
        with parsing(path, "a gzipped file"):
            return gzip.GzipFile(fileobj=file).read(size)


def open_archive(data: bytes, path: Path) -> ZipFile:
    """`zipfile` never yields more than a member's declared size, so their sum is a true bound."""
    archive = ZipFile(io.BytesIO(data))
    members = archive.infolist()
    unpacked = sum(member.file_size for member in members)
    if unpacked > MAX_UNPACKED_BYTES or len(members) > MAX_ARCHIVE_MEMBERS:
        raise LearnwalkError(
            f"{path} unpacks to {unpacked / 2**20:,.0f} MiB in {len(members):,} parts, and the "
            f"limit is {MAX_UNPACKED_BYTES >> 20} MiB in {MAX_ARCHIVE_MEMBERS:,}. "
            "Save the network as a CSV edge list."
        )
    # Neither NumPy nor a spreadsheet writes the other methods, which unpack without a bound.
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise ValueError("unusual compression")
    return archive


def refuse_entities(xml: bytes | str, path: Path) -> None:
    """No network file needs XML entities, and a few of them can expand to gigabytes."""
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
def parsing(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into one message.

    The parsers of zip, XML, pickle and NumPy's headers share no narrower base class.
    """
    try:
        yield
    except (LearnwalkError, MemoryError):
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:120].rstrip(".") or type(error).__name__
        raise LearnwalkError(
            f"{path} is damaged, or is not {kind} ({detail}). Save or copy it again."
        ) from None
