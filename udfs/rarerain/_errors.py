"""The errors that users meet. Each message names the place, the cause and the way out."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager


class RarerainError(Exception):
    """Something the user can put right."""


class ArgumentError(RarerainError, ValueError):
    """A wrong argument or setting."""


class InputError(RarerainError):
    """A file or table that cannot be loaded as it stands."""

    def __init__(self, message: str, *files: str) -> None:
        super().__init__(message)
        self.files = files


class UnrecognisedError(InputError):
    """A file that may not be meant as data at all."""


class UnknownGaugeError(InputError):
    """A file that could load once its gauges have."""


class StoreError(RarerainError):
    """A store that is absent, busy, damaged or too new."""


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
    if not isinstance(value, str) or value not in choices:
        raise ArgumentError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def check_name(name: str) -> None:
    """Of a grid, a storm catalogue or a model."""
    if not re.fullmatch(r"\w[\w-]{0,49}", name):
        raise ArgumentError(f"A name is up to 50 letters, digits, hyphens and underscores, not {name!r}.")


def unknown_catchment(catchment_id: object) -> ArgumentError:
    return ArgumentError(f"There is no catchment {catchment_id!r}. Load a GeoJSON file, or use `rarerain catchment`.")
