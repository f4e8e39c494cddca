"""The steps of the smooth method: what each gauge says, the rings round a place, and the filter through them."""

import lmo
import numpy as np
import pytest
from numpy import nan
from pytest import approx
from scipy import stats

from rarerain._statistics.smooth.gauges import gauge_levels, gauge_ratios, storm_width_km
from rarerain._statistics.smooth.rings import Rings, parts_of_rings, pool_in_rings
from rarerain._statistics.smooth.shape import (
    CLIMATES,
    STEPS,
    Belief,
    filter_inwards,
    ring_gains,
    share_between_durations,
)
from tests.statistics.builders import records_at, smoothstep, vectors_at

DEPTHS = np.random.default_rng(0).gumbel(40, 12, (8, 20))


def jackknifed(sample):
    def ratios(values):
        l1, l2, l3 = lmo.l_moment(np.array(values, float), [1, 2, 3])
        return np.array([l2, l3]) / l1

    n = len(sample)
    return n * ratios(sample) - (n - 1) * np.mean([ratios(np.delete(sample, i)) for i in range(n)], axis=0)


def rings_of(worth, cv, skew, share=3.0):
    worth = np.array([worth], float)
    return Rings(worth, np.full((1, 5), share), worth * cv, worth * cv * skew, *np.zeros((3, 1)))


def matrix(spread):
    return np.array([spread[:2], spread[1:]])


def test_ratios_are_lmos_jackknifed_by_brute_force():
    found = gauge_ratios(records_at([0], DEPTHS[:1]))
    assert (*found.second, *found.third) == approx(jackknifed(DEPTHS[0]))
    assert (*found.share, *found.worth) == approx((1, 18))


def test_a_record_with_the_storm_of_an_incomplete_year_is_filled_first():
    found = gauge_ratios(records_at([0], [[10, 60, 50, 30, 20]], stands_for_years=np.array([[nan, nan, 3, nan, nan]])))
    assert (*found.second, *found.third) == approx(jackknifed([10, 14, 20, 26, 30, 50, 60]))


def test_neighbours_repeat_each_other_by_their_squared_correlation_in_their_common_years():
    depths = DEPTHS[:3].copy()
    depths[1, :10] = nan
    found = gauge_ratios(records_at([0, 18, 231], depths, np.array([0, 24, 0]), hours=6.0))
    squared = (0.75 / 2) ** 2  # Six-hour storms are 30 km wide, so the correlation has halved.
    assert found.share[np.argsort(found.locations.order)] == approx([1 / (1 + squared / 2), 1 / (1 + squared), 1])
    assert [storm_width_km(hours) for hours in (0.1, 24, 96)] == approx([60 / np.sqrt(48), 60, 120])


def test_a_lone_gauges_level_is_lmos_trimmed_mean_of_logs_with_dry_years_raised():
    depths = np.append([0.0, 1.0], DEPTHS[0])
    logs = np.log(np.maximum(depths, np.median(depths) / 5))
    levels, shared = gauge_levels(records_at([0], [depths]))
    assert (*levels.values, *levels.unit_variances, *shared) == approx(
        (lmo.l_loc(logs, trim=(1, 1)), 1.05 * logs.var(ddof=1), 0)
    )


def test_a_short_record_of_simulated_wet_years_is_corrected_by_its_neighbours():
    depths = np.tile(np.exp(np.where(np.arange(20) < 10, 3.7, 4.3)), (8, 1))
    depths[0, :10] = nan
    levels, shared = gauge_levels(records_at(np.zeros(8), depths))
    assert levels.values[0] == approx(4.3 - 0.3 * 7 * 0.75 / (0.7 + 7 * 0.75))
    assert levels.values[1] == approx(4, abs=0.03) and shared[1] > 5 * levels.unit_variances[1] / 20


def test_rings_share_out_each_gauge_by_its_squared_distance():
    east_km = np.array([2, -12, 40, 100, -250, 310, 500, -650.0])
    gauges, edges = gauge_ratios(records_at(east_km, DEPTHS)), np.array([3, 20, 55, 140, 300, 600.0]) ** 2
    left = np.clip((edges[1:] - east_km[gauges.locations.order, None] ** 2) / np.diff(edges), 0, 1)
    parts, found = np.diff(smoothstep(left), prepend=0), pool_in_rings(gauges, vectors_at(0))
    columns = np.array([gauges.worth, gauges.share, gauges.worth * gauges.second, gauges.worth * gauges.third])
    assert np.array(found[:4])[:, 0] == approx(columns @ parts, rel=2e-3)
    assert np.ravel(found[4:]) == approx([5, 100, 250], rel=1e-6)
    expected = parts * gauges.worth[:, None] / found.worth
    assert parts_of_rings(gauges, vectors_at(0)[0])[gauges.locations.order] == approx(expected, abs=1e-3)


def test_the_filter_is_the_joint_normal_posterior_mixed_over_climates_by_scipys_likelihood():
    worth, cv, skew = np.array([20, 60, 150, 400, 900]), np.linspace(0.27, 0.22, 5), np.linspace(0.33, 0.26, 5)
    seen, steps = np.column_stack([np.log(cv), skew]).ravel(), [matrix(step) for step in STEPS]
    means, covariances, chances = [], [], []
    for climate in CLIMATES:
        # The place comes first and then the rings, outwards. Two of them share every step beyond the outer one.
        joint = np.block([[matrix(climate.spread) + sum(steps[max(i, j) :]) for j in range(6)] for i in range(6)])
        for ring in range(5):
            own = slice(2 * ring + 2, 2 * ring + 4)
            joint[own, own] += matrix(climate.sampling) / worth[ring] + sum(steps[: ring + 1]) / 3
        usual, gain = np.array([np.log(climate.cv), climate.skew]), joint[:2, 2:] @ np.linalg.inv(joint[2:, 2:])
        means.append(usual + gain @ (seen - np.tile(usual, 5)))
        covariances.append(joint[:2, :2] - gain @ joint[2:, :2])
        chances.append(climate.chance * stats.multivariate_normal(np.tile(usual, 5), joint[2:, 2:]).pdf(seen))
    covariance = np.average(covariances, 0, chances) + np.cov(np.transpose(means), aweights=chances, ddof=0)
    found = np.ravel(filter_inwards(rings_of(worth, cv, skew)))
    assert found == approx([*np.average(means, 0, chances), *covariance[np.triu_indices(2)]])


def test_no_gauges_leave_a_mixture_of_the_usual_ratios_and_very_many_overrule_them():
    """With no evidence the posterior is the prior, and a gauge that fades in moves it without a jump."""
    for presence in (0, 1e-5):
        found = filter_inwards(rings_of([30 * presence] * 5, 0.3, 0.1, share=presence))
        prior = [0.7 * np.log(0.205) + 0.3 * np.log(0.24), 0.7 * 0.23 + 0.3 * 0.32]
        assert np.ravel(found[:2]) == approx(prior, abs=1e-4)
    plenty = rings_of([1e9] * 5, 0.3, 0.1, share=1e6)
    assert np.ravel(filter_inwards(plenty)[:2]) == approx([np.log(0.3), 0.1], abs=1e-4)
    assert ring_gains(plenty) == approx([1, 0, 0, 0, 0], abs=1e-3)


@pytest.mark.parametrize("worth", [0.0, 50.0])
def test_a_duration_learns_from_another_by_its_precision_nearness_and_worth(worth):
    beliefs = Belief(*np.array([[[-1.5, -1.0]], [[0.2, 0.3]], [[0.02, 0.001]], [[0.0, 0.0]], [[0.002, 0.0001]]]))
    found = share_between_durations(beliefs, np.array([[10, worth]]), np.array([60, 60 * np.e]))
    weights = [0.02**-2, worth / 100 * (0.001 + 0.07**2) ** -2]
    assert found.log_cv[0, 0] == approx(np.average([-1.5, -1], weights=weights))
    assert found.skew[0, 0] == approx(np.average([0.2, 0.3], weights=[0.002**-2, worth / 100 * 0.0005**-2]))
    assert found.cv_variance[0] == approx([np.average([0.02, 0.0059], weights=weights), 0.001])
