"""A stream of bytes with a name, and the limits on what is read."""

import gzip
import hashlib
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Self

from rarerain._errors import InputError

MAX_BYTES = 16 * 2**30
MAX_EXPANSION = 500
"""Rainfall text shrinks 5 to 40 times, and deflate cannot pass about 1,000."""
_ALWAYS_ALLOWED_BYTES = 32 * 2**20
BLOCK_BYTES = 2 * 2**20


@dataclass(frozen=True)
class Source:
    """A file, or a member of an archive, that can be opened as often as its readers need."""

    name: str
    """As the user would recognise it."""
    stored_bytes: int
    opener: Callable[[], IO[bytes]]
    path: Path | None = None

    @classmethod
    def of_file(cls, path: Path) -> Self:
        """From a path, which must be that of a regular file."""
        # A name that is not valid Unicode could be neither printed nor stored.
        name = str(path).encode(errors="surrogateescape").decode(errors="replace")
        if not path.is_file():
            raise InputError(
                f"{name}: {'this is not a regular file' if path.exists() else 'no such file'}. Check the path."
            )
        return cls(name, path.stat().st_size, lambda: path.open("rb"), path)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The content, unzipped if it is gzipped."""
        try:
            with self.opener() as stream:
                gzipped = stream.read(2) == b"\x1f\x8b"
                stream.seek(0)
                yield gzip.GzipFile(fileobj=stream) if gzipped else stream  # type: ignore[misc]
        except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, lzma.LZMAError) as error:
            raise self.error(f"the file is cut short or damaged ({error}). Get a fresh copy.") from None
        except OSError as error:
            raise self.error(f"cannot be read ({error.strerror or error}). Check its permissions.") from None

    def error(self, message: str) -> InputError:
        """An error to raise, led by this source's name."""
        return InputError(f"{self.name}: {message}", self.name)

    def blocks(self) -> Iterator[bytes]:
        """The unpacked bytes, a block at a time. It raises as soon as they pass the limits on size."""
        self.check_size(self.stored_bytes)
        read = 0
        with self.open() as stream:
            while block := stream.read(BLOCK_BYTES):
                read += len(block)
                self.check_size(read)
                yield block

    def check_size(self, unpacked_bytes: int) -> None:
        """Refuse content that is too large, or that expands further than any rainfall file does."""
        if unpacked_bytes > MAX_BYTES:
            raise self.error(f"it holds more than the limit of {MAX_BYTES >> 30} GB. Split it by gauge.")
        if unpacked_bytes > max(_ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * self.stored_bytes):
            raise self.error(
                f"it expands more than {MAX_EXPANSION} times, which no rainfall file does. "
                "If you trust it, unpack it first."
            )

    @cached_property
    def head(self) -> bytes:
        """Up to the first 64 kB, by which the format is recognised."""
        return next(self.blocks(), b"")[: 2**16]

    @property
    def plain_path(self) -> Path | None:
        """For a library that reads only files, if this is one and is not packed."""
        with self.open() as stream:
            return None if isinstance(stream, gzip.GzipFile) else self.path

    @property
    def checksum(self) -> str:
        """What identifies the content in `loads`, so that it is known again under any name."""
        return self._survey[0]

    @property
    def is_ascii(self) -> bool:
        return self._survey[1]

    @cached_property
    def _survey(self) -> tuple[str, bool]:
        digest, is_ascii = hashlib.sha256(), True
        for block in self.blocks():
            digest.update(block)
            is_ascii &= block.isascii()
        return digest.hexdigest(), is_ascii
