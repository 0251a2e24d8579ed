"""Find a campaign by its signac.rc, and read the configuration that the file holds.

Users edit signac.rc, but signac 2 reads .signac/config, so that is a link to signac.rc. Archives
and some file systems drop a link or turn it into a plain file, and editors change encodings. So
`open_project` first mends both files. In a campaign that cannot be written to, it gives signac a
temporary folder in its place.

signac is imported inside functions, since commands that only need a book should not wait for it.
"""

import codecs
import math
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from learnwalk.errors import LearnwalkError, first_few, warn_user
from learnwalk.files.atomic import replacing, write_atomically
from learnwalk.files.decoding import decode_text

if TYPE_CHECKING:
    import signac

CONFIG = "signac.rc"
SIGNAC_CONFIG = ".signac/config"

_QUOTED_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|(?P<comment>\s#)""")
# Held until the process ends, which removes the folders.
_temporary_projects: list[tempfile.TemporaryDirectory[str]] = []


@dataclass(frozen=True)
class LearnwalkSection:
    """The [learnwalk] section of signac.rc says how much a campaign computes."""

    checkpoints: int = 100
    refined: str = field(default="figures", metadata={"choices": ("figures", "all")})
    """The settings whose refined theory a run computes: those that figures show, or all."""


@dataclass(frozen=True)
class SlurmSection:
    """The [slurm] section of signac.rc shapes cluster jobs.

    docs/reference/settings.md explains each key. Users' templates read these fields, under the name
    `cluster`.
    """

    partition: str = ""
    account: str = ""
    options: str = ""
    setup: str = field(default="", metadata={"lines": True})
    cores: int = 1
    pack_minutes: float = 30.0
    max_cluster_jobs: int = 200
    time_minutes: float = 0.0
    """With the default of 0, each pack asks for its estimated time. So too for `memory_gb`."""
    memory_gb: float = 0.0


_Section = TypeVar("_Section", LearnwalkSection, SlurmSection)


def find_root(start: Path | str = ".") -> Path:
    """Return the folder of the campaign at or above `start`, or raise if there is none."""
    folder = Path(start).resolve()
    if not folder.is_dir():
        raise LearnwalkError(f"{start} is not a folder. Give the folder of a campaign.")
    for candidate in (folder, *folder.parents):
        if (candidate / CONFIG).is_file():
            refuse_signac_1(candidate)
            return candidate
    raise LearnwalkError(
        f"{folder} is not in a campaign. Change to one, or make one with `learnwalk new DIR`."
    )


def refuse_signac_1(folder: Path) -> None:
    """Raise if the folder's signac.rc belongs to a project of signac 1, and not to a campaign.

    A .signac/ beside such a file would stop that project's migration to signac 2.
    """
    saved = (folder / CONFIG).read_bytes().replace(b"\0", b"")
    version = re.search(rb"schema_version\W*=\W*(\d+)", saved)
    if int(version[1]) < 2 if version else re.search(rb"(?m)^\s*project\s*=", saved):
        raise LearnwalkError(
            f"{folder} is a project of signac 1, not a campaign, and was left untouched. "
            "Make a campaign elsewhere with `learnwalk new DIR`."
        )


def open_project(root: Path) -> "signac.Project":
    """Open a campaign's signac project, after making sure that signac can read signac.rc."""
    import signac
    from signac.errors import ConfigError, IncompatibleSchemaVersion

    if (workspace := root / "workspace").is_symlink() and not workspace.exists():
        raise LearnwalkError(
            f"{workspace} is a link to {workspace.readlink()}, which is not there. Mount or "
            "restore that folder, or point the link at where the jobs are."
        )
    try:
        _save_as_utf8(root / CONFIG)
        link_config(root)
        workspace.mkdir(exist_ok=True)
        folder = root
    except OSError:
        folder = _temporary_project(root)
    try:
        return signac.Project(folder)
    except (ConfigError, IncompatibleSchemaVersion, ValueError) as error:
        raise LearnwalkError(f"{root / CONFIG} cannot be read: {error}") from None


# Reading a section


def read_section(project: "signac.Project", name: str, section: type[_Section]) -> _Section:
    """Read and check one section of signac.rc.

    Parameters
    ----------
    project : signac.Project
        The campaign's project.
    name : str
        The section's heading, without its brackets.
    section : type
        The dataclass whose fields give the section's keys, their types and their defaults.

    Returns
    -------
    LearnwalkSection or SlurmSection
        The values. A key that is absent or empty has its default.

    Raises
    ------
    LearnwalkError
        If a key is unknown, or its value is not of the kind that the key takes.
    """
    known = {each.name: each for each in fields(section)}
    given = section_of(project, name)
    typed = _as_typed(Path(project.fn(SIGNAC_CONFIG)).read_bytes()).get(name, {})
    values: dict[str, Any] = {}
    for key in given:
        where = f"In {CONFIG}, [{name}] {key}"
        if key not in known:
            raise LearnwalkError(f"{where} is not a setting. They are: {', '.join(known)}.")
        text, rules = _value_text(given[key], typed.get(key)), known[key].metadata
        if "\n" in text and not rules.get("lines"):
            raise LearnwalkError(f"{where} must be on one line.")
        if text and text not in (choices := rules.get("choices", [text])):
            raise LearnwalkError(f"{where} must be {' or '.join(choices)}, not {text!r}.")
        if text:
            kind = type(known[key].default)
            values[key] = text if kind is str else _positive_number(kind, text, where)
    return section(**values)


def section_of(project: "signac.Project", name: str) -> Mapping[str, Any]:
    """Return one section of signac.rc as signac has parsed it, which is empty if it is absent."""
    given = project.config.get(name, {})
    if not isinstance(given, Mapping):
        raise LearnwalkError(f"In {CONFIG}, {name} must be a section that begins [{name}].")
    return given


def _as_typed(content: bytes) -> Any:
    """Parse a configuration into its sections, leaving each value as it stands on its line."""
    from signac._vendor.configobj import ConfigObj

    return ConfigObj(content.splitlines(), encoding="utf-8", interpolation=False, _inspec=True)


def _value_text(parsed: object, typed: str | None) -> str:
    """Return the text that the user meant by a value, given signac's parse and the typed line.

    signac's parser splits a value at commas and ends it at any #, even inside a shell command.
    """
    if isinstance(typed, str) and "\n" not in typed and not typed.startswith(("'", '"', "#")):
        text = _plain_spaces(typed)
        comments = (found for found in _QUOTED_OR_COMMENT.finditer(text) if found["comment"])
        return text[: next((found.start() for found in comments), None)].strip()
    return _plain_spaces(",".join(parsed) if isinstance(parsed, list) else str(parsed)).strip()


def _plain_spaces(text: str) -> str:
    """Replace Unicode's other spaces by plain ones, and drop those of no width.

    Text that is pasted from a cluster's web pages has spaces that SLURM and the shell do not know.
    """
    return re.sub(r"[^\S\n\t]", " ", re.sub("[\u200b\u2060\ufeff]", "", text))


def _positive_number(kind: type, text: str, where: str) -> float:
    """Parse a finite int or float above 0, or raise a message that begins with `where`."""
    try:
        if 0 < (number := kind(text)) < math.inf:
            return number
    except ValueError:
        pass
    wanted = "a whole number" if kind is int else "a number"
    raise LearnwalkError(f"{where} must be {wanted} above 0, not {text!r}.")


# Keeping signac.rc readable to signac


def link_config(root: Path) -> None:
    """Make .signac/config, which signac reads, follow signac.rc, which users edit.

    Where no link can be made, the file is a copy that is refreshed here.
    """
    config, original = root / SIGNAC_CONFIG, root / CONFIG
    if config.is_symlink() and config.exists() and config.samefile(original):
        return
    if config.is_file() and config.read_bytes() == original.read_bytes():
        return
    config.parent.mkdir(exist_ok=True)
    if config.is_file() and not config.is_symlink():
        _adopt_edits(config, original)
    try:
        with replacing(config) as temporary:
            temporary.symlink_to(f"../{CONFIG}")
    except OSError:
        write_atomically(config, original.read_bytes())


def _adopt_edits(copy: Path, original: Path) -> None:
    """Merge a newer .signac/config, the `copy`, into signac.rc, and back up the old signac.rc.

    That keeps what `signac config set` wrote. The stub that `signac init` writes differs in no key,
    and so changes nothing.
    """
    from signac._vendor.configobj import ConfigObjError

    if copy.stat().st_mtime <= original.stat().st_mtime:
        return
    try:
        edited, merged = _as_typed(copy.read_bytes()), _as_typed(original.read_bytes())
    except (ConfigObjError, UnicodeError):
        return
    if changed := _changed_keys(edited, merged):
        backup = original.with_name(f"{CONFIG}.{int(original.stat().st_mtime)}.bak")
        write_atomically(backup, original.read_bytes())
        merged.merge(edited)
        write_atomically(original, b"\n".join([*merged.write(), b""]))
        warn_user(
            f"{copy} was newer than {CONFIG}, which now has its {first_few(changed)}. "
            f"The earlier file is {backup.name}."
        )


def _changed_keys(edited: dict[str, Any], original: dict[str, Any]) -> list[str]:
    """Return the dotted names of the keys that are new or different in `edited`."""
    found = []
    for key, value in edited.items():
        if isinstance(value, dict):
            found += [f"{key}.{inner}" for inner in _changed_keys(value, original.get(key, {}))]
        elif value != original.get(key):
            found.append(key)
    return found


def _save_as_utf8(path: Path) -> None:
    """Save signac.rc again, with a warning, if it is not in the UTF-8 that signac needs."""
    if (plain := _utf8_content(path)) != path.read_bytes().removeprefix(codecs.BOM_UTF8):
        write_atomically(path, plain)
        warn_user(f"Saved {path} again as UTF-8, which signac needs.")


def _utf8_content(path: Path) -> bytes:
    """Return a text file's content as UTF-8 with line feeds, however an editor saved it."""
    saved = path.read_bytes()
    if saved.isascii() and b"\n" in saved and b"\0" not in saved:
        return saved
    text = decode_text(saved, path)
    return (text if "\n" in text else text.replace("\r", "\n")).encode()


def _temporary_project(root: Path) -> Path:
    """Return the folder of a new, temporary project that links to a read-only campaign's files."""
    _temporary_projects.append(tempfile.TemporaryDirectory(prefix="learnwalk-"))
    folder = Path(_temporary_projects[-1].name)
    write_atomically(folder / SIGNAC_CONFIG, _utf8_content(root / CONFIG))
    for path in set(root.iterdir()) - {root / ".signac"}:
        (folder / path.name).symlink_to(path)
    return folder
