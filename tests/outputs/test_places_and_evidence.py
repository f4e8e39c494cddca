"""The search, the ground under the maps, the gauges' weights and the colours."""

from itertools import combinations

import numpy as np
import pytest
import shapely
from colorspacious import cspace_convert
from matplotlib.colors import to_rgb

import rarerain
from rarerain._explained_results.evidence import gauge_weights
from rarerain._geography import Box
from rarerain._geography.ground import ground
from rarerain._geography.towns import largest_towns, whereabouts
from rarerain._plots.look import RAMP, SERIES
from rarerain._registry import ALL_METHODS
from rarerain._server.search import Finder
from tests.support import one

PLACE = 42.65, -73.75


@pytest.fixture(scope="module")
def finder(analyst):
    return Finder(analyst)


@pytest.mark.parametrize(
    "typed",
    [
        "42.65, -73.75",
        " (42.65 \u221273.75) ",
        "42,65; -73,75",
        "42.65N 73.75W",
        "N42.65 W73.75",
        "42°39'00\"N 73°45'00\"W",
        "42 39 N, 73 45 W",
        "73.75W 42.65N",
        "lon=-73.75 lat=42.65",
        "https://maps.example/@42.65,-73.75,12z",
        "https://maps.example/place/Dam/@42.9,-73.1,11z/data=!3d42.65!4d-73.75",
        "https://maps.example/?mlat=42.65&mlon=-73.75#map=9/42.9/-73.1",
    ],
)
def test_coordinates_are_read_as_people_paste_them(finder, typed):
    assert [found[-2:] for found in finder.find(typed)] == [PLACE]


def test_swapped_coordinates_are_offered_second_and_named(finder):
    as_typed, swapped = finder.find("-73.75, 42.65")
    assert (as_typed[-2:], swapped[-2:], swapped.detail) == (PLACE[::-1], PLACE, "Read with the longitude first")
    assert finder.find("95.5, 200.5") == []


@pytest.mark.parametrize(
    ("typed", "name", "region"),
    [
        ("albany", "Albany", "New York"),
        ("Albany, WA", "Albany", "Western Australia"),
        ("albany georgia", "Albany", "Georgia"),
        ("Goerlitz", "Görlitz", "Saxony"),
        ("st louis, MO", "St. Louis", "Missouri"),
        ("sim00007", "Simulated gauge 7", "SIM00007"),
    ],
)
def test_a_name_is_found_whatever_its_spelling_and_the_nearest_to_the_gauges_comes_first(finder, typed, name, region):
    first = finder.find(typed)[0]
    assert (first.name, first.detail.split(",")[0]) == (name, region)


def test_a_place_is_described_by_its_bearing_from_a_town():
    """Alice Springs is at 23.70 S, 133.88 E, and a degree of latitude is 111 km."""
    assert whereabouts(-23.5, 133.88).startswith("22 km north of Alice Springs")
    assert whereabouts(-50, -125) == ""


@pytest.mark.parametrize(
    ("latitude", "longitude", "is_land"),
    [(42.65, -73.75, True), (40.2, -72, False), (47.6, -87.5, False), (-17.8, 178, True), (66.8, 184, True)],
)
def test_land_sea_and_lakes_lie_where_an_atlas_has_them_on_both_sides_of_the_180th_meridian(
    latitude, longitude, is_land
):
    layers = ground(Box(longitude - 8, latitude - 4, longitude + 8, latitude + 4), 0.02)
    on_land, in_lake = (
        any(shapely.contains_xy(shapely.Polygon(ring), longitude, latitude) for ring in layers[name] if len(ring) > 3)
        for name in ("land", "lakes")
    )
    assert (on_land and not in_lake) == is_land


def test_towns_are_placed_beside_a_box_that_passes_the_180th_meridian():
    towns = {town.name: town.longitude for town in largest_towns(Box(175, -22, 190, -12), 20)}
    assert (round(towns["Labasa"]), round(towns["Apia"])) == (179, 188)


@pytest.mark.slow
@pytest.mark.parametrize("method", ALL_METHODS)
def test_each_kind_of_weight_sums_to_one_and_the_nearest_gauges_have_more_than_their_share(analyst, method):
    gauges = sorted(gauge_weights(analyst, PLACE, 24, method), key=lambda row: row["km"])
    index, growth = (np.array([row[name] for row in gauges]) for name in ("index_weight", "growth_weight"))
    assert (index.sum(), growth.sum()) == pytest.approx((1, 1))
    assert index[:5].sum() > 0.5
    assert growth.min() >= 0


def test_the_weights_of_forgex_give_its_2_year_depth_and_count_its_points(analyst):
    """Properties: the index is a weighted mean of log medians, and least squares weighs all points alike."""
    gauges = gauge_weights(analyst, PLACE, 24, "forgex")
    mean_log = sum(row["index_weight"] * np.log(row["median_mm"]) for row in gauges)
    assert np.exp(mean_log) == pytest.approx(one(analyst, "select design_depth(?, ?, 24, 2)", *PLACE), rel=1e-6)
    shares = "select gauge_id, count(*) / sum(count(*)) over () from forgex_points(?, ?, 24) group by gauge_id"
    counted = dict(analyst.execute(shares, PLACE).fetchall())
    assert {row["gauge_id"]: row["growth_weight"] for row in gauges if row["growth_weight"]} == pytest.approx(counted)


def test_smooth_weighs_a_near_gauge_s_years_above_a_far_one_s(analyst):
    gauges = sorted(gauge_weights(analyst, PLACE, 24, "smooth"), key=lambda row: row["km"])
    per_year = np.array([row["growth_weight"] / row["years"] for row in gauges])
    assert per_year[:5].mean() > 2 * per_year[-20:].mean()


@pytest.mark.parametrize("kind", ["deuteranomaly", "protanomaly", "tritanomaly"])
def test_colours_stay_apart_under_simulated_colour_blindness(kind):
    """By colorspacious, after Machado and others (2009). In CAM02-UCS a difference of 1 is just visible."""

    def seen(colours):
        space = {"name": "sRGB1+CVD", "cvd_type": kind, "severity": 100}
        shown = np.clip(cspace_convert([to_rgb(tint) for tint in colours], space, "sRGB1"), 0, 1)
        return cspace_convert(shown, "sRGB1", "CAM02-UCS")

    assert min(np.linalg.norm(first - second) for first, second in combinations(seen(SERIES), 2)) > 10
    assert (np.diff(seen(RAMP)[:, 0]) < -3).all()


def test_every_gridline_of_the_growth_plot_is_a_labelled_return_period(simulated_store):
    [axes] = rarerain.plot("growth", *PLACE, store=simulated_store).axes
    years = np.array([float(label.get_text()) for label in axes.get_xticklabels()])
    assert axes.get_xticks() == pytest.approx(-np.log(-np.log(1 - 1 / years)))
    assert all(line.get_visible() for line in axes.get_xgridlines())
    assert not [line for line in axes.lines if len(line.get_xdata()) == 2 and np.ptp(line.get_xdata()) == 0]
