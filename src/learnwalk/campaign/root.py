"""Finding the folder of a campaign."""

import codecs
import warnings
from pathlib import Path

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.files.atomic import replacing, write_atomically
from learnwalk.files.decoding import decode_text

CONFIG = "signac.rc"
_LINK_TARGET = f"../{CONFIG}"


def find_root(start: Path | str = ".") -> Path:
    """The campaign at or above `start`."""
    folder = Path(start).resolve()
    if not folder.is_dir():
        raise LearnwalkError(f"{start} is not a folder. Give the folder of a campaign.")
    for candidate in (folder, *folder.parents):
        if (candidate / CONFIG).is_file():
            return candidate
    raise LearnwalkError(
        f"{folder} is not in a campaign. Change to one, or make one with `learnwalk new DIR`."
    )


def recode_config(root: Path) -> None:
    """signac reads only UTF-8 with line feeds, and editors may save signac.rc otherwise."""
    path = root / CONFIG
    saved = path.read_bytes()
    if saved.isascii() and b"\n" in saved and b"\0" not in saved:
        return
    text = decode_text(saved, path)
    plain = (text if "\n" in text else text.replace("\r", "\n")).encode()
    if plain != saved.removeprefix(codecs.BOM_UTF8):
        write_atomically(path, plain)
        warnings.warn(f"Saved {path} again as UTF-8, which signac needs.", LearnwalkWarning, 2)


def link_config(root: Path) -> None:
    """Make .signac/config, which signac reads, follow signac.rc, which users edit.

    Archives and some file systems drop a link or turn it into a plain file. Where no link can
    be made, the file is a copy that is refreshed here.
    """
    config = root / ".signac" / "config"
    if config.is_symlink() and config.exists():
        return
    settings = (root / CONFIG).read_bytes()
    if config.is_file() and config.read_bytes() == settings:
        return
    config.parent.mkdir(exist_ok=True)
    if _edited_since(config, root / CONFIG):
        write_atomically(root / CONFIG, settings := config.read_bytes())
    try:
        with replacing(config) as temporary:
            temporary.symlink_to(_LINK_TARGET)
    except OSError:
        write_atomically(config, settings)


def _edited_since(copy: Path, original: Path) -> bool:
    """Whether `signac config set` wrote to a copy, whose settings must then be kept."""
    return (
        copy.is_file()
        and b"schema_version" in copy.read_bytes()
        and copy.stat().st_mtime > original.stat().st_mtime
    )
