"""Writing files so that a crash leaves the old one or the new one, and never part of either."""

import os
import re
import shutil
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rarerain._errors import ArgumentError

_PARTIAL = r"\.[0-9a-f]{12}\.partial.*"


def checked_target(path: str | os.PathLike[str], *suffixes: str) -> Path:
    """Refuse a file that could not be written, before the work of making it."""
    target = Path(path)
    if target.suffix.lower() not in suffixes or not target.parent.is_dir() or target.is_dir():
        raise ArgumentError(f"The file must end in {' or '.join(suffixes)}, in a folder that exists, not {target}.")
    return target


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a name beside `path` to write to. It replaces `path` if the block ends well."""
    partial = partial_beside(path)
    try:
        yield partial
        move_into_place(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def partial_beside(path: Path) -> Path:
    """A hidden, unused name in the same folder, which `clear_partials` will know."""
    return path.with_name(f".{uuid.uuid4().hex[:12]}.partial{path.suffix}")


def named_like(folder: Path, pattern: str) -> list[Path]:
    """Users may keep files of their own in a store, so only names that we make are ever cleared away."""
    return [path for path in folder.glob("*") if re.fullmatch(pattern, path.name)]


def clear_partials(folder: Path) -> None:
    """Remove what killed writers left of `replacing`."""
    for partial in named_like(folder, _PARTIAL):
        shutil.rmtree(partial) if partial.is_dir() else partial.unlink()


def clear_abandoned_partials(folder: Path) -> None:
    """The same where no lock is held, so that only those untouched for a day can be known to be dead."""
    for partial in named_like(folder, _PARTIAL):
        with suppress(OSError):
            if time.time() - partial.stat().st_mtime > 86400:
                partial.unlink()


def crc32_of(path: Path) -> int:
    """The checksum of a file, which is read a megabyte at a time."""
    crc32 = 0
    with path.open("rb") as file:
        while block := file.read(2**20):
            crc32 = zlib.crc32(block, crc32)
    return crc32


def decode_text(data: bytes) -> str:
    """UTF-8, or the UTF-16 that Windows editors and PowerShell write."""
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")


def write_text(path: Path, text: str) -> None:
    """Replace a file in one step, in UTF-8 and with the same line ends on every system."""
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def put_on_disk(path: Path) -> None:
    """Wait until a file's bytes would survive a power cut."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def move_into_place(finished: Path, path: Path) -> None:
    """Rename a file once its bytes are on the disk, and see that the new name is too."""
    put_on_disk(finished)
    for patience in range(50, -1, -1):
        try:
            finished.replace(path)
            break
        except PermissionError:  # Windows refuses for as long as a reader has the old file open.
            if os.name != "nt" or not patience:
                raise
            time.sleep(0.1)
    if os.name != "nt":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
