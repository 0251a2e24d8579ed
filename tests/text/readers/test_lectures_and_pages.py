"""Slides, subtitles, and documents whose only structure is their looks."""

from text.readers.markups import (
    POWERPOINT,
    ROLLING,
    SUBRIP,
    opendocument,
    paragraph,
    read,
    run,
    shown,
    word,
    zipped,
)


def test_a_deck_is_read_in_its_order_with_notes_and_without_repeats(tmp_path):
    document, _ = read(tmp_path, {"a.pptx": zipped(POWERPOINT)})
    assert shown(document) == ["# Ice", "Ice flows", "## Height", "It is high", "Say how high."]
    assert [document.blocks[1].page, document.blocks[-1].page] == [1, 2]


def test_opendocument_slides(tmp_path):
    frames = {"title": "Ice", "outline": "It flows", "footer": "Spring term"}
    page = "".join(f'<o:frame o:class="{k}"><o:p>{v}</o:p></o:frame>' for k, v in frames.items())
    deck = opendocument(f"<o:presentation><o:page>{page}</o:page></o:presentation>")
    assert shown(read(tmp_path, {"a.odp": zipped(deck)})[0]) == ["# Ice", "It flows"]


def test_sentences_run_across_captions(tmp_path):
    document, _ = read(tmp_path, {"a.srt": SUBRIP})
    assert shown(document) == ["A glacier is a mass of ice. It leaves, a moraine & a lake."]
    assert document.warnings == []


def test_rolling_captions_are_read_once_and_cut_at_pauses(tmp_path):
    document, _ = read(tmp_path, {"a.vtt": ROLLING})
    assert shown(document) == ["a glacier is is a mass of ice", "it leaves a moraine"]
    assert "no punctuation" in document.warnings[0]


def test_speech_without_pauses_is_cut_to_the_length_of_sentences(tmp_path):
    cues = (f"00:00:{n:02},000 --> 00:00:{n + 1:02},000\nw{n} b c d e\n" for n in range(12))
    document, _ = read(tmp_path, {"a.srt": "\n".join(cues)})
    assert [len(line.split()) for line in shown(document)] == [20, 20, 20]


def test_word_without_styles_has_headings_by_their_looks(tmp_path):
    def table(*cells):
        row = "".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in cells)
        return (
            f"<w:tbl><w:tblGrid>{'<w:gridCol/>' * len(cells)}</w:tblGrid><w:tr>{row}</w:tr></w:tbl>"
        )

    body = [paragraph("Chapter 1: Ice"), paragraph(run("Old ice", "<w:b/>"))]
    body += [table("It flows."), paragraph("Figure 1. Blue ice."), table("kind", "age")]
    document, _ = read(tmp_path, {"a.docx": zipped(word("".join(body)))})
    assert shown(document) == ["# Chapter 1: Ice", "## Old ice", "It flows."]
    assert "no heading styles" in document.notes[0]


def test_plain_contents_that_are_set_like_chapters_are_left_out(tmp_path):
    prose = "Ice _flows_ down. " * 20
    text = (
        "CONTENTS.\n\nLECTURE I.\n\nICE--ITS FLOW.\n\nLECTURE II.\n\nSnow, and how it falls.\n\n"
        f"LECTURE I.\n\nICE.\n\n{prose}\n\n[Illustration: Blue\nice.]\n\nLECTURE II.\n\n{prose}"
    )
    kept = [line for line in shown(read(tmp_path, {"a.txt": text})[0]) if "matter:" not in line]
    prose = prose.replace("_", "").strip()
    assert kept[-4:] == ["# LECTURE I. ICE.", prose, "# LECTURE II.", prose]
    assert not any("LECTURE" in line or "Snow" in line for line in kept[:-4])


def test_plain_chapters_may_be_numbered_otherwise_than_their_contents(tmp_path):
    prose = "Ice flows down. " * 20 + "It melts."
    text = (
        "CONTENTS.\n\nCHAPTER 1. ICE.\n\nIts flow. Its age.\n\nCHAPTER 2. SNOW.\n\nIts fall.\n\n"
        f"INTRODUCTION.\n\n{prose}\n\n1. ICE.\n\n{prose}\n\n2. SNOW AND\nHAIL.\n\n{prose}"
    )
    kept = [line for line in shown(read(tmp_path, {"a.txt": text})[0]) if "matter:" not in line]
    assert kept[1::2] == ["# INTRODUCTION.", "# 1. ICE.", "# 2. SNOW AND HAIL."]


def test_a_name_that_opens_many_captions_is_the_speaker(tmp_path):
    said = ["Ann Lee: Ice", "Ann Lee: flows. (soft music)", "Firn: old snow.", "Ann Lee: Yes."]
    cues = (f"00:0{n}.000 --> 00:0{n + 1}.000\n{text}\n" for n, text in enumerate(said))
    document, _ = read(tmp_path, {"a.vtt": "\n".join(["WEBVTT\n", *cues])})
    assert shown(document) == ["Ice flows. Firn: old snow. Yes."]
