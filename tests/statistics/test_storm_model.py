"""Storm transposition by a model: where storms fall, how the model is fitted, and the chance of a depth."""

from dataclasses import replace

import numpy as np
import pytest
from numpy import nan
from pytest import approx
from scipy import integrate, stats

from rarerain._statistics.areal.outline import Outline, circle
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.transposition.centres import (
    Grid,
    KernelDensity,
    NormalByHalfNormal,
    Uniform,
    Watched,
    is_in_the_tails,
)
from rarerain._statistics.transposition.checks import catalogue_fault
from rarerain._statistics.transposition.edge import Edged
from rarerain._statistics.transposition.exceedance import Target, Transposition
from rarerain._statistics.transposition.model import (
    Ellipses,
    Recipe,
    Spread,
    StormModel,
    Storms,
    fit_storm,
    midwest_1990,
)
from rarerain._statistics.transposition.watching import Ground
from rarerain._status import Status

PLANE, REGION = Plane(40, -95), Outline(circle(40, -95, 300))
RECIPE = Recipe(years=50, duration_hours=24, threshold_mm=200, centres="uniform", region=REGION, cutoff_mm=None)
MODEL = StormModel(24, 2.0, 200, 60, Spread(np.log(0.02), 0, 0.6, 0, 0), Ellipses(), Uniform(REGION))
POINT = Target(PLANE, np.zeros((1, 2)), np.ones(1))


def lattice(reach_km, side_km):
    """The centres of square cells round the middle of the region, in degrees."""
    axis = np.arange(side_km / 2 - reach_km, reach_km, side_km)
    return PLANE.unproject(np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2))


def ground_within(reach_km):
    latitude, longitude = lattice(reach_km, 20)
    return Ground(latitude, longitude, np.full(len(latitude), 800.0), np.full(len(latitude), 0.5))


def storms_of(count, reach_km=200):
    """A simulated catalogue, spread evenly over a square."""
    random = np.random.default_rng(0)
    log_k, n = random.multivariate_normal([-5, 0.6], [[1, -0.08], [-0.08, 0.01]], count).T
    return Storms(
        *PLANE.unproject(random.uniform(-reach_km, reach_km, (count, 2))),
        200 + random.exponential(60, count),
        np.exp(log_k),
        n,
        random.lognormal(np.log(3), 0.2, count),
        random.normal(175, 15, count) % 180,
    )


def at(east_km):
    return tuple(float(one[0]) for one in PLANE.unproject(np.array([[east_km, 0.0]])))


def point_chance(depth_mm, survival, least_mm=0.0, most_km2=np.inf):
    """For `MODEL`, whatever the ellipses: the integral over the area within the isohyet through the point."""

    def chance(area):
        share = np.exp(-0.02 * area**0.6) * (1 - 0.6 * 0.02 * area**0.6)
        return survival(max(depth_mm, least_mm) / max(share, 1e-9))

    areas = np.linspace(0, min((0.6 * 0.02) ** (-1 / 0.6), most_km2), 2001)
    return -np.expm1(-2 * integrate.trapezoid([chance(area) for area in areas], areas) / REGION.area_km2)


def exponential(depth_mm):
    return min(np.exp((200 - depth_mm) / 60), 1)


def test_the_grid_has_69_miles_to_a_degree_and_crosses_the_180th_meridian():
    grid = Grid.round(np.array([58.0, 60]), np.array([178.0, -179]))
    points = grid.project(np.array([60.0]), np.array([-179.5]))
    assert points[0] == approx([1.609344 * 69.17 / 2, 1.609344 * 69])
    assert np.ravel(grid.corners(*points.T)) == approx([60, 180.5])


@pytest.mark.parametrize(
    "build",
    [
        lambda *_: Uniform(REGION),
        NormalByHalfNormal.fit,
        lambda *places: KernelDensity(*places, None),
        lambda *places: KernelDensity(*places, REGION),
    ],
)
def test_each_density_integrates_to_one_nearly_all_within_its_extent(build):
    centres, (latitude, longitude) = build(*storms_of(30)[:2]), lattice(700, 10)
    chances, (norths, easts) = 100 * centres.density(latitude, longitude), centres.extent()
    boxed = (latitude == latitude.clip(min(norths), max(norths))) & (
        longitude == longitude.clip(min(easts), max(easts))
    )
    assert (chances.sum(), chances[boxed].sum()) == approx((1, 1), abs=0.015)
    assert centres.covers(*at(100)) and not centres.covers(*at(700))


@pytest.mark.parametrize("pole", [1, -1])
def test_simulated_centres_that_thin_towards_either_pole_give_back_scipys_density(pole):
    random = np.random.default_rng(0)
    north_km, east_km = stats.halfnorm.rvs(0, 200, 20_000, random_state=random), random.normal(0, 100, 20_000)
    latitude = pole * (30 + north_km / 111.045)
    centres = NormalByHalfNormal.fit(latitude, 20 + east_km / 111.318 / np.cos(np.radians(latitude)))
    expected = stats.norm.pdf(0, 0, 100) * stats.halfnorm.pdf(111.045 * np.array([-1, 1, 3]), 0, 200)
    assert centres.density(pole * np.array([29, 31, 33]), np.full(3, 20)) == approx(expected, rel=0.03)


def test_the_bandwidth_is_scipys_by_scotts_rule_and_marks_the_tails():
    storms = storms_of(40)
    centres, kde = KernelDensity(*storms[:2], None), stats.gaussian_kde(PLANE.project(*storms[:2]).T)
    assert centres.bandwidth_km == approx(np.sqrt(np.trace(kde.covariance) / 2), rel=0.01)
    assert [is_in_the_tails(centres, *at(km)) for km in (100, 300)] == [False, True]
    assert not is_in_the_tails(KernelDensity(*storms[:2], REGION), *at(300))


@pytest.mark.parametrize("even", [True, False])
def test_even_simulated_storms_have_one_density_up_to_the_edge_of_watched_ground_and_beyond(even):
    centres = Watched(*storms_of(4000)[:2], ground_within(200), None, even)
    assert centres.density(*np.transpose([at(0), at(195), at(900)])) == approx(1 / 400**2, rel=0.2)
    assert [centres.covers(*at(km)) for km in (260, 290)] == [True, False]
    assert PLANE.project(*centres.extent()).max(axis=0) == approx(190 + centres.bandwidth_km, rel=0.05)


def test_watched_ground_without_storms_is_evidence_against_them_within_a_region():
    centres = Watched(*storms_of(2000, 100)[:2], ground_within(200), REGION, False)
    stormy, calm = 200**2 * centres.density(*np.transpose([at(0), at(180)]))
    assert stormy == approx(1, rel=0.15) and calm < 0.02
    assert [centres.covers(*at(km)) for km in (290, 310)] == [True, False]
    assert np.hypot(*PLANE.project(*centres.extent()).T) == approx(300, rel=0.01)


def test_the_model_of_a_simulated_catalogue_is_recovered():
    model = RECIPE.fit(storms_of(5000))
    assert (model.rate_per_year, model.threshold_mm, model.mean_excess_mm) == approx((100, 200, 60), rel=0.03)
    assert model.spread == approx((-5, 1, 0.6, 0.1, -0.8), rel=0.03)
    assert model.ellipses == approx((3, 0.2, 175, 15), rel=0.03)


def test_with_no_threshold_it_is_witters_unbiased_one_and_unknown_ellipses_are_the_papers():
    storms = storms_of(11)._replace(centre_mm=np.linspace(200, 300, 11), elongation=np.full(11, nan))
    model = replace(RECIPE, threshold_mm=None).fit(storms._replace(orientation_degrees=np.full(11, nan)))
    assert (model.threshold_mm, model.mean_excess_mm) == approx((195, 55))
    assert model.ellipses == approx((2, 0, nan, 0), nan_ok=True)


@pytest.mark.parametrize(("scipy_shape", "shape"), [(0.2, -0.2), (-0.3, 0), (0.7, -0.4)])
def test_a_pareto_tail_is_recovered_within_its_bounds(scipy_shape, shape):
    depths = stats.genpareto.ppf((np.arange(2000) + 0.5) / 2000, scipy_shape, 200, 50)
    model = replace(RECIPE, tail="pareto").fit(storms_of(2000)._replace(centre_mm=depths))
    assert model.tail_shape == approx(shape, abs=0.005)


@pytest.mark.parametrize("shape", [0, -0.2])
def test_centre_depths_have_scipys_pareto_distribution_with_the_mean_excess(shape):
    model, truth = replace(MODEL, tail_shape=shape), stats.genpareto(-shape, 200, 60 * (1 + shape))
    assert model.survival(np.array([100, 250, 900])) == approx(truth.sf([100, 250, 900]))
    assert model.centre_mm(np.array([0.5, 1e-4])) == approx(truth.isf([0.5, 1e-4]))


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({}, Uniform),
        ({"region": None}, KernelDensity),
        ({"centres": "kernel"}, KernelDensity),
        ({"ground": ground_within(100)}, Watched),
        ({"centres": "mixed", "cutoff_mm": 230}, NormalByHalfNormal),
    ],
)
def test_a_recipe_chooses_its_centres(changes, kind):
    model = replace(RECIPE, **changes).fit(storms_of(40))
    assert type(model.centres) is kind and (model.lesser_centres is not None) == ("cutoff_mm" in changes)


def test_a_fit_needs_ten_storms_that_differ_and_ground_that_was_watched():
    assert RECIPE.fit(storms_of(9)) is None and RECIPE.fit(storms_of(10)) is not None
    assert RECIPE.fit(storms_of(10)._replace(centre_mm=np.full(10, 250.0))) is None
    assert replace(RECIPE, ground=ground_within(20).where(np.zeros(4, bool))).fit(storms_of(10)) is None


def test_eligible_storms_are_in_the_region_and_reach_the_threshold():
    storms = Storms(*np.transpose([at(0), at(0), at(310)]), np.array([200, 199, 300]), *np.ones((4, 3)))
    assert RECIPE.eligible(storms).tolist() == [True, False, False]


@pytest.mark.parametrize("areas", [[0, 100, 1000, 5000.0], [25, 100, 1000, 5000.0]])
def test_an_exact_depth_area_curve_is_recovered_with_or_without_its_centre(areas):
    assert fit_storm(np.array(areas), 300 * np.exp(-0.01 * np.array(areas) ** 0.5)) == approx(
        (300, 0.01, 0.5), rel=1e-5
    )


@pytest.mark.parametrize("depths", [[300, 300, 300], [300, 200, 199.9], [300, 299.9, 100]])
def test_depths_that_show_no_believable_shape_give_none(depths):
    found = fit_storm(np.array([0, 100, 1000.0]), np.array(depths, float))
    assert found == approx((300, nan, nan), nan_ok=True)


@pytest.mark.parametrize(
    ("changes", "storms", "fault"),
    [
        ({}, storms_of(40), None),
        ({"centres": "kernel"}, storms_of(40, 100), None),
        ({}, storms_of(40, 100), Status.REGION_TOO_WIDE),
        ({"threshold_mm": 170}, storms_of(40), Status.THRESHOLD_TOO_LOW),
        ({"region": None}, storms_of(40), None),
        ({"region": None}, storms_of(40)._replace(longitude=np.append(95, np.full(39, -95))), Status.STRAY_STORM),
        ({"region": None, "ground": ground_within(20)}, storms_of(40)._replace(longitude=95 * np.eye(40)[0]), None),
    ],
)
def test_faults_planted_in_a_simulated_catalogue_are_named(changes, storms, fault):
    assert catalogue_fault(replace(RECIPE, **changes), storms) is fault


def midwest_by_plain_sampling(points_miles, inches, count=200_000):
    """The paper's model at 38.5 N, 92.5 W, in its own inches and miles, with centres at log-uniform distances."""
    random, covariance = np.random.default_rng(0), -0.917 * 1.335 * 0.147
    log_k, n = random.multivariate_normal([-5.437, 0.597], [[1.335**2, covariance], [covariance, 0.147**2]], count).T
    centres = np.exp(random.uniform(np.log(0.05), np.log(2000), count) + 2j * np.pi * random.random(count))
    east, north = 12.5 * 69.17 * np.cos(np.radians(38.5)) + centres.real, 3.5 * 69 + centres.imag
    weights = 2 * np.pi * np.abs(centres) ** 2 * np.log(2000 / 0.05)
    weights *= stats.norm.pdf(east, 589, 150) * stats.halfnorm.pdf(north, 161, 297)
    turned = (points_miles @ [[1], [1j]] - centres) * np.exp(1j * np.pi * random.random(count))
    decay = np.exp(log_k) * (np.pi * (turned.real**2 / 2 + 2 * turned.imag**2)) ** n
    means = np.mean(np.exp(-decay) * np.maximum(1 - n * decay, 0), axis=0) + 1e-9
    return [-np.expm1(-1.07 * np.mean(weights * stats.expon.sf(depth / means, 8, 2.38))) for depth in inches]


@pytest.mark.parametrize(
    ("samples", "points", "slack"), [(4096, 6, 0.06), pytest.param(65536, 24, 0.025, marks=pytest.mark.compiled)]
)
def test_the_midwest_model_agrees_with_plain_sampling_and_with_the_paper_at_30_inches(samples, points, slack):
    target, inches = Target.circle(38.5, -92.5, 100 * 1.609344**2, points), (10, 20, 30)
    found = Transposition(midwest_1990(), target, samples)
    chances = [found.exceedance(25.4 * depth)[0] for depth in inches]
    assert chances == approx(midwest_by_plain_sampling(target.points_km / 1.609344, inches), rel=slack)
    assert (target.points_km**2).sum(axis=1).mean() == approx(100 * 1.609344**2 / (2 * np.pi))
    assert np.cov(Target.circle(0, 0, 4 * np.pi, 200).points_km.T) == approx(np.eye(2), abs=0.015)
    assert round(np.log10(chances[-1])) == -7


@pytest.mark.parametrize(
    ("changes", "depth_mm", "expected"),
    [
        ({}, 150, point_chance(150, exponential)),
        ({"ellipses": Ellipses(3, 0.3, 45, 10)}, 300, point_chance(300, exponential)),
        ({"edge_mm": 76.0}, 30, point_chance(30, exponential, least_mm=76)),
        ({"cutoff_mm": 260.0, "lesser_centres": Uniform(REGION)}, 150, point_chance(150, exponential)),
    ],
)
def test_the_chance_at_a_point_agrees_with_a_direct_integral(changes, depth_mm, expected):
    chance, error = Transposition(replace(MODEL, **changes), POINT, 4096).exceedance(depth_mm)
    assert chance == approx(expected, rel=0.01) and 0 < error < 0.01 * chance


def test_storms_with_a_short_reach_rain_only_within_it():
    model = replace(MODEL, reach_km=10.0, ellipses=Ellipses(1))
    expected = point_chance(30, exponential, most_km2=100 * np.pi)
    assert Transposition(model, POINT, 4096).exceedance(30)[0] == approx(expected, rel=0.02)


def test_storms_that_lie_along_a_catchment_wet_it_more_often_than_those_across_it():
    north_east = Target(PLANE, np.outer(np.linspace(-12, 12, 5), [1, 1]), np.full(5, 0.2))
    along, across = (
        Transposition(replace(MODEL, ellipses=Ellipses(4, 0, bearing)), north_east, 1024) for bearing in (45, 135)
    )
    assert along.exceedance(200)[0] > 5 * across.exceedance(200)[0]


def test_depth_is_the_inverse_of_exceedance():
    found = Transposition(MODEL, POINT, 256)
    assert found.exceedance(found.depth(1e-5))[0] == approx(1e-5)
    assert np.isnan(found.depth(0.5))


@pytest.mark.parametrize("mean_mm", [10, 50, 70, 200])
def test_the_centre_depth_of_a_storm_with_an_edge_is_that_found_by_search(mean_mm):
    points, shares = np.array([[0.0, 6], [0, 20], [5, 0]]), np.array([0.5, 0.3, 0.2])
    decay = 0.02 * (np.pi * np.array([6**2 / 2, 20**2 / 2, 5**2 * 2])) ** 0.6  # The long axis runs north.
    centres_mm = np.arange(1, 900, 0.01)
    depths = np.outer(centres_mm, np.exp(-decay) * (1 - 0.6 * decay))
    expected = centres_mm[np.argmax(np.where(depths >= 76, depths, 0) @ shares >= mean_mm)]
    edged = Edged(76, points, shares, np.zeros((1, 2)), np.array([[np.log(0.02)], [0.6], [2], [0]]))
    assert edged.centre_depths_mm(mean_mm) == approx(expected, abs=0.011)
