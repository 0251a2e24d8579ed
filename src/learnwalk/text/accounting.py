"""Name each file of prose that was not read, and warn where much is lost or read twice."""

from collections import Counter, defaultdict
from functools import cached_property
from pathlib import Path

from learnwalk.errors import count_of, first_few
from learnwalk.text.contents import names
from learnwalk.text.contents.entries import Contents
from learnwalk.text.contents.inventory import Fingerprint, Inventory, format_of, plain_words
from learnwalk.text.contents.main_files import is_whole_document
from learnwalk.text.contents.selection import BUILT_FORMATS
from learnwalk.text.document import Document, Paragraph
from learnwalk.text.formats import HOW_TO_CONVERT
from learnwalk.text.outline import Outline
from learnwalk.text.sources import Sources

MUCH_UNREAD = 0.15
MUCH_REPEATED = 0.1
_FEWEST_WORDS = 25
"""A file with fewer holds settings, a picture or a title."""
_SHORTEST_REPEAT = 80
_MOST_NAMED = 200
_COPIES = "copies of what was read"


class Accounts:
    """Of the files in `inventory`, once the book has been read into `document`."""

    def __init__(
        self, inventory: Inventory, contents: Contents, sources: Sources, document: Document
    ) -> None:
        self.inventory, self.contents, self.document = inventory, contents, document
        self.stated = contents.passed_over | sources.passed_over
        self.read = {path for path in inventory.prose if path.resolve() in sources.seen}
        self.formats = set(map(format_of, self.read))
        self.stems = {(path.stem, format_of(path)) for path in self.read}
        self.homes = {path.parent for path in self.read}
        self.in_use = {folder for path in self.read for folder in path.parents}
        self.stray = f"not in {contents.name_of(contents.source)}"
        if contents.source == contents.folder:
            self.stray = "in another format than the chapters"

    def render(self) -> None:
        """Add the notes and warnings to the document."""
        unread = [
            p for p in self.inventory.prose if p not in self.read and p != self.contents.source
        ]
        reasons = {path: self._reason(path) for path in unread}
        lines = defaultdict(list)
        for name, held in self._by_folder(unread).items():
            lines[Counter(map(reasons.__getitem__, held)).most_common(1)[0][0]].append(name)
        for reason in sorted(lines, key=self.stray.__ne__):
            self.document.notes.append(
                f"Passed over as {reason}: {first_few(lines[reason], _MOST_NAMED)}."
            )
        strays = [path for path in unread if reasons[path] == self.stray]
        self._say_how_to_convert(strays)
        self._warn_if_much(list(filter(self._may_be_chapter, strays)))

    def _reason(self, path: Path) -> str:
        """In words that follow "as"."""
        folder = self.inventory.folder
        if reason := self.stated.get(path) or names.reason_to_skip(path, folder):
            return reason
        if reason := self.contents.unlisted.get(path):
            return reason
        is_main_format = format_of(path) in self.formats
        if not is_main_format and any((path.stem, name) in self.stems for name in self.formats):
            return _COPIES
        if path.stem.casefold() == "readme" and (path.parent == folder or not is_main_format):
            return names.HOUSEKEEPING
        if not is_main_format and names.may_be_tooling(path.parent.name) and path.parent != folder:
            return names.TOOLING
        if self.inventory.words([path]) < _FEWEST_WORDS:
            return "files with next to no prose"
        if self._text_read.holds(path):
            return _COPIES
        is_main_file = len(self.contents.entries) == 1
        if is_main_file and is_main_format and is_whole_document(path):
            return names.OTHER_BOOK
        return self.stray

    @cached_property
    def _text_read(self) -> Fingerprint:
        texts = (block.text for block in self.document.blocks if isinstance(block, Paragraph))
        return Fingerprint(plain_words(" ".join(texts)))

    def _may_be_chapter(self, path: Path) -> bool:
        """Beside a book's source lie data, slides and papers too."""
        kind = format_of(path)
        if kind in self.formats or (kind and kind not in BUILT_FORMATS and kind != "XML"):
            return True
        is_guess = self.contents.source == self.contents.folder or len(self.read) == 1
        return kind != "plain text" and (is_guess or (not kind and path.parent in self.homes))

    def _say_how_to_convert(self, strays: list[Path]) -> None:
        by_advice = defaultdict(list)
        for path in strays:
            if advice := HOW_TO_CONVERT.get(path.suffix.lower()):
                by_advice[advice].append(path)
        for advice, paths in by_advice.items():
            message = f"Could not read {first_few(list(self._by_folder(paths)))}. {advice}"
            if any(map(self._may_be_chapter, paths)):
                self.document.warn(message)
            else:
                self.document.notes.append(message)

    def _warn_if_much(self, lost: list[Path]) -> None:
        words = self.inventory.words(lost)
        if words > MUCH_UNREAD * (total := words + self.inventory.words(self.read)):
            largest = sorted(lost, key=lambda path: -self.inventory.words([path]))
            self.document.warn(
                f"About {words / total:.0%} of the prose in {self.inventory.folder} was not read: "
                f"{first_few(list(self._by_folder(largest)))}. If it belongs to the book, list all the "
                "files in reading order in a .txt file, and add that."
            )

    def _by_folder(self, paths: list[Path]) -> dict[str, list[Path]]:
        """A folder of which nothing was read stands for its files, if they are many."""
        groups = defaultdict(list)
        for path in paths:
            inner = path.parents[: len(path.parts) - len(self.inventory.folder.parts) - 1]
            groups[next((up for up in reversed(inner) if up not in self.in_use), path)].append(path)
        named = {}
        for folder, held in groups.items():
            if len(held) > 4:
                named[f"{self.contents.name_of(folder)}/ ({count_of(len(held), 'file')})"] = held
            else:
                named |= {self.contents.name_of(path): [path] for path in held}
        return named


def warn_of_repeats(outline: Outline, document: Document) -> None:
    first_in: dict[str, str] = {}
    repeats: Counter[tuple[str, str]] = Counter()
    for paragraph in outline.paragraphs:
        if len(paragraph.text) >= _SHORTEST_REPEAT:
            if paragraph.text in first_in:
                repeats[paragraph.file, first_in[paragraph.text]] += len(paragraph.text)
            first_in.setdefault(paragraph.text, paragraph.file)
    share = repeats.total() / max(1, sum(len(paragraph.text) for paragraph in outline.paragraphs))
    if share > MUCH_REPEATED:
        pairs = [
            f"{again} repeats {'itself' if again == first else first}"
            for (again, first), _ in repeats.most_common()
        ]
        document.warn(
            f"{share:.0%} of the text repeats earlier paragraphs, and counts twice: "
            f"{first_few(pairs, 4)}. Remove the copies, or list the files to read in a .txt file."
        )
