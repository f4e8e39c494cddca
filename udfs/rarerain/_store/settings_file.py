"""Reading and writing rarerain.toml."""

import json
import textwrap
import tomllib
from dataclasses import fields
from pathlib import Path
from typing import Any

from rarerain._errors import ArgumentError
from rarerain._files import decode_text, write_text
from rarerain._settings import Settings

_PREAMBLE = "# Settings of this Rarerain store. One that is left out takes its default.\n"


def read_settings(path: Path) -> Settings:
    """The file's values over the defaults, each checked. An absent file gives the defaults."""
    try:
        text = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return Settings()
    try:
        return Settings().changed(tomllib.loads(decode_text(text)))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise ArgumentError(f"{path}: {error}. Correct it, and save it as UTF-8.") from None
    except ArgumentError as error:
        raise ArgumentError(f"{path}: {error}") from None


def settings_text(settings: Settings) -> str:
    """Every value is written out, so that a later release's defaults cannot change this store's results."""
    lines = [_PREAMBLE]
    for entry in fields(settings):
        section = getattr(settings, entry.name)
        lines += [_comment(section.__doc__), f"[{entry.name}]"]
        for item in fields(section):
            lines += [
                _comment(item.metadata["meaning"]),
                f"{item.name} = {_toml(getattr(section, item.name))}",
            ]
        lines.append("")
    return "\n".join(lines)


def _comment(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 100, initial_indent="# ", subsequent_indent="# ")


def _toml(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value, ensure_ascii=False)


def rewrite_settings(path: Path, section: str, values: dict[str, Any]) -> None:
    """Change some values, and keep the user's comments and layout."""
    import tomlkit

    document = tomlkit.parse(decode_text(path.read_bytes()))
    document.setdefault(section, tomlkit.table()).update(values)
    write_text(path, tomlkit.dumps(document))
