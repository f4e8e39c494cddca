"""Real clients each get the depths that `rarerain estimate` prints."""

import json
import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import nbformat
import numpy as np
import pandas as pd
import pytest
import sqlalchemy as sa
from nbclient import NotebookClient

import rarerain
from rarerain._refit.feeds.database import DATABASE
from tests.services import require
from tests.support import AWKWARD_NAMES, configure, maxima_frame, one

PLACE = 42.55, -73.65
DEPTH = "design_depth(42.55, -73.65, 24, 100)"


@pytest.fixture
def printed(command):
    def depth_mm(store, latitude=PLACE[0], longitude=PLACE[1], hours=24, years=100):
        asked = "--lat", latitude, "--lon", longitude, "--duration", hours, "--return-period", years, "--no-limits"
        return json.loads(command("estimate", *asked, "--format", "json", "--store", store).stdout)[0]["depth_mm"]

    return depth_mm


@pytest.mark.service
def test_dbt_builds_the_example_project(simulated_store, printed):
    dbt = require(os.environ.get("RARERAIN_DBT") or shutil.which("dbt"), "dbt")
    project = shutil.copytree(Path(__file__).parents[2] / "examples" / "dbt", "project")
    settings = {"RARERAIN_STORE": str(simulated_store), "DBT_SEND_ANONYMOUS_USAGE_STATS": "false"}
    ran = subprocess.run([dbt, "build"], cwd=project, env=os.environ | settings, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    built = duckdb.connect("project/culverts.duckdb").sql("from culvert_rainfall where culvert = 'south'").df()
    assert (built.depth_mm[0], built.gauges_held[0]) == (pytest.approx(printed(simulated_store)), 80)


@pytest.mark.slow
def test_a_notebook_shows_a_table_and_a_plot(simulated_store, printed):
    cells = [
        f"import rarerain\nstore = {str(simulated_store)!r}\n"
        f"rain = rarerain.estimate(*{PLACE}, 24, 100, limits=False, store=store)\nrain",
        "float(rain.to_pandas().depth_mm[0])",
        f"rarerain.hyetograph(*{PLACE}, store=store).plot()",
    ]
    book = NotebookClient(
        nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))), timeout=300
    ).execute()
    table, depth, plot = (cell.outputs[-1].data for cell in book.cells)
    assert float(depth["text/plain"]) == pytest.approx(printed(simulated_store))
    assert f"<td>{printed(simulated_store):.1f}</td>" in table["text/html"]
    assert "image/png" in plot


def test_a_frame_of_places_keeps_its_columns_and_gives_each_places_own_table(simulated_store, printed):
    places = pd.DataFrame(
        {"Lat": [PLACE[0], 0, None], "lon": [PLACE[1], 0, 0], "status": 1}, pd.Index(AWKWARD_NAMES[:3], name="name")
    )
    rain = rarerain.estimate(places, duration_hours="1d", return_period=["1%"], units="in", store=simulated_store)
    table = rain.to_pandas()
    assert (list(table.name), list(table.status_given)) == (list(AWKWARD_NAMES[:3]), [1, 1, 1])
    assert list(table.status) == ["ok", "no gauges in range", "missing argument"]
    assert 25.4 * table.depth_in[0] == pytest.approx(printed(simulated_store))
    assert any(warning.startswith("At 1 place: no gauges in range") for warning in table.attrs["warnings"])
    assert len(rain.plot().axes[0].collections[0].get_offsets()) == 1


def test_two_frames_give_a_table_with_no_store_and_smooth_stands_in_at_one_place_or_many(simulated, tmp_path):
    maxima, gauges = simulated.annual_maxima.to_pandas(), simulated.gauges.to_pandas()
    maxima = maxima[maxima.gauge_id == maxima.gauge_id.value_counts().index[0]].query("water_year > 1990")
    place = gauges.set_index("gauge_id").loc[maxima.gauge_id.iloc[0], ["latitude", "longitude"]]
    given = {"gauges": gauges, "maxima": maxima, "limits": False}
    alone, many = rarerain.estimate(*place, **given), rarerain.estimate(*([degrees] for degrees in place), **given)
    np.testing.assert_allclose(alone.to_pandas().depth_mm, many.to_pandas().depth_mm)
    assert ("by smooth" in repr(alone), "smooth stands in" in repr(many), "step_hours=24" in repr(alone)) == (True,) * 3
    assert list(tmp_path.iterdir()) == []


def test_a_users_text_stays_text_in_a_notebook(simulated_store):
    store = shutil.copytree(simulated_store, "store")
    rarerain.add_catchment(AWKWARD_NAMES[0], circle=(*PLACE, 5), store=store)
    page = rarerain.estimate(catchment_id=AWKWARD_NAMES[0], store=store)._repr_html_()
    assert ("<script>" in page, "&lt;script&gt;" in page, "foreign to this place" in page) == (False, True, True)


@pytest.mark.slow
def test_sqlalchemy_reflects_queries_and_follows_new_snapshots(example_store, printed):
    store = shutil.copytree(example_store, "store")
    with sa.create_engine("rarerain:///store").connect() as connection:
        before = pd.read_sql(f"select {DEPTH} as mm", connection).mm[0]
        assert before == pytest.approx(printed(store))
        for name in sa.inspect(connection).get_table_names():
            table = sa.Table(name, sa.MetaData(), autoload_with=connection)
            assert len(connection.execute(sa.select(table).limit(2).offset(1)).keys()) == len(table.columns), name
        assert pd.read_sql_table("gauges", connection).latitude.dtype == float
        rarerain.load(maxima_frame(*((f"SIM0000{number}", 2021, 24, 220) for number in range(1, 10))), store=store)
        assert before != connection.exec_driver_sql(f"select {DEPTH}").scalar() == pytest.approx(printed(store))


@pytest.mark.parametrize(
    "statement",
    [
        "from 'own.csv'",
        "from read_text('{store}/rarerain.toml')",
        "from glob('*')",
        "from hyetograph(42.55, -73.65, 2, 100, 'own.csv')",
        "copy (select 1) to 'out.csv'",
        "explain analyze copy (select 1) to '{readings}'",
        "attach 'out.duckdb'",
        "select 1; create or replace macro design_depth(a, b, c, d) as 1",
        "set enable_external_access = true",
        "select _rarerain_bare_estimate('x 1 {store}', 1, 42, -73, 24, 100, null, null, null, null, null, null, null)",
    ],
)
def test_a_shared_connection_can_neither_use_files_nor_change_anything(example_store, statement):
    Path("own.csv").write_text("increment\n3\n1\n")
    readings = next((example_store / "series").glob("*.parquet"))
    with sa.create_engine(f"rarerain:///{example_store}").connect() as connection, pytest.raises(sa.exc.DBAPIError):
        connection.exec_driver_sql(statement.format(store=example_store, readings=readings)).fetchall()
    assert [path.name for path in Path().iterdir()] == ["own.csv"]


def test_the_url_can_allow_files(simulated_store):
    Path("own.csv").write_text("a\n7\n")
    assert (
        pd.read_sql("select * from 'own.csv'", sa.create_engine(f"rarerain:///{simulated_store}?files=true")).a[0] == 7
    )


@pytest.fixture(scope="module")
def gridded(simulated_store, tmp_path_factory):
    store = shutil.copytree(simulated_store, tmp_path_factory.mktemp("gridded") / "store")
    configure(store, refit={"methods": ["forgex", "smooth"]})
    rarerain.add_grid("grid", 42.5, -73.7, 42.6, -73.6, spacing_degrees=0.05, store=store)
    rarerain.refit(store)
    return store


@pytest.mark.slow
def test_the_feed_works_alone_in_duckdb_1(gridded, printed):
    program = """
import duckdb, json
client = duckdb.connect("alone.duckdb", read_only=True)
bare = "select count(*) from duckdb_{}() where database_name = 'alone' and not internal and comment is null"
print(json.dumps(client.execute(f'''select
    site_depth('grid:1:1', 3, 75), grid_depth(42.55, -73.65, 24, 100), grid_depth(42.575, -73.65, 24, 100),
    site_return_period('grid:1:1', 3, site_depth('grid:1:1', 3, 75)), site_depth('grid:2:1', 24, 100),
    [site_depth('none', 3, 75), site_depth('grid:1:1', 48, 75), grid_depth(0, 0, 24, 100)],
    ({bare.format("tables")}) + ({bare.format("columns")})
''').fetchone()))
"""
    shutil.copy(gridded / "feeds" / DATABASE, "alone.duckdb")
    python = os.environ.get("RARERAIN_OLD_DUCKDB_PYTHON", sys.executable)
    between, on_point, halfway, years, north, nulls, bare = json.loads(subprocess.check_output([python, "-c", program]))
    assert [between, on_point] == pytest.approx([printed(gridded, hours=3, years=75), printed(gridded)], rel=1e-3)
    assert [halfway, years] == pytest.approx([(on_point + north) / 2, 75], rel=1e-3)
    assert (nulls, bare) == ([None] * 3, 0)


@pytest.mark.parametrize("method", ["forgex", "smooth"])
def test_site_depth_is_within_a_thousandth_at_any_duration_and_return_period(gridded, method):
    worst = one(
        rarerain.connect(gridded),
        """select max(coalesce(abs(site_depth(site_id, h, t, $1) / design_depth(latitude, longitude, h, t, $1) - 1), 1))
        from sites, unnest([1, 1.5, 4, 6, 17, 24]) as d(h),
            (select 1.2 * pow(8333, n / 60) as t from range(61) as r(n))""",
        method,
    )
    assert worst < 1e-3


def test_a_client_that_holds_the_feed_open_does_not_fail_a_refit(simulated_store, monkeypatch, caplog):
    store, replace = Path(shutil.copytree(simulated_store, "store")), Path.replace

    def as_on_windows(path, target):
        if Path(target).name == DATABASE:
            raise PermissionError
        return replace(path, target)

    def refits_held(name):
        with duckdb.connect(shutil.copy(store / "feeds" / name, "copy.duckdb"), read_only=True) as client:
            return one(client, "select refit_id from freshness")

    rarerain.load(maxima_frame(("SIM00001", 2019, 24, 200)), store=store)
    with monkeypatch.context() as patched, duckdb.connect(store / "feeds" / DATABASE, read_only=True):
        patched.setattr(Path, "replace", as_on_windows)
        rarerain.refit(store)
    assert ("holds open" in caplog.text, refits_held(DATABASE), refits_held("rarerain-next.duckdb")) == (True, 2, 3)
    rarerain.refit(store)
    assert (refits_held(DATABASE), (store / "feeds" / "rarerain-next.duckdb").exists()) == (4, False)


def test_the_prompt_answers_dot_commands_and_keeps_a_history(simulated_store):
    def typed(keys):
        ours, theirs = pty.openpty()
        words = [sys.executable, "-m", "rarerain", "sql", "--store", simulated_store]
        settings = os.environ | {"RARERAIN_HISTORY": "history", "TERM": "xterm"}
        with subprocess.Popen(words, stdin=theirs, stdout=theirs, stderr=theirs, env=settings):
            os.close(theirs)
            shown = b""
            for count, line in enumerate(keys, 1):
                while shown.count(b"rarerain> ") < count:
                    shown += os.read(ours, 4096)
                os.write(ours, line.encode() + b"\n")
        os.close(ours)
        return shown.decode()

    shown = typed([".help", ".tables", ".functions arf_tp", ".nope", "select 6 * 7; -- why", ".quit"])
    assert all(words in shown for words in ("List the tables", "annual_maxima", "Leclerc", "no command .nope", "42"))
    assert "42" in typed(["\x1b[A\x1b[A", "quit"])


def test_each_place_of_a_frame_has_its_own_elevation_and_keeps_its_name(simulated):
    gauges, maxima = simulated.gauges.to_pandas(), simulated.annual_maxima.to_pandas()
    gauges["elevation_m"] = np.random.default_rng(0).uniform(0, 1000, len(gauges))
    maxima["depth_mm"] *= np.exp(maxima.gauge_id.map(gauges.set_index("gauge_id").elevation_m) / 2000)
    rarerain.load(gauges.drop(columns="mean_annual_mm", errors="ignore"), maxima)
    places = pd.DataFrame({"culvert": list("abc"), "lat": PLACE[0], "lon": PLACE[1], "elevation_m": [900, 10, None]})
    many = rarerain.estimate(places, duration_hours=24, return_period=10)
    alone = [rarerain.estimate(*PLACE, 24, 10, limits=False, elevation_m=metres).rows[0] for metres in (900, 10, None)]
    assert list(many.to_pandas().depth_mm) == pytest.approx([row["depth_mm"] for row in alone])
    assert alone[0]["depth_mm"] > 1.2 * alone[1]["depth_mm"]
    assert ("\nb " in str(many), "extrapolated" in str(many)) == (True, False)
    with pytest.raises(rarerain.ArgumentError, match="column of the frame"):
        rarerain.estimate(places, elevation_m=places.elevation_m)
