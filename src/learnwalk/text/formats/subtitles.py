"""Parse the subtitles of a lecture as running speech, without speakers' names and noises.

Sentences run across captions. Where there is no punctuation, they are cut at pauses and by length.
"""

import html
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import webvtt
from webvtt.errors import MalformedCaptionError, MalformedFileError

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document

_NOT_SPEECH = re.compile(
    r"\[[^\[\]]{,80}\]|\{\\[^{}]{,80}\}|</?\w[^<>]{,200}>|[♪♫]|>>+|^\s*-\s|\([A-Z ]{4,40}\)"
    r"|\([^()]{,40}\b(?:music|laugh|applause|inaudible|cough)[^()]{,40}\)"
    r"|^\s*[A-Z][A-Z.' ]{2,30}:(?=\s|$)|\b[Uu][hm]\b,?"
)
_TIMING = re.compile(r"^[ ]*[\d:.,]+[ ]*-->", re.MULTILINE)
_NUMBER_OF_CAPTION = re.compile(r"^(?:[ ]*\d+[ ]*\n)?([ ]*[\d:.,]+[ ]*-->)", re.MULTILINE)
"""The number before a SubRip caption. Players go on where it is missing, and webvtt does not."""
_SPEAKER = re.compile(r"(?:[A-Z][\w.'’-]*+,? ){,3}[A-Z][\w.'’-]*+(?: \([^()]{,30}\))?: ")
_FEWEST_TURNS = 3
"""How many captions a name must open to be taken for that of a speaker."""
_SENTENCE_END = re.compile(r"[.?!。](?:\s|$)")
_PAUSE_SECONDS = 1.0
_SENTENCE_WORDS = 20
"""The length of a guessed sentence, which is near the mean of a textbook's."""


def parse_subtitles(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of SubRip or WebVTT into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is neither, or is too long.
    """
    text = files.text(path).lstrip()
    captions = _captions(text, path)
    if (unread := len(_TIMING.findall(text)) - len(captions)) > len(captions) / 20:
        document.warn(f"Could not read {count_of(unread, 'caption')} of {files.current_name()}.")
    lines = list(_new_speech(captions))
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


def _captions(text: str, path: Path) -> list[webvtt.Caption]:
    """Return the captions in the text of a SubRip or WebVTT file.

    The text tells which of the two it is, since downloaders often give a file the wrong suffix.
    """
    kind = "vtt" if text.startswith("WEBVTT") else "srt"
    if kind == "srt":
        text = _NUMBER_OF_CAPTION.sub(r"\n0\n\1", text).lstrip()
    try:
        return webvtt.from_buffer(io.StringIO(text), format=kind).captions if text else []
    except (MalformedCaptionError, MalformedFileError, ValueError) as error:
        raise LearnwalkError(
            f"{path} is not sound SubRip or WebVTT ({error}). Export the subtitles again."
        ) from None


def _new_speech(captions: list[webvtt.Caption]) -> Iterator[tuple[str, bool]]:
    """Yield the text that each caption adds, and whether a pause came before it.

    Speakers' names and noises are left out. So are the words that a rolling caption repeats from
    the one before.
    """
    on_screen: list[str] = []
    last_line, end = 0, 0.0
    # Zoom opens each caption with the speaker's name.
    labels = [label[0] if (label := _SPEAKER.match(caption.text)) else "" for caption in captions]
    turns = Counter(labels)
    for caption, name in zip(captions, labels, strict=True):
        text = caption.text.removeprefix(name if turns[name] >= _FEWEST_TURNS else "")
        lines = (_NOT_SPEECH.sub(" ", html.unescape(line)) for line in text.split("\n"))
        lines_of_words = [words for line in lines if (words := line.split())]
        words = [word for line in lines_of_words for word in line]
        after_pause = caption.start_in_seconds - end > _PAUSE_SECONDS
        end = caption.end_in_seconds
        if not words:
            continue
        # A word or two may be said twice, so a repeat counts only if it is a line or more.
        least = min(len(lines_of_words[0]), last_line) or 1
        sizes = range(min(len(on_screen), len(words), 100), least - 1, -1)
        repeated = next((size for size in sizes if on_screen[-size:] == words[:size]), 0)
        if new := words[repeated:]:
            yield " ".join(new), after_pause
        on_screen, last_line = words, len(lines_of_words[-1])
