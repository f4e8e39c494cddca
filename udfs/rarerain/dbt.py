"""A plugin for dbt-duckdb, which gives every model a store's tables and Rarerain's functions.

    plugins:
      - module: rarerain.dbt
        config: {store: path/to/rarerain-store}

A whole run sees one snapshot. `name` in the config is as for `rarerain.attach`.
"""

from typing import Any

from rarerain._errors import ArgumentError, needing
from rarerain._sql import Connection
from rarerain._sql_functions.attaching import attach, use_short_names
from rarerain._store.folder import Store

with needing("dbt"):
    from dbt.adapters.duckdb.plugins import BasePlugin

__all__ = ["Plugin"]


class Plugin(BasePlugin):  # type: ignore[misc]
    """What dbt-duckdb loads when a profile names the module `rarerain.dbt`."""

    def initialize(self, plugin_config: dict[str, Any]) -> None:
        """Take `store` and `name` from the profile, and refuse any other key."""
        # With no config of its own, a plugin is given the profile's DuckDB settings.
        config = {} if self.creds and plugin_config is self.creds.settings else plugin_config
        for unknown in sorted(config.keys() - {"store", "name"}):
            raise ArgumentError(f"The config of rarerain.dbt takes store and name, not {unknown}.")
        self._store, self._catalogue = config.get("store"), config.get("name", "rarerain")
        self._snapshot: int | None = None

    def configure_connection(self, conn: Connection) -> None:
        """dbt closes its connection between the stages of a run, and each new one must see the same snapshot."""
        self._snapshot = self._snapshot or Store.at(self._store).require_current()
        attach(conn, self._store, self._catalogue, snapshot=self._snapshot)

    def configure_cursor(self, cursor: Connection) -> None:
        """Let each model use the store's tables and functions without the catalogue's name."""
        use_short_names(cursor, self._catalogue.lower())
