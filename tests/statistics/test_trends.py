"""Tests of homogeneity in time, and the analysis of variance of years by stations."""

import numpy as np
import pandas as pd
from pytest import approx
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm
from statsmodels.stats.stattools import durbin_watson

from rarerain._statistics.anova import years_by_stations
from rarerain._statistics.homogeneity import critical_step, homogeneity, normal_scores_of_ranks, weighted_partial_sums

YEARS = 1950.0 + np.arange(20)
SERIES = np.random.default_rng(0).normal(size=20) + 5 * (YEARS > 1961)


def test_the_statistics_agree_with_scipy_and_statsmodels():
    found, trend = homogeneity(SERIES[None], YEARS[None]), stats.linregress(YEARS, SERIES)
    steps = [stats.pearsonr(SERIES, 1.0 * (year >= YEARS)).statistic for year in YEARS[:-1]]
    assert weighted_partial_sums(SERIES[None])[0] == approx(steps)
    assert found.q == approx(durbin_watson(SERIES - SERIES.mean()))
    assert (found.t[0], found.p_t[0]) == approx((trend.slope / trend.stderr, trend.pvalue))
    assert (found.m[0], found.change_after[0]) == approx((np.abs(steps).max(), 1961))
    assert found.p_q < 0.01 and found.p_m < 0.001


def test_simulated_homogeneous_series_are_rejected_at_the_stated_rates():
    found = homogeneity(np.random.default_rng(1).normal(size=(40_000, 20)), np.tile(YEARS, (40_000, 1)))
    for level in (0.01, 0.05, 0.3):
        assert np.mean(np.array([found.p_q, found.p_t, found.p_m]) < level, axis=1) == approx(level, rel=0.12)
    assert critical_step(20, 0.05) == approx(np.quantile(found.m, 0.95), abs=0.005)


def test_a_constant_series_has_no_statistics():
    assert np.isnan(homogeneity(np.full((1, 20), 0.1), YEARS[None])).all()


def test_normal_scores_are_those_of_scipys_mean_ranks():
    values = np.random.default_rng(0).integers(6, size=(3, 12)).astype(float)
    assert normal_scores_of_ranks(values) == approx(stats.norm.ppf(stats.rankdata(values, axis=1) / 13))


def test_the_analysis_of_a_table_with_gaps_is_statsmodels_type_two():
    random = np.random.default_rng(0)
    stations, years = np.nonzero(random.random((5, 8)) < 0.8)
    values = random.normal(size=len(years)) + 0.3 * years + 0.5 * stations
    table = pd.DataFrame({"value": values, "year": years, "station": stations})
    expected = anova_lm(ols("value ~ C(year) + C(station)", table).fit(), typ=2)
    found = years_by_stations(values, years, stations)
    assert found["degrees_of_freedom"].tolist() == expected.df.tolist()
    assert found["mean_square"] == approx((expected.sum_sq / expected.df).to_numpy())
    assert np.array([found["f"], found["p_value"]]) == approx(expected[["F", "PR(>F)"]].to_numpy().T, nan_ok=True)
