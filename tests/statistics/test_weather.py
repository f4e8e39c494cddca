"""The simulated landscape and its storms, against the distributions that they are meant to have."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.simulation.climate import Climate, draw_waves, wave_basis
from rarerain._statistics.simulation.weather import blend_for_duration, fading_severities, lasting_severities

POINTS_KM = np.array([[30.0, 0], [0, 0], [0, 90]])


def test_waves_are_correlated_exponentially():
    random = np.random.default_rng(0)
    bases = np.array([wave_basis(POINTS_KM, draw_waves(random, 60.0)) for _ in range(50)])
    assert (bases @ bases.swapaxes(1, 2)).mean(axis=0)[1] == approx(np.exp([-0.5, 0, -1.5]), abs=0.02)


@pytest.mark.parametrize(("shape", "variation"), [(-0.15, 0.0), (0.0, 0.5)])
def test_growth_factors_are_scipys_gev_with_a_median_of_one(shape, variation):
    climate, periods = Climate.draw(np.random.default_rng(0), 0.3, shape, variation), np.array([2, 10, 500])
    gev = stats.genextreme(shape, scale=0.3 * (900 / climate.mean_annual_mm(POINTS_KM)) ** variation)
    assert climate.growth_factor(POINTS_KM, variate_of(periods)) == approx(1 + gev.isf(1 / periods) - gev.median())


def test_the_landscape_has_its_stated_levels_and_is_wetter_higher_up():
    random = np.random.default_rng(0)
    climate, points = Climate.draw(random, 0.3, -0.1, 0), random.uniform(0, 50_000, (1000, 2))
    heights, index = climate.elevation_m(points), climate.index_mm(points, 24)
    assert np.median([heights, index, climate.mean_annual_mm(points)], axis=1) == approx([300, 55, 900], rel=0.06)
    assert stats.linregress(heights, np.log(index)).slope == approx(0.0004, rel=0.15)
    assert climate.index_mm(points, 6) == approx(index / 4**0.35)


def test_lasting_storms_are_unit_frechet_with_smiths_extremal_coefficient():
    severities = lasting_severities(np.random.default_rng(0), POINTS_KM[:2], 1000)
    assert stats.kstest(1 / severities[:, 0], "expon").pvalue > 0.01
    coefficient = 0.1 * 2 + np.dot([0.3, 0.35, 0.25], 2 * stats.norm.cdf(30 / 2 / np.array([12, 35, 90])))
    assert np.mean(1 / severities) / np.mean(1 / severities.max(axis=1)) == approx(coefficient, abs=0.05)


def test_fading_storms_have_standard_normal_scores_with_the_stated_correlation():
    scores = stats.norm.ppf(np.exp(-1 / fading_severities(np.random.default_rng(0), POINTS_KM, 3000)))
    assert np.cov(scores.T)[1] == approx([0.9 * np.exp(-1 / 3), 1, 0.9 * np.exp(-1)], abs=0.07)


def test_a_blend_stays_unit_frechet_and_takes_two_thirds_of_its_days_from_long_storms():
    bursts, long_storms = 1 / np.random.default_rng(0).exponential(size=(2, 20_000))
    blend = blend_for_duration(bursts, long_storms, 24)
    assert stats.kstest(1 / blend, "expon").pvalue > 0.01
    assert np.mean(np.isclose(blend, 2 / 3 * long_storms)) == approx(2 / 3, abs=0.01)
