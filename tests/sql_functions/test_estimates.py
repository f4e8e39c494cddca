import gc

import duckdb
import numpy as np
import pyarrow.compute as pc
import pytest

import rarerain
from rarerain._estimation.fitter import Fitter
from rarerain._registry import METHODS
from tests.support import maxima_frame, one, query

HERE = "42.65, -73.75"


@pytest.mark.parametrize("method", METHODS)
def test_depth_is_index_times_growth_and_growth_is_one_at_two_years(analyst, method):
    two, hundred = (
        one(analyst, f"select design_estimate({HERE}, 24, ?, method := ?)", years, method) for years in (2, 100)
    )
    assert (two["growth_factor"], two["depth_mm"]) == (1, hundred["index_mm"])
    assert hundred["depth_mm"] == pytest.approx(hundred["index_mm"] * hundred["growth_factor"])
    shorthand = one(analyst, f"select [design_depth({HERE}, 24, 100, $1), growth_factor({HERE}, 24, 100, $1)]", method)
    assert shorthand == [hundred["depth_mm"], hundred["growth_factor"]]


def test_one_row_without_an_answer_leaves_the_others_whole(analyst):
    found = analyst.sql(
        "select unnest(design_estimate(latitude, -73.75, hours, years)) from (values "
        "(42.65, 24, 100), (0, 24, 100), (null, 24, 100), (42.65, 100, 100), (42.65, 24, 1e6), (42.65, 24, 1.05)"
        ") as asked(latitude, hours, years)"
    ).fetchall()
    assert [(row[0] is not None, *row[3:5]) for row in found] == [
        (True, "ok", False),
        (False, "no gauges in range", None),
        (False, "missing argument", None),
        (False, "duration not held", None),
        (True, "leans on doubted values", True),  # One simulated storm stands above its neighbours.
        (True, "extrapolated", True),
    ]


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("select design_depth(95, 0, 24, 100)", "latitude"),
        ("select design_depth('nan'::double, 0, 24, 100)", "latitude"),
        ("select design_depth(0, 181, 24, 100)", "longitude"),
        ("select design_depth(0, 0, 0, 100)", "duration_hours"),
        ("select design_depth(0, 0, 24, 1)", "return_period"),
        ("select design_depth(0, 0, 24, 'inf'::double)", "return_period"),
        ("select design_depth(0, 0, 24, 10, 'gumbel')", "method must be one of forgex"),
        ("select design_depth(0, 0, 24, 10, as_of := 99)", "as_of"),
        ("from forgex_points(95, 0, 24)", "latitude"),
        ("from forgex_points('north', 0, 24)", "latitude"),
        ("from forgex_networks(0, 0, 24, radius_km := -1)", "radius_km"),
        ("from lh_moments_curve(0, 0, 24, eta := 2.5)", "eta"),
    ],
)
def test_a_wrong_argument_is_named(analyst, call, name):
    with pytest.raises(duckdb.Error, match=name):
        analyst.execute(call).fetchall()


def test_a_place_is_fitted_once_however_many_return_periods_are_asked(simulated_store, monkeypatch):
    fitted, fit_afresh = [], Fitter.fit_afresh
    monkeypatch.setattr(
        Fitter,
        "fit_afresh",
        lambda self, north, *rest: fitted.extend(north) or fit_afresh(self, north, *rest),
    )
    sql = (
        "select count(growth_factor(latitude, longitude, 24, range)), count(design_depth(latitude, longitude, 24, 5)) "
    )
    assert query(sql + "from gauges, range(2, 102)", store=simulated_store) == [(8000, 8000)]
    assert len(fitted) == 80


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_results_depend_on_neither_row_order_nor_threads(simulated_store, method):
    def depths(threads, order):
        connection = rarerain.connect(simulated_store)
        connection.execute(f"set threads = {threads}; create temp table places as from range(300) order by {order}")
        sql = f"select range, design_depth(41 + range / 100, -74 + range % 7 / 10, 6, 200, '{method}') from places"
        return sorted(connection.sql(sql).fetchall())

    assert depths(1, "range") == depths(4, "hash(range)")


def test_as_of_equals_a_store_that_ends_in_that_year(analyst, simulated):
    rarerain.load(simulated.gauges, simulated.annual_maxima.filter(pc.field("water_year") <= 1999))
    then = one(analyst, f"select design_depth({HERE}, 24, 100, as_of := 1999)")
    assert query(f"select design_depth({HERE}, 24, 100)") == [(pytest.approx(then, rel=1e-12),)]
    assert one(analyst, f"select design_estimate({HERE}, 24, 100, as_of := 1900).depth_mm") is None
    assert one(analyst, f"select design_estimate({HERE}, 24, 100, as_of := 1953).status") == "no gauges in range"


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_a_network_across_the_180th_meridian_gives_what_it_gives_elsewhere(analyst, simulated_store, method):
    moved = rarerain.simulate_network(gauges=80, years=70, seed=1, longitude=180)
    assert pc.min_max(moved.gauges["longitude"]).as_py() == pytest.approx({"min": -180, "max": 180}, abs=0.3)
    rarerain.load(moved.gauges, moved.annual_maxima)
    rarerain.load(maxima_frame(("SIM00001", 2020, 24, 150)))
    rarerain.init().joinpath("rarerain.toml").write_bytes((simulated_store / "rarerain.toml").read_bytes())
    expected = one(analyst, f"select design_depth({HERE}, 6, 100, ?)", method)
    found = query("select design_depth(42.65, unnest([180, -180]), 6, 100, ?)", method)
    assert np.ravel(found) == pytest.approx(expected, rel=1e-4)


def test_durations_are_whole_minutes():
    network = rarerain.simulate_network(gauges=20, years=40, durations_hours=[0.0833333])
    rarerain.load(network.gauges, network.annual_maxima)
    [(fraction, decimal)] = query(f"select design_depth({HERE}, 5/60, 10), design_depth({HERE}, 0.0833333, 10)")
    assert fraction == decimal > 0
    assert query("select distinct duration_hours = 5/60 from annual_maxima") == [(True,)]


def test_short_records_name_the_setting_to_change(analyst):
    def status(settings):
        return one(analyst, f"select status from lh_moments_curve({HERE}, 24, [100], {settings})")

    assert status("min_years := 80") == "records too short: lower lh_moments.min_years"
    assert status("station_years := 90000") == "too few station-years: lower lh_moments.station_years"
    assert status("min_years := 20") == "ok"


def test_a_region_past_500_km_is_flagged():
    network = rarerain.simulate_network(gauges=40, years=70, radius_km=900, ragged=False, durations_hours=[24])
    rarerain.load(network.gauges, network.annual_maxima)
    found = query("select unnest(design_estimate(latitude, longitude, 24, 100, 'lh_moments')) from gauges")
    assert {(row[3], row[0] > 0, row[8] > 500) for row in found} == {("wide region", True, True)}


def test_the_working_tables_describe_the_curve(analyst):
    place = f"({HERE}, 24)"
    counts = f"(select count(*) from forgex_points{place}), (select sum(points) from forgex_segments{place})"
    assert (
        len(
            set(
                one(
                    analyst,
                    f"select [sum(pooled_points + netmax_points), {counts}] from forgex_networks{place}",
                )
            )
        )
        == 1
    )
    assert one(
        analyst,
        f"select max(abs(x_from - growth_factor({HERE}, 24, 1 / (1 - exp(-exp(-y_from)))))) from "
        f"forgex_segments{place}",
    ) == pytest.approx(0, abs=1e-9)
    assert one(
        analyst,
        "with scaled as (select *, depth_mm / median(depth_mm) over (partition by gauge_id) as x "
        "from annual_maxima where duration_hours = 24) "
        f"select bool_and(abs(points.x - scaled.x) < 1e-12) from forgex_points{place} as points join scaled "
        "using (gauge_id, water_year)",
    )
    assert one(analyst, f"select sum(weight) from lh_moments_region{place}") == pytest.approx(1)
    assert one(analyst, f"select max(radius_km) from forgex_networks({HERE}, 24, radius_km := 100)") <= 100


def test_table_functions_join_laterally_and_are_empty_without_a_curve(analyst):
    sql = (
        "select distinct north from (values (42.6), (0), (null), (42.7)) as p(north), "
        "forgex_networks(north, -73.75, 24)"
    )
    assert sorted(float(north) for (north,) in analyst.sql(sql).fetchall()) == [42.6, 42.7]


@pytest.mark.slow
def test_every_function_has_an_example_that_runs(example_store):
    analyst = rarerain.connect(example_store)
    documented = dict(analyst.sql("select name, example from rarerain_functions()").fetchall())
    macros = "select function_name from duckdb_functions() where database_name = 'memory' and function_name[1] != '_'"
    assert set(documented) == {name for (name,) in analyst.sql(macros).fetchall()}
    for example in documented.values():
        assert any(cell is not None for cell in analyst.execute(example).fetchall()[0]), example


def test_a_cursor_outlives_its_connection(simulated_store, analyst):
    cursor = rarerain.connect(simulated_store).cursor()
    gc.collect()
    assert one(cursor, f"select design_depth({HERE}, 1, 50)") == one(analyst, f"select design_depth({HERE}, 1, 50)")
