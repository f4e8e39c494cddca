"""Our own record of what each file in feeds/ holds, so that the next one can be made from it."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from rarerain._files import crc32_of, write_text

INDEX = ".editions.json"


@dataclass(frozen=True)
class Edition:
    """One state of one file in feeds/: what it reflects, how to recognise it, and where its parts lie."""

    version: str
    """It changes whenever the content does."""
    layout: str
    """It changes whenever the columns or the macros may."""
    refit: tuple[int, str]
    """The id and the plan of the last refit that it reflects."""
    size: int = 0
    crc32: int = 0
    parts: dict[str, list[int]] = field(default_factory=dict)
    """The first byte of each part, the byte after it, and in Parquet the same of its row groups."""
    tile_degrees: float = 0.0
    tables: dict[str, str] = field(default_factory=dict)
    """The version of each table of the database."""
    patches: int = 0


def read_editions(feeds: Path) -> dict[str, list[Edition]]:
    """By file name. A file that was being replaced may be the old edition or the new."""
    with suppress(OSError, ValueError, TypeError, AttributeError):
        index = json.loads((feeds / INDEX).read_bytes())
        return {name: [Edition(**edition) for edition in editions] for name, editions in index.items()}
    return {}


def write_editions(feeds: Path, index: Mapping[str, Sequence[Edition]]) -> None:
    """Replace the whole record at once. A file that is about to be replaced is given both its editions."""
    write_text(feeds / INDEX, json.dumps({name: list(map(asdict, editions)) for name, editions in index.items()}))


def edition_at(path: Path, editions: Sequence[Edition], reading_it: bool = False) -> Edition | None:
    """The one that the file is. Its size settles that, unless there is a choice or the caller must be sure."""
    with suppress(OSError):
        editions = [edition for edition in editions if edition.size == path.stat().st_size]
        if editions and (reading_it or len(editions) > 1):
            crc32 = crc32_of(path)
            editions = [edition for edition in editions if edition.crc32 == crc32]
        return editions[-1] if editions else None
    return None
