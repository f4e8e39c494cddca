"""Places where the gauges say little, or contradict each other. Expected values are simulated truths or properties."""

import numpy as np
import pandas as pd
import pytest

import rarerain
from rarerain._methods.crc_forge import CrcForge
from rarerain._settings import Settings
from rarerain._statistics.gumbel import MEDIAN_VARIATE, variate_of
from rarerain._statistics.records import Records
from tests.support import one, query


def load_gauges(*gauges, years=40):
    """Each is a latitude on one meridian, and its median depth by duration. Maxima are simulated."""
    random = np.random.default_rng(0)
    places = pd.DataFrame(
        {"gauge_id": range(len(gauges)), "latitude": [latitude for latitude, _ in gauges], "longitude": 0.0}
    )
    maxima = [
        (gauge, 1950 + year, hours, median_mm * growth)
        for gauge, (_, medians) in enumerate(gauges)
        for year, growth in enumerate(1 + 0.2 * (random.gumbel(size=years) - MEDIAN_VARIATE))
        for hours, median_mm in medians.items()
    ]
    rarerain.load(places, pd.DataFrame(maxima, columns=["gauge_id", "water_year", "duration_hours", "depth_mm"]))


def test_a_lone_wet_gauge_is_not_averaged_away_at_its_own_site():
    load_gauges((50, {24: 200}), (50.4, {24: 60}), (49.5, {24: 70}), (51, {24: 150}))
    assert query("select design_depth(50, 0, 24, 2)") == [(pytest.approx(200, rel=0.1),)]


def test_a_duration_measured_at_the_place_outweighs_one_measured_far_off():
    load_gauges((50, {24: 200}), *((51 + step / 20, {12: 45, 24: 60}) for step in range(4)))
    [(day_mm, day_status), (_, half_day_status)] = query(
        "select depth_mm, status from ddf_table(50, 0, return_periods := [2], limits := false) order by -duration_hours"
    )
    assert (day_mm, day_status, half_day_status) == (pytest.approx(200, rel=0.1), "ok", "durations disagree")


def test_a_depth_across_a_wide_gap_in_durations_says_so():
    load_gauges(*((50 + step / 20, {5 / 60: 9, 24: 60}) for step in range(5)))
    statuses = query("select design_estimate(50, 0, hours, 10).status from unnest([1, 20]) as asked(hours)")
    assert statuses == [("wide gap in durations",), ("ok",)]


def test_a_drift_is_not_extended_beyond_the_gauges(analyst):
    depth = "select depth_mm from ddf_table(42.65, -73.75, limits := false, mean_annual_mm := ?) order by all limit 1"
    assert one(analyst, depth, 50) == one(analyst, depth, 100) != one(analyst, depth, 5000)


def test_crc_forge_is_not_low_on_short_records():
    random, errors = np.random.default_rng(0), []
    truth = 1 + 0.28 * (variate_of(np.array([1000.0])) - MEDIAN_VARIATE)
    for _ in range(60):
        depths_mm = 50 * (1 + 0.28 * (random.gumbel(size=(150, 20)) - MEDIAN_VARIATE))
        records = Records(24, np.arange(150), *random.uniform(-0.5, 0.5, (2, 150)), np.arange(20), depths_mm)
        fits = CrcForge(records, Settings()).fit(records.places.where([0]))
        errors.append(CrcForge.growth_factors(fits["parameters"], variate_of(np.array([1000.0]))) / truth - 1)
    assert -0.02 < np.mean(errors) < 0.06


def test_a_place_with_no_gauge_in_range_has_no_region(analyst):
    assert one(analyst, "select status from region_tests(-42.65, -73.75, 24)") == "no gauges in range"
    assert one(analyst, "select count(*) from region_eta_tests(-42.65, -73.75, 24)") == 0


def test_a_record_with_one_odd_value_stops_no_query(analyst):
    moments = "select lh_moments(x) as m from unnest([40.1, 40.1, 40.1, 40.1, 40.1, 93.7]) as sample(x)"
    tests = f"select regional_tests(m.n, m.cv, m.skew, m.kurtosis).status from ({moments})"
    assert one(analyst, tests) == "no distribution fits"


def test_short_records_get_advice_that_can_work():
    network = rarerain.simulate_network(gauges=40, years=15, durations_hours=[24])
    rarerain.load(network.gauges, network.annual_maxima)
    assert query("select status from schaefer_curve(42.65, -73.75, 24, [100])") == [("too few gauges",)]
    assert query("select distinct status from anchored_curve(42.65, -73.75, 24)") == [
        ("too few records to anchor to: give official depths",)
    ]


@pytest.mark.slow
def test_long_daily_records_do_not_narrow_the_limits_of_short_hourly_ones():
    network, widths = rarerain.simulate_network(gauges=60, years=120, durations_hours=[1, 24], last_year=2020), []
    for held in ("duration_hours == 1 and water_year > 2000", "duration_hours == 24"):
        rarerain.load(network.gauges, network.annual_maxima.to_pandas().query(held))
        widths += query(
            "select ln(upper_mm / lower_mm) from ddf_table(42.65, -73.75, durations_hours := [1], "
            "return_periods := [100], resamples := 399)"
        )
    assert widths[1][0] > 0.92 * widths[0][0]


def test_a_catchment_keeps_a_warning_where_it_is_also_extrapolated():
    load_gauges(*((50 + step / 20, {5 / 60: 9, 24: 60}) for step in range(5)))
    rarerain.add_catchment("dam", circle=(50.1, 0, 2))
    asked = "from catchment_rainfall('dam', durations_hours := [1], return_periods := [10000])"
    assert query(f"select status, extrapolated {asked}") == [("wide gap in durations", True)]
