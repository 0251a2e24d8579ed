import codecs
import warnings
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from learnwalk import LearnwalkError, LearnwalkWarning
from learnwalk.files.decoding import decode_quietly, decode_roughly, decode_text

pytestmark = pytest.mark.filterwarnings("error")
PATH = Path("notes.txt")
TEXT = "Cramér’s rule\nand the Möbius map\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_without_a_warning(encoding):
    assert decode_text(TEXT.encode(encoding), PATH) == TEXT


@pytest.mark.parametrize(
    ("text", "page"),
    [
        (TEXT, "cp1252"),
        (TEXT, "mac_roman"),
        ("Gödel, in a café", "cp850"),
        ("матрица и вектор\nлинейное пространство и его базис\n", "cp1251"),
        ("行列とベクトル空間の基底について説明します。\n", "cp932"),
    ],
)
def test_a_guessed_code_page_is_named(text, page):
    with pytest.warns(LearnwalkWarning, match=f"notes.txt .* {page}.*--encoding"):
        assert decode_text(text.encode(page), PATH) == text


def test_a_named_encoding_is_used_unless_the_file_has_a_mark():
    assert decode_text("базис".encode("koi8-r"), PATH, "koi8-r") == "базис"
    assert decode_text(TEXT.encode("utf-8-sig"), PATH, "koi8-r") == TEXT


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
def test_a_stray_byte_does_not_garble_the_rest(mark):
    with pytest.warns(LearnwalkWarning, match="line 3"):
        assert decode_text(mark + TEXT.encode() + b"caf\xe9", PATH) == TEXT + "café"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"a\nb\xff", "utf-8", "line 2, is not valid utf-8"),
        (b"text", "klingon", "not a text encoding"),
        (b"text", "base64", "not a text encoding"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", None, "is not text"),
    ],
)
def test_what_cannot_be_decoded_is_refused(data, encoding, message):
    with pytest.raises(LearnwalkError, match=message):
        decode_text(data, PATH, encoding)


@given(st.binary(max_size=60), st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"plain text "]))
def test_any_bytes_decode_to_storable_text_or_are_refused(data, start):
    with suppress(LearnwalkError), warnings.catch_warnings(action="ignore"):
        assert b"\0" not in decode_text(start + data, Path("any.txt")).encode()


@pytest.mark.parametrize(
    "declaration",
    [
        "<?xml version='1.0' encoding = 'KOI8-R'?>",
        '<meta charset="koi8-r">',
    ],
)
def test_a_declared_encoding_counts_only_where_utf8_fails(declaration):
    text = f"{declaration} базис"
    assert decode_text(text.encode("koi8-r"), PATH) == text
    assert decode_text(text.encode(), PATH) == text


def test_declared_latin1_may_hold_the_quotes_of_windows():
    text = "\\usepackage[latin1]{inputenc} " + TEXT
    assert decode_text(text.encode("cp1252"), PATH) == text


def test_a_look_at_a_file_neither_warns_nor_raises():
    assert decode_quietly(TEXT.encode("cp1252")) == TEXT
    assert decode_quietly(b"a,b\xff", "utf-8") == "a,b"
    assert decode_roughly("a,b,c".encode("utf-16")[:-2]) == "a,b,"
