import io
import zipfile

import pytest

from learnwalk.files.archives import ZipArchive


def zipped(method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        archive.writestr("a.txt", "text " * 100)
    return file.getvalue()


def test_a_member_reads_the_same_from_bytes_and_from_a_path(tmp_path):
    (path := tmp_path / "a.zip").write_bytes(zipped())
    for archive in (ZipArchive(zipped()), ZipArchive(path)):
        assert (archive.names, archive.size_of("a.txt")) == (["a.txt"], 500)
        assert archive.read("a.txt") == b"text " * 100
        archive.close()


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (b"no zip", "a.txt", "not a zip file"),
        (zipped(), "b.txt", "it lacks b.txt"),
        (zipped(zipfile.ZIP_BZIP2), "a.txt", "unusual method"),
        (zipped(zipfile.ZIP_STORED).replace(b"text", b"next"), "a.txt", "Bad CRC"),
    ],
    ids=["other file", "absent member", "unbounded method", "changed content"],
)
def test_any_damage_is_raised_as_the_caller_wishes(content, name, message):
    with pytest.raises(LookupError, match=message):
        ZipArchive(content, damaged=LookupError).read(name)
