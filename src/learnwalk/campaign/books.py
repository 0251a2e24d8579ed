"""The books of a campaign: its own in books/, then the bundled ones."""

import dataclasses
import re
from pathlib import Path

from learnwalk.campaign.documents import forget_metrics_of_book
from learnwalk.campaign.root import find_root
from learnwalk.errors import DamagedError, LearnwalkError, first_few
from learnwalk.network.stored import bundled_books, read_stored, write_stored
from learnwalk.network.temporal import Network

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")


def check_name(name: object) -> None:
    """Book names become file names and words in scripts, so they are plain."""
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise LearnwalkError(
            f"{name!r} cannot be a book's name. Use up to 64 of A-Z, a-z, 0-9, '-', '_' and '.', "
            "beginning with a letter or digit."
        )
    # Its folder in figures/ could take the place of a file there.
    if name.lower().endswith((".csv", ".html", ".json", ".pdf", ".png")):
        raise LearnwalkError(f"{name!r} cannot be a book's name. Leave out the file suffix.")


class Books:
    """Reads each book once, so make another to see what other processes changed."""

    def __init__(self, root: Path | None) -> None:
        """With no `root` there are the bundled books alone."""
        self._root = root
        self._loaded: dict[str, Network] = {}

    def own(self) -> dict[str, Path]:
        paths = sorted(self._root.glob("books/*.json")) if self._root else []
        return {path.stem: path for path in paths if _NAME.fullmatch(path.stem)}

    def files(self) -> dict[str, Path]:
        return dict(sorted((bundled_books() | self.own()).items()))

    def load(self, name: str) -> Network:
        if name not in self._loaded:
            check_name(name)
            files = self.files()
            if name not in files:
                raise LearnwalkError(
                    f"There is no book named {name!r}. The books are: {first_few(list(files), 20)}. "
                    f"Add it with `learnwalk add {name} FILE`."
                )
            self._loaded[name] = _with_bundled_mentions(name, read_stored(files[name]))
        return self._loaded[name]

    def check_free(self, name: str, net: Network) -> None:
        """Raise if `name` already stands for another network."""
        check_name(name)
        if name in self.files() and self.load(name).digest != net.digest:
            raise LearnwalkError(
                f"The name {name!r} is in use for a different network. Choose another name, or "
                "pass --replace, which makes every result on that book due again."
            )

    def add(self, name: str, net: Network, *, replace: bool = False) -> str:
        """Store a book, and say what became of it: "added", "unchanged" or "replaced"."""
        check_name(name)
        for other in self.files():
            # On macOS and Windows the two names would be one file.
            if other != name and other.lower() == name.lower():
                raise LearnwalkError(f"{name!r} differs from the book {other!r} only in case.")
        outcome = "added"
        if not replace:
            self.check_free(name, net)
        if name in (self.files() if replace else self.own()):
            outcome = "unchanged" if self._holds(name, net) else "replaced"
        if outcome == "unchanged" and not replace:
            if net.mentions is None:
                return outcome
            # The same network read again from its source may know more of where things stand.
            net = dataclasses.replace(net, about={**self.load(name).about, **net.about})
        root = self._root or find_root()
        write_stored(net, root / "books" / f"{name}.json")
        self._loaded[name] = net
        if outcome == "replaced":
            forget_metrics_of_book(root / "workspace", name)
        return outcome

    def pin(self, name: str) -> None:
        """Copy a bundled book in, so that upgrading learnwalk cannot make its results stale."""
        if name not in self.own():
            self.add(name, self.load(name))

    def _holds(self, name: str, net: Network) -> bool:
        try:
            return self.load(name).digest == net.digest
        except DamagedError:
            return False


def _with_bundled_mentions(name: str, net: Network) -> Network:
    """A bundled book that format version 1 pinned lacks what that book has gained since."""
    if net.mentions is None and (path := bundled_books().get(name)):
        bundled = read_stored(path)
        if bundled.digest == net.digest:
            return dataclasses.replace(bundled, about=net.about)
    return net


def nearest_books() -> Books:
    """The books of the campaign around the working folder, else the bundled books."""
    try:
        return Books(find_root())
    except LearnwalkError:
        return Books(None)
