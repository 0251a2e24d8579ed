"""The link through which signac reads signac.rc, and what stands in where it cannot be made."""

import codecs
import tempfile
import warnings
from pathlib import Path
from typing import Any

from signac._vendor.configobj import ConfigObj, ConfigObjError

from learnwalk.campaign.root import CONFIG
from learnwalk.errors import LearnwalkWarning, first_few
from learnwalk.files.atomic import replacing, write_atomically
from learnwalk.files.decoding import decode_text

SIGNAC_CONFIG = ".signac/config"
_stand_ins: list[tempfile.TemporaryDirectory[str]] = []


def as_typed(settings: bytes) -> Any:
    """The sections of a configuration, with each value as it stands on its line."""
    return ConfigObj(settings.splitlines(), encoding="utf-8", interpolation=False, _inspec=True)


def recode_config(root: Path) -> None:
    path = root / CONFIG
    if (plain := _as_utf8(path)) != path.read_bytes().removeprefix(codecs.BOM_UTF8):
        write_atomically(path, plain)
        warnings.warn(f"Saved {path} again as UTF-8, which signac needs.", LearnwalkWarning, 2)


def link_config(root: Path) -> None:
    """Make .signac/config, which signac reads, follow signac.rc, which users edit.

    Archives and some file systems drop a link or turn it into a plain file. Where no link can
    be made, the file is a copy that is refreshed here.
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


def stand_in_for(root: Path) -> Path:
    """A signac project with the settings and jobs of a campaign that cannot be written to."""
    _stand_ins.append(tempfile.TemporaryDirectory(prefix="learnwalk-"))
    folder = Path(_stand_ins[-1].name)
    write_atomically(folder / SIGNAC_CONFIG, _as_utf8(root / CONFIG))
    for path in set(root.iterdir()) - {root / ".signac"}:
        (folder / path.name).symlink_to(path)
    return folder


def _as_utf8(path: Path) -> bytes:
    """signac reads only UTF-8 with line feeds, and editors may save signac.rc otherwise."""
    saved = path.read_bytes()
    if saved.isascii() and b"\n" in saved and b"\0" not in saved:
        return saved
    text = decode_text(saved, path)
    return (text if "\n" in text else text.replace("\r", "\n")).encode()


def _adopt_edits(copy: Path, original: Path) -> None:
    """Keep what `signac config set` wrote to a copy. A stub from `signac init` changes nothing."""
    if copy.stat().st_mtime <= original.stat().st_mtime:
        return
    try:
        edited, settings = as_typed(copy.read_bytes()), as_typed(original.read_bytes())
    except (ConfigObjError, UnicodeError):
        return
    if changed := _differences(edited, settings):
        backup = original.with_name(f"{CONFIG}.{int(original.stat().st_mtime)}.bak")
        write_atomically(backup, original.read_bytes())
        settings.merge(edited)
        write_atomically(original, b"\n".join([*settings.write(), b""]))
        warnings.warn(
            f"{copy} was newer than {CONFIG}, which now has its {first_few(changed)}. "
            f"The earlier file is {backup.name}.",
            LearnwalkWarning,
            stacklevel=3,
        )


def _differences(edited: dict[str, Any], settings: dict[str, Any]) -> list[str]:
    found = []
    for key, value in edited.items():
        if isinstance(value, dict):
            found += [f"{key}.{inner}" for inner in _differences(value, settings.get(key, {}))]
        elif value != settings.get(key):
            found.append(key)
    return found
