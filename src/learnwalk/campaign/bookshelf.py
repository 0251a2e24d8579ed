"""Load and add the books of a campaign: its own in books/, and then the bundled ones."""

import dataclasses
from pathlib import Path

from learnwalk.campaign.configuration import find_root
from learnwalk.campaign.jobs import BOOK_NAME, check_book_name, forget_metrics_of_book
from learnwalk.errors import DamagedError, LearnwalkError, first_few
from learnwalk.network.stored import bundled_books, read_stored, write_stored
from learnwalk.network.temporal import Network


class Books:
    """This object finds a campaign's books by name.

    It reads each book once, so make another to see what other processes have changed.

    Parameters
    ----------
    root : Path or None
        The campaign's folder. With None there are only the bundled books.
    """

    def __init__(self, root: Path | None) -> None:
        self._root = root
        self._loaded: dict[str, Network] = {}

    def own(self) -> dict[str, Path]:
        """Return the file of each book in the campaign's books/, by name."""
        paths = sorted(self._root.glob("books/*.json")) if self._root else []
        return {path.stem: path for path in paths if BOOK_NAME.fullmatch(path.stem)}

    def files(self) -> dict[str, Path]:
        """Return the file of every book by name. The campaign's own hide bundled ones."""
        return dict(sorted((bundled_books() | self.own()).items()))

    def load(self, name: str) -> Network:
        """Return the network of the named book. An unknown name's error lists the known books."""
        if name not in self._loaded:
            check_book_name(name)
            files = self.files()
            if name not in files:
                raise LearnwalkError(
                    f"There is no book named {name!r}. "
                    f"The books are: {first_few(list(files), 20)}. "
                    f"Add it with `learnwalk add {name} FILE`."
                )
            self._loaded[name] = _with_bundled_mentions(name, read_stored(files[name]))
        return self._loaded[name]

    def check_free(self, name: str, net: Network) -> None:
        """Raise if `name` already stands for another network than `net`."""
        check_book_name(name)
        if name in self.files() and self.load(name).digest != net.digest:
            raise LearnwalkError(
                f"The name {name!r} is in use for a different network. Choose another name, or "
                "pass --replace, which makes every result on that book due again."
            )

    def add(self, name: str, net: Network, *, replace: bool = False) -> str:
        """Store a network in books/ under a name.

        Parameters
        ----------
        name : str
            The name that jobs will know the book by.
        net : Network
            The book's network.
        replace : bool
            Whether it may take the place of a different network. Every result on that book then
            becomes due again, and its metrics are taken out of the job documents.

        Returns
        -------
        str
            What became of it: "added", "unchanged" or "replaced".

        Raises
        ------
        LearnwalkError
            If the name is not plain, is taken, or differs from another only in case.
        """
        check_book_name(name)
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
        """Copy a bundled book into books/, so that an upgrade cannot make its results stale."""
        if name not in self.own():
            self.add(name, self.load(name))

    def _holds(self, name: str, net: Network) -> bool:
        """Return whether the book of this name is intact, and is the same network as `net`."""
        try:
            return self.load(name).digest == net.digest
        except DamagedError:
            return False


def nearest_books() -> Books:
    """Return the books of the campaign around the working folder, or else the bundled books."""
    try:
        return Books(find_root())
    except LearnwalkError:
        return Books(None)


def _with_bundled_mentions(name: str, net: Network) -> Network:
    """Give a copy of a bundled book the mentions that format version 1 did not store."""
    if net.mentions is None and (path := bundled_books().get(name)):
        bundled = read_stored(path)
        if bundled.digest == net.digest:
            return dataclasses.replace(bundled, about=net.about)
    return net
