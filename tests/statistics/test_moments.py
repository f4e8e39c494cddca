"""Sample LH-moments, and the distributions that are fitted to them."""

import lmo
import numpy as np
import pytest
from lmoments3 import distr
from pytest import approx
from scipy import integrate, special, stats

from rarerain._statistics.gumbel import MEDIAN_VARIATE, gringorten_variates, return_period_of, variate_of
from rarerain._statistics.moments.distributions import DISTRIBUTIONS
from rarerain._statistics.moments.gev import fit_gev, gev_lh_kurtosis, gev_quantiles, unit_gev
from rarerain._statistics.moments.kappa import Kappa
from rarerain._statistics.moments.sample import group_moments, ranked_moments, row_moments

FLIKE_MAXIMA = """
    13.02 15.57 15.85 16.70 22.36 36.51 72.73 78.11 87.73 88.30 95.65 99.90 113.77 116.88 124.52 131.03 156.22
    156.50 190.74 210.55 220.74 249.61 271.68 285.83 294.61 302.81 305.64 362.24 384.88 461.29 466.95 676.37
    752.78 761.27 761.27 860.32 863.15 865.98 1086.72 1177.28 1185.77 1214.07 1273.50 1327.27 1341.42 1364.06
    1468.77 1652.72 1689.51 1765.92
"""
SAMPLE = np.array(FLIKE_MAXIMA.split(), float)
PERIODS = np.array([1.5, 10, 1000])


def integrated_moments(quantile):
    """l1, l2, t3 and t4 by their definition, as integrals of the quantile function."""
    moments = [
        integrate.tanhsinh(lambda f, r=r: quantile(f) * special.eval_sh_legendre(r, f), 1e-15, 1 - 1e-15).integral
        for r in range(4)
    ]
    return moments[0], moments[1], moments[2] / moments[1], moments[3] / moments[1]


def test_the_gumbel_scale_agrees_with_scipy():
    assert variate_of(PERIODS) == approx(stats.gumbel_r.isf(1 / PERIODS))
    assert return_period_of([-1, 0.5, 9]) == approx(1 / stats.gumbel_r.sf([-1, 0.5, 9]))
    assert stats.gumbel_r.median() == approx(MEDIAN_VARIATE)
    assert stats.gumbel_r.cdf(gringorten_variates(7)) == approx(
        stats.mstats.plotting_positions(range(7), 0.44, 0.44).data
    )


def test_moments_and_the_hundred_year_value_are_those_that_flike_publishes():
    l1, l2, l3, l4 = ranked_moments(SAMPLE, 0)
    assert (l1, l2, l3, l4) == approx((550.741, 293.640, 82.842, 3.962), abs=1e-3)
    # FLIKE only approximates the shape.
    assert gev_quantiles(np.array(fit_gev(l1, l2, l3 / l2, 0)), variate_of(100)) == approx(2737.7, rel=0.004)


@pytest.mark.parametrize("eta", range(5))
def test_lh_moments_are_the_trimmed_moments_of_lmo(eta):
    padded = np.array([SAMPLE, np.append(SAMPLE[:20], np.full(30, np.nan))])
    expected = [lmo.l_moment(sample, [1, 2, 3, 4], trim=(eta, 0)) for sample in (SAMPLE, SAMPLE[:20])]
    assert row_moments(padded, np.array([50, 20]), eta) == approx(np.array(expected))


@pytest.mark.parametrize("length", range(2, 7))
def test_moment_r_needs_eta_plus_r_values(length):
    assert np.isnan(ranked_moments(SAMPLE[:length], 2)).tolist() == [length < 2 + r for r in (1, 2, 3, 4)]


def test_unsorted_groups_with_ties_and_gaps_agree_with_lmo():
    random = np.random.default_rng(0)
    short, long = random.gumbel(40, 10, 30).round(-1), random.gumbel(40, 10, 200)
    values = np.concatenate([long, [np.nan], short, [1, np.inf, 2]])
    counts, moments = group_moments(values, np.array([0, 200, 231, 234]), np.array([0, 2, 0]))
    assert counts.tolist() == [200, 30, 3]
    assert moments[0] == approx(lmo.l_moment(long, [1, 2, 3, 4]))
    assert moments[1] == approx(lmo.l_moment(short, [1, 2, 3, 4], trim=(2, 0)))
    assert moments[2, 0] == np.inf


@pytest.mark.parametrize(("shape", "eta"), [(-0.3, 0), (-0.1, 2), (0, 1), (0.25, 4)])
def test_a_gev_is_recovered_from_the_moments_that_lmo_integrates(shape, eta):
    truth = stats.genextreme(shape, 40, 12)
    l1, l2, l3, l4 = lmo.theoretical.l_moment_from_ppf(
        lambda f: 40 - 12 * special.boxcox(-np.log(f), shape), [1, 2, 3, 4], trim=(eta, 0)
    )
    fit = np.array(fit_gev(l1, l2, l3 / l2, eta))
    assert fit == approx([40, 12, shape], abs=1e-4)
    assert gev_lh_kurtosis(np.array([float(shape)]), eta) == approx(l4 / l2, abs=1e-6)
    assert gev_quantiles(np.array([40.0, 12, shape]), variate_of(PERIODS)) == approx(truth.isf(1 / PERIODS))


@pytest.mark.parametrize("shape", [-0.2, 9e-6])
def test_the_unit_gev_has_a_mean_of_one_and_the_l_cv_by_integration(shape):
    assert integrated_moments(stats.genextreme(shape, *unit_gev(0.2, shape)).ppf)[:2] == approx((1, 0.2), abs=1e-8)


@pytest.mark.parametrize(("l2", "skew"), [(0.0, 0.1), (1.0, 1.0), (1.0, -1.0), (1.0, -1 + 4e-16)])
def test_no_gev_has_moments_at_the_bounds(l2, skew):
    assert np.isnan(fit_gev(5.0, l2, skew, 0)).all()


@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.parametrize("skew", [-0.15, 0.3])
def test_quantiles_and_kurtosis_agree_with_lmoments3(name, skew):
    ours, theirs = DISTRIBUTIONS[name], getattr(distr, name)
    parameters = theirs.lmom_fit(lmom_ratios=[50, 10, skew])
    fits = ours.fit(np.array([50.0]), np.array([10.0]), np.array([skew]))
    assert ours.quantiles(fits, PERIODS) == approx(theirs.ppf(1 - 1 / PERIODS, **parameters), rel=1e-4)
    assert ours.kurtosis(np.array([skew])) == approx(theirs.lmom_ratios(nmom=4, **parameters)[3], abs=1e-4)


@pytest.mark.parametrize("name", ["glo", "gno", "pe3"])
@pytest.mark.parametrize("skew", [0.0, 1e-5])
def test_nearly_symmetric_fits_give_back_their_moments_by_integration(name, skew):
    family = DISTRIBUTIONS[name]
    [fit] = family.fit(np.array([50.0]), np.array([10.0]), np.array([skew]))
    assert integrated_moments(lambda f: family.quantiles(fit, 1 / (1 - f)))[:3] == approx((50, 10, skew), abs=1e-6)


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_no_distribution_has_an_l_skewness_of_one(name):
    assert np.isnan(DISTRIBUTIONS[name].fit(np.ones(1), np.ones(1), np.ones(1))).all()


@pytest.mark.parametrize(("skew", "kurtosis"), [(0.2, 0.18), (0.2, 0.1), (0.1699, 0.1504)])
def test_a_kappa_has_the_moments_asked_for_by_scipys_quantiles(skew, kurtosis):
    kappa, chances = Kappa.fit(0.2, skew, kurtosis), np.array([0.01, 0.5, 0.999])
    assert kappa.quantiles(chances) == approx(stats.kappa4.ppf(chances, kappa.h, kappa.k, kappa.location, kappa.scale))
    assert integrated_moments(kappa.quantiles) == approx((1, 0.2, skew, kurtosis), abs=1e-5)


def test_kurtosis_too_high_for_a_kappa_gives_the_logistic_and_too_low_gives_nothing():
    assert Kappa.fit(0.2, 0.2, 0.3)[2:] == (-0.2, -1)
    assert Kappa.fit(0.2, 0.2, -0.25) is None
