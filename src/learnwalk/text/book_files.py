"""Give parsers access to a book's files: inside its folder, without cycles, and within the limits.

Every parser opens and decodes files through one `BookFiles`. That is also how the account knows
afterwards which files were read, which were passed over and which were missing.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_FILES, MAX_INCLUDE_DEPTH, MAX_PACKED_BYTES, MAX_TEXT_BYTES


class BookFiles:
    """A book's files are opened through this object, which guards them and records their use.

    Parameters
    ----------
    folder : Path
        The book's folder. An include that leads outside it is refused.
    encoding : str, optional
        The encoding that the user named. Without it, each file's own is declared or guessed.
    """

    def __init__(self, folder: Path, encoding: str | None = None) -> None:
        self.folder = folder.resolve()
        self.encoding = encoding
        self.seen: set[Path] = set()
        """Every file that has been opened."""
        self.passed_over: dict[Path, str] = {}
        """The files that a parser left unread, each with the reason."""
        self.absent: list[str] = []
        """The includes that are missing, each with the file that names it."""
        self.components: frozenset[str] | None = None
        """The components of a PreTeXt book that are to be read, or None for all."""
        self.on_open: Callable[[], object] = lambda: None
        """Called each time that a file is opened, to show progress."""
        self._open_paths: list[Path] = []
        self._open_names: list[str] = []
        self._bytes_read = 0
        self._times_opened = 0

    @property
    def current(self) -> Path:
        """Return the file being parsed: the innermost one, where files include each other."""
        return self._open_paths[-1]

    def current_name(self) -> str:
        """Return the name of the file being parsed, or "" if none is open."""
        return self._open_names[-1] if self._open_names else ""

    def name_of(self, path: Path) -> str:
        """Return a file's path from the book's folder, or its bare name if it lies outside."""
        return path.relative_to(self.folder).as_posix() if self.holds(path) else path.name

    def holds(self, path: Path) -> bool:
        """Return whether a resolved path lies inside the book's folder."""
        return path.is_relative_to(self.folder)

    def pass_over(self, path: Path, reason: str) -> None:
        """Record that a file is left unread on purpose.

        The account prints "Passed over as REASON", so a reason reads like "code listings".
        """
        self.passed_over.setdefault(path.resolve(), reason)

    def go_on_without(self, name: str) -> None:
        """Record that an included file is missing. All such files make one warning at the end."""
        self.absent.append(f"{name[:200]} (in {self.current_name()})")

    def locate(self, name: str, base: Path) -> Path | None:
        """Return the file that an include names, starting from the folder `base`, or None.

        Raises
        ------
        LearnwalkError
            If the name leads outside the book's folder, whether or not the file exists.
        """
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
        """Return the error to raise when the book cannot do without a missing include."""
        return LearnwalkError(
            f"{self.current} includes {name[:200]}, and there is no such file. "
            "Restore the file, or remove the include."
        )

    def open(self, path: Path) -> None:
        """Make `path` the file being parsed, until `close` is called.

        Raises
        ------
        LearnwalkError
            If the file includes itself, or the limit on the depth or number of includes is passed.
        """
        path = path.resolve()
        if path in self._open_paths:
            cycle = " → ".join(
                file.name for file in [*self._open_paths[self._open_paths.index(path) :], path]
            )
            raise LearnwalkError(f"The includes form a cycle: {cycle}. Remove one of them.")
        if len(self._open_paths) > MAX_INCLUDE_DEPTH:
            raise LearnwalkError(
                f"Includes are nested more than {MAX_INCLUDE_DEPTH} deep at {path}, the limit. "
                "Include the chapters from the main file."
            )
        self._times_opened += 1
        if self._times_opened > MAX_FILES:
            raise LearnwalkError(
                f"The book takes in more than {MAX_FILES:,} files, the limit, counting each "
                f"time that one is included (the last was {path}). Remove repeated includes."
            )
        self._open_paths.append(path)
        self._open_names.append(self.name_of(path))
        self.seen.add(path)
        self.on_open()

    def close(self) -> None:
        """Go back to the file that was being parsed before the last `open`."""
        self._open_paths.pop()
        self._open_names.pop()

    @contextmanager
    def opened(self, path: Path) -> Iterator[None]:
        """Make `path` the file being parsed, for the length of a `with` block."""
        self.open(path)
        yield
        self.close()

    def text(self, path: Path) -> str:
        """Return the decoded text of a file, and count its size against the book's limit."""
        self.spend(path.stat().st_size, path)
        return self.decode(path.read_bytes(), path)

    def decode(self, data: bytes, path: Path) -> str:
        """Return the bytes of a file or of a member of an archive as text, with Unix line ends."""
        text = decode_text(data, path, self.encoding)
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def spend(self, size: int, path: Path) -> None:
        """Add `size` bytes from `path` to the book's total, and raise an error past the limit."""
        self._bytes_read += size
        if self._bytes_read > MAX_TEXT_BYTES:
            raise _too_long(path)

    def refuse_if_too_long(self, files: Iterable[Path]) -> None:
        """Refuse files whose sizes together pass the limit on text, before any is parsed."""
        sizes = {file: file.stat().st_size for file in files}
        if sum(sizes.values()) > MAX_TEXT_BYTES:
            raise _too_long(max(sizes, key=sizes.__getitem__))


def _too_long(path: Path) -> LearnwalkError:
    """Return the error for a book with too much text, naming `path` as the file to blame."""
    return LearnwalkError(
        f"With {path}, the book has more than {MAX_TEXT_BYTES // 10**6} MB of text, the limit. "
        "Add a part of it."
    )


def refuse_huge_package(path: Path) -> None:
    """Refuse a PDF, archive or notebook that is too large to open, pictures included."""
    if path.stat().st_size > MAX_PACKED_BYTES:
        raise LearnwalkError(
            f"{path} is larger than {MAX_PACKED_BYTES // 10**6:,} MB, the limit. "
            "Save it again with smaller pictures, or add a part of it."
        )
