"""The thesis's analysis of variance, regional means, overflows and kriging, by its tables, statsmodels and truths."""

import duckdb
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import cdist

import rarerain
from rarerain._statistics.overflows import Sewer, water_balance
from tests.paper_truths import ORDER_0, ORDER_1, intrinsic_field, kriging_trial
from tests.storm_truths import KM_A_DEGREE
from tests.support import one, query, readings_frames


@pytest.fixture(scope="module")
def plain():
    return rarerain.register(duckdb.connect())


def rows_of(connection, aggregate, table):
    connection.register("given", table)
    return connection.sql(f"select unnest({aggregate}, recursive := true) from given").df()


def crossed(stations, years):
    return pd.MultiIndex.from_product([range(stations), range(years)], names=["station", "year"]).to_frame(index=False)


def test_table_2_3_follows_from_table_2_1(plain):
    """140 stations whose means over 29 years have the printed standard deviation of 36.4 mm."""
    random, table = np.random.default_rng(0), crossed(140, 29)
    noise = random.normal(size=(140, 29))
    means = stats.zscore(random.normal(size=140), ddof=1) * 36.4 + 775.8
    table["mm"] = (means[:, None] + noise - noise.mean(axis=1, keepdims=True)).ravel()
    found = rows_of(plain, "two_way_anova(mm, year, station)", table)
    assert list(found.degrees_of_freedom) == [28, 139, 3892]
    assert found.mean_square[1] == pytest.approx(3.83e4, rel=0.005)


def test_records_with_gaps_agree_with_statsmodels(plain):
    random, table = np.random.default_rng(1), crossed(25, 18).sample(frac=0.6, random_state=0)
    table["mm"] = np.sin(table.station) + 0.3 * np.cos(table.year) + random.normal(size=len(table))
    theirs = sm.stats.anova_lm(sm.formula.ols("mm ~ C(year) + C(station)", table).fit(), typ=2)
    found = rows_of(plain, "two_way_anova(mm, year, 'G' || station)", table)
    expected = np.column_stack([theirs.df, theirs.sum_sq / theirs.df, theirs.F, theirs["PR(>F)"]])
    assert found.iloc[:, 1:5].to_numpy(float) == pytest.approx(expected, nan_ok=True)
    assert set(rows_of(plain, "two_way_anova(mm, year, station)", table.query("year == 3")).status) == {
        "too few values"
    }


def test_regional_means_agree_with_statsmodels(plain):
    random = np.random.default_rng(2)
    table = pd.DataFrame(random.uniform(-1, 1, (90, 2)), columns=["north", "east"])
    covariance = np.exp(-cdist(table, table) * KM_A_DEGREE / 20) + 0.3 * np.eye(90)
    table["side"] = np.where(table.east > 0, "east, 'wet'", "west")
    table["z"] = random.multivariate_normal(5 * (table.east > 0), covariance)
    theirs = sm.GLS(table.z, pd.get_dummies(table.side, dtype=float), covariance).fit(cov_type="fixed scale")
    found = rows_of(plain, "regional_means(north, east, z, side, {nugget: 0.3, sill: 1, range_km: 20})", table)
    assert list(found.region) == list(theirs.params.index)
    assert [*found["mean"], *found.standard_error] == pytest.approx([*theirs.params, *theirs.bse], rel=1e-3)
    assert found.difference_error[1] == pytest.approx(theirs.t_test([-1, 1]).sd.item(), rel=1e-3)
    # The step between the regions must not be taken for noise.
    fitted = rows_of(plain, "regional_means(north, east, z, side)", table)
    assert list(fitted.standard_error) == pytest.approx(list(theirs.bse), rel=0.6)


def test_the_regional_means_of_table_2_12(plain):
    table = pd.DataFrame(
        {
            "region": [1, 1, 2, 2, *[3] * 8],
            "number": [1.5, 2.5, 1.67, 2.33, 2.17, 2.17, 1.33, 2, 2.17, 1.67, 2.67, 1.5],
            "mm": [11.23, 91.82, 59.32, 46.99, 43.34, 80.87, 18.74, 53.83, 30.17, 15.79, 37.6, 31.73],
            "east": np.arange(12) / 10,
        }
    )
    for column, printed in (("number", [2, 2, 1.96]), ("mm", [51.53, 53.16, 39.01])):
        found = rows_of(plain, f"regional_means(52, east, {column}, region, {{nugget: 1}})", table)
        assert list(found["mean"]) == pytest.approx(printed, abs=0.006)


@pytest.mark.parametrize(
    ("point", "correlation", "areal"),
    [
        ((0.330, 0.148), 0.922, (0.358, 0.160)),
        ((0.220, 0.076), 0.756, (0.291, 0.100)),
        ((0.196, 0.075), 0.727, (0.270, 0.103)),
        ((0.230, 0.116), 0.813, (0.283, 0.143)),
        ((0.0694, 1.240), 0.841, (0.0825, 1.474)),
        ((0.0262, 0.315), 0.889, (0.0295, 0.355)),
        ((0.0162, 0.293), 0.823, (0.0197, 0.356)),
    ],
)
def test_the_areal_gammas_of_tables_3_10_and_3_16(plain, point, correlation, areal):
    point_mm, areal_mm = (stats.gamma.isf(1e-3, shape, scale=1 / rate) for shape, rate in (point, areal))
    found = one(plain, "select arf_gamma(?, ?, ?, ?)", *point, correlation, point_mm)
    assert found == pytest.approx(areal_mm / point_mm, rel=0.006)


sizes = st.floats(0, 20)


@given(
    st.lists(st.just(0.0) | sizes, min_size=1, max_size=80),
    st.builds(Sewer, sizes, sizes, sizes, st.floats(0, 1), sizes, sizes, st.just(0) | st.floats(0.01, 6)),
)
def test_the_sewer_conserves_water_and_more_storage_never_spills_more(rain, sewer):
    found = water_balance(np.array(rain), sewer)
    leaving = sum(found[name] for name in ("lost_mm", "pumped_mm", "overflow_mm", "left_mm"))
    assert leaving == pytest.approx(sum(rain) + len(rain) * sewer.dry_weather_mm, abs=1e-7)
    assert min(found.values()) >= -1e-9
    assert found["pumped_mm"] <= len(rain) * sewer.pump_mm + 1e-9
    larger = water_balance(np.array(rain), sewer._replace(storage_mm=sewer.storage_mm + 1))
    assert larger["overflow_mm"] <= found["overflow_mm"] + 1e-7


def test_overflows_of_a_stores_readings_as_worked_by_hand():
    """With 7 mm of storage and 1 mm an hour, 12 mm spills 4. It then drains to 5, so 6 more spill 3 in that event."""
    depths = np.zeros((8766, 1))
    depths[[100, 103, 500, 900], 0] = 12, 6, 8, 20
    rarerain.load(*readings_frames([52], [5], depths, step="h"))
    overflows = "select sewer_overflows(depth_mm, ends_at, 7, 1{}) from rainfall where step_hours = 1 group by gauge_id"
    [(found,)] = query(overflows.format(""))
    assert (found["overflows_per_year"], found["overflow_mm_per_year"]) == pytest.approx((2, 4 + 3 + 12), rel=1e-3)
    # Three storms fill the hollows, and the second tops up what two hours have evaporated.
    [(routed,)] = query(overflows.format(", rise_hours := 1, depression_mm := 2, runoff_coefficient := 0.8"))
    assert (routed["overflows"], routed["lost_mm"]) == (2, pytest.approx(46 - 0.8 * (46 - 6 - 1 / 6)))
    [(wet,)] = query("select sewer_overflows(depth_mm, ends_at, 7, 1).status from rainfall where hour(ends_at) < 9")
    assert (found["status"], wet) == ("ok", "readings of part of the year")
    with pytest.raises(duckdb.Error, match="never empties"):
        query(overflows.format(", dry_weather_mm_h := 1"))
    with pytest.raises(duckdb.Error, match="Group by gauge_id"):
        query("select sewer_overflows(depth_mm, ends_at, 7, 1) from rainfall, range(2)")


@pytest.mark.slow
@pytest.mark.parametrize(("order", "fields"), [(0, ORDER_0), (1, ORDER_1)])
def test_the_order_is_found_and_the_variance_is_that_of_the_errors(plain, order, fields):
    random = np.random.default_rng(order)
    trials = [kriging_trial(plain, random, one, order) for one in fields.values() for _ in range(6)]
    right, ratio = np.mean(trials, axis=0)
    assert right >= 0.8
    assert ratio == pytest.approx(1, abs=0.15)


def test_a_cubic_covariance_gives_the_spline_that_scipy_does(plain):
    from scipy.interpolate import RBFInterpolator

    known, hidden = intrinsic_field(np.random.default_rng(3), ORDER_1["cubic"], 1, gauges=40, hidden=10)
    model = rows_of(plain, "kriging_errors(north, east, z, neighbours := 40)", known).iloc[1]
    assert (model.nugget, model.linear, model.cubic) == (0, 0, pytest.approx(0.01, rel=0.6))
    places = hidden[["north", "east"]].to_numpy()
    found = rows_of(plain, f"kriged_map(north, east, z, {places.tolist()}, 1, neighbours := 40)", known)
    assert list(found.value) == pytest.approx(
        RBFInterpolator(known[["north", "east"]], known.z, kernel="cubic")(places), abs=0.02
    )


@pytest.mark.slow
def test_a_map_of_rain_stays_positive_and_ends_where_the_gauges_do(plain):
    """Simulated: two far clusters, in each of which the rain falls off steeply."""
    random = np.random.default_rng(4)
    north, east = random.uniform(0, 1, (2, 120)) + np.repeat([[0, 8], [0, 8]], 60, axis=1)
    table = pd.DataFrame({"north": north, "east": east, "mm": 210 - 200 * (north % 8) + random.uniform(-3, 3, 120)})
    found = rows_of(plain, "kriged_map(north, east, mm)", table)
    away_km = KM_A_DEGREE * cdist(found[["latitude", "longitude"]], table[["north", "east"]]).min(axis=1)
    assert found.value[away_km > 205].isna().all()
    assert found.value[away_km < 10].notna().all()
    assert 0 < found.value.min() < found.value.max() < 3 * table.mm.max()
    assert rows_of(plain, "kriged_map(north, east, greatest(mm - 100, 0))", table[:60]).value.min() == 0
    drifting = rows_of(plain, "kriged_map(north, east, mm, [[1.5, 0.5]], 1, {slope: 1})", table)
    assert list(drifting.status) == ["no gauge informs this place"]


def test_the_map_of_australia_has_blanks_and_no_negative_rain(real_data):
    rarerain.load(real_data / "australia")
    shading = rarerain.plot("map").axes[0].collections[0].get_array()
    assert 0.2 < shading.mask.mean() < 0.6
    assert 10 < shading.min() < shading.max() < 400
