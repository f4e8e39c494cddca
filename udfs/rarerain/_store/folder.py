"""Where things lie in a store, and which snapshot is current."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from rarerain._errors import StoreError
from rarerain._files import write_text
from rarerain._settings import Settings
from rarerain._store.schema import FORMAT, refuse_newer
from rarerain._store.settings_file import read_settings
from rarerain._version import VERSION

StorePath = str | os.PathLike[str] | None


class Pointer(NamedTuple):
    """What current.json says: the number of the published snapshot, its format and its checksum."""

    snapshot: int
    format: int = FORMAT
    crc32: int | None = None


class DamagedPointerError(StoreError):
    """current.json cannot be read."""


@dataclass(frozen=True)
class Store:
    """The paths within one store. Making this neither creates nor opens anything."""

    root: Path

    @classmethod
    def at(cls, path: StorePath = None) -> Self:
        """The folder given, else RARERAIN_STORE, else ./rarerain-store."""
        root = Path(path or os.environ.get("RARERAIN_STORE") or "rarerain-store").expanduser().resolve()
        if root.is_file():
            raise StoreError(
                f"{root} is a file, but a store is a folder. Name another with --store (store= in Python)."
            )
        if "?" in str(root.relative_to(root.anchor)):
            raise StoreError(f"DuckDB cannot write under {root}, as the path has a question mark. Rename it.")
        return cls(root)

    @property
    def settings_path(self) -> Path:
        return self.root / "rarerain.toml"

    @property
    def profiles_path(self) -> Path:
        return self.root / "profiles.toml"

    @property
    def snapshots(self) -> Path:
        """The folder of numbered DuckDB files, none of which changes once it is published."""
        return self.root / "snapshots"

    @property
    def work(self) -> Path:
        """The writer's own folder. Nothing in it outlives a write."""
        return self.root / "work"

    @property
    def plans(self) -> Path:
        """One folder for each unfinished refit, whose name starts with the number of the snapshot that it reads."""
        return self.root / "plans"

    @property
    def series(self) -> Path:
        """The folder of Parquet files of readings and gridded storms, which all snapshots share."""
        return self.root / "series"

    @property
    def feeds(self) -> Path:
        """The folder of results as Parquet, CSV and DuckDB files, for other programs to read."""
        return self.root / "feeds"

    @property
    def state(self) -> Path:
        """What the service remembers from one run to the next. No result depends on it."""
        return self.root / "state"

    @property
    def pointer_path(self) -> Path:
        """The file whose replacement publishes a snapshot."""
        return self.root / "current.json"

    def snapshot_path(self, number: int) -> Path:
        return self.snapshots / f"{number:06d}.duckdb"

    def snapshot_numbers(self) -> list[int]:
        """Of the files on disk, oldest first. A crash can leave one there that was never published."""
        return sorted(int(path.stem) for path in self.snapshots.glob("*.duckdb") if path.stem.isdecimal())

    def settings(self) -> Settings:
        """Read afresh from rarerain.toml at each call. A store without that file has the defaults."""
        self.current()  # A newer release's settings would give a less helpful error than its format.
        return read_settings(self.settings_path)

    def current(self) -> int | None:
        """The number of the published snapshot, or None if nothing is published."""
        pointer = self.pointer()
        return pointer.snapshot if pointer else None

    def pointer(self) -> Pointer | None:
        """From current.json, or else the newest snapshot, or else None. A store of a newer format is refused."""
        try:
            written = json.loads(self.pointer_path.read_bytes())
            refuse_newer(int(written["format"]), self.root)
            return Pointer(int(written["snapshot"]), int(written["format"]), written.get("crc32"))
        except (FileNotFoundError, NotADirectoryError):
            # Snapshots get their names only when whole, so the newest is safe to trust.
            return next((Pointer(number) for number in reversed(self.snapshot_numbers())), None)
        except (ValueError, KeyError, TypeError):
            raise DamagedPointerError(
                f"{self.pointer_path} is damaged. Delete it, and the newest snapshot is used."
            ) from None

    def require_current(self) -> int:
        """The number of the published snapshot, or an error that says how to create a store."""
        number = self.current()
        if number is None:
            raise StoreError(
                f"There is no store at {self.root}. Create one with `rarerain load FILES`, or name another "
                "with --store (store= in Python)."
            )
        return number

    def point_to(self, number: int, crc32: int) -> None:
        """Publish a snapshot that is whole and in place. This is the moment at which a write is committed."""
        write_text(self.pointer_path, self.pointer_text(Pointer(number, FORMAT, crc32)))

    def pointer_text(self, pointer: Pointer) -> str:
        """The JSON of current.json, which also names the file for clients that have no Python."""
        file = self.snapshot_path(pointer.snapshot).relative_to(self.root).as_posix()
        return json.dumps(pointer._asdict() | {"file": file, "written_by": VERSION}, indent=2) + "\n"
