"""Fetch the paper's ten networks, from the three files in which they were published.

Christianson, Sizemore Blevins and Bassett, Proc. R. Soc. A 476, 20190741 (2020) extracted them.
Their repository states no licence, so learnwalk does not carry them.
"""

import hashlib
from dataclasses import replace
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import urlopen

from numpy.typing import NDArray
from tqdm import tqdm

from learnwalk.errors import LearnwalkError, warn_user
from learnwalk.files.bounded import read_bounded
from learnwalk.limits import MAX_DOWNLOAD_BYTES
from learnwalk.network.temporal import Network
from learnwalk.network_files.arrays import read_npy
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.matrices import draft_from_matrices, names_from_array

ADDRESS = (
    "https://raw.githubusercontent.com/wqian0/OptimizedGraphLearning/"
    "6f252519329598e5f31ab415f9542b5ce22ee3c7/textbook_networks"
)
BLOB_IDS = {
    "all_index.npy": "ce5cf0136d58eab6e634cd391f592e1d140ef834",
    "cooc_mats.npy": "3716138719e52437be8f4cb7de27757fb6ed7207",
    "filt_mats.npy": "bbdf9c4f13807b22555abdaf6727d4fdf7d801b7",
}
"""Git's ids of the files of names, weights and first sentences, in that order."""
_TIMEOUT_SECONDS = 30
_CHUNK_BYTES = 2**16


class PrintedBook(NamedTuple):
    """A printed book is one row of the paper's Table I."""

    author: str
    nodes: int
    edges: int
    sentences: int
    t_corr: float

    @property
    def name(self) -> str:
        """Return the book's name in a campaign, such as "paper-treil".

        The prefix keeps it apart from learnwalk's own extraction of the same book.
        """
        return f"paper-{self.author.lower()}"


# In the order of the files, which do not hold the number of sentences.
TABLE_I = (
    PrintedBook("Treil", 278, 7106, 6681, 2.66),
    PrintedBook("Axler", 217, 8458, 4220, 1.78),
    PrintedBook("Edwards", 146, 4322, 2066, 2.06),
    PrintedBook("Lang", 179, 5174, 3958, 1.94),
    PrintedBook("Petersen", 244, 8940, 5742, 1.83),
    PrintedBook("Robbiano", 219, 8086, 2944, 1.92),
    PrintedBook("Bretscher", 384, 11914, 12703, 3.12),
    PrintedBook("Greub", 275, 7108, 6841, 3.34),
    PrintedBook("Hefferon", 399, 13042, 8046, 3.60),
    PrintedBook("Strang", 453, 15512, 10965, 2.70),
)


def published_networks(origin: str) -> dict[PrintedBook, Network]:
    """Return the paper's ten networks, each under its row of Table I.

    Parameters
    ----------
    origin : str
        A folder or a web address, such as `ADDRESS`, that has the three files.

    Raises
    ------
    LearnwalkError
        If a file is missing, cannot be downloaded, or is not the one that was published.
    """
    files = [_read_published_file(origin, file) for file in BLOB_IDS]
    return {
        book: _build_network(book, *arrays) for book, *arrays in zip(TABLE_I, *files, strict=True)
    }


def blob_id(content: bytes) -> str:
    """Return git's id of a file with this content, which `git hash-object` prints."""
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


def _read_published_file(origin: str, file: str) -> NDArray:
    """Return the ten books' arrays in one of the three files, from a folder or a web address.

    A file whose git id is not the published one is refused.
    """
    if origin.lower().startswith(("http://", "https://")):
        place = f"{origin.rstrip('/')}/{file}"
        content = _download(place)
    else:
        place = str(Path(origin, file))
        if missing := [name for name in BLOB_IDS if not Path(origin, name).is_file()]:
            raise LearnwalkError(
                f"{origin} has no {' or '.join(missing)}. Give a folder with the three files "
                f"that are under {ADDRESS}/"
            )
        content = read_bounded(Path(place))
    if (found := blob_id(content)) != BLOB_IDS[file]:
        raise LearnwalkError(
            f"{place} is not the published file: its git blob id is {found}, not "
            f"{BLOB_IDS[file]}. Download it again, as the raw file and not the page that shows it."
        )
    return read_npy(content, Path(file))


def _build_network(
    book: PrintedBook, names: NDArray, weights: NDArray, filtration: NDArray
) -> Network:
    """Make one book's network, with its credit and with the length that Table I gives it."""
    concepts = names_from_array(names, Path(book.name))
    draft = draft_from_matrices(weights, filtration, concepts, book.name, EdgeOptions())
    last = int(max(first for *_, first in draft.edges))
    if last > book.sentences:
        warn_user(
            f"{book.name} gains an edge in sentence {last:,}, past the {book.sentences:,} of "
            "Table I, and is taken to end there."
        )
    about = {
        "title": f"{book.author}, as extracted by Christianson, Sizemore Blevins and Bassett",
        "author": book.author,
        "licence": "none stated",
        "source": ADDRESS,
    }
    return replace(draft, about=about).build(max(last, book.sentences))


def _download(url: str) -> bytes:
    """Return the content at a web address, and turn any failure into one message."""
    try:
        return _receive(url)
    except (OSError, HTTPException, ValueError) as error:
        cause = error if isinstance(error, HTTPError) else getattr(error, "reason", error)
        raise LearnwalkError(
            f"Could not download {url}: {cause}. Try again, or download the files on another "
            "machine and give their folder with --from."
        ) from None


def _receive(url: str) -> bytes:
    """Download into memory with a progress bar, and raise if it is cut short or past the limit."""
    content = bytearray()
    with urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
        promised = int(response.headers.get("Content-Length", 0))
        label = url.rpartition("/")[2]
        bar = tqdm(desc=label, total=promised, unit="B", unit_scale=True, leave=False, disable=None)
        with bar:
            while chunk := response.read(_CHUNK_BYTES):
                content += chunk
                bar.update(len(chunk))
                if max(promised, len(content)) > MAX_DOWNLOAD_BYTES:
                    raise ValueError(f"it is over the limit of {MAX_DOWNLOAD_BYTES >> 20} MiB")
    if len(content) < promised:
        raise ConnectionError(f"it broke off after {len(content):,} of {promised:,} bytes")
    return bytes(content)
