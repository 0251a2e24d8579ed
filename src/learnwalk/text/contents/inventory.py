"""The files under a folder, and a quick estimate of the prose in each."""

import os
import re
import zipfile
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

import pypdfium2

from learnwalk.limits import MAX_FILES
from learnwalk.text.formats import BOOK_SUFFIXES, FORMAT_OF, HOW_TO_CONVERT

_PEEK_BYTES = 400_000
_TAG = re.compile(r"<[^<>]{,500}>|^%.*", re.MULTILINE)
_TEXT_MEMBER = re.compile(r".*\.x?html?|word/document\.xml|content\.xml|ppt/slides/[^/]*")
_NEVER_ENTERED = ("node_modules", "site-packages", "__pycache__", "__MACOSX")
# For slides, and for a file that cannot be looked into.
_BYTES_A_WORD = 50


class Inventory:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: list[Path] = []
        self.complete = True
        self._words: dict[Path, int] = {}
        visited = 0
        for parent, folders, names in os.walk(folder):
            folders[:] = sorted(n for n in folders if n[0] != "." and n not in _NEVER_ENTERED)
            self.files += (Path(parent, name) for name in sorted(names) if name[0] not in ".~")
            visited += len(names) + len(folders)
            if visited > 20 * MAX_FILES:
                self.complete = False
                break
        suffixes = BOOK_SUFFIXES | HOW_TO_CONVERT.keys()
        self.prose = [p for p in self.files if p.suffix.lower() in suffixes and p.is_file()]
        """Also in formats that are not read."""
        self.readable = [path for path in self.prose if format_of(path)]
        self.complete &= len(self.readable) <= MAX_FILES

    def words(self, files: Iterable[Path]) -> int:
        """Good for comparing files, to within a factor of two or so."""
        total = 0
        for path in files:
            if path not in self._words:
                inside = path.resolve().is_relative_to(self.folder)
                self._words[path] = _estimate_words(path) if inside else 0
            total += self._words[path]
        return total


class Fingerprint:
    """Of a text, by its runs of four words, which two texts seldom share by chance."""

    def __init__(self, words: list[str]) -> None:
        self._runs = set(_runs(words))

    def holds(self, path: Path) -> bool:
        """Whether the file is mostly from the text."""
        runs = _runs(sample_of(path))
        return 2 * sum(run in self._runs for run in runs) > len(runs)


def _runs(words: list[str]) -> list[int]:
    return list(map(hash, zip(words, words[1:], words[2:], words[3:], strict=False)))


def format_of(path: Path) -> str:
    return FORMAT_OF.get(path.suffix.lower(), "")


def peek(path: Path, size: int = _PEEK_BYTES) -> str:
    """The beginning of a file. Its ASCII is right whatever the encoding."""
    try:
        with path.open("rb") as file:
            text = file.read(size).replace(b"\0", b"").decode("utf-8-sig", "ignore")
    except OSError:
        return ""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def plain_words(text: str) -> list[str]:
    return list(filter(str.isalpha, text.split()))


def sample_of(path: Path) -> list[str]:
    return _sampled(path)[0]


def _estimate_words(path: Path) -> int:
    size = path.stat().st_size
    if peek(path, 4) == "PK\3\4":
        with suppress(zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
            return _words_of_archive(path)
    sample, share = _sampled(path)
    return int(len(sample) / share) if format_of(path) else max(len(sample), size // _BYTES_A_WORD)


def _sampled(path: Path) -> tuple[list[str], float]:
    """Words from the file, and the share of it that they come from."""
    if format_of(path) == "PDF":
        with suppress(pypdfium2.PdfiumError), closing(pypdfium2.PdfDocument(path)) as pdf:
            pages = range(len(pdf))[len(pdf) // 8 :: len(pdf) // 4 + 1]
            text = " ".join(pdf[number].get_textpage().get_text_bounded() for number in pages)
            return plain_words(text), len(pages) / max(1, len(pdf)) or 1
    # Most of a notebook is its pictures.
    size = _PEEK_BYTES * (50 if format_of(path) == "notebook" else 1)
    return plain_words(_TAG.sub(" ", peek(path, size))), size / max(size, path.stat().st_size)


def _words_of_archive(path: Path) -> int:
    """By the sizes that it states, so that nothing is unpacked."""
    with zipfile.ZipFile(path) as archive:
        return sum(
            member.compress_size // (_BYTES_A_WORD if member.filename.startswith("ppt/") else 5)
            for member in archive.infolist()
            if _TEXT_MEMBER.fullmatch(member.filename)
        )
