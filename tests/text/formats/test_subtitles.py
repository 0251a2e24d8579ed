"""Subtitles become running speech, with each word said once."""

from text.formats.markups import (
    ROLLING,
    SUBRIP,
    lines_of,
    read,
)


def test_sentences_run_across_captions(tmp_path):
    document, _ = read(tmp_path, {"a.srt": SUBRIP})
    assert lines_of(document) == ["A glacier is a mass of ice. It leaves, a moraine & a lake."]
    assert document.warnings == []


def test_rolling_captions_are_read_once_and_cut_at_pauses(tmp_path):
    document, _ = read(tmp_path, {"a.vtt": ROLLING})
    assert lines_of(document) == ["a glacier is is a mass of ice", "it leaves a moraine"]
    assert "no punctuation" in document.warnings[0]


def test_speech_without_pauses_is_cut_to_the_length_of_sentences(tmp_path):
    cues = (f"00:00:{n:02},000 --> 00:00:{n + 1:02},000\nw{n} b c d e\n" for n in range(12))
    document, _ = read(tmp_path, {"a.srt": "\n".join(cues)})
    assert [len(line.split()) for line in lines_of(document)] == [20, 20, 20]


def test_a_name_that_opens_many_captions_is_the_speaker(tmp_path):
    said = ["Ann Lee: Ice", "Ann Lee: flows. (soft music)", "Firn: old snow.", "Ann Lee: Yes."]
    cues = (f"00:0{n}.000 --> 00:0{n + 1}.000\n{text}\n" for n, text in enumerate(said))
    document, _ = read(tmp_path, {"a.vtt": "\n".join(["WEBVTT\n", *cues])})
    assert lines_of(document) == ["Ice flows. Firn: old snow. Yes."]
