"""Peaks over a threshold, and the overflows of a sewer."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from rarerain._statistics.overflows import Sewer, water_balance
from rarerain._statistics.peaks import Exponential, exponential_test, ratio_error, storm_starts

PLAIN = Sewer(
    storage_mm=5.0,
    pump_mm=2.0,
    dry_weather_mm=0.0,
    runoff_coefficient=1.0,
    depression_mm=0.0,
    evaporation_mm=0.0,
    rise_steps=0.0,
)


def test_factors_and_their_errors_match_witter_tables_3_7_and_3_13():
    """Area 1 and the whole year, from the parameters of table 3.6 with 58 peaks in 29 years."""
    annual_periods = -1 / np.expm1(-1 / np.array([1, 2, 5, 10, 25]))
    areal = Exponential(21.2, 6.2, 58, 29).quantiles(annual_periods)
    point = Exponential(22.6, 7.9, 58, 29).quantiles(annual_periods)
    assert areal[0] / point[0] == approx([0.909, 0.889, 0.871, 0.861, 0.851], abs=0.003)
    assert ratio_error(*areal, *point, 0.7) == approx([0.017, 0.028, 0.038, 0.043, 0.049], abs=0.001)


def test_fits_to_simulated_peaks_are_unbiased_and_have_their_stated_errors():
    fits = [Exponential.fit(peaks, 5) for peaks in 20 + np.random.default_rng(0).exponential(8, (4000, 10))]
    assert np.mean(fits, axis=0)[:2] == approx([20, 8], abs=0.1)
    depths, period = [fit.quantiles(np.array([50]))[0] for fit in fits], np.array([50])
    assert (np.mean(depths), np.std(depths)) == approx(np.ravel(Exponential(20, 8, 10, 5).quantiles(period)), rel=0.03)


def test_a_depth_that_would_be_negative_is_not_given():
    assert np.isnan(Exponential(1, 10, 5, 50).quantiles(np.array([2]))).all()


def test_the_exponential_test_is_uniform_on_simulated_exponential_peaks_and_low_on_a_heavy_tail():
    random = np.random.default_rng(0)
    sizes, p_values = np.transpose([exponential_test(peaks) for peaks in 20 + random.exponential(8, (1500, 8))])
    assert sizes.mean() == approx(2 * (8 - 2), abs=0.35)
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    size, p_value = exponential_test(random.pareto(1, 60))
    assert size < 2 * 58 and p_value < 1e-3


def test_peaks_tied_with_the_highest_are_spread_over_half_the_first_gap():
    # The scaled gaps are 0, 4 and 3, so the running totals are 1 in place of 0, then 4 and 7.
    assert exponential_test(np.array([9.0, 9, 7, 6]))[0] == approx(-2 * np.log(1 / 7 * 4 / 7))


def test_a_storm_starts_after_more_than_the_dry_spell():
    hours, depths = np.array([0, 1, 25, 40, 45, 50.0]), np.array([0, 0.5, 3, 0.4, np.nan, 0.5])
    assert storm_starts(hours, depths, 24, 0.5).tolist() == [0, 5]


@pytest.mark.parametrize(("dry_steps", "overflows", "overflow_mm"), [(2, 1, 3 + 4), (3, 2, 3 + 3)])
def test_spills_are_one_overflow_until_the_store_empties(dry_steps, overflows, overflow_mm):
    # 10 mm less 2 pumped and 5 stored spills 3. Emptying the store takes three steps.
    found = water_balance(np.array([10.0, *[0] * dry_steps, 10]), PLAIN)
    assert (found["overflows"], found["overflow_mm"], found["left_mm"]) == (overflows, overflow_mm, 5)


def test_hollows_fill_first_and_dry_out_only_between_showers():
    sewer = PLAIN._replace(depression_mm=2.0, evaporation_mm=0.5, runoff_coefficient=0.5)
    # The net rain is 0, 1, 0 and 2.5 mm, of which half runs off.
    assert water_balance(np.array([1.0, 2, 0, 3]), sewer)["lost_mm"] == approx(6 - 1.75)


@pytest.mark.parametrize("steps", [1, 2, 4, 7])
def test_runoff_arrives_as_scipys_triangle(steps):
    found = water_balance(np.append(1.0, np.zeros(steps - 1)), PLAIN._replace(rise_steps=2.0))
    assert found["pumped_mm"] == approx(stats.triang(1 / 2.67, scale=2 * 2.67).cdf(steps))


def test_water_is_conserved():
    random = np.random.default_rng(0)
    rain = np.append(random.exponential(5, 200) * (random.random(200) < 0.3), 20)
    found = water_balance(rain, Sewer(5.0, 0.7, 0.1, 0.8, 1.0, 0.2, 1.5))
    leaving = sum(found[name] for name in ("lost_mm", "pumped_mm", "overflow_mm", "left_mm"))
    assert found["rain_mm"] + found["dry_weather_mm"] == approx(leaving) == rain.sum() + 20.1
