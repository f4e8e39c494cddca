"""A store's views and macros, written again so that every name in them is given in full.

DuckDB looks up the names inside a view or a macro on the caller's search path, where a user's own table called
`gauges`, or a second store, would take the place of ours. It also drops a view's own catalogue from the names in it.
So the views go into a schema that is named for the store, and the public ones only point there.
"""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from rarerain._sql import Connection, identifier, scalar

Relation = tuple[str, str]
"""A schema of the snapshot, and a table or view in it."""

_IN_SNAPSHOT = "database_name = 'snapshot' and not internal"


@dataclass(frozen=True)
class FullNames:
    """Writes the statements that rebuild a snapshot's views and macros in the catalogue called `name`."""

    own: Connection
    """Our own connection to the snapshot."""
    name: str
    file: str
    """What the snapshot is attached as on the user's connection."""
    macros: str

    def statements(self) -> list[str]:
        """Return every statement, each after those that it needs."""
        macros = [self._macro(statement.query) for statement in self.own.extract_statements(self.macros)]
        on_a_store = next(at for at, text in enumerate(macros) if "._rarerain_minutes(" in text)
        schema = f"create schema if not exists {self._home}.{self._schema}"
        return [schema, *macros[:on_a_store], *self._views(), *macros[on_a_store:]]

    @property
    def _home(self) -> str:
        return identifier(self.name)

    @property
    def _schema(self) -> str:
        return f"_rarerain_{self.name}"

    def _in_full(self, schema: str, table: str) -> str:
        return f"{self._home}.{self._schema}.{schema}_{table}"

    def _views(self) -> Iterator[str]:
        tables = self.own.execute(
            f"select schema_name, table_name from duckdb_tables() where {_IN_SNAPSHOT}"
        ).fetchall()
        listed = self.own.execute(f"select (schema_name, view_name), sql from duckdb_views() where {_IN_SNAPSHOT}")
        views = dict(listed.fetchall())
        moved = scalar(
            self.own, "select sql from duckdb_views() where database_name = 'memory' and view_name = 'rainfall'"
        )
        views |= {("main", "rainfall"): moved} if not moved.endswith(".rainfall;") else {}
        waiting = {view: self._query(sql.partition(" AS ")[2], {*tables, *views}) for view, sql in views.items()}
        for table in tables:
            yield f"create or replace view {self._in_full(*table)} as from {self.file}.{'.'.join(table)}"
        while ready := [view for view, (_, needs) in waiting.items() if needs.isdisjoint(waiting)]:
            for view in ready:
                yield f"create or replace view {self._in_full(*view)} as {self._calls(waiting.pop(view)[0])}"
        for schema, table in (*tables, *views):
            if schema == "main":
                yield f"create or replace view {self._home}.main.{table} as from {self._in_full(schema, table)}"

    def _macro(self, statement: str) -> str:
        """Macros name tables as snapshot.table or memory.table."""
        if re.search(r"^\s*comment on", statement, re.MULTILINE):
            return statement
        tables = r"\b(?:snapshot|memory)\.(?:(internal)\.)?(\w+)"
        return re.sub(tables, lambda found: self._in_full(found[1] or "main", found[2]), self._calls(statement))

    def _calls(self, text: str) -> str:
        names = "|".join(re.findall(r"create or replace macro (\w+)", self.macros))
        return re.sub(rf"(?<![\w.])({names})\(", rf"{self._home}.main.\1(", text)

    def _query(self, query: str, relations: Collection[Relation]) -> tuple[str, set[Relation]]:
        """With the relations that it reads."""
        tree, needs = json.loads(scalar(self.own, "select json_serialize_sql(?)", query)), set[Relation]()
        for node, ctes in _tables_in(tree, frozenset()):
            schema, table = node["schema_name"] or "main", node["table_name"]
            if (schema, table) in relations and (node["schema_name"] or table not in ctes):
                path = [self.name, self._schema, f"{schema}_{table}"]
                node |= dict(zip(("catalog_name", "schema_name", "table_name"), path, strict=True))
                node |= {"qualified_name": {"path": path}, "alias": node["alias"] or table}
                needs.add((schema, table))
        return scalar(self.own, "select json_deserialize_sql(?)", json.dumps(tree)), needs


def _tables_in(node: Any, ctes: frozenset[str]) -> Iterator[tuple[dict[str, Any], frozenset[str]]]:
    """Each table that a parsed query names, with the common table expressions that it could mean."""
    if isinstance(node, list):
        for item in node:
            yield from _tables_in(item, ctes)
    elif isinstance(node, dict):
        for entry in node.get("cte_map", {}).get("map", []):
            yield from _tables_in(entry["value"], ctes)
            ctes |= {entry["key"]}
        if node.get("type") == "BASE_TABLE":
            yield node, ctes
        yield from _tables_in([value for part, value in node.items() if part != "cte_map"], ctes)
