"""Options of `load` that are saved under a name in a store's profiles.toml, and tied to the names of files."""

import logging
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from filelock import FileLock

from rarerain._errors import ArgumentError, InputError, check_name
from rarerain._files import decode_text, write_text
from rarerain._readers.options import ReadOptions, options_given
from rarerain._store.folder import Store

_PREAMBLE = "# Options of `rarerain load`, by name. Each applies by itself to files whose names match its `files`.\n"


@dataclass(frozen=True)
class Profile:
    """One table of profiles.toml: some options of `load`, and the files that they apply to unasked."""

    name: str
    files: Sequence[str]
    """Patterns such as logger_*.csv."""
    options: dict[str, Any]


def read_profiles(store: Store) -> dict[str, Profile]:
    """A store's profiles by name, with their options checked. A store without the file has none."""
    path, profiles = store.profiles_path, {}
    try:
        tables = tomllib.loads(decode_text(path.read_bytes())) if path.is_file() else {}
        for name, table in tables.items():
            if not isinstance(table, dict):
                raise ArgumentError(f"{name} must stand under a profile's name, such as [logger].")
            files = table.pop("files", [])
            files = [files] if isinstance(files, str) else files
            if not isinstance(files, list) or not all(isinstance(pattern, str) for pattern in files):
                raise ArgumentError(f'{name}.files must be a list of names, such as ["logger_*.csv"].')
            profiles[name] = Profile(name, files, options_given(table))
            ReadOptions().changed(profiles[name].options, f"{name}.")
    except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
        raise ArgumentError(f"{path}: {error}. Correct it, and save it as UTF-8.") from None
    except ArgumentError as error:
        raise ArgumentError(f"{path}: {error}") from None
    return profiles


def profile_named(profiles: dict[str, Profile], name: str) -> Profile:
    """The one that the user asked for, or an error that lists those that there are."""
    if name not in profiles:
        way_out = f"Choose from {', '.join(profiles)}" if profiles else "Save one with save_as (--save-as)"
        raise ArgumentError(f"There is no profile {name!r}. {way_out}.")
    return profiles[name]


def profile_for(profiles: dict[str, Profile], name: str, parts: Sequence[str]) -> Profile | None:
    """`parts` are a file's own name, and those of the folders or zip file that it was given in."""
    names = [re.sub(r" \[.*\]$", "", part).lower() for part in parts]  # A sheet goes with its workbook.
    found = [
        profile
        for profile in profiles.values()
        if any(fnmatchcase(own, pattern.lower()) for own in names for pattern in profile.files)
    ]
    if len(found) > 1:
        raise InputError(
            f"{name}: the profiles {found[0].name} and {found[1].name} both match it. Narrow their files in "
            "profiles.toml, or choose one with --profile.",
            name,
        )
    return found[0] if found else None


def new_profile(name: str | None, files: str | Sequence[str], options: dict[str, Any]) -> Profile | None:
    """What --save-as and --for-files ask to be kept, checked before the load. It is None without a name."""
    files = [files] if isinstance(files, str) else list(files)
    if name is None:
        if files:
            raise ArgumentError("for_files ties a profile to files, so it needs a name from save_as (--save-as).")
        return None
    check_name(name)
    for pattern in files:
        if not pattern or re.search(r"[/\\]", pattern):
            raise ArgumentError(f"for_files must be a file's name with no folder, as in logger_*.csv, not {pattern!r}.")
    if "gauge_id" in options and files:
        logging.getLogger("rarerain").warning(
            "Every file named like %s will be loaded as gauge %s. Give each gauge a profile and a pattern of its own.",
            " or ".join(files),
            options["gauge_id"],
        )
    return Profile(name, files, options)


def save_profile(store: Store, profile: Profile) -> None:
    """One of the same name is replaced, but keeps its files if no others are given. The user's comments stay."""
    import tomlkit

    path = store.profiles_path
    with FileLock(path.with_name(".profiles.lock")):
        document = tomlkit.parse(decode_text(path.read_bytes()) if path.is_file() else _PREAMBLE)
        document[profile.name] = {
            "files": profile.files or document.get(profile.name, {}).get("files", [])
        } | profile.options
        write_text(path, tomlkit.dumps(document))
