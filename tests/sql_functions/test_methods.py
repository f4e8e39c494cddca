import duckdb
import numpy as np
import pandas as pd
import pytest

import rarerain
from benchmarks.truth import estimator_of
from rarerain._estimation.estimator import Asked, Basis
from rarerain._registry import METHODS
from rarerain._settings import Settings
from tests.support import configure, one, query

HERE = "42.65, -73.75"


@pytest.fixture(scope="module", params=["lasting", "fading"])
def varying(request):
    """Simulated networks whose growth curve flattens as mean annual rainfall rises."""
    how = {
        "gauges": 120,
        "years": 90,
        "radius_km": 300,
        "durations_hours": [24],
        "variation": 0.5,
        "dependence": request.param,
    }
    return [rarerain.simulate_network(seed=seed, **how) for seed in range(25)]


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_each_method_recovers_the_simulated_hundred_year_growth_on_average(varying, method):
    errors = []
    for network in varying:
        gauges = network.gauges.to_pandas().sort_values("mean_annual_mm").iloc[[12, 60, -12]]
        for gauge in gauges.itertuples():
            basis = Basis(
                method,
                Settings(),
                descriptors=(("mean_annual_mm", gauge.mean_annual_mm), ("elevation_m", gauge.elevation_m)),
            )
            found = estimator_of(network).estimate(
                basis, Asked(*np.array([[gauge.latitude], [gauge.longitude], [24], [100.0]]))
            )
            errors.append(found.growth_factor[0] / network.true_growth_factor(gauge.latitude, gauge.longitude, 100) - 1)
    dry, middling, wet = np.nanmean(np.reshape(errors, (-1, 3)), axis=0)
    assert np.isnan(errors).mean() < 0.1
    assert abs(dry + middling + wet) / 3 < 0.05
    if method in ("schaefer", "lh_regression"):
        assert max(abs(dry), abs(wet)) < 0.05


def test_one_query_compares_all_methods(analyst):
    compared = dict(analyst.sql(f"select method, depth_mm from compare_methods({HERE}, 6, [100])").fetchall())
    assert compared == {method: one(analyst, f"select design_depth({HERE}, 6, 100, ?)", method) for method in METHODS}
    assert max(compared.values()) < 1.25 * min(compared.values())


@pytest.mark.parametrize("official", ["null", "[[100, 160], [2, 65], [10, 95]]"])
def test_an_anchored_curve_joins_without_a_jump_and_keeps_its_shape(analyst, official):
    rows = analyst.sql(
        f"select depth_mm, source from anchored_curve({HERE}, 24, 'crc_forge', 50, {official}, [10, 50, 50.0001, 1000])"
    ).fetchall()
    (ten, frequent), (below, _), (above, rare), (thousand, _) = rows
    l_moments = one(
        analyst,
        f"select depth_mm from lh_moments_curve({HERE}, 24, [10], eta := 0, min_years := 30, station_years := 500)",
    )
    assert (ten, frequent, rare) == (
        (l_moments, "l_moments", "crc_forge") if official == "null" else (95, "official", "crc_forge")
    )
    assert above == pytest.approx(below, rel=1e-5)
    assert thousand / below == pytest.approx(
        one(analyst, f"select design_depth({HERE}, 24, 1000, 'crc_forge') / design_depth({HERE}, 24, 50, 'crc_forge')")
    )


@pytest.mark.parametrize("official", ["[[2, 65], [10, 95]]", "[[2, 65], [100, 60]]", "[2, 100]"])
def test_official_depths_must_rise_and_reach_the_anchor(analyst, official):
    with pytest.raises(duckdb.Error, match="official must"):
        analyst.execute(f"from anchored_curve({HERE}, 24, official := {official})").fetchall()


def test_the_original_forge_plots_on_the_sum_of_the_uk_model_s_ne(analyst):
    points = f"crc_forge_points({HERE}, 24, dependence := 'dales_reed', radius_km := 500)"
    assert one(analyst, f"select list(distinct gauges order by gauges) from {points}") == [3, 6, 12, 24, 48, 80]
    expected = one(
        analyst, f"select arg_max(mean_ne * years, network) from forgex_networks({HERE}, 24, radius_km := 500)"
    )
    assert one(analyst, f"select max(effective_years) from {points}") == pytest.approx(expected)
    lengths = (
        "select count(distinct effective_years) from crc_forge_points({}, 24, dependence := '{}') where gauges = 48"
    )
    assert [one(analyst, lengths.format(HERE, form)) for form in ("constant", "variable")] == [1, 6]


def test_storms_are_told_apart_by_date_and_otherwise_by_year():
    network = rarerain.simulate_network(gauges=16, years=30, radius_km=30, ragged=False, durations_hours=[24])
    maxima = network.annual_maxima.to_pandas()
    maxima.loc[maxima.water_year == 2000, "depth_mm"] *= 6
    rarerain.load(network.gauges, maxima)
    storms = f"select count(*) from crc_forge_points({HERE}, 24) where gauges = 16 and water_year = 2000"
    years = f"select max(independent_years) from schaefer_bins({HERE}, 24)"
    undated = query(storms), query(years)
    months = maxima.gauge_id.str[-1].astype(int) % 3 + 1
    rarerain.load(maxima.assign(date=maxima.water_year.astype(str) + "-0" + months.astype(str) + "-15"))
    assert (undated, query(storms)) == (([(1,)], [(30,)]), [(3,)])  # The 16 largest values are one storm: 480 / 16.
    assert query(years) == [(90,)]


@pytest.mark.slow
def test_descriptors_are_any_numeric_columns_and_faults_in_them_never_stop_a_refit():
    network = rarerain.simulate_network(
        gauges=120, years=70, ragged=False, durations_hours=[24], variation=0.8, radius_km=300
    )
    gauges = (
        network.gauges.to_pandas()
        .eval("wetness = mean_annual_mm / 100\ntwice = 2 * wetness")
        .drop(columns="mean_annual_mm")
    )
    rarerain.load(gauges.assign(county="Albany"), network.annual_maxima)
    assert query("select distinct name from descriptors order by all") == [("elevation_m",), ("twice",), ("wetness",)]
    [(slope, error, kriged, r2)] = query(
        f"select slope, slope_error, kriged, pseudo_r2 from lh_regression_fit({HERE}, 24, descriptors := "
        "['wetness']) where moment = 'cv'"
    )
    assert (slope < -2 * error, kriged, 0 < r2 < 1) == (True, True, True)
    for descriptors, status in [(["wetness", "twice"], "descriptors collinear"), (["aspect"], "descriptor missing")]:
        configure(lh_regression={"descriptors": descriptors}, refit={"methods": ["lh_regression", "schaefer"]})
        rarerain.refit()
        assert query("select distinct status from design_rainfall order by method") == [
            (status,),
            ("no mean annual rainfall: load mean_annual_mm",),
        ]


def test_mean_annual_rainfall_comes_from_complete_years_of_readings():
    days = pd.date_range("2000-10-01", "2006-12-31")
    rarerain.load(pd.DataFrame({"gauge_id": "A", "date": days, "depth_mm": 2.0}))
    assert query("select name, value from descriptors") == [
        ("mean_annual_mm", pytest.approx(2 * (365 + 1 / 6), abs=1e-3))
    ]


def test_a_region_grows_only_while_it_stays_homogeneous():
    network = rarerain.simulate_network(gauges=90, years=60, ragged=False, durations_hours=[24])
    gauges, maxima = network.gauges.to_pandas(), network.annual_maxima.to_pandas()
    near = gauges.gauge_id[np.hypot(gauges.latitude - 42.65, (gauges.longitude + 73.75) * 0.7355).argsort()[:50]]
    maxima["depth_mm"] = 60 + np.random.default_rng(2).gumbel(size=len(maxima)) * np.where(
        maxima.gauge_id.isin(near), 8, 20
    )
    rarerain.load(gauges, maxima)
    [(grown,)] = query(f"select gauges from lh_moments_curve({HERE}, 24, [100], max_station_years := 5000)")
    assert 34 < grown <= 51
    assert query(f"select gauges, h1 < 1.3 from region_tests({HERE}, 24, max_station_years := 5000)") == [(grown, True)]
    assert query(f"select h1 > 2 from region_tests({HERE}, 24, station_years := 5000)") == [(True,)]
