import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, lsq_linear

import rarerain
from rarerain._statistics.forgex.curve import Variant, growth_curves, growth_factors
from rarerain._statistics.forgex.netmax import position, top_position
from rarerain._statistics.forgex.pool import standardise
from rarerain._statistics.forgex.segments import fit_gradients, segment_starts
from rarerain._statistics.forgex.twin import Twin
from rarerain._statistics.gumbel import MEDIAN_VARIATE, gringorten_variates, variate_of
from rarerain._statistics.linear import solve_bounded
from rarerain._statistics.spatial.sphere import unit_vectors
from tests.support import records_of

PUBLISHED = Variant(calibrates=None, uses_netmax=True)
PERIODS = np.array([1.5, 10, 100, 1000, 10000])


def positions(ne):
    return [position(np.array(ne, float), rank) for rank in range(len(ne))]


def test_positions_match_an_independent_computation():
    assert positions([1, 2, 8, 4, 10]) == pytest.approx([-0.1106, 0.8490, 1.7402, 2.4788, 3.7278], abs=5e-5)


@pytest.mark.parametrize("ne", [1, 3.7, 250])
def test_equal_ne_shifts_gringorten_positions_by_its_log(ne):
    assert positions([ne] * 41) == pytest.approx(gringorten_variates(41) + np.log(ne), abs=1e-10)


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
    gradients = fit_gradients(y, 1 + 0.4 * (np.minimum(y, 5 - y) - MEDIAN_VARIATE), segment_starts(5, 4.0))
    assert gradients.min() == 0.01
    assert gradients[1] > 0.3


@pytest.mark.parametrize("seed", range(20))
def test_bounded_solve_agrees_with_scipy(seed):
    random = np.random.default_rng(seed)
    design, target = random.normal(size=(12, 8)), random.normal(size=12)
    expected = lsq_linear(design, target, bounds=(0.01, np.inf), method="bvls").x
    assert solve_bounded(design.T @ design, design.T @ target, 0.01) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("gauges", "years", "radius_km"), [(6, 14, 300), (25, 30, 150), (400, 25, 220), (150, 140, 90)]
)
def test_kernels_agree_with_the_numpy_twin(gauges, years, radius_km):
    network = rarerain.simulate_network(
        gauges=gauges, years=years, radius_km=radius_km, durations_hours=[6], seed=gauges
    )
    records = records_of(network, 6)
    records.depths_mm[:] = records.depths_mm.round()  # Makes ties.
    twin, pool = Twin(records), standardise(records.usable(10))
    latitude, longitude = records.latitude[:25] + 0.01, records.longitude[:25]
    curves = growth_curves(pool, unit_vectors(latitude, longitude), 200.0, PUBLISHED)
    for row, parameters in enumerate(curves.parameters):
        expected = twin.fit(latitude[row], longitude[row])
        assert (expected is None) == (parameters[0] == 0)
        if expected:
            assert curves.gauges[row] == expected.sizes[-1]
            found = growth_factors(np.tile(parameters, (len(PERIODS), 1)), variate_of(PERIODS))
            assert found == pytest.approx(expected.growth_factors(PERIODS), rel=1e-7)


def test_a_curve_does_not_depend_on_the_places_fitted_before_it(simulated):
    records = records_of(simulated).usable(10)
    pool = standardise(records)
    places = unit_vectors(np.linspace(41, 44, 60), np.linspace(-75, -72, 60))
    alone = [growth_curves(pool, place[None], 120.0, PUBLISHED).parameters[0] for place in places]
    assert np.array_equal(growth_curves(pool, places, 120.0, PUBLISHED).parameters, alone)


@pytest.mark.parametrize("years", [5, 40])
def test_calibration_falls_back_to_the_uk_model_where_years_are_few(years):
    records = records_of(rarerain.simulate_network(gauges=60, years=years, radius_km=60, ragged=False))
    published, local = (
        growth_curves(standardise(records), records.locations.vectors[:3], 200.0, variant).parameters
        for variant in (PUBLISHED, Variant(True, True))
    )
    assert published[:, 0].all()
    assert np.allclose(published, local, rtol=1e-12) == (years == 5)
