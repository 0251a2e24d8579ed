"""Turn the bytes of a user's file into text, however it was saved.

`decode_text` is for a file that is being read. The first of these that applies decides:

1. a byte-order mark;
2. the encoding that the user names;
3. UTF-16 or UTF-8, if the bytes look so;
4. the encoding that the file declares, as XML, HTML and LaTeX can. It ranks below UTF-8 because
   editors change the bytes and leave the declaration;
5. a guess, with a warning.

`decode_quietly` and `decode_roughly` are for a look at a file that may never be read.
"""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from learnwalk.errors import LearnwalkError, warn_user

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARATION = re.compile(
    rb"""<\?xml[^>]{,100}?encoding\s*=\s*["']([\w.-]+)|<meta[^>]{,80}?charset=["']?([\w-]+)"""
    rb"|\\usepackage\[(\w+)\]\{inputenc\}",
    re.IGNORECASE,
)
_DECLARATION_BYTES = 4096
_SAMPLE_BYTES = 200_000
# Windows, Excel for Mac and DOS, in order of preference.
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_WESTERN_CHARACTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøœùúûüßÄÅÉÖØÜ‘’“”–—…°±×²µ§©€£«»\xa0")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WORD_BEYOND_ASCII = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def decode_text(data: bytes, path: Path, encoding: str | None = None) -> str:
    """Return the text of a file, with a warning if its encoding had to be guessed.

    Parameters
    ----------
    data : bytes
        The content of the file.
    path : Path
        What messages call the file.
    encoding : str, optional
        The encoding that the user named. Only a byte-order mark outranks it.

    Returns
    -------
    str
        The text, without a byte-order mark. Line ends are left alone.

    Raises
    ------
    LearnwalkError
        If the bytes are not text, or are not valid in the encoding that is marked or named.
    """
    return _decode(data, path, encoding, warn_user)


def decode_quietly(data: bytes, encoding: str | None = None) -> str:
    """Return the text as `decode_text` does, but never warn and never raise.

    What that function would refuse is decoded by `decode_roughly`. Whoever goes on to read the
    file gives the warning or the error.
    """
    try:
        return _decode(data, Path(), encoding, lambda _: None)
    except LearnwalkError:
        return decode_roughly(data)


def decode_roughly(data: bytes) -> str:
    """Decode as UTF-8, dropping NUL bytes and any bytes that are not valid.

    So ASCII characters come out right even from UTF-16 or a code page. It guesses nothing, so it is
    fast, and `data` may be cut off anywhere.
    """
    return data.replace(b"\0", b"").decode("utf-8-sig", "ignore")


def _decode(data: bytes, path: Path, encoding: str | None, warn: Callable[[str], None]) -> str:
    """Return the text of a file as `decode_text` does, but call `warn` with any warning."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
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
            declared = None if marked else _decode_as_declared(data)
            text = declared or _decode_by_guess(data, path, warn)
    if "\0" in text:
        raise _not_text(path)
    return text.lstrip("\ufeff")


def _not_text(path: Path) -> LearnwalkError:
    """Return the error to raise for a file that contains NUL bytes, and so is not text."""
    return LearnwalkError(
        f"{path} is not text, or is in an encoding that learnwalk cannot tell. "
        "Save it as UTF-8 text, or name its encoding with --encoding."
    )


def _unmarked_utf16(data: bytes) -> str | None:
    """Return "utf-16-le" or "utf-16-be" if bytes without a byte-order mark look so, or else None.

    Spaces, digits and Latin letters leave a zero in every other byte of UTF-16.
    """
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 20, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_as(data: bytes, encoding: str, path: Path) -> str:
    """Decode in the given encoding, or raise an error that names the first line not valid in it."""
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


def _decode_as_declared(data: bytes) -> str | None:
    """Decode in the encoding that an XML, HTML or LaTeX file declares near its start.

    Return None if it declares none, a form of UTF, or one in which the bytes cannot be decoded.
    """
    if not (declaration := _DECLARATION.search(data[:_DECLARATION_BYTES])):
        return None
    name = next(filter(None, declaration.groups())).decode().lower()
    # As in browsers: files that say Latin-1 often hold the curly quotes of Windows.
    name = "cp1252" if name in ("iso-8859-1", "latin1", "ansinew") else name
    with suppress(LookupError, ValueError):
        return None if name.startswith("utf") else data.decode(name)
    return None


def _decode_by_guess(data: bytes, path: Path, warn: Callable[[str], None]) -> str:
    """Decode bytes that are not valid UTF-8 by a guess, and tell `warn` what was guessed.

    If they are mostly UTF-8, only the stray bytes are read as cp1252. Otherwise all are read in the
    likeliest code page.
    """
    as_utf8 = data.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(as_utf8))
    sound = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - strays
    if sound >= strays or data.startswith(codecs.BOM_UTF8):
        # Most of it is sound UTF-8, which a code page would garble: a few bytes were pasted in.
        line = as_utf8.count("\n", 0, min(m.start() for m in _STRAY_BYTE.finditer(as_utf8))) + 1
        warn(
            f"{path} is UTF-8 but for stray bytes, first on line {line}, which were read as "
            "cp1252. If that is wrong, mend them, or name the file's encoding with --encoding."
        )
        return _STRAY_BYTE.sub(lambda stray: _stray_as_cp1252(stray[0]), as_utf8)
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    page = _western_code_page(sample) or _detected_code_page(sample)
    text = data.decode(page, errors="replace")
    word = _WORD_BEYOND_ASCII.search(sample.decode(page, errors="replace"))
    warn(
        f"{path} is not UTF-8, and was read as {page}{f', which gives {word[0]!r}' if word else ''}"
        ". If that is wrong, name its encoding with --encoding."
    )
    return text


def _stray_as_cp1252(stray: str) -> str:
    """Return the character of cp1252 for a byte that UTF-8 left as a surrogate."""
    return stray.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _western_code_page(sample: bytes) -> str | None:
    """Return "cp1252", "mac_roman" or "cp850" if the sample reads as Western text in it, or None.

    The first is taken in which most bytes beyond ASCII are ordinary accents and punctuation.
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


def _detected_code_page(sample: bytes) -> str:
    """Return the name of the encoding that charset-normalizer finds likeliest, or else "cp1252"."""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    return best.encoding if best else _WESTERN_PAGES[0]
