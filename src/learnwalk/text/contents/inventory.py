"""List the files under a folder, and judge each at a glance, without parsing it.

A glance gives an estimate of a file's words, and tells whether it is a copy of some other text.
"""

import json
import mimetypes
import os
import re
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

import pypdfium2

from learnwalk.files.decoding import decode_roughly
from learnwalk.limits import MAX_FILES
from learnwalk.text.document import reads_as_prose
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT, PDF, format_of
from learnwalk.text.formats.front_matter import front_matter_fields

_PEEK_BYTES = 400_000
_FRONT_MATTER_BYTES = 8_000
_TAG_OR_COMMENT = re.compile(r"<[^<>]{,500}>|^%.*", re.MULTILINE)
_TEXT_MEMBER = re.compile(r".*\.x?html?|word/document\.xml|content\.xml|ppt/slides/[^/]*")
_COMMENT_LINE = re.compile(r'^[ \t]*(?:[#%;*"]|//|/\*|--).*', re.MULTILINE)
_SUFFIXES_OF_TOOLS = {"", ".bib", ".bbl", ".log", ".sty", ".cls", ".dtx", ".po", ".yml", ".yaml"}
"""These files hold sentences at times, and are never a book's chapters."""
_GLANCE_BYTES = 20_000
_NEVER_ENTERED = ("node_modules", "site-packages", "__pycache__", "__MACOSX")
_BYTES_PER_WORD = 50
"""This is assumed for slides, and for a file that cannot be looked into."""


class Inventory:
    """An inventory lists the files under a folder, and estimates the words in them.

    Attributes
    ----------
    files : list of Path
        All files, but for hidden ones and those in folders such as node_modules.
    prose : list of Path
        Those in a format of prose, whether or not learnwalk reads that format.
    of_unknown_format : set of Path
        Those of them that only their sentences show to be prose, such as a preprocessor's input.
    readable : dict of Path to Format
        Those that learnwalk can parse, each with its format.
    is_complete : bool
        False if the folder passes the limit on files. The lists may then be cut short.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: list[Path] = []
        self.is_complete = True
        self._words: dict[Path, int] = {}
        visited = 0
        for parent, folders, names in os.walk(folder):
            folders[:] = sorted(n for n in folders if n[0] != "." and n not in _NEVER_ENTERED)
            self.files += (Path(parent, name) for name in sorted(names) if name[0] not in ".~")
            visited += len(names) + len(folders)
            if visited > 20 * MAX_FILES:
                self.is_complete = False
                break
        suffixes = BOOK_SUFFIXES | HOW_TO_CONVERT.keys()
        explained = suffixes | mimetypes.MimeTypes().types_map[True].keys() | _SUFFIXES_OF_TOOLS
        unknown = [path for path in self.files if path.suffix.lower() not in explained]
        self.of_unknown_format = set(filter(self._holds_sentences, unknown[:MAX_FILES]))
        self.prose = [
            path
            for path in self.files
            if (path.suffix.lower() in suffixes and path.is_file())
            or path in self.of_unknown_format
        ]
        self.readable = {path: known for path in self.prose if (known := format_of(path))}
        self.is_complete &= len(self.readable) <= MAX_FILES

    def _holds_sentences(self, path: Path) -> bool:
        """Return whether a good part of the start of a file is paragraphs of prose."""
        if not (path.is_file() and path.resolve().is_relative_to(self.folder)):
            return False
        text = peek(path, _GLANCE_BYTES)
        if "\0" in text:
            return False
        paragraphs = _COMMENT_LINE.sub("", text).split("\n\n")
        return 3 * sum(map(len, filter(reads_as_prose, paragraphs))) > len(text)

    def words(self, files: Iterable[Path]) -> int:
        """Return an estimate of the words in these files, good to within a factor of two or so.

        A link that leads out of the folder is not followed, and counts as no words.
        """
        total = 0
        for path in files:
            if path not in self._words:
                inside = path.resolve().is_relative_to(self.folder)
                self._words[path] = _estimate_words(path) if inside else 0
            total += self._words[path]
        return total


class Fingerprint:
    """A fingerprint recognises copies of a text, in whatever format they are.

    It holds the text's runs of four words, which two texts seldom share by chance.
    """

    def __init__(self, words: list[str]) -> None:
        self._runs = set(_runs_of_four(words))

    def holds(self, path: Path) -> bool:
        """Return whether a file is a copy: most of a sample of it is in the fingerprinted text."""
        runs = _runs_of_four(sample_words(path))
        return 2 * sum(run in self._runs for run in runs) > len(runs)


def _runs_of_four(words: list[str]) -> list[int]:
    """Return a hash of each run of four words."""
    return list(map(hash, zip(words, words[1:], words[2:], words[3:], strict=False)))


def is_whole_document(path: Path) -> bool:
    """Return whether a file's markup shows it to be a whole document, and not a piece of one.

    In LaTeX, for example, a whole document has a preamble of its own.
    """
    known = format_of(path)
    return bool(known and known.is_whole_document and known.is_whole_document(peek(path)))


def peek(path: Path, size: int = _PEEK_BYTES) -> str:
    """Return the first `size` bytes of a file as text, or "" if the file cannot be read.

    The ASCII in it is right whatever the encoding. Other characters may be lost.
    """
    try:
        with path.open("rb") as file:
            text = decode_roughly(file.read(size))
    except OSError:
        return ""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def peek_front_matter(path: Path) -> dict[str, str]:
    """Return the one-line fields of a file's front matter, or an empty dict if it has none."""
    return front_matter_fields(peek(path, _FRONT_MATTER_BYTES))


def peek_category(folder: Path) -> dict[str, str]:
    """Return the fields of a folder's _category_.json, in which Docusaurus names and places it."""
    with suppress(ValueError, AttributeError, RecursionError):
        fields = json.loads(peek(folder / "_category_.json", _FRONT_MATTER_BYTES))
        return {key: str(value) for key, value in fields.items()}
    return {}


def plain_words(text: str) -> list[str]:
    """Return the words of a text that consist only of letters, and so leave out most markup."""
    return list(filter(str.isalpha, text.split()))


def sample_words(path: Path) -> list[str]:
    """Return a sample of a file's words, with only those that consist of letters.

    The sample is the start of the file. For a PDF it is a few pages, and for an archive it is the
    start of the longest text in it.
    """
    if peek(path, 4) == "PK\3\4":
        with suppress(zipfile.BadZipFile, zlib.error, OSError, ValueError, RuntimeError, EOFError):
            return _sample_of_archive(path)
    return _sample(path)[0]


def _estimate_words(path: Path) -> int:
    """Return an estimate of the words in one file, from a sample of it or from its size."""
    size = path.stat().st_size
    if peek(path, 4) == "PK\3\4":
        with suppress(zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
            return _words_of_archive(path)
    sample, share = _sample(path)
    if path.suffix.lower() in HOW_TO_CONVERT:
        return max(len(sample), size // _BYTES_PER_WORD)
    return int(len(sample) / share)


def _sample(path: Path) -> tuple[list[str], float]:
    """Return a sample of the words in a file, and the share of the file that they come from."""
    known = format_of(path)
    if known is PDF:
        with suppress(pypdfium2.PdfiumError), closing(pypdfium2.PdfDocument(path)) as pdf:
            pages = range(len(pdf))[len(pdf) // 8 :: len(pdf) // 4 + 1]
            text = " ".join(pdf[number].get_textpage().get_text_bounded() for number in pages)
            return plain_words(text), len(pages) / max(1, len(pdf)) or 1
    size = _PEEK_BYTES * (known.sample_factor if known else 1)
    return plain_words(_TAG_OR_COMMENT.sub(" ", peek(path, size))), size / max(
        size, path.stat().st_size
    )


def _sample_of_archive(path: Path) -> list[str]:
    """Return the plain words at the start of the longest text in an EPUB or Office file."""
    with zipfile.ZipFile(path) as archive:
        members = [m for m in archive.infolist() if _TEXT_MEMBER.fullmatch(m.filename)]
        longest = max(members, key=lambda member: member.file_size)
        # Only deflate bounds what one read unpacks.
        if longest.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return []
        with archive.open(longest) as text:
            return plain_words(_TAG_OR_COMMENT.sub(" ", decode_roughly(text.read(_PEEK_BYTES))))


def _words_of_archive(path: Path) -> int:
    """Return an estimate of the words in an EPUB or Office file, without unpacking anything."""
    with zipfile.ZipFile(path) as archive:
        return sum(
            member.compress_size // (_BYTES_PER_WORD if member.filename.startswith("ppt/") else 5)
            for member in archive.infolist()
            if _TEXT_MEMBER.fullmatch(member.filename)
        )
