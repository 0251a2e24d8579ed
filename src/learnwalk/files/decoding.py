"""Turn the bytes of a user's file into text, however it was saved."""

import codecs
import re
import warnings
from pathlib import Path

from learnwalk.errors import LearnwalkError, LearnwalkWarning

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SAMPLE_BYTES = 200_000
# Windows, Excel for Mac and DOS, in order of preference.
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_WESTERN_CHARACTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøœùúûüßÄÅÉÖØÜ‘’“”–—…°±×²µ§©€£«»\xa0")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WORD_BEYOND_ASCII = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def decode_text(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text of the file at `path`, without a byte-order mark. Line ends are left alone.

    A byte-order mark outranks `encoding`. With neither, the text is UTF-16 or UTF-8 if it
    looks so, and otherwise in a code page that is guessed, with a warning.
    """
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    # Marked UTF-8 can hold stray bytes just as unmarked does.
    if known and marked != "utf-8":
        text = _decode_as(data, known, path)
    elif b"\0" in data:
        raise _not_text(path)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = _decode_by_guess(data, path)
    if "\0" in text:
        raise _not_text(path)
    return text.lstrip("\ufeff")


def _not_text(path: Path) -> LearnwalkError:
    return LearnwalkError(
        f"{path} is not text, or is in an encoding that learnwalk cannot tell. "
        "Save it as UTF-8 text, or name its encoding with --encoding."
    )


def _unmarked_utf16(data: bytes) -> str | None:
    """Spaces, digits and Latin letters leave a zero in every other byte of UTF-16."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 20, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_as(data: bytes, encoding: str, path: Path) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise LearnwalkError(
            f"{path}, line {line}, is not valid {encoding}. "
            "Save the file as UTF-8, or name its encoding with --encoding."
        ) from None
    except (LookupError, ValueError):
        raise LearnwalkError(
            f"{encoding!r} is not a text encoding. Give one such as utf-8, cp1252 or shift_jis."
        ) from None


def _decode_by_guess(data: bytes, path: Path) -> str:
    as_utf8 = data.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(as_utf8))
    sound = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - strays
    if sound >= strays or data.startswith(codecs.BOM_UTF8):
        # Most of it is sound UTF-8, which a code page would garble: a few bytes were pasted in.
        line = as_utf8.count("\n", 0, min(m.start() for m in _STRAY_BYTE.finditer(as_utf8))) + 1
        _warn(
            f"{path} is UTF-8 but for stray bytes, first on line {line}, which were read as "
            "cp1252. If that is wrong, mend them, or name the file's encoding with --encoding."
        )
        return _STRAY_BYTE.sub(lambda stray: _as_cp1252(stray[0]), as_utf8)
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    page = _western_page(sample) or _detected_page(sample)
    text = data.decode(page, errors="replace")
    word = _WORD_BEYOND_ASCII.search(sample.decode(page, errors="replace"))
    _warn(
        f"{path} is not UTF-8, and was read as {page}{f', which gives {word[0]!r}' if word else ''}"
        ". If that is wrong, name its encoding with --encoding."
    )
    return text


def _as_cp1252(stray: str) -> str:
    return stray.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _western_page(sample: bytes) -> str | None:
    """The page that gives ordinary accents and punctuation, if one does.

    Statistical detectors go astray on English with a handful of such characters.
    """
    runs = re.findall(rb"[\x80-\xff]+", sample)
    high = b"".join(runs)
    if len(high) > 2 * len(runs) or sum(len(run) > 3 for run in runs) > len(runs) / 20:
        # Whole words beyond ASCII belong to another script.
        return None
    usual = {
        page: sum(letter in _WESTERN_CHARACTERS for letter in high.decode(page, errors="replace"))
        for page in _WESTERN_PAGES
    }
    return next((page for page in _WESTERN_PAGES if usual[page] >= 0.8 * len(high)), None)


def _detected_page(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    return best.encoding if best else _WESTERN_PAGES[0]


def _warn(message: str) -> None:
    warnings.warn(message, LearnwalkWarning, stacklevel=4)
