"""The errors that users meet. Each message names the place, the cause and the way out."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

LONGEST_LIST = 1000

Fix = dict[str, Any]
"""Options of `load` that would settle a refusal."""


class RarerainError(Exception):
    """A problem that the user can put right. Catch this to catch all of Rarerain's own errors.

    The message names the place, the cause and the way out. This class is itself raised when the records cannot give
    what was asked for, or when an optional library is not installed. An error inside a SQL query of your own reaches
    you as DuckDB's exception, with the same message in it.

    Example:
        >>> try:
        ...     rarerain.estimate(0, 0, 24, 100)
        ... except rarerain.RarerainError as error:
        ...     print(str(error).splitlines()[0])
        There is no estimate at 0.0, 0.0.
    """


class ArgumentError(RarerainError, ValueError):
    """An argument or a setting is wrong. The message says what is allowed. This is also a `ValueError`.

    Example:
        >>> try:
        ...     rarerain.simulate_network(gauges=0)
        ... except rarerain.ArgumentError as error:
        ...     print(error)
        gauges must be above 0, not 0.
    """


class InputError(RarerainError):
    """A file or table cannot be read as it stands. The message names the file and, where it can, the line.

    `files` holds the names of the files at fault, where they are known. `fixes` holds any sets of options for `load`,
    each a dictionary, that would settle the refusal.

    Example:
        >>> try:
        ...     rarerain.load("absent.csv")
        ... except rarerain.InputError as error:
        ...     print(error)
        absent.csv...
    """

    def __init__(self, message: str, *files: str, fixes: Sequence[Fix] = ()) -> None:
        super().__init__(message)
        self.files, self.fixes = files, fixes


class CellError(ValueError):
    """A cell that one of some options would settle. The text completes "the cell is ..., which"."""

    def __init__(self, message: str, *fixes: Fix) -> None:
        super().__init__(message)
        self.fixes = fixes


class UnrecognisedError(InputError):
    """A file that may not be meant as data at all."""


class UnknownGaugeError(InputError):
    """A file that could load once its gauges have."""


class StoreError(RarerainError):
    """A store is absent, busy with another writer, damaged, or from a newer release of Rarerain.

    Example:
        >>> try:
        ...     rarerain.connect("nowhere")
        ... except rarerain.StoreError as error:
        ...     print(error)
        There is no store...
    """


@contextmanager
def needing(extra: str) -> Iterator[None]:
    """Round the import of a library that only an extra installs."""
    try:
        yield
    except ImportError as error:
        raise RarerainError(
            f"This needs {error.name or 'another library'}. Install it with: pip install 'rarerain[{extra}]'"
        ) from None


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """Return the value if it is among the choices. Otherwise raise `ArgumentError`, and list them."""
    if not isinstance(value, str) or value not in choices:
        raise ArgumentError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def check_length(length: int, name: str) -> None:
    """Refuse a list, in an argument or a setting, that is longer than `LONGEST_LIST`."""
    if length > LONGEST_LIST:
        raise ArgumentError(f"{name} has {length:,} items, over the limit of {LONGEST_LIST:,}. Ask for fewer at once.")


def check_name(name: str) -> None:
    """Refuse a name for a grid, a storm catalogue or a model unless it is one short, plain word."""
    if not re.fullmatch(r"\w[\w-]{0,49}", name):
        raise ArgumentError(f"A name is up to 50 letters, digits, hyphens and underscores, not {name!r}.")


def unknown_catchment(catchment_id: object) -> ArgumentError:
    """The error to raise for a catchment that the store lacks."""
    return ArgumentError(f"There is no catchment {catchment_id!r}. Load a GeoJSON file, or use `rarerain catchment`.")
