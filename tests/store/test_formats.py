"""A store of each released format, rebuilt from its dump, opens whole. All of the data are simulated.

After adding a migration, `python -m tests.store.test_formats` dumps a store of the new format. Never edit an old dump.
"""

import json
import tempfile
from contextlib import suppress
from pathlib import Path

import duckdb
import pytest

import rarerain
from rarerain._sql import identifier, literal
from rarerain._store.folder import Store
from rarerain._store.schema import FORMAT, STORAGE_VERSION
from tests.support import maxima_frame, query, readings_frames, simulated_rain, simulated_storms, write

DUMPS = Path(__file__).with_name("formats")


def summary(store, columns=None):
    """For each public table, a digest of its rows in those columns."""
    connection = rarerain.connect(store)
    if not columns:
        listed = (
            "select table_name, list(column_name order by column_index) from duckdb_columns() where "
            "database_name = 'memory' and not internal group by all order by all"
        )
        columns = dict(connection.sql(listed).fetchall())
    digest = "select count(*), md5(string_agg(json_array({0})::varchar, '' order by json_array({0})::varchar)) from {1}"
    return {
        table: {
            "columns": " ".join(names),
            "rows": list(connection.sql(digest.format(", ".join(map(identifier, names)), table)).fetchall()[0]),
        }
        for table, names in columns.items()
    }


def rebuilt(dump):
    about, store = json.loads((dump / "store.json").read_text("utf-8")), Path("rarerain-store")
    write(store / "rarerain.toml", about["settings"])
    write(store / "current.json", json.dumps(about["current"] | {"crc32": None}))  # The bytes will differ.
    for name in ("snapshots", "series"):
        (store / name).mkdir()
    with duckdb.connect() as connection:
        connection.execute(
            f"attach '{store / about['current']['file']}' as old (storage_version '{STORAGE_VERSION}'); use old"
        )
        connection.execute((dump / "store.sql").read_text("utf-8"))
    return {table: held["columns"].split() for table, held in about["tables"].items()}, about["tables"]


@pytest.mark.slow
@pytest.mark.parametrize("dump", sorted(DUMPS.iterdir()), ids=lambda dump: dump.name)
def test_a_released_store_opens_whole_and_can_be_written_to(dump):
    columns, expected = rebuilt(dump)
    assert summary(None, columns) == expected
    rarerain.init()
    assert summary(None, columns) == expected
    rarerain.load(maxima_frame(("SIM00001", 2021, 24, 170)))
    assert rarerain.refit().estimates_changed
    assert query("select count(*) from design_rainfall_history")[0][0] > expected["design_rainfall_history"]["rows"][0]


def test_todays_format_has_a_dump():
    assert (DUMPS / str(FORMAT)).is_dir(), "run python -m tests.store.test_formats"


def small_store(folder):
    network, store = (
        rarerain.simulate_network(gauges=6, years=32, radius_km=30, durations_hours=[24], seed=1),
        folder / "store",
    )
    rarerain.init(
        store,
        {"estimates": {"return_periods": [2, 100]}, "series": {"durations_hours": [24]}, "limits": {"resamples": 19}},
    )
    rarerain.load(
        network.gauges,
        network.annual_maxima,
        write(folder / "sites.csv", "site_id,latitude,longitude\ndam,42.6,-73.7\n"),
        store=store,
    )
    rarerain.load(*readings_frames([42.6], [-73.8], simulated_rain([0], [0], 365)), store=store)
    rarerain.add_grid("grid", 42.5, -74, 42.7, -73.8, spacing_degrees=0.2, store=store)
    rarerain.add_catchment("basin", rectangle=(42.5, -74, 42.7, -73.8), store=store)
    simulated_storms(10, (42.6, -73.9)).query("area_km2 in (0, 250, 2500)").round(2).to_csv(
        folder / "storms.csv", index=False
    )
    rarerain.load_storms("simulated", folder / "storms.csv", years=10, store=store)
    rarerain.fit_storm_model("simulated", "simulated", store=store)
    rarerain.refit(store)
    loads = [rarerain.load(maxima_frame(("SIM00001", 2010, 24, depth)), store=store)[0] for depth in (150, 999)]
    rarerain.withdraw(loads[1].load_id, reason="a slip", store=store)
    rarerain.exclude("SIM00002", reason="under trees", store=store)
    rarerain.refit(store)
    assert query("select count(depth_mm) from design_rainfall", store=store)[0][0]
    return Store.at(store)


def inserts(connection, table, source=None):
    rows = connection.sql(f"select columns(*)::varchar from {source or table}").fetchall()
    values = ",\n".join(f"({','.join('null' if cell is None else literal(cell) for cell in row)})" for row in rows)
    return f"insert into {table} values\n{values};\n" if rows else ""


def in_working_order(schema):
    """DuckDB lists views and macros by name, though some need others."""
    waiting, trial = [line for line in schema.splitlines() if line], duckdb.connect()
    while waiting:
        for line in waiting:
            with suppress(duckdb.CatalogException):
                trial.execute(line)
                break
        waiting.remove(line)
        yield line


def dump_store(store, scratch, dump):
    """The view of the readings is left out, since it names a folder. A store that has moved gets a new one anyway."""
    with duckdb.connect() as connection:
        connection.execute(
            f"attach {literal(store.snapshot_path(store.current()))} as held (read_only); copy from database "
            "held to memory"
        )
        connection.execute(
            "drop view rainfall; update internal.settings set root = 'elsewhere'; export database "
            f"{literal(scratch / 'export')}"
        )
        text = "".join(f"{line}\n" for line in in_working_order((scratch / "export" / "schema.sql").read_text("utf-8")))
        for (table,) in connection.sql(
            "select schema_name || '.' || table_name from duckdb_tables() where database_name = 'memory' order by all"
        ).fetchall():
            text += inserts(connection, table)
        for path in sorted(store.series.iterdir()):
            columns = ", ".join(
                f"{name} {kind}" for name, kind, *_ in connection.execute(f"describe from {literal(path)}").fetchall()
            )
            text += f"create or replace temp table series ({columns});\n{inserts(connection, 'series', literal(path))}"
            text += f"copy series to 'rarerain-store/series/{path.name}';\n"
    about = {
        "settings": store.settings_path.read_text("utf-8"),
        "current": json.loads((store.root / "current.json").read_bytes()),
        "tables": summary(store.root),
    }
    dump.mkdir()
    write(dump / "store.sql", text)
    write(dump / "store.json", json.dumps(about, indent=1) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        dump_store(small_store(Path(name)), Path(name), DUMPS / str(FORMAT))
