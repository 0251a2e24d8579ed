"""Which of the manifests and main files in a folder is that of the book."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.text.contents import names
from learnwalk.text.contents.entries import Contents, of_main_file
from learnwalk.text.contents.inventory import Inventory, format_of
from learnwalk.text.contents.manifests import DEEPEST, home_of, rank_of, read_manifest

_MAIN_FILE = 1_000
"""The rank of a main file, after every manifest."""
_USUAL_MAINS = ("main", "book", "master", "complete", "full", "online")


class Candidate(NamedTuple):
    contents: Contents
    files: set[Path]
    words: int
    depth: int
    rank: int

    @property
    def name(self) -> str:
        return self.contents.name_of(self.contents.source)


def manifest_candidates(inventory: Inventory) -> list[Candidate]:
    folder = inventory.folder
    places = sorted(
        (max(0, len(home_of(path).parts) - len(folder.parts)), rank, path)
        for path in inventory.files
        if (rank := rank_of(path)) is not None and path.is_file()
    )
    found: list[Candidate] = []
    taken: set[Path] = set()
    for depth, rank, path in places:
        if path in taken or depth >= DEEPEST:
            continue
        try:
            contents = read_manifest(path, folder)
        except LearnwalkError:
            # Deeper down, it may be an example or a template.
            if not found and depth <= 1 and not names.reason_to_skip(path, folder):
                raise
            continue
        if contents and contents.source not in taken:
            files = set(contents.files())
            taken |= {contents.source, *files}
            if len(files) == 1:
                # A main file or a package, which takes in what lies beside it.
                home = next(iter(files)).parent
                files = {file for file in inventory.readable if home in file.parents}
            found.append(Candidate(contents, files, inventory.words(files), depth, rank))
    return found


def main_candidates(mains: dict[Path, set[Path]], inventory: Inventory) -> list[Candidate]:
    found = []
    for main, files in mains.items():
        contents = of_main_file(main, inventory.folder)
        contents.ordered_by = contents.name_of(contents.inside(main))
        depth = len(main.parent.parts) - len(inventory.folder.parts)
        found.append(Candidate(contents, files, inventory.words(files), depth, _MAIN_FILE))
    return found


def choose(candidates: list[Candidate], inventory: Inventory) -> Contents | None:
    """The highest of the large ones. None if the folder as a whole is likelier to be the book."""
    current = [
        c for c in candidates if not names.reason_to_skip(c.contents.source, inventory.folder)
    ]
    if not (likely := current or [c for c in candidates if len(c.files) > 1]):
        return None
    large = _nearly_largest(likely, 1 / 3)
    place = min((one.depth, one.rank) for one in large)
    rivals = [one for one in large if (one.depth, one.rank) == place]
    best = max(_nearly_largest(rivals, 0.9), key=_usualness)
    distinct = [best, *(r for r in rivals if r is not best and not _overlap(r, best, inventory))]
    if len(distinct) > 1:
        telling = _telling_names(distinct)
        if editions := names.editions_among(telling):
            best = distinct[telling.index(max(editions, key=editions.__getitem__))]
            best.contents.warnings.append(
                f"Read {best.name}, of the editions or languages {first_few(list(editions))}. "
                "To read another, add its folder."
            )
        elif best.rank == _MAIN_FILE and _are_chapters(distinct, telling, inventory):
            return None
        elif len(equals := _nearly_largest(distinct, 1 / 2)) > 1:
            raise LearnwalkError(
                f"{inventory.folder} has several main files: "
                f"{first_few(sorted(one.name for one in equals), 20)}. Name the one to read."
            )
    if (best.depth or best.rank == _MAIN_FILE) and _is_outweighed(best, candidates, inventory):
        return None
    _explain_others(best, candidates, inventory)
    return best.contents


def _nearly_largest(candidates: list[Candidate], share: float) -> list[Candidate]:
    most = max(candidate.words for candidate in candidates)
    return [candidate for candidate in candidates if candidate.words >= share * most]


def _usualness(candidate: Candidate) -> tuple[bool, int]:
    stem = candidate.contents.source.stem.casefold()
    return re.split(r"[\W_]", stem)[-1] in _USUAL_MAINS, -len(stem)


def _overlap(one: Candidate, other: Candidate, inventory: Inventory) -> bool:
    """Whether most of `one` is in `other`."""
    return 2 * inventory.words(one.files & other.files) > one.words


def _telling_names(candidates: list[Candidate]) -> list[str]:
    """Of each, the first name in its path that not all of them share."""
    paths = [candidate.contents.source.with_suffix("").parts for candidate in candidates]
    shared = len(Path(os.path.commonpath([Path(*path) for path in paths])).parts)
    return [path[min(shared, len(path) - 1)] for path in paths]


def _are_chapters(mains: list[Candidate], telling: list[str], inventory: Inventory) -> bool:
    """Lectures and handouts are often documents of their own."""
    series = set(map(names.series_of, telling))
    stand_alone = all(2 * inventory.words([main.contents.source]) > main.words for main in mains)
    return stand_alone or (len(mains) > 2 and len(series) == 1 and None not in series)


def _is_outweighed(best: Candidate, candidates: list[Candidate], inventory: Inventory) -> bool:
    """Whether more prose lies elsewhere in the folder, as where the main file is a syllabus."""
    if len(best.files) == 1:
        claimed, ignored, margin = best.files, {"HTML", "EPUB", "plain text"}, 1
    else:
        claimed = set().union(*(candidate.files for candidate in candidates))
        # Its macros may include more files of its format than were seen here.
        ignored, margin = {"PDF", "HTML", "EPUB", "plain text", *map(format_of, best.files)}, 3
    loose = [
        path
        for path in inventory.readable
        if path not in claimed
        and path.stem != best.contents.source.stem
        and format_of(path) not in ignored
        and not names.reason_to_skip(path, inventory.folder)
    ]
    return inventory.words(loose) > margin * best.words


def explain_other_books(contents: Contents, inventory: Inventory) -> None:
    """For a manifest that the user named, in a folder that may hold several."""
    with suppress(LearnwalkError):
        candidates = manifest_candidates(inventory)
        for own in (one for one in candidates if one.contents.source == contents.source):
            _explain_others(own, candidates, inventory)
            contents.unlisted |= own.contents.unlisted


def _explain_others(best: Candidate, candidates: list[Candidate], inventory: Inventory) -> None:
    """A variant, as for another size of paper, does not explain the chapters that only it has."""
    unlisted = best.contents.unlisted
    for other in candidates:
        if _overlap(other, best, inventory):
            unlisted[other.contents.source] = "other main files of the same book"
        elif other is not best:
            own = {other.contents.source, *other.files}
            home = other.contents.source.parent
            if other.rank != _MAIN_FILE and not best.contents.source.is_relative_to(home):
                own.update(path for path in inventory.prose if home in path.parents)
            unlisted |= dict.fromkeys(own - best.files, names.OTHER_BOOK)
