"""The SQLAlchemy dialect of the URL rarerain:///PATH. It works with SQLAlchemy 1.4, which Superset uses, and with 2."""

import re
from typing import Any

import duckdb
from sqlalchemy import exc, pool, types
from sqlalchemy.engine import URL
from sqlalchemy.engine.default import DefaultDialect
from sqlalchemy.sql import compiler

from rarerain._sqlalchemy import driver

_TYPES = {
    "VARCHAR": types.String,
    "DOUBLE|FLOAT": types.Float,
    "U?(BIG|HUGE)INT": types.BigInteger,
    "U?(INTEGER|SMALLINT|TINYINT)": types.Integer,
    "BOOLEAN": types.Boolean,
    "DATE": types.Date,
    "TIMESTAMP.*": types.DateTime,
    r"DECIMAL\(.*\)": types.Numeric,
}
_COLUMNS = "select column_name, data_type from duckdb_columns() where database_name = 'memory' and table_name = ?"


class _Compiler(compiler.SQLCompiler):
    def limit_clause(self, select: Any, **how: Any) -> str:
        parts = (("LIMIT", select._limit_clause), ("OFFSET", select._offset_clause))
        return "".join(f"\n{word} {self.process(part, **how)}" for word, part in parts if part is not None)


class _TypeCompiler(compiler.GenericTypeCompiler):
    def visit_float(self, type_: Any, **how: Any) -> str:
        """DuckDB's FLOAT has only seven figures."""
        return "DOUBLE"


class _Preparer(compiler.IdentifierPreparer):
    reserved_words = {  # noqa: RUF012
        word
        for (word,) in duckdb.connect()
        .sql("select keyword_name from duckdb_keywords() where keyword_category != 'unreserved'")
        .fetchall()
    }


class RarerainDialect(DefaultDialect):
    """A store's tables are shown as tables of the schema main. All are read-only."""

    name, driver, default_paramstyle = "rarerain", "duckdb", "qmark"
    statement_compiler, preparer = _Compiler, _Preparer
    type_compiler = type_compiler_cls = _TypeCompiler
    supports_statement_cache = supports_native_boolean = supports_native_decimal = True

    @classmethod
    def import_dbapi(cls) -> Any:
        """Our own driver, which follows the store from one snapshot to the next."""
        return driver

    dbapi = import_dbapi  # type: ignore[assignment]

    @classmethod
    def get_pool_class(cls, url: URL) -> Any:
        """Connections share one open snapshot, so they cost nothing to make."""
        return pool.NullPool

    def create_connect_args(self, url: URL) -> tuple[list[Any], dict[str, Any]]:
        """The store's path and the option `files`. A host or any other option is refused."""
        if url.host or url.username or url.port:
            raise exc.ArgumentError("Write rarerain:///relative/path, or rarerain:////absolute/path with four slashes.")
        if set(url.query) - {"files"} or url.query.get("files", "false") not in ("true", "false"):
            raise exc.ArgumentError("The only option of a rarerain URL is files=true, which lets queries use files.")
        return [url.database], {"files": url.query.get("files") == "true"}

    def _get_default_schema_name(self, connection: Any) -> str:
        return "main"

    def get_schema_names(self, connection: Any, **how: Any) -> list[str]:
        """Only main, so that no tool offers the store's internal tables."""
        return ["main"]

    def get_table_names(self, connection: Any, schema: str | None = None, **how: Any) -> list[str]:
        """The store's public tables, which are views on the connection."""
        listed = "select view_name from duckdb_views() where database_name = 'memory' and not internal order by all"
        return [name for (name,) in connection.exec_driver_sql(listed)] if schema in (None, "main") else []

    def has_table(self, connection: Any, table_name: str, schema: str | None = None, **how: Any) -> bool:
        return table_name in self.get_table_names(connection, schema)

    def get_columns(self, connection: Any, table_name: str, schema: str | None = None, **how: Any) -> list[Any]:
        """In their order, with the nearest of SQLAlchemy's types. All are said to allow NULL."""
        if not self.has_table(connection, table_name, schema):
            raise exc.NoSuchTableError(table_name)
        return [
            {"name": name, "type": _type_of(kind), "nullable": True, "default": None}
            for name, kind in connection.exec_driver_sql(f"{_COLUMNS} order by column_index", (table_name,))
        ]

    def get_pk_constraint(self, connection: Any, table_name: str, schema: str | None = None, **how: Any) -> Any:
        """An empty one, since views have no keys."""
        return {"constrained_columns": [], "name": None}

    def _none(self, *about: Any, **how: Any) -> list[Any]:
        return []

    get_view_names = get_materialized_view_names = get_temp_table_names = get_temp_view_names = _none
    get_foreign_keys = get_indexes = get_unique_constraints = get_check_constraints = _none


def _type_of(kind: str) -> Any:
    """A list is shown as text."""
    return next((made for pattern, made in _TYPES.items() if re.fullmatch(pattern, kind)), types.String)()
