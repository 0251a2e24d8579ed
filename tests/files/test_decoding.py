import codecs
from pathlib import Path

import pytest

from learnwalk import LearnwalkError, LearnwalkWarning
from learnwalk.files.decoding import decode_text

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
