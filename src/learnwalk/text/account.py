"""Write the account of a book: the lines that say what was read, left out or guessed.

Nothing may be lost in silence. Each word of prose is read, or counted where it went. Each file of
prose in the book's folder is parsed, or named with the reason why it was not. What is only worth
knowing is a note, which the summary prints. What may make the network wrong is a warning.
"""

from collections import Counter, defaultdict
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from learnwalk.errors import count_of, first_few
from learnwalk.network.temporal import Network
from learnwalk.text.book_files import BookFiles
from learnwalk.text.contents import Contents, file_names
from learnwalk.text.contents.inventory import Fingerprint, Inventory, is_whole_document, plain_words
from learnwalk.text.document import Document, Dropped, Paragraph, PassageKind
from learnwalk.text.formats import FORMATS, HOW_TO_CONVERT, PLAIN_TEXT, format_of
from learnwalk.text.outline import Outline

_MUCH_UNREAD = 0.15
"""A warning is given if more than this share of the prose is unread without a good reason."""
_MUCH_DROPPED = 0.1
"""A warning is given if more than this share of the prose was taken for code or tables."""
_MUCH_ASIDE = 1 / 3
"""A warning is given if tables, or front and back matter, hold more than this share of a book."""
_FEWEST_DROPPED_WORDS = 100
_FEWEST_MATTER_WORDS = 2_000
_WORDS_OF_A_CHAPTER = 5_000
"""A text of fewer words needs no chapters."""
_MUCH_REPEATED = 0.1
"""A warning is given if more than this share of the text repeats earlier paragraphs."""
_SHORTEST_REPEAT = 80
"""A paragraph of fewer characters may well come twice, and does not count as repeated."""
_FEWEST_WORDS = 25
"""A file with fewer words holds settings, a picture or a title."""
_MOST_NAMED = 200
"""A note names at most this many files."""
_COPIES = "copies of what was read"
_UNKNOWN_SUFFIX = (
    "If a program makes the book's files from these, run it first. Or else give them the suffix "
    "of their format."
)


# The account of the text


def describe_chapters(network: Network, outline: Outline, files: int) -> list[str]:
    """Return a line on the size of a book, and a line for each chapter's count of sentences.

    The first is such as "Read 900 sentences in 3 chapters, from 4 files.", where `files` gives the
    last number. A last line names the chapters of the outline that gave no sentence.
    """
    chapters = [(title, first) for title, first in network.chapters]
    lines = [
        f"Read {count_of(network.sentences, 'sentence')} in "
        f"{count_of(max(1, len(chapters)), 'chapter')}, from {count_of(files, 'file')}."
    ]
    if chapters and chapters[0][1] > 1:
        chapters.insert(0, ("(before the first chapter)", 1))
    for (title, first), (_, end) in pairwise([*chapters, ("", network.sentences + 1)]):
        lines.append(f"{end - first:9,}  {title if len(title) < 90 else title[:88] + '…'}")
    silent = Counter(title for title, _ in outline.chapters) - Counter(t for t, _ in chapters)
    if empty := [*outline.divisions[0].empty, *silent]:
        lines.append(f"These chapters have no prose: {first_few(empty)}.")
    return lines


def account_for_text(document: Document, outline: Outline, *, is_chosen: bool) -> list[str]:
    """Return the notes on where a book's words went, and add the warnings to its document.

    `is_chosen` says that the user chose the chapters, so that they are not in doubt.
    """
    _warn_of_lost_words(document, outline)
    _warn_of_repeats(outline, document)
    if not is_chosen:
        _warn_of_chapters(outline, document)

    lines = _describe_words(document, outline)
    if dropped := (+document.dropped).most_common():
        lines.append(f"Dropped {', '.join(count_of(number, kind) for kind, number in dropped)}.")
    if outline.words_kept >= _WORDS_OF_A_CHAPTER and (
        others := _other_divisions(outline, 1, plausible=True)
    ):
        lines.append(f"For other chapters, give {others[0]}.")
    return lines


def _describe_words(document: Document, outline: Outline) -> list[str]:
    """Return lines that say what share of the prose was kept, and where the rest is."""
    read, dropped, unread = (
        outline.words_kept,
        document.dropped_prose.total(),
        document.unread_words,
    )
    total = read + outline.words_left_out.total() + dropped + unread
    # A share that is not whole must not be rounded to 100%.
    lines = [f"Kept {100 * read // total}% of {count_of(total, 'word')} of prose."] if total else []
    if words := (+outline.words_left_out).most_common():
        amounts = ", ".join(f"{count_of(number, 'word')} of {kind}" for kind, number in words)
        titles = first_few(list(dict.fromkeys(outline.sections_left_out)))
        lines.append(f"Left out {amounts}{f' (among them: {titles})' if titles else ''}.")
    if dropped:
        lines.append(f"Left out {count_of(dropped, 'word')} of sentences set as code or tables.")
    if unread:
        lines.append(f"Left out about {count_of(unread, 'word')} in files that may be chapters.")
    return lines


def doubt_of_chapters(outline: Outline) -> str:
    """Return why a book's chapters are implausible, such as "their titles repeat".

    The result is "" if they are plausible, or if the book is too short to need chapters.
    """
    doubt = outline.divisions[0].doubt
    return doubt if doubt and outline.words_kept >= _WORDS_OF_A_CHAPTER else ""


def _other_divisions(outline: Outline, most: int, *, plausible: bool = False) -> list[str]:
    """Return descriptions of up to `most` divisions that were not taken, the best first.

    Each is from `Division.describe`. One with the cuts or titles of an earlier one is left out.
    With `plausible`, so is one that is in doubt.
    """
    taken, *others = outline.divisions
    seen = {taken.cuts, taken.titles}
    described = []
    for division in others:
        marks = {division.cuts, division.titles}
        if seen.isdisjoint(marks) and not (plausible and division.doubt):
            described.append(division.describe())
        seen |= marks
    return described[:most]


def _warn_of_chapters(outline: Outline, document: Document) -> None:
    """Warn in the document if its chapters are implausible, or come with a caveat."""
    taken = outline.divisions[0]
    doubt = doubt_of_chapters(outline)
    fault = f"Found no plausible chapters: {doubt}." if doubt else taken.caveat
    if not fault:
        return
    others = _other_divisions(outline, 3)
    advice = (
        f"Give that to keep it, or else {' or '.join(others)}."
        if others
        else ("Give that to keep it, or mark the titles of the chapters as headings.")
    )
    document.warn(f"{fault} Took {taken.describe()}. {advice}")


def _warn_of_lost_words(document: Document, outline: Outline) -> None:
    """Warn in the document if too many words were left out as code, tables or front matter.

    Back matter counts with front matter.
    """
    parsed = outline.words_kept + outline.words_left_out.total()
    prose, tables = document.dropped_prose.total(), document.dropped_words[Dropped.TABLE]
    if prose > max(_FEWEST_DROPPED_WORDS, _MUCH_DROPPED * (parsed + prose)):
        places = [
            f"{count_of(words, 'word')} as {'code' if kind is Dropped.CODE else 'tables'} in {file}"
            for (kind, file), words in document.dropped_prose.most_common()
        ]
        document.warn(
            f"{prose / (parsed + prose):.0%} of the prose was dropped as code or tables, though it "
            f"reads as sentences: {first_few(places, 4)}. Check how it is marked there."
        )
    elif tables > max(_FEWEST_DROPPED_WORDS, _MUCH_ASIDE * (parsed + tables)):
        document.warn(
            f"{tables / (parsed + tables):.0%} of the words were dropped as tables. "
            "If they are prose, use the book in another format."
        )
    matter = outline.words_left_out[PassageKind.MATTER]
    if matter > max(_FEWEST_MATTER_WORDS, _MUCH_ASIDE * parsed):
        titles = first_few(list(dict.fromkeys(outline.sections_left_out)))
        document.warn(
            f"{matter / parsed:.0%} of the words were left out as front and back matter"
            f"{f' ({titles})' if titles else ''}. If chapters are among them, check their headings."
        )


def _warn_of_repeats(outline: Outline, document: Document) -> None:
    """Add a warning to the document if much of the kept text repeats earlier paragraphs."""
    first_in: dict[str, str] = {}
    repeats: Counter[tuple[str, str]] = Counter()
    for paragraph in outline.paragraphs:
        if len(paragraph.text) >= _SHORTEST_REPEAT:
            if paragraph.text in first_in:
                repeats[paragraph.file, first_in[paragraph.text]] += len(paragraph.text)
            first_in.setdefault(paragraph.text, paragraph.file)
    share = repeats.total() / max(1, sum(len(paragraph.text) for paragraph in outline.paragraphs))
    if share > _MUCH_REPEATED:
        pairs = [
            f"{again} repeats {'itself' if again == first else first}"
            for (again, first), _ in repeats.most_common()
        ]
        document.warn(
            f"{share:.0%} of the text repeats earlier paragraphs, and counts twice: "
            f"{first_few(pairs, 4)}. Remove the copies, or list the files to read in a .txt file."
        )


# The account of the files


def account_for_files(
    contents: Contents, inventory: Inventory | None, files: BookFiles, document: Document
) -> None:
    """Record in a parsed document where its order came from, and which files are not in it.

    Parameters
    ----------
    contents : Contents
        The files that were to be parsed.
    inventory : Inventory or None
        The files to account for. None if the book is a single file.
    files : BookFiles
        The record of what the parsers opened, passed over and missed.
    document : Document
        The parsed book, which receives the notes and warnings.
    """
    if contents.ordered_by:
        document.notes.insert(0, f"The order is from {contents.ordered_by}.")
    for message in contents.warnings:
        document.warn(message)
    if contents.missing:
        document.warn(
            f"Went on without these files, which {contents.origin.name} lists and which are "
            f"missing: {first_few(contents.missing, 20)}."
        )
    if files.absent:
        document.warn(
            f"Went on without these includes, which are missing: {first_few(files.absent)}."
        )
    if inventory:
        _UnreadFiles(inventory, contents, files, document).explain()


class _UnreadFiles:
    """This finds the reason why each file of prose in a book's folder was not parsed.

    A *stray* file has no better reason than that nothing lists it. It may be a lost chapter.
    """

    def __init__(
        self, inventory: Inventory, contents: Contents, files: BookFiles, document: Document
    ) -> None:
        self.inventory, self.contents, self.document = inventory, contents, document
        self.stated_reasons = contents.passed_over | files.passed_over
        self.read = {path for path in inventory.prose if path.resolve() in files.seen}
        self.formats_read = set(map(format_of, self.read))
        self.stems_read = {(path.stem, format_of(path)) for path in self.read}
        self.folders_read = {path.parent for path in self.read}
        self.folders_in_use = {folder for path in self.read for folder in path.parents}
        self.stray_reason = f"not in {contents.name_of(contents.origin)}"
        if contents.origin == contents.folder:
            self.stray_reason = "in another format than the chapters"

    def explain(self) -> None:
        """Note in the document which files were not read and why, and warn of lost chapters.

        Also set the document's `copies` and `unread_words`.
        """
        unread = [
            p for p in self.inventory.prose if p not in self.read and p != self.contents.origin
        ]
        reasons = {path: self._reason(path) for path in unread}
        names_by_reason = defaultdict(list)
        for name, held in self._short_names(unread).items():
            commonest = Counter(reasons[path] for path in held).most_common(1)[0][0]
            names_by_reason[commonest].append(name)
        for reason in sorted(names_by_reason, key=lambda reason: reason != self.stray_reason):
            self.document.notes.append(
                f"Passed over as {reason}: {first_few(names_by_reason[reason], _MOST_NAMED)}."
            )
        strays = [path for path in unread if reasons[path] == self.stray_reason]
        self.document.copies = self._whole_copies([p for p in unread if reasons[p] == _COPIES])
        self._say_how_to_convert(strays)
        self._warn_if_much_is_lost(list(filter(self._may_be_chapter, strays)))

    def _reason(self, path: Path) -> str:
        """Return why a file was not parsed, in words that follow "Passed over as"."""
        folder = self.inventory.folder
        if reason := self.stated_reasons.get(path) or file_names.reason_to_skip(path, folder):
            return reason
        if reason := self.contents.unlisted.get(path):
            return reason
        is_main_format = format_of(path) in self.formats_read
        if not is_main_format and any((path.stem, f) in self.stems_read for f in self.formats_read):
            return _COPIES
        if path.stem.casefold() == "readme" and (path.parent == folder or not is_main_format):
            return file_names.HOUSEKEEPING
        may_be_tooling = path.parent != folder and file_names.may_be_tooling(path.parent.name)
        if may_be_tooling and not is_main_format:
            return file_names.TOOLING
        if self.inventory.words([path]) < _FEWEST_WORDS:
            return "files with next to no prose"
        if self._text_read.holds(path):
            return _COPIES
        has_main_file = len(self.contents.entries) == 1
        if has_main_file and is_main_format and is_whole_document(path):
            return file_names.OTHER_BOOK
        return self.stray_reason

    @cached_property
    def _text_read(self) -> Fingerprint:
        """Return the fingerprint of all that was parsed, by which copies of it are known."""
        texts = (block.text for block in self.document.blocks if isinstance(block, Paragraph))
        return Fingerprint(plain_words(" ".join(texts)))

    def _whole_copies(self, copies: list[Path]) -> list[Path]:
        """Return those of the `copies` that have more than half as many words as were read.

        Each may be the whole book in another format. They are sorted in the order of `FORMATS`.
        """
        whole = [
            (FORMATS.index(known), path)
            for path in copies
            if (known := format_of(path))
            and 2 * self.inventory.words([path]) > self.inventory.words(self.read)
        ]
        return [path for _, path in sorted(whole)]

    def _may_be_chapter(self, path: Path) -> bool:
        """Return whether a stray file may be a lost chapter, and not data, slides or a paper."""
        known = format_of(path)
        if known in self.formats_read or (known and known.is_authored):
            return True
        if path in self.inventory.of_unknown_format:
            return True
        if known is PLAIN_TEXT:
            return False
        is_guess = self.contents.origin == self.contents.folder or len(self.read) == 1
        return is_guess or (not known and path.parent in self.folders_read)

    def _say_how_to_convert(self, strays: list[Path]) -> None:
        """Add advice to the document on how to convert stray files whose format is not read.

        It is a warning if one of them may be a chapter, and otherwise a note.
        """
        by_advice = defaultdict(list)
        for path in strays:
            if advice := HOW_TO_CONVERT.get(path.suffix.lower()):
                by_advice[advice].append(path)
        for advice, paths in by_advice.items():
            message = f"Could not read {first_few(list(self._short_names(paths)))}. {advice}"
            if any(map(self._may_be_chapter, paths)):
                self.document.warn(message)
            else:
                self.document.notes.append(message)

    def _warn_if_much_is_lost(self, lost: list[Path]) -> None:
        """Warn if the `lost` files hold a large share of the prose, and name the largest.

        Their estimated words are stored as the document's `unread_words` in any case.
        """
        words = self.document.unread_words = self.inventory.words(lost)
        if words > _MUCH_UNREAD * (total := words + self.inventory.words(self.read)):
            largest = sorted(lost, key=lambda path: -self.inventory.words([path]))
            advice = (
                _UNKNOWN_SUFFIX
                if largest[0] in self.inventory.of_unknown_format
                else "If it belongs to the book, list all the files in reading order in a .txt "
                "file, and add that."
            )
            self.document.warn(
                f"About {words / total:.0%} of the prose in {self.inventory.folder} was not read: "
                f"{first_few(list(self._short_names(largest)))}. {advice}"
            )

    def _short_names(self, paths: list[Path]) -> dict[str, list[Path]]:
        """Return the names to print for unread files, each with the files that it stands for.

        A folder of which nothing was read is named in place of its files, if they are many.
        """
        groups = defaultdict(list)
        for path in paths:
            inner = path.parents[: len(path.parts) - len(self.inventory.folder.parts) - 1]
            unused = (folder for folder in reversed(inner) if folder not in self.folders_in_use)
            groups[next(unused, path)].append(path)
        named = {}
        for folder, held in groups.items():
            if len(held) > 4:
                named[f"{self.contents.name_of(folder)}/ ({count_of(len(held), 'file')})"] = held
            else:
                named |= {self.contents.name_of(path): [path] for path in held}
        return named
