"""FORGEX and FORGE on small networks, which are simulated or made up."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.stats import genextreme

import rarerain
from rarerain._statistics.forgex.curve import Variant, growth_curve, growth_curves, growth_factors
from rarerain._statistics.forgex.dependence import Shift, observe, shift_at
from rarerain._statistics.forgex.forge import DEPENDENCE, fit_shape, forge_points
from rarerain._statistics.forgex.netmax import Netmax, log_ne
from rarerain._statistics.forgex.networks import _grow_to_position, expand_networks, pooled_sizes
from rarerain._statistics.forgex.pool import standardise
from rarerain._statistics.forgex.positions import position, top_position
from rarerain._statistics.forgex.segments import fit_gradients, segment_starts
from rarerain._statistics.forgex.selection import Selection, groups_at, selected
from rarerain._statistics.forgex.spread import empty_spread, move_to
from rarerain._statistics.forgex.twin import Twin, _haversine_km, _penalised_fit, _shifted_netmax
from rarerain._statistics.gumbel import MEDIAN_VARIATE, gringorten_variates, variate_of
from rarerain._statistics.moments.gev import unit_gev
from rarerain._statistics.moments.sampling import anomalies
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, locate, unit_vectors
from rarerain._statistics.storms import peaks_of
from tests.support import records_of

PUBLISHED = Variant(calibrates=None, uses_netmax=True)
PERIODS = np.array([1.5, 10, 100, 1000, 10000])


def simulated_records(gauges, years, radius_km=100, **how):
    network = rarerain.simulate_network(
        gauges=gauges, years=years, radius_km=radius_km, durations_hours=[6], seed=gauges, **how
    )
    records = records_of(network, 6)
    records.depths_mm[:] = records.depths_mm.round()  # Makes ties.
    return records


def identical_gauges(gauges, years):
    """A hundredth of a degree apart along a meridian. Their maxima rise by year along x = 1 + 0.3 (y - y1)."""
    depths_mm = np.tile(50 * (1 + 0.3 * (gringorten_variates(years) - MEDIAN_VARIATE)), (gauges, 1))
    return Records(24.0, np.arange(gauges), np.arange(gauges) / 100, np.zeros(gauges), np.arange(years), depths_mm)


def great_circle_km(latitude, longitude, records):
    return _haversine_km(*map(np.radians, (latitude, longitude, records.latitude, records.longitude)))


def positions(ne):
    return [position(np.array(ne, float), rank) for rank in range(len(ne))]


def test_positions_match_an_independent_computation():
    assert positions([1, 2, 8, 4, 10]) == pytest.approx([-0.1106, 0.8490, 1.7402, 2.4788, 3.7278], abs=5e-5)


@pytest.mark.parametrize("ne", [1, 3.7, 250])
def test_equal_ne_shifts_gringorten_positions_by_its_log(ne):
    assert positions([ne] * 41) == pytest.approx(gringorten_variates(41) + np.log(ne), abs=1e-10)


@settings(max_examples=50)
@given(st.lists(st.floats(1, 500), min_size=1, max_size=40))
def test_positions_are_the_roots_that_scipy_brackets(ne):
    s = np.array(ne)

    def excess(y, r):
        terms = s / np.expm1(np.minimum(s * np.exp(-y), 700))
        return terms[r + 1 :].sum() + 0.56 * terms[r] - 0.56 * s[r] - s[:r].sum()

    roots = [brentq(excess, -10, 20, args=(r,), xtol=1e-12) for r in range(len(s))]
    assert positions(ne) == pytest.approx(roots, abs=1e-8)
    assert top_position(s[-1], s[:-1].sum()) == pytest.approx(roots[-1], abs=1e-8)


@pytest.mark.parametrize(("span", "widths"), [(0.99, []), (1.0001, [1.0001]), (2.5, [1.25, 1.25]), (-3, [])])
def test_upper_segments_are_between_one_and_two_wide_as_the_paper_requires(span, widths):
    reach = MEDIAN_VARIATE + 3 + span
    assert np.diff([*segment_starts(4, reach), reach])[4:] == pytest.approx(widths)


def test_a_straight_line_is_recovered_because_it_pays_no_penalty():
    y = np.linspace(-0.5, 7, 60)
    assert fit_gradients(y, 1 + 0.3 * (y - MEDIAN_VARIATE), segment_starts(5, 7.0)) == pytest.approx(0.3)


def test_falling_points_still_give_a_rising_curve():
    y = np.linspace(-0.5, 5, 200)
    x, starts = 1 + 0.4 * (np.minimum(y, 5 - y) - MEDIAN_VARIATE), segment_starts(5, 4.0)
    gradients = fit_gradients(y, x, starts)
    assert gradients == pytest.approx(_penalised_fit(y, x, starts))
    assert gradients.min() == 0.01
    assert gradients[1] > 0.3


@pytest.mark.parametrize(
    ("count", "area_km2", "days", "expected"),
    [
        (100, 10_000, 1, 2.89672),  # By an independent implementation.
        (100, 10_000, 8, 2.89672 - 0.027 * np.log(8) * np.log(100)),
        (1, 10_000, 1, 0),
        (50, 0, 1, 0),
        (2, 1e9, 1, np.log(2)),
    ],
)
def test_ne_follows_equation_6_and_stays_between_one_and_n(count, area_km2, days, expected):
    assert log_ne(float(count), float(area_km2), np.log(days)) == pytest.approx(expected, abs=5e-6)


def test_a_spread_holds_the_sums_of_its_members_by_whatever_route_it_came():
    records = simulated_records(36, 70)
    pool, reported = standardise(records), ~np.isnan(records.depths_mm)
    between_km = great_circle_km(records.latitude[:, None], records.longitude[:, None], records)
    spread, years = empty_spread(pool), len(records.years)
    for members in (np.arange(34), np.arange(3, 36)[::-1].copy(), np.arange(30, 36), np.arange(0)):
        move_to(spread, pool, members)
        own = reported[members].astype(float)
        pair_sums_km = np.einsum("iy,ij,jy->y", own, between_km[np.ix_(members, members)], own) / 2
        assert sorted(spread.members[: spread.size[0]]) == sorted(members)
        assert spread.counts[:years].tolist() == own.sum(axis=0).tolist()
        assert spread.pair_sums_km[:years] == pytest.approx(pair_sums_km, rel=1e-7)


def test_the_median_of_an_odd_record_is_in_the_first_slice():
    """Of 11 years, by equations 2 and 3, two lie left of slice 1, and the slices hold 4, 3, 1 and 1."""
    pool = standardise(identical_gauges(1, 11))
    assert pool.slice_ends[0, :6].tolist() == [2, 6, 9, 10, 11, 11]
    assert pool.ranked[0, 5] == 1


@pytest.mark.parametrize(("gauges", "sizes"), [(4, []), (5, [5]), (19, [5, 7]), (20, [5, 7, 20, 20])])
def test_a_network_is_the_smallest_with_twenty_points_in_its_slice(gauges, sizes):
    """Each gauge of 11 years has 4, 3, 1 and 1 points in the slices."""
    assert pooled_sizes(standardise(identical_gauges(gauges, 11)), np.arange(gauges)).tolist() == sizes


def test_a_network_is_never_smaller_than_the_one_before():
    pool = standardise(identical_gauges(5, 11))
    pool.slice_ends[:, 2:] = 26  # As if one gauge were enough for slice 2.
    assert pooled_sizes(pool, np.arange(5)).tolist() == [5, 5]


@pytest.mark.parametrize(("gain", "networks"), [(0.199, 1), (0.201, 2), (1.999, 2), (2.001, 3)])
def test_larger_networks_follow_the_papers_limits_on_the_gain_in_y(gain, networks):
    """With no gaps, the gain over one gauge is ln Ne. The duration is chosen to make equation 6 give it."""
    records = identical_gauges(9, 11)
    mean_km = great_circle_km(records.latitude[:, None], 0.0, records).sum() / (9 * 8)
    log_days = (0.081 + 0.085 * np.log(2.5 * mean_km**2) - 0.051 * np.log(9) - gain / np.log(9)) / 0.027
    pool = standardise(records)._replace(log_days=log_days)
    assert len(expand_networks(pool, np.arange(9), np.array([1]), empty_spread(pool), empty_spread(pool))) == networks


@pytest.mark.parametrize("ceiling", [np.inf, 1.3])
def test_a_network_grows_until_its_highest_netmax_first_plots_at_the_target(ceiling):
    """The twin gives that position for every size of network. A ceiling on x makes the highest years tie."""
    records = simulated_records(9, 30, 400).usable(10)
    twin, pool, gauges = Twin(records), standardise(records), np.arange(len(records.lengths))
    twin.x = np.minimum(twin.x, ceiling)
    pool = pool._replace(by_year=np.minimum(pool.by_year, ceiling), ranked=np.minimum(pool.ranked, ceiling))
    tops = np.array([_shifted_netmax(*network)[0][-1] for network in zip(*twin._every_network(gauges), strict=True)])
    for target in np.append(tops[1:] - 1e-6, tops[1:] + 1e-6):
        spread = empty_spread(pool)
        move_to(spread, pool, gauges[:1])
        _grow_to_position(spread, pool, gauges, target)
        assert spread.size[0] == min([len(gauges), *np.flatnonzero(tops >= target) + 1])


def test_a_storm_of_an_incomplete_year_is_ranked_among_all_the_years_watched():
    records = identical_gauges(2, 11)
    stands_for_years = np.full((2, 11), np.nan)
    stands_for_years[1, -1] = 30
    pool = standardise(replace(records, stands_for_years=stands_for_years))
    assert pool.variates[:, -1] == pytest.approx([gringorten_variates(11)[-1], gringorten_variates(40)[-1]])
    assert pool.slice_ends[:, 4].tolist() == [11, 10]


def assert_agrees_with_the_twin(records, places, radius_km=200.0):
    """Returns the number of networks beyond the first P at each place that has a curve."""
    twin, pool = Twin(records, radius_km=radius_km), standardise(records.usable(10))
    latitude, longitude = records.latitude[:places] + 0.01, records.longitude[:places]
    curves, larger = growth_curves(pool, unit_vectors(latitude, longitude), radius_km, PUBLISHED), []
    for row, parameters in enumerate(curves.parameters):
        expected = twin.fit(latitude[row], longitude[row])
        assert (expected is None) == (parameters[0] == 0)
        if expected:
            to_gauges_km = great_circle_km(latitude[row], longitude[row], records.usable(10))
            used = np.argsort(to_gauges_km)[: expected.sizes[-1]]
            assert (curves.gauges[row], curves.station_years[row]) == (len(used), pool.lengths[used].sum())
            assert curves.radius_km[row] == pytest.approx(to_gauges_km[used].max(), abs=1e-5)
            assert parameters[1] == pytest.approx(expected.reach, abs=1e-7)
            found = growth_factors(np.tile(parameters, (len(PERIODS), 1)), variate_of(PERIODS))
            assert found == pytest.approx(expected.growth_factors(PERIODS), rel=1e-7)
            larger.append(len(expected.sizes) - parameters[0])
    return larger


@pytest.mark.parametrize(
    ("gauges", "years", "radius_km", "places"),
    [
        (6, 14, 300, 6),
        (25, 30, 150, 5),
        pytest.param(400, 25, 220, 25, marks=pytest.mark.compiled),
        pytest.param(150, 140, 90, 25, marks=pytest.mark.compiled),
    ],
)
def test_kernels_agree_with_the_numpy_twin(gauges, years, radius_km, places):
    assert_agrees_with_the_twin(simulated_records(gauges, years, radius_km), places)


def test_larger_networks_are_added_as_the_twin_adds_them_however_much_they_gain():
    """A tight cluster fills the slices. Scattered gauges then add nothing, one network or two, as the range grows."""
    cluster, scattered = simulated_records(20, 11, 1, ragged=False), simulated_records(45, 11, 500, ragged=False)
    columns = {
        name: np.concatenate([getattr(cluster, name), getattr(scattered, name)])
        for name in ("gauge_ids", "latitude", "longitude", "depths_mm")
    }
    records = replace(cluster, **columns)
    assert [assert_agrees_with_the_twin(records, 1, km) for km in (10.0, 100.0, 200.0)] == [[0], [1], [2]]


def test_without_netmax_points_the_curve_is_the_fit_to_the_pooled_points_alone():
    """Identical gauges whose maxima lie on a line give that line, as far as the end of the fourth slice."""
    records = identical_gauges(20, 11)
    [parameters] = growth_curves(
        standardise(records), records.locations.vectors[:1], 200.0, Variant(None, uses_netmax=False)
    ).parameters
    assert parameters[:7] == pytest.approx([4, MEDIAN_VARIATE + 3, 0.3, 0.3, 0.3, 0.3, 0])


def test_a_place_with_no_gauge_in_range_has_an_empty_row():
    curves = growth_curves(standardise(identical_gauges(3, 11)), unit_vectors([-40.0], [0.0]), 200.0, PUBLISHED)
    assert not any(column.any() for column in curves)


@pytest.mark.parametrize(("gauges", "places"), [(24, 5), pytest.param(80, 60, marks=pytest.mark.compiled)])
def test_a_curve_does_not_depend_on_the_places_fitted_before_it(gauges, places):
    pool = standardise(simulated_records(gauges, gauges, 150).usable(10))
    vectors = unit_vectors(np.linspace(42, 43.2, places), np.linspace(-74.5, -73, places))
    alone = [growth_curves(pool, place[None], 150.0, PUBLISHED).parameters[0] for place in vectors]
    assert np.any(alone)
    assert np.array_equal(growth_curves(pool, vectors, 150.0, PUBLISHED).parameters, alone)


@pytest.mark.parametrize("years", [5, 20])
def test_calibration_falls_back_to_the_uk_model_where_years_are_few(years):
    records = simulated_records(25, years, 60, ragged=False)
    published, local = (
        growth_curves(standardise(records), records.locations.vectors[:1], 200.0, variant).parameters
        for variant in (PUBLISHED, Variant(True, True))
    )
    assert published[:, 0].all()
    assert np.allclose(published, local, rtol=1e-12) == (years == 5)


def test_the_local_variant_shifts_its_netmax_points_and_its_reach_as_numpy_does():
    records = simulated_records(14, 20, 60, ragged=False)
    pool, gauges = standardise(records), np.arange(14)
    spreads = empty_spread(pool), empty_spread(pool)
    working = growth_curve(pool, gauges, pooled_sizes(pool, gauges), Variant(True, True), spreads)
    by_year = [(network.size, network.ne[np.argsort(network.years)]) for network in working.networks]
    expected = positions(working.networks[-1].ne)[::-1] + numpy_shifts(pool.by_year, by_year, with_rarity=True)[-1]
    y = working.points.y[(working.points.network == len(by_year)) & (working.points.gauge < 0)]
    assert y == pytest.approx(expected[expected > working.starts[min(len(by_year), len(working.starts)) - 1]])
    assert working.reach == pytest.approx(expected[2])


def numpy_shifts(x, networks, with_rarity):
    """The calibration as a ridge regression. `networks` are pairs of a size and each year's Ne.

    Returns for each network the shifts from its highest netmax down.
    """
    rows, shifts = [(1 / 0.15, 0, 0), (0, 1 / 0.04, 0)], []
    for size, ne in reversed(networks):
        netmax = np.fmax.reduce(x[:size])
        order = np.argsort(netmax, kind="stable")[: np.isfinite(netmax).sum()]
        years, mean_n = len(order), np.isfinite(x[:size]).sum() / len(order)
        rarities, log_n, log_ne = gringorten_variates(years)[::-1] - 1.5, np.log(mean_n), np.log(ne[order].mean())
        place = years // 2
        while place >= 3:
            level = netmax[order[-place]]
            if above := (netmax > level).sum():
                chance = (place - 0.44) / (years + 0.12) * (x[:size] > level).sum() / above / mean_n
                seen = -np.log(-np.log(1 - chance)) - position(ne[order], years - place)
                rows.append(np.sqrt(above / 2) * np.array([log_n, log_n * rarities[place - 1] * with_rarity, seen]))
            place = int(place / 1.6)
        level, tilt = np.linalg.lstsq(np.array(rows)[:, :2], np.array(rows)[:, 2])[0]
        shifts.insert(0, np.clip(log_n * (level + tilt * rarities), -log_ne, log_n - log_ne))
    return shifts


@pytest.mark.parametrize("dependence", DEPENDENCE)
@pytest.mark.parametrize(("gauges", "sizes"), [(15, [3, 6, 15]), (16, [3, 6, 12, 16])])
def test_forge_points_agree_with_numpy(dependence, gauges, sizes):
    records = simulated_records(gauges, 30, 80)
    means_mm, scores = np.nanmean(records.depths_mm, axis=1), anomalies(records.depths_mm)
    x = records.depths_mm / means_mm[:, None]
    between_km = great_circle_km(records.latitude[:, None], records.longitude[:, None], records)
    networks, correlations = [], []
    for size in sizes:
        reported = np.isfinite(x[:size]).astype(float)
        n, pairs = np.maximum(reported.sum(axis=0), 1), ~np.eye(size, dtype=bool)
        correlations.append((scores[:size] @ scores[:size].T)[pairs].sum() / (reported @ reported.T)[pairs].sum())
        mean_km = np.einsum("iy,ij,jy->y", reported, between_km[:size, :size], reported) / np.maximum(n * (n - 1), 1)
        uk = 0.081 + 0.085 * np.log(2.5 * mean_km**2 + 1e-99) - 0.051 * np.log(n) - 0.027 * np.log(6 / 24)
        exponent = np.clip(uk if dependence == "dales_reed" else 1 - correlations[-1], 0, 1)
        networks.append((size, reported.any(axis=0) * n**exponent))
    shifts = numpy_shifts(x, networks, dependence == "variable")

    pool, peaks = standardise(records, means_mm), peaks_of(records, means_mm, 6)
    points = forge_points(pool, peaks, scores, np.arange(gauges), DEPENDENCE.index(dependence))
    assert np.unique(points.network_size).tolist() == sizes
    assert points.x.tolist() == x[points.gauge, points.year].tolist()
    for (size, ne), correlation, shift in zip(networks, correlations, shifts, strict=True):
        own = points.network_size == size
        effective_years = ne.sum() * np.exp(shift[:6] * (dependence != "dales_reed"))
        assert points.x[own].tolist() == (-np.sort(-np.fmax.reduce(x[:size])))[:6].tolist()
        assert points.correlation[own] == pytest.approx(correlation)
        assert points.effective_years[own] == pytest.approx(effective_years)
        assert points.y[own] == pytest.approx(variate_of((effective_years + 0.12) / (np.arange(1, 7) - 0.44)))


def test_ne_is_not_observed_at_a_netmax_that_no_year_passes():
    records = identical_gauges(4, 12)
    records.depths_mm[:, -3:] = 500
    pool = standardise(records)
    network = Netmax(4, pool.ranked[0].copy(), np.arange(12), np.ones(12))
    observed = observe(pool, np.arange(4), network)
    assert (observed.ranks.tolist(), observed.years_above.tolist()) == ([6], [5])
    assert observed.shifts == pytest.approx([0], abs=1e-9)  # Identical gauges are as one.


def test_a_shift_is_held_between_its_bounds():
    shift = Shift(level=0.1, tilt=1.0, least=-0.5, most=0.7)
    expected = np.clip(0.1 + gringorten_variates(20) - 1.5, -0.5, 0.7)
    assert [shift_at(shift, rank, 20) for rank in range(20)] == pytest.approx(expected)


@pytest.mark.parametrize(("shape", "fitted"), [(-0.2345, -0.2345), (0.0, 0.0), (0.13, 0.13), (-0.7, -0.6)])
def test_the_shape_of_a_gev_is_recovered_from_its_own_quantiles_within_its_limits(shape, fitted):
    y, (location, scale) = np.linspace(2, 8, 9), unit_gev(0.2, shape)
    x = genextreme.ppf(np.exp(-np.exp(-y)), shape, location, scale)
    assert fit_shape(y, x, 0.2) == pytest.approx((*unit_gev(0.2, fitted), fitted), abs=1e-5)


def test_an_ellipse_takes_the_gauges_of_its_group_in_order_of_equal_area():
    """With an elongation of 4, the semi-axes are twice and half the radius. The expected values are from a flat map."""
    random = np.random.default_rng(0)
    east_km, north_km = random.uniform(-10, 10, (2, 80))
    groups, km_per_degree = np.arange(80.0) % 2, np.radians(EARTH_RADIUS_KM)
    locations = locate(50 + north_km / km_per_degree, 20 + east_km / km_per_degree / np.cos(np.radians(50)))
    along_km, across_km = east_km / 2 + north_km * 0.75**0.5, east_km * 0.75**0.5 - north_km / 2
    radii_km = np.hypot(along_km / 2, across_km * 2)
    expected = [gauge for gauge in np.argsort(radii_km) if radii_km[gauge] <= 5 and groups[gauge]]
    selection = Selection(4.0, np.radians(30), groups, np.array([0.0, 1.0]))
    found = selected(locations, unit_vectors([50.0], [20.0])[0], 5.0, selection, 1)
    assert found.indices.tolist() == expected
    assert found.distances_km == pytest.approx(radii_km[expected], rel=0.005)


def test_the_radius_of_an_elliptical_network_is_the_distance_to_its_farthest_gauge():
    """The gauges lie along the long axis, where the equal-area radius is half the distance."""
    records = identical_gauges(4, 11)
    selection = Selection(4.0, 0.0, np.zeros(4), np.zeros(1))
    curves = growth_curves(standardise(records), records.locations.vectors[:1], 200.0, PUBLISHED, selection)
    assert curves.radius_km == pytest.approx([np.radians(0.03) * EARTH_RADIUS_KM])


def test_a_place_without_its_own_group_takes_that_of_the_nearest_gauge_in_range():
    records = replace(identical_gauges(3, 11), descriptors={"zone": np.array([np.nan, 1.0, 2.0])})
    own, certainties = np.array([np.nan, 7, 1.5, 7, np.nan]), np.array([1, 1, 1, 0.5, 1])
    places = Places(unit_vectors([0, 0, 0.02, 0, 1], np.zeros(5)), {"zone": own}, {"zone": certainties})
    assert groups_at(places, "zone", records, 50.0) == pytest.approx([1, 7, 2, 1, np.nan], nan_ok=True)
    assert np.isnan(groups_at(places, "unknown", records, 50.0)).all()
