"""Plain text gets its chapters from their shape, and loses its table of contents."""

from text.formats.markups import (
    lines_of,
    read,
)


def test_plain_contents_that_are_set_like_chapters_are_left_out(tmp_path):
    prose = "Ice _flows_ down. " * 20
    text = (
        "CONTENTS.\n\nLECTURE I.\n\nICE--ITS FLOW.\n\nLECTURE II.\n\nSnow, and how it falls.\n\n"
        f"LECTURE I.\n\nICE.\n\n{prose}\n\n[Illustration: Blue\nice.]\n\nLECTURE II.\n\n{prose}"
    )
    kept = [line for line in lines_of(read(tmp_path, {"a.txt": text})[0]) if "matter:" not in line]
    prose = prose.replace("_", "").strip()
    assert kept[-4:] == ["# LECTURE I. ICE.", prose, "# LECTURE II.", prose]
    assert not any("LECTURE" in line or "Snow" in line for line in kept[:-4])


def test_plain_chapters_may_be_numbered_otherwise_than_their_contents(tmp_path):
    prose = "Ice flows down. " * 20 + "It melts."
    text = (
        "CONTENTS.\n\nCHAPTER 1. ICE.\n\nIts flow. Its age.\n\nCHAPTER 2. SNOW.\n\nIts fall.\n\n"
        f"INTRODUCTION.\n\n{prose}\n\n1. ICE.\n\n{prose}\n\n2. SNOW AND\nHAIL.\n\n{prose}"
    )
    kept = [line for line in lines_of(read(tmp_path, {"a.txt": text})[0]) if "matter:" not in line]
    assert kept[1::2] == ["# INTRODUCTION.", "# 1. ICE.", "# 2. SNOW AND HAIL."]
