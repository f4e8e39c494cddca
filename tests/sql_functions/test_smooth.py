"""The method `smooth`. Expected values are simulated truths, properties, or an independent computation."""

import numpy as np
import pandas as pd
import pytest
from lmo import l_moment

import rarerain
from benchmarks.simulation import coverage_percent, error_percent
from benchmarks.truth import TAILS, Trial
from rarerain._statistics.smooth.gauges import gauge_levels, gauge_ratios
from tests.support import configure, one, query, records_of

HERE = "42.65, -73.75"


def load_gauges(*gauges, hours=24, store=None):
    """Each is a latitude and its maxima, which end in 2020."""
    for latitude, depths in gauges:
        name = f"G{latitude}"
        place = pd.DataFrame({"gauge_id": [name], "latitude": [latitude], "longitude": [-73.75]})
        years = np.arange(2021 - len(depths), 2021)
        maxima = pd.DataFrame({"gauge_id": name, "water_year": years, "duration_hours": hours, "depth_mm": depths})
        rarerain.load(place, maxima, store=store)


def gumbel_maxima(years, seed=0, median=50.0):
    return median * (0.9 + 0.28 * np.random.default_rng(seed).gumbel(size=years))


def test_gauge_summaries_match_lmo_and_a_plain_jackknife(simulated):
    records = records_of(simulated).usable(5)
    ratios, alone = gauge_ratios(records), records.of_gauges(np.array([3]))
    for position, gauge in list(enumerate(records.locations.order))[::16]:
        x = records.ranked_mm[gauge, : records.lengths[gauge]]
        whole, *parts = (
            l_moment(sample, [2, 3]) / sample.mean() for sample in (x, *(np.delete(x, i) for i in range(len(x))))
        )
        expected = len(x) * whole - (len(x) - 1) * np.mean(parts, axis=0)
        assert (ratios.second[position], ratios.third[position]) == pytest.approx(expected, abs=1e-9)
    logs = np.log(alone.ranked_mm[0, : alone.lengths[0]])
    assert gauge_levels(alone)[0].values[0] == pytest.approx(l_moment(logs, 1, trim=(1, 1)))


@pytest.mark.slow
def test_one_gauge_of_ten_years_gives_an_answer_whose_limits_narrow_with_more_years():
    widths = []
    for years in (9, 10, 100):
        load_gauges((42.65, gumbel_maxima(years)), store=str(years))
        table = f"select upper_mm / lower_mm, extrapolated from ddf_table({HERE}, 'smooth', return_periods := [50])"
        widths += query(table, store=str(years))
    assert [extrapolated for _, extrapolated in widths] == [None, True, False]
    assert widths[1][0] > 1.6 > widths[2][0] > 1.15


def test_it_beats_forgex_on_simulated_networks():
    trials = [Trial("sparse", tail, seed) for tail in TAILS for seed in range(10)]
    ours, theirs = (
        np.array([trial.over_truth(name, (1000,), 2)[0] for trial in trials]) for name in ("smooth", "forgex")
    )
    assert error_percent(ours) < 0.9 * error_percent(theirs)


def test_enough_data_overturn_the_usual_tail():
    network = rarerain.simulate_network(gauges=150, years=150, shape=-0.3, durations_hours=[24], dependence="fading")
    rarerain.load(network.gauges, network.annual_maxima)
    [(growth,)] = query(f"select growth_factor({HERE}, 24, 1000, 'smooth')")
    assert growth == pytest.approx(network.true_growth_factor(42.65, -73.75, 1000), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "networks", "trials", "places"),
    [("smooth", ("sparse", "one gauge"), 15, 2), ("forgex", ("sparse",), 10, 1)],
)
def test_limits_hold_about_nine_in_ten_simulated_truths_and_half_as_wide_would_not(method, networks, trials, places):
    cases = [Trial(network, tail, seed) for network in networks for tail in TAILS for seed in range(trials)]
    depth, lower, upper = np.stack(
        [case.over_truth(method, (100, 1000, 10_000), places, True) for case in cases], axis=1
    )
    assert 85 < coverage_percent(lower, upper) < 98
    assert coverage_percent(np.sqrt(depth * lower), np.sqrt(depth * upper)) < 85


@pytest.mark.parametrize("method", ["smooth", "forgex"])
def test_no_limits_are_given_where_they_cannot_be_trusted(simulated_store, command, method):
    asked = ["--duration", 24, "--return-period", 1e3, "--return-period", 1e5, "--method", method]
    result = command("estimate", "--lat", 42.65, "--lon", -73.75, "--store", simulated_store, *asked)
    lines = {line.split()[0]: line for line in result.stdout.splitlines() if " years " in line}
    assert (" to " in lines["1000"], " to " in lines["100000"]) == (True, False)
    assert "could not be trusted" in result.stdout
    assert "resamples" not in result.stderr


def test_a_region_that_shares_its_storms_is_extrapolated_long_before_its_station_years(analyst):
    years, reach = analyst.sql(
        f"select e.station_years, e.reach_years from (select design_estimate({HERE}, 24, 100, 'lh_moments') e)"
    ).fetchall()[0]
    assert 70 < reach < 0.7 * years


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "across"), [("smooth", "least_change"), ("forgex", "fitted"), ("crc_forge", "fitted")]
)
def test_tables_rise_strictly_even_where_durations_contradict_each_other(simulated, method, across):
    maxima = simulated.annual_maxima.to_pandas()
    maxima.loc[maxima.duration_hours == 6, "depth_mm"] *= 1.5
    rarerain.load(simulated.gauges, maxima)
    configure(estimates={"across_durations": across})
    depths = query(
        "select design_depth(latitude, longitude, hours, years, ?) from gauges, unnest([1, 3, 6, 12, 24]) h(hours), "
        "unnest([1.5, 2, 10, 100, 1000, 100000]) t(years) order by gauge_id, hours, years",
        method,
    )
    logs = np.log(np.reshape(depths, (-1, 5, 6)))
    powers = np.diff(logs, axis=1) / np.diff(np.log([1, 3, 6, 12, 24]))[:, None]
    assert 0.019 < powers.min() <= powers.max() < 0.981
    assert np.diff(logs, axis=2).min() > 0


def test_a_fitted_family_stays_near_the_truth_and_keeps_growth_at_one(simulated):
    rarerain.load(simulated.gauges, simulated.annual_maxima)
    table = f"select depth_mm, growth_factor from ddf_table({HERE}, return_periods := [2, 1000], limits := false)"
    apart = np.array(query(table))
    configure(estimates={"across_durations": "fitted"})
    together = np.array(query(table))
    assert together[::2, 1] == pytest.approx(1)
    assert 0.001 < np.abs(together[:, 0] / apart[:, 0] - 1).max() < 0.15


def test_daily_gauges_sharpen_the_index_of_sparse_hourly_ones():
    network = rarerain.simulate_network(gauges=250, years=50, durations_hours=[6, 24], seed=2)
    maxima, gauges = network.annual_maxima.to_pandas(), network.gauges.select(["gauge_id", "latitude", "longitude"])
    sparse = (maxima.duration_hours == 6) & (maxima.gauge_id <= "SIM00015")
    truth, errors = network.true_depth(gauges["latitude"], gauges["longitude"], 6, 2), []
    for store, rows in (("alone", sparse), ("helped", sparse | (maxima.duration_hours == 24))):
        rarerain.load(gauges, maxima[rows], store=store)
        found = query(
            "select design_depth(latitude, longitude, 6, 2, 'smooth') from gauges order by gauge_id", store=store
        )
        errors.append(error_percent(np.array(found, float)[:, 0] / truth))
    assert errors[1] < 0.8 * errors[0]


def test_a_short_record_of_wet_years_is_corrected_by_its_neighbour():
    wetness = np.where(np.arange(60) >= 52, 1.4, 1.0) * gumbel_maxima(60)
    load_gauges((42.65, wetness[-8:]), (42.70, wetness), (42.60, wetness))
    [(index,)] = query(f"select design_depth({HERE}, 24, 2, 'smooth')")
    assert abs(np.log(index / np.median(wetness))) < 0.35 * np.log(np.median(wetness[-8:]) / np.median(wetness))


def test_a_long_record_on_a_summit_is_not_smoothed_away(real_store):
    connection = rarerain.connect(real_store("us_northeast"))
    median = one(connection, "select median(depth_mm) from annual_maxima where gauge_id = 'NE162'")
    depth = "select design_depth(latitude + ?, longitude, 24, 2, 'smooth') from gauges where gauge_id = 'NE162'"
    assert one(connection, depth, 0) == pytest.approx(median, rel=0.05)
    assert one(connection, depth, 0.2) < 0.8 * median


@pytest.mark.slow
def test_a_gauge_out_of_reach_changes_nothing_and_refits_nothing(simulated):
    rarerain.init(settings={"estimates": {"method": "smooth"}})
    rarerain.load(simulated.gauges, simulated.annual_maxima)
    rarerain.refit()
    load_gauges((53.0, gumbel_maxima(30)))
    assert rarerain.refit().curves_kept == 80 * 3
    load_gauges((49.8, gumbel_maxima(6, median=90)))
    assert 0 < rarerain.refit().curves_kept < 80 * 3
    assert not rarerain.refit(full=True).estimates_changed


def test_a_duration_that_goes_out_of_range_leaves_no_jump():
    for latitude, hours, median in ((45.0, 1, 20), (45.0, 24, 60), (47.5, 6, 25)):
        load_gauges((latitude, gumbel_maxima(40, hours, median)), hours=hours)
    depths = query(
        "select list(design_depth(45.5 + step / 2000, -73.75, hours, 100, 'smooth') order by step) "
        "from range(1500) steps(step), unnest([1, 6, 24]) h(hours) group by hours order by hours"
    )
    logs = np.log(np.array(depths)[:, 0])
    assert logs[1, 0] - logs[1, -1] > 0.2
    assert np.abs(np.diff(logs)).max() < 0.005


def test_durations_that_contradict_each_other_are_named():
    load_gauges((42.65, gumbel_maxima(40, median=70)), hours=1)
    load_gauges((43.0, gumbel_maxima(40, median=45)))
    assert query(f"select design_estimate({HERE}, 1, 2, 'smooth').status") == [("durations disagree",)]


def test_a_record_with_no_spread_or_under_the_least_length_gives_no_estimate(command):
    load_gauges((42.65, np.full(30, 50.0)))
    status = f"select design_estimate({HERE}, 24, 2, 'smooth').status"
    assert query(status) == [("no spread",)]
    assert "no spread" in command("estimate", "--lat", 42.65, "--lon", -73.75, "--method", "smooth").stderr
    load_gauges((42.65, gumbel_maxima(30)))
    configure(smooth={"min_years": 31})
    assert query(status) == [("no gauges in range",)]
