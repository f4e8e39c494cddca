"""National reduction factors. Expected values were computed from the published formulas, apart from this code."""

import shutil

import duckdb
import pandas as pd
import pytest

import rarerain
from rarerain._settings.catchments import ARR_REGION_NAMES, arr_region_named
from rarerain._statistics.areal.formulas import ARR_REGIONS
from tests.support import configure, one, query

SQUARE_MILE = 2.589988


@pytest.fixture(scope="module")
def plain():
    return rarerain.register(duckdb.connect())


@pytest.mark.parametrize(
    ("asked", "factor"),
    [
        ((245.07, 24, 100, "East Coast North"), 0.9292),
        ((5000, 72, 100, "Northern Coastal"), 0.8758),
        ((500, 18, 50, "tasmania"), 0.8871),
        ((100, 1, 100, None), 0.7710),
        ((100, 3, 10, "SW WA"), 0.8590),
        ((5, 0.5, 5, "Inland Arid"), 0.9359),
        ((0.5, 0.1, 100, None), 1),
    ],
)
def test_arr(plain, asked, factor):
    assert one(plain, "select arf_arr(?, ?, ?, ?)", *asked) == pytest.approx(factor, abs=5e-5)


def test_tp29(plain):
    found = [one(plain, "select arf_tp29(?, ?)", miles * SQUARE_MILE, hours) for miles, hours in ((100, 1), (400, 24))]
    assert found == pytest.approx([0.7896, 0.9140], abs=5e-5)


@pytest.mark.parametrize(
    "call",
    [
        *(f"arf_tp29({asked})" for asked in ("1040, 6", "100, 0.4", "100, 25", "null, 1")),
        *(f"arf_arr({asked}, 'Tasmania')" for asked in ("1001, 12, 100", "30001, 24, 100", "100, 169, 100")),
        *(f"arf_arr({asked}, 'Tasmania')" for asked in ("100, 24, 1.9", "100, 24, 2001", "1000, 1 / 60, 100")),
        "arf_arr(100, 13, 100, null)",
    ],
)
def test_outside_its_range_a_formula_gives_null(plain, call):
    assert one(plain, f"select {call}") is None


def test_an_unknown_region_is_named(plain):
    with pytest.raises(duckdb.InvalidInputException, match=r"region must be one of east_coast_north.*not 'Wales'"):
        one(plain, "select arf_arr(100, 24, 100, 'Wales')")


def test_the_coefficients_are_the_published_ones(real_data):
    table = pd.read_csv(real_data / "storms" / "arr_arf_regions.csv")
    assert {arr_region_named(name): pytest.approx(tuple(own)) for name, *own in table.to_numpy()} == ARR_REGIONS
    assert tuple(ARR_REGIONS) == ARR_REGION_NAMES


@pytest.fixture
def store(simulated_store):
    folder = shutil.copytree(simulated_store, "store")
    rarerain.add_catchment("basin", circle=(42.65, -73.75, 10), store=folder)
    return folder


def test_a_refit_uses_the_formula_of_the_settings_and_holds_arrs_factor_beyond_its_range(store):
    configure(store, catchments={"reduction": "arr", "region": "Tasmania"}, estimates={"return_periods": [100, 5000]})
    rarerain.refit(store)
    stored = query(
        "select reduction_factor / arf_arr(area_km2, duration_hours, least(return_period, 2000), 'Tasmania'), "
        "extrapolated from catchment_design_rainfall join catchments using (catchment_id) "
        "where duration_hours = 24 order by return_period",
        store=store,
    )
    assert stored == [(pytest.approx(1), False), (pytest.approx(1), True)]
    with pytest.raises(rarerain.ArgumentError, match="arr needs a region"):
        configure(store, catchments={"region": ""})


@pytest.mark.slow
def test_a_formula_that_is_foreign_to_the_place_is_warned_of(store, command):
    asked = "estimate", "--catchment", "basin", "--duration", 24, "--store", store
    assert "foreign to this place" in (warning := command(*asked).stderr)
    assert "Compare it with tp29" in warning
    assert "foreign" not in command(*asked, "--reduction", "tp29").stderr
    assert "foreign to this place" in rarerain.report(catchment_id="basin", store=store).read_text("utf-8")
