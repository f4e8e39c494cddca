"""The store's format, and the migrations that bring older stores up to it."""

from pathlib import Path

from rarerain._errors import StoreError
from rarerain._sql import Connection, scalar, script, scripts_in
from rarerain._version import VERSION

MIGRATIONS = scripts_in("migrations")
FORMAT = len(MIGRATIONS)

# Raise this with any change to what the checks of the data find, so that the next refit screens every record again.
CHECKS_VERSION = 1

# The drivers of BI tools lag behind DuckDB, so snapshots keep to a file format that 1.x can read.
STORAGE_VERSION = "v1.2.0"


def refuse_newer(store_format: int, root: Path) -> None:
    """Raise if a store or a backup is in a format that this release does not know."""
    if store_format > FORMAT:
        raise StoreError(
            f"The store at {root} was written by a newer release (format {store_format}), and Rarerain {VERSION} "
            f"reads up to format {FORMAT}. Upgrade Rarerain to open it."
        )


def format_of(connection: Connection, database: str) -> int:
    """The number of migrations that an attached database has been through."""
    return scalar(connection, f"select version from {database}.internal.format")


def migrate(connection: Connection, from_format: int) -> None:
    """Bring the connection's default database to today's format. Views and plain macros are made afresh."""
    for name in [*MIGRATIONS[from_format:], *scripts_in("macros/plain"), *scripts_in("views")]:
        connection.execute(script(name))
    connection.execute("update internal.format set version = ?", [FORMAT])
