"""Read the YAML, TOML and JSON in which tools keep a book's settings."""

import json
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from learnwalk.errors import LearnwalkError
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_MANIFEST_BYTES
from learnwalk.text.contents.inventory import peek

_FRONT_MATTER = re.compile(r"\s*(---|\+\+\+)[ \t]*\n(.*?)\n(?:\1|\.\.\.)", re.DOTALL)
_FIELD = re.compile(r"""^(\w[\w-]*)[ \t]*[:=][ \t]*["']?([^"'#\n]*)""", re.MULTILINE)


def manifest_text(path: Path) -> str:
    if path.stat().st_size > MAX_MANIFEST_BYTES:
        raise LearnwalkError(
            f"{path} is larger than {MAX_MANIFEST_BYTES // 10**6} MB, the limit for a manifest. "
            "List the book's files in a .txt file, and add that."
        )
    return decode_text(path.read_bytes(), path).replace("\r\n", "\n").replace("\r", "\n")


def read_settings(path: Path) -> Any:
    """In YAML every value is text, and no tag is run. A file that is not there is empty."""
    if not path.is_file():
        return {}
    text = manifest_text(path)
    try:
        if path.suffix == ".toml":
            return tomllib.loads(text)
        return json.loads(text) if path.suffix == ".json" else yaml.load(text, yaml.BaseLoader)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        fault = " ".join(str(error).replace('in "<unicode string>",', "at").split())[:200]
        raise LearnwalkError(f"{path} is not well-formed ({fault}). Mend it there.") from None


def setting(settings: Any, *keys: str) -> Any:
    for key in keys:
        settings = settings.get(key) if isinstance(settings, dict) else None
    return settings


def text_setting(settings: Any, *keys: str) -> str:
    value = setting(settings, *keys)
    return " ".join(value.replace("\0", "").split()) if isinstance(value, str) else ""


def front_matter(path: Path) -> dict[str, str]:
    """The fields of one line, also where the rest is not sound YAML."""
    head = peek(path, 8_000)
    if path.name == "_category_.json":
        with suppress(ValueError, AttributeError, RecursionError):
            return {key: str(value) for key, value in json.loads(head).items()}
    front = _FRONT_MATTER.match(head)
    return {key.lower(): value.strip() for key, value in _FIELD.findall(front[2] if front else "")}
