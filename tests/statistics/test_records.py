"""Records, their dry and incomplete years, and their largest values. Expected values are worked out in each test."""

import lmo
import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_array_equal
from pytest import approx
from scipy import stats

from rarerain._statistics.doubts import contenders, count_flagged
from rarerain._statistics.dry_years import among_all_years, among_wet_years, dry_chances
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.incomplete import filled_records, plotting_variates, record_moments
from rarerain._statistics.records import Places
from rarerain._statistics.spatial.reach import Searches, causes_in_reach
from rarerain._statistics.storms import days_of_one_storm, largest_storms, peaks_of
from tests.statistics.builders import locations_at, records_at, vectors_at


def with_a_storm_of_three_years():
    """The 50 mm of the first gauge took three years of watching to find, so five maxima stand for seven years."""
    stands_for = np.array([[nan, nan, 3, nan, nan], [nan] * 5])
    return records_at([0, 9], [[10, 60, 50, 30, 20], [1, 2, 4, 8, 16]], stands_for_years=stands_for)


def test_quantiles_agree_with_numpy():
    depths = np.array([[30, nan, 10, 80, 45], [5, 9, 7, 1, 2]])
    records = records_at([0, 9], depths)
    assert records.quantile_mm(0.3) == approx(np.nanquantile(depths, 0.3, axis=1))
    assert records.median_mm == approx(np.nanmedian(depths, axis=1))


def test_usable_gauges_have_the_years_and_a_median_above_zero():
    heights = {"elevation_m": np.array([1.0, 2, 3, 4])}
    records = records_at(range(4), [[1, 2, 3], [1, nan, 3], [0, 0, 5], [0, 4, 5]], descriptors=heights)
    usable = records.usable(3)
    assert (usable.gauge_ids.tolist(), usable.descriptors["elevation_m"].tolist()) == ([0, 3], [1, 4])


def test_the_storm_of_an_incomplete_year_counts_for_neither_the_median_nor_the_five_complete_years():
    records = with_a_storm_of_three_years()
    assert records.median_mm.tolist() == [25, 4]
    assert records.usable(5).gauge_ids.tolist() == [1]


def test_chosen_years_may_repeat_and_those_not_held_are_empty():
    records = records_at([0], [[1, 2, 3]], flagged=np.array([[False, True, True]]))
    chosen = records.of_years(np.array([1999, 2001, 2001, 2005]))
    assert_array_equal(chosen.depths_mm, [[nan, 2, 2, nan]])
    assert chosen.flagged.tolist() == [[False, True, True, False]]


def test_a_descriptor_is_certain_unless_it_is_borrowed_or_missing():
    places = Places(vectors_at([0, 1, 2]), {"a": np.array([1, nan, 3]), "b": np.ones(3)}, {"a": np.array([0.4, 1, 1])})
    chosen = places.where(np.array([1, 0]))
    assert [chosen.descriptor(name)[1].tolist() for name in "abc"] == [[0, 0.4], [1, 1], [0, 0]]


def test_zeros_are_dry_years_only_where_there_are_two_and_the_arid_share():
    records = records_at([0, 9, 20], [[0, 0, 0, 4, 5, 6], [0, 0, 3, 4, 5, 6], [0, 2, 3, 4, 5, 6]])
    assert records.with_dry_years_apart(0.5).lengths.tolist() == [3, 6, 6]
    assert records.with_dry_years_apart(0.01).lengths.tolist() == [3, 4, 6]
    assert records.with_dry_years_apart(0.01).years_watched.tolist() == [6, 6, 6]


def test_the_dry_chance_weighs_a_gauge_25_km_away_by_a_quarter():
    records = records_at([0, 25, 1], [[0, 0, 3, 4], [1, 2, 3, 4], [0, 0, 3, nan]])
    places, radii = vectors_at([0, 900]), np.full(2, 200.0)
    assert dry_chances(records.with_dry_years_apart(0.1), 4, places, radii) == approx([2 / (4 + 4 / 4), 0], rel=1e-4)
    assert dry_chances(records, 4, places, radii).tolist() == [0, 0]


def test_variates_among_wet_years_satisfy_the_mixed_distribution():
    variates, dry = variate_of([100, 5, 1.2]), np.array([0.3, 0, 0.3])
    wet = among_wet_years(variates, dry)
    assert (dry + (1 - dry) * stats.gumbel_r.cdf(wet)) == approx([0.99, 0.8, nan], nan_ok=True)
    assert among_all_years(wet[:2], dry[:2]) == approx(variates[:2])
    assert among_wet_years(variates, 0 * dry) == approx(among_all_years(variates, 0 * dry))


def test_large_storms_rank_among_all_the_years_watched_and_the_rest_share_those_left():
    [(gauge, variates)] = plotting_variates(with_a_storm_of_three_years())
    ranks = np.array([0.5 + 5 / 6, 3, 5.5 - 5 / 6, 6, 7])
    assert (gauge, stats.gumbel_r.cdf(variates)) == (0, approx((ranks - 0.44) / 7.12))


def test_moments_are_lmos_of_the_record_filled_to_the_years_watched():
    filled = [[10, 14, 20, 26, 30, 50, 60], [1, 2, 4, 8, 16]]
    expected = np.array([lmo.l_moment(np.array(one, float), [1, 2, 3, 4], trim=(1, 0)) for one in filled])
    assert record_moments(with_a_storm_of_three_years(), 1) == approx(expected, abs=1e-9)


def test_a_record_with_no_lesser_maxima_or_no_incomplete_year_is_not_filled():
    assert not list(filled_records(records_at([0], [[5, 9]], stands_for_years=np.array([[2, nan]]))))
    assert not list(filled_records(records_at([0], [[5, 9]])))


def test_flags_among_the_ten_largest_in_reach_are_those_that_brute_force_finds():
    random, east_km = np.random.default_rng(0), np.arange(12) * 30.0
    depths, flagged = random.gumbel(40, 10, (12, 15)) * random.uniform(1, 3, (12, 1)), random.random((12, 15)) < 0.3
    places_km, radii_km = np.array([10, 100, 170, 205.0]), np.array([15, 79.5, 100, 2.0])
    standardised, expected = depths / np.median(depths, axis=1, keepdims=True), []
    for near in np.abs(east_km - places_km[:, None]) <= radii_km[:, None]:
        expected.append(flagged[near].ravel()[np.argsort(-standardised[near], axis=None)[:10]].sum())
    ranking = contenders(records_at(east_km, depths, flagged=flagged))
    assert count_flagged(ranking, vectors_at(places_km), radii_km).tolist() == expected
    assert count_flagged(ranking, vectors_at(100), radii_km[1:2] - 9.2).tolist() == expected[1:2]
    assert not count_flagged(contenders(records_at(east_km, depths)), vectors_at(places_km), radii_km).any()


@pytest.mark.parametrize(
    ("days", "most_storms", "most_values", "expected"),
    [
        (None, 9, 99, [9, 5]),
        ([[100, 500], [102, 503]], 9, 99, [9, 5, 4]),
        ([[100, 500], [103, 503]], 9, 99, [9, 8, 5, 4]),
        ([[100, 500], [103, 503]], 3, 99, [9, 8, 5]),
        ([[100, 500], [102, 503]], 9, 2, [9]),
    ],
)
def test_daily_maxima_within_two_days_or_of_one_undated_year_are_one_storm(days, most_storms, most_values, expected):
    records = records_at([0, 9], [[90, 40], [160, 100]], days=days and np.array(days, float))
    peaks = peaks_of(records, np.array([10.0, 20]), 2)
    assert largest_storms(peaks, np.arange(2), most_storms, most_values).x.tolist() == expected


def test_a_year_drawn_twice_brings_its_storm_twice():
    records = records_at([0], [[90, 40]], days=np.array([[100.0, 500]])).of_years(np.array([2000, 2000, 2001]))
    assert largest_storms(peaks_of(records, np.array([10.0]), 3), np.arange(1), 9, 9).x.tolist() == [9, 9, 4]


def test_a_storm_spans_its_whole_days_and_one_more():
    assert [days_of_one_storm(hours) for hours in (1, 24, 25, 72)] == [2, 2, 3, 4]


def test_the_curves_that_a_change_reaches_are_those_that_brute_force_finds():
    random = np.random.default_rng(0)
    curves_km, changed_km, radii_km = random.uniform(0, 300, (3, 12))
    asked, years, causes = random.integers(3, size=(3, 12))
    found = causes_in_reach(
        Searches(vectors_at(curves_km), radii_km, asked), locations_at(changed_km), years, causes, 3
    )
    curve, gauge = np.nonzero(
        (np.abs(curves_km[:, None] - changed_km) <= radii_km[:, None]) & (years >= asked[:, None])
    )
    assert sorted(found) == sorted(set(3 * curve + causes[gauge]))
