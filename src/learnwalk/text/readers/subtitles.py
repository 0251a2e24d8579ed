"""Read the subtitles of a lecture as running speech."""

import html
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import webvtt
from webvtt.errors import MalformedCaptionError, MalformedFileError

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.text.document import Document
from learnwalk.text.sources import Sources

_NOT_SPEECH = re.compile(
    r"\[[^\[\]]{,80}\]|\{\\[^{}]{,80}\}|</?\w[^<>]{,200}>|[♪♫]|>>+|^\s*-\s|\([A-Z ]{4,40}\)"
    r"|\([^()]{,40}\b(?:music|laugh|applause|inaudible|cough)[^()]{,40}\)"
    r"|^\s*[A-Z][A-Z.' ]{2,30}:(?=\s|$)|\b[Uu][hm]\b,?"
)
_TIMING = re.compile(r"^[ ]*[\d:.,]+[ ]*-->", re.MULTILINE)
_NUMBER_OF_CUE = re.compile(r"^(?:[ ]*\d+[ ]*\n)?([ ]*[\d:.,]+[ ]*-->)", re.MULTILINE)
"""Players go on where it is missing, and the parser does not."""
_SPEAKER = re.compile(r"(?:[A-Z][\w.'’-]*+,? ){,3}[A-Z][\w.'’-]*+(?: \([^()]{,30}\))?: ")
_FEWEST_TURNS = 3
_SENTENCE_END = re.compile(r"[.?!。](?:\s|$)")
_PAUSE_SECONDS = 1.0
_SENTENCE_WORDS = 20
"""Near the mean of a textbook's sentences."""


def read_subtitles(path: Path, sources: Sources, document: Document) -> None:
    text = sources.text(path).lstrip()
    cues = _cues(text, path)
    if (unread := len(_TIMING.findall(text)) - len(cues)) > len(cues) / 20:
        document.warn(f"Could not read {count_of(unread, 'caption')} of {sources.current_name()}.")
    lines = list(_spoken(cues))
    speech = " ".join(line for line, _ in lines)
    is_punctuated = 4 * _SENTENCE_WORDS * len(_SENTENCE_END.findall(speech)) >= len(speech.split())
    if not is_punctuated:
        document.warn(
            "Some subtitles have no punctuation, so their sentences were guessed: each ends at a "
            f"pause, or with the line nearest to {_SENTENCE_WORDS} words."
        )
    words = 0
    for line, after_pause in lines:
        length = len(line.split())
        if not is_punctuated and (after_pause or words + length / 2 > _SENTENCE_WORDS):
            document.end_paragraph()
            words = 0
        document.write(f"{line} ")
        words += length


def _cues(text: str, path: Path) -> list[webvtt.Caption]:
    """Go by the content: downloaders often give the one format the other's suffix."""
    kind = "vtt" if text.startswith("WEBVTT") else "srt"
    if kind == "srt":
        text = _NUMBER_OF_CUE.sub(r"\n0\n\1", text).lstrip()
    try:
        return webvtt.from_buffer(io.StringIO(text), format=kind).captions if text else []
    except (MalformedCaptionError, MalformedFileError, ValueError) as error:
        raise LearnwalkError(
            f"{path} is not sound SubRip or WebVTT ({error}). Export the subtitles again."
        ) from None


def _spoken(cues: list[webvtt.Caption]) -> Iterator[tuple[str, bool]]:
    """Each new line, and whether a pause came before it.

    Rolling captions show a line again above the next, or again with more words.
    """
    shown: list[str] = []
    last_line, end = 0, 0.0
    # Zoom opens each caption with the speaker's name.
    labels = [label[0] if (label := _SPEAKER.match(cue.text)) else "" for cue in cues]
    turns = Counter(labels)
    for cue, name in zip(cues, labels, strict=True):
        text = cue.text.removeprefix(name if turns[name] >= _FEWEST_TURNS else "")
        lines = (_NOT_SPEECH.sub(" ", html.unescape(line)) for line in text.split("\n"))
        lines_of_words = [words for line in lines if (words := line.split())]
        words = [word for line in lines_of_words for word in line]
        after_pause = cue.start_in_seconds - end > _PAUSE_SECONDS
        end = cue.end_in_seconds
        if not words:
            continue
        # A word or two may be said twice, so a repeat counts only if it is a line or more.
        least = min(len(lines_of_words[0]), last_line) or 1
        sizes = range(min(len(shown), len(words), 100), least - 1, -1)
        repeated = next((size for size in sizes if shown[-size:] == words[:size]), 0)
        if new := words[repeated:]:
            yield " ".join(new), after_pause
        shown, last_line = words, len(lines_of_words[-1])
