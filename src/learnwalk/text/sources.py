"""The one way to a book's files: inside its folder, without cycles, and within the limits."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_FILES, MAX_INCLUDE_DEPTH, MAX_PACKED_BYTES, MAX_TEXT_BYTES

_DECLARED_ENCODING = re.compile(
    rb"""<\?xml[^>]{,80}?encoding=["']([\w-]+)|<meta[^>]{,80}?charset=["']?([\w-]+)"""
    rb"|\\usepackage\[(\w+)\]\{inputenc\}",
    re.IGNORECASE,
)


class Sources:
    def __init__(self, folder: Path, encoding: str | None = None) -> None:
        self.folder = folder.resolve()
        self.encoding = encoding
        self.seen: set[Path] = set()
        self.passed_over: dict[Path, str] = {}
        self.absent: list[str] = []
        self.components: frozenset[str] | None = None
        """Of a PreTeXt book, the versions to read."""
        self.on_open: Callable[[], object] = int
        self._open: list[Path] = []
        self._names: list[str] = []
        self._bytes = 0
        self._reads = 0

    @property
    def current(self) -> Path:
        """The innermost file being read."""
        return self._open[-1]

    def current_name(self) -> str:
        return self._names[-1] if self._names else ""

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix() if self.holds(path) else path.name

    def holds(self, path: Path) -> bool:
        return path.is_relative_to(self.folder)

    def pass_over(self, path: Path, reason: str) -> None:
        """Leave a file unread on purpose. The reason follows "as", like "code listings"."""
        self.passed_over.setdefault(path.resolve(), reason)

    def go_on_without(self, name: str) -> None:
        """Note an include that is not there. All of them make one warning."""
        self.absent.append(f"{name[:200]} (in {self.current_name()})")

    def locate(self, name: str, base: Path) -> Path | None:
        """The file that an include names, or None if there is none."""
        try:
            path = (base / name).resolve()
            exists = path.is_file()
        except (OSError, ValueError, RuntimeError):
            return None
        if not self.holds(path):
            raise LearnwalkError(
                f"{self.current} includes {name}, which is outside the book's folder "
                f"{self.folder}. Copy it into that folder and change the include."
            )
        return path if exists else None

    def missing(self, name: str) -> LearnwalkError:
        return LearnwalkError(
            f"{self.current} includes {name[:200]}, and there is no such file. "
            "Restore the file, or remove the include."
        )

    def open(self, path: Path) -> None:
        """Note that `path` is being read, until `close`."""
        path = path.resolve()
        if path in self._open:
            cycle = " → ".join(file.name for file in [*self._open[self._open.index(path) :], path])
            raise LearnwalkError(f"The includes form a cycle: {cycle}. Remove one of them.")
        if len(self._open) > MAX_INCLUDE_DEPTH:
            raise LearnwalkError(
                f"Includes are nested more than {MAX_INCLUDE_DEPTH} deep at {path}, the limit. "
                "Include the chapters from the main file."
            )
        self._reads += 1
        if self._reads > MAX_FILES:
            raise LearnwalkError(
                f"The book takes in more than {MAX_FILES:,} files, the limit, counting each "
                f"time that one is included (the last was {path}). Remove repeated includes."
            )
        self._open.append(path)
        self._names.append(self.name_of(path))
        self.seen.add(path)
        self.on_open()

    def close(self) -> None:
        self._open.pop()
        self._names.pop()

    @contextmanager
    def reading(self, path: Path) -> Iterator[None]:
        self.open(path)
        yield
        self.close()

    def text(self, path: Path) -> str:
        self.spend(path.stat().st_size, path)
        return self.decode(path.read_bytes(), path)

    def decode(self, data: bytes, path: Path) -> str:
        text = decode_text(data, path, self.encoding or _declared_encoding(data))
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def spend(self, size: int, path: Path) -> None:
        self._bytes += size
        if self._bytes > MAX_TEXT_BYTES:
            raise _too_long(path)

    def refuse_if_too_long(self, files: Iterable[Path]) -> None:
        """Spare the reading of files that are known to pass the limit together."""
        sizes = {file: file.stat().st_size for file in files}
        if sum(sizes.values()) > MAX_TEXT_BYTES:
            raise _too_long(max(sizes, key=sizes.__getitem__))


def _too_long(path: Path) -> LearnwalkError:
    return LearnwalkError(
        f"With {path}, the book has more than {MAX_TEXT_BYTES // 10**6} MB of text, the limit. "
        "Add a part of it."
    )


def refuse_huge_package(path: Path) -> None:
    if path.stat().st_size > MAX_PACKED_BYTES:
        raise LearnwalkError(
            f"{path} is larger than {MAX_PACKED_BYTES // 10**6:,} MB, the limit. "
            "Save it again with smaller pictures, or add a part of it."
        )


def _declared_encoding(data: bytes) -> str | None:
    """Editors change the bytes and leave the declaration, so it counts only where UTF-8 fails."""
    with suppress(UnicodeDecodeError):
        data.decode()
        return None
    if declared := _DECLARED_ENCODING.search(data[:4096]):
        name = next(filter(None, declared.groups())).decode().lower()
        # As in browsers: files that say Latin-1 often hold the curly quotes of Windows.
        name = "cp1252" if name in ("iso-8859-1", "latin1", "ansinew") else name
        with suppress(LookupError, ValueError):
            data.decode(name)
            return None if name.startswith("utf") else name
    return None
