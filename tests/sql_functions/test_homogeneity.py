"""Tests of one series. Expected values come from SciPy, from Witter's (1984) formulas, or from a simulated null."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rarerain
from tests.support import one, query, readings_frames, simulated_rain


@pytest.fixture(scope="module")
def plain():
    return rarerain.register(duckdb.connect())


def by_series(plain, values, call, years=None):
    count, length = values.shape
    at = np.tile(np.arange(length) if years is None else years, count)
    plain.register("series", pd.DataFrame({"id": np.repeat(np.arange(count), length), "year": at, "x": values.ravel()}))
    return plain.sql(f"select unnest(found) from (select id, {call} as found from series group by id order by id)").df()


def test_the_statistics_are_the_printed_formulas(plain):
    x, years = np.random.default_rng(0).normal(size=30), np.delete(np.arange(1950, 1985), range(7, 12))
    [found] = by_series(plain, x[None], "homogeneity_tests(x, year)", years).itertuples()
    line, k = stats.linregress(years, x), np.arange(1, 30)
    sums = np.abs(np.cumsum(x - x.mean())[:-1] / x.std() / np.sqrt(k * (30 - k)))
    assert (found.q, found.t, found.p_t, found.m) == pytest.approx(
        (np.sum(np.diff(x) ** 2) / 30 / x.var(), line.slope / line.stderr, line.pvalue, sums.max())
    )
    assert found.change_after == years[sums.argmax()]


@pytest.mark.slow
@pytest.mark.parametrize("length", [12, 60])
@pytest.mark.parametrize("skewed_with_ties", [False, True])
def test_each_test_rejects_a_simulated_null_at_its_nominal_rate(plain, length, skewed_with_ties):
    values = np.random.default_rng(1).normal(size=(4000, length))
    values = np.exp(values).round(1) if skewed_with_ties else values
    found = by_series(plain, values, f"homogeneity_tests(x, year, ranks := {skewed_with_ties})")
    assert list((found[["p_q", "p_t", "p_m"]] < 0.05).mean()) == pytest.approx([0.05] * 3, abs=0.017)


def test_a_simulated_jump_is_placed(plain):
    values = np.random.default_rng(2).normal(size=(2000, 60)) + 2 * (np.arange(60) >= 30)
    assert ((by_series(plain, values, "homogeneity_tests(x, year)").change_after - 29).abs() <= 2).mean() >= 0.9


def test_series_that_cannot_be_tested(plain):
    assert one(plain, "select homogeneity_tests(0.1, range).status from range(30)") == "no spread"
    assert one(plain, "select homogeneity_tests(range, range).status from range(5)") == "too few values"
    assert one(plain, "select homogeneity_tests(range, range).status from range(0)") == "too few values"
    assert (
        one(plain, "select pot_fit(0, date '2000-01-01' + range::integer, 3).status from range(999)")
        == "too few values"
    )
    with pytest.raises(duckdb.Error, match="water_year repeats"):
        one(plain, "select homogeneity_tests(range, range // 2) from range(30)")


@pytest.mark.slow
def test_a_refit_flags_the_broken_record_alone_until_it_is_mended():
    network = rarerain.simulate_network(gauges=60, years=70, durations_hours=[24], seed=5)
    maxima = network.annual_maxima.to_pandas()
    longest = maxima[maxima.gauge_id == maxima.gauge_id.value_counts().idxmax()]
    later = longest[longest.water_year > longest.water_year.median()]
    rarerain.load(network.gauges, maxima)
    [broken] = rarerain.load(later.assign(depth_mm=2.5 * later.depth_mm))
    flags = "select gauge_id from quality_flags where flag = 'not homogeneous'"
    rarerain.refit()
    assert query(flags) == [(longest.gauge_id.iloc[0],)]
    tested = rarerain.connect().sql("from gauge_homogeneity").df()
    expected = stats.false_discovery_control(np.minimum(3 * tested[["p_q", "p_t", "p_m"]].min(axis=1), 1))
    assert list(tested.false_discovery_rate) == pytest.approx(expected)
    rarerain.withdraw(broken.load_id)
    rarerain.refit()
    assert query(flags) == []


def test_peaks_are_parted_by_a_dry_day(plain):
    peaks = one(
        plain,
        "select independent_peaks(mm, date '2000-01-01' + day::integer) from (select unnest([5, 9, 2, 0, 7, "
        "0, 0, 1, 3]) as mm, unnest(range(9)) as day)",
    )
    assert [(peak["peaked_at"].day, peak["depth_mm"]) for peak in peaks] == [(2, 9), (5, 7), (9, 3)]


def test_the_exponential_fit_on_simulated_peaks(plain):
    peaks, fit = (
        20 + 8 * np.random.default_rng(3).exponential(size=(2000, 58)),
        "pot_fit(x, date '2000-01-01' + 3 * year::integer, 29)",
    )
    assert (by_series(plain, peaks, fit).p_value < 0.05).mean() == pytest.approx(0.05, abs=0.015)
    assert by_series(plain, peaks**2, fit).t.mean() < 2 * 56, "Witter: long tails give low values"
    quantiles = by_series(plain, peaks, f"pot_quantile({fit}, 50)")
    assert quantiles.depth_mm.mean() == pytest.approx(20 + 8 * np.log(2 / -np.log(0.98)), rel=0.01)
    assert quantiles.standard_error_mm.mean() == pytest.approx(quantiles.depth_mm.std(), rel=0.05)


def test_the_intensity_formula_is_recovered(plain):
    fit = one(plain, "select idf_fit(d, d * 55 / (d + 0.2) ** 0.8) from unnest([0.1, 0.5, 1, 6, 24]) as t(d)")
    assert (fit["a"], fit["b"], fit["n"]) == pytest.approx((55, 0.2, 0.8), rel=1e-5)


@pytest.fixture(scope="module")
def urban(tmp_path_factory):
    """Simulated independent gauges. At R00 alone, rain of weather type 0 doubles after 1999."""
    folder, places = tmp_path_factory.mktemp("urban"), (np.linspace(40, 41, 60), np.full(60, 5.0))
    days, depths = pd.date_range("1984-10-01", "2014-09-30"), simulated_rain(*places, 10957, reach_km=1e-3)
    types = pd.DataFrame({"reading_day": days, "weather_type": np.random.default_rng(4).integers(5, size=len(days))})
    depths[(days >= "1999-10-01") & (types.weather_type == 0), 0] *= 2
    gauges, readings = readings_frames(*places, depths)
    rarerain.load(gauges, readings, store=folder)
    connection = rarerain.connect(folder)
    connection.register("types", types)
    return connection, readings.assign(year=readings.date.dt.year + (readings.date.dt.month > 9))


@pytest.mark.slow
def test_yearly_characteristics_match_pandas(urban):
    connection, readings = urban
    summer = readings[readings.date.dt.month.isin([6, 7])]
    counts = (summer.depth_mm > 15).groupby([summer.gauge_id, summer.year]).sum()
    transformed = np.sqrt(counts) + np.sqrt(counts + 1)
    found = connection.sql("from yearly_characteristics([15], [6, 7]) where threshold_mm = 15 order by all").df()
    assert list(found.value) == list(counts)
    assert list(found.reduced) == pytest.approx(
        list(transformed - transformed.groupby("year").transform("mean") + transformed.mean())
    )


@pytest.mark.slow
def test_lowry_finds_the_simulated_effect_and_no_other(urban):
    connection, readings = urban
    found = connection.sql("from lowry_comparison(types, 1999) order by all").df()
    assert found.p_value[0] < 1e-6
    assert found.t[0] > 0
    assert (found.p_value[1:] < 0.05).mean() == pytest.approx(0.05, abs=0.03)
    totals = readings.query("gauge_id == 'R00'").groupby("year").depth_mm.sum()
    assert found.seasonal_change_mm[0] == pytest.approx(totals.loc[2000:].mean() - totals.loc[:1999].mean())
    z = connection.sql("select z from tail_shift(15) order by gauge_id").df().z
    assert (z[1:].mean(), z[1:].std()) == pytest.approx((0, 1), abs=0.3)


def test_a_seasonal_store_with_readings_rounded_to_5_mm():
    rarerain.init(None, {"year": {"start_month": 1, "season_first_month": 4, "season_last_month": 9}})
    places = np.linspace(40, 41, 40), np.full(40, 5.0)
    gauges, readings = readings_frames(
        *places, 5 * np.round(simulated_rain(*places, 3652, reach_km=1e-3) / 5), "1990-01-01"
    )
    rarerain.load(gauges, readings[readings.date.dt.month.between(4, 9)])
    assert query("select count(*), max(days) from yearly_characteristics([15, 15, null])") == [(2 * 40 * 10, 183)]
    assert query("select avg(z), stddev(z) from tail_shift(15)") == [pytest.approx((0, 1), abs=0.25)]
