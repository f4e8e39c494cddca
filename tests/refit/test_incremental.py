"""A property: whatever happens to a store, refitting what is stale gives what refitting everything gives."""

import random

import pandas as pd
import pytest

import rarerain
from rarerain._registry import METHODS
from tests.support import alike, configure, maxima_frame, published, query

SETTINGS = [
    {"forgex": {"radius_km": 120}},
    {"forgex": {"min_years": 20}},
    {"index": {"neighbours": 3, "variogram_neighbours": 8}},
    {"index": {"min_years": 30}},
    {"lh_moments": {"station_years": 9000}},
    {"lh_moments": {"min_years": 12, "station_years": 60}},
    {"estimates": {"return_periods": [2, 50, 100]}},
    {"estimates": {"durations_hours": [12, 24, 48]}},
    {"limits": {"stored_for": [], "stored_for_ids": ["SIM00002"]}},
    {"index": {"drift": "elevation_m"}},
    {"refit": {"gauges_are_sites": False}},
    {"refit": {"methods": ["lh_moments"]}},
]


def any_gauge(chance):
    return chance.choice(query("select gauge_id, latitude, longitude from gauges order by all"))


def revise(chance):
    rarerain.load(
        maxima_frame((any_gauge(chance)[0], chance.randint(1975, 2023), chance.choice([6, 24]), chance.uniform(0, 250)))
    )


def move_gauge(chance):
    gauge_id, latitude, longitude = any_gauge(chance)
    moved = {"gauge_id": gauge_id, "latitude": latitude + chance.uniform(-3, 3), "longitude": longitude}
    rarerain.load(pd.DataFrame([moved | {"elevation_m": chance.uniform(0, 900)}]))


def open_gauge(chance):
    """With a record near the length that makes it eligible, perhaps of a new duration."""
    _, latitude, longitude = any_gauge(chance)
    gauge_id, hours = f"N{chance.randrange(10**6)}", chance.choice([1, 6, 24, 24])
    maxima = [(gauge_id, 2020 - ago, hours, chance.uniform(20, 120)) for ago in range(chance.choice([9, 10, 25]))]
    rarerain.load(
        pd.DataFrame([{"gauge_id": gauge_id, "latitude": latitude + 0.3, "longitude": longitude}]),
        maxima_frame(*maxima),
    )


def dry_out_gauge(chance):
    gauge_id = any_gauge(chance)[0]
    rarerain.load(maxima_frame(*[(gauge_id, year, 24, 0) for year in range(1981, 2021)]))


def place_site(chance):
    site = {"site_id": chance.choice(["dam", "SIM00001"]), "latitude": chance.uniform(30, 50), "longitude": -73.75}
    rarerain.load(pd.DataFrame([site | {"elevation_m": chance.uniform(0, 900)}]))


def lay_grid(chance):
    rarerain.add_grid("valley", 40, -78, 45, -70, spacing_degrees=chance.choice([1, 2]))


def withdraw(chance):
    revise(chance)
    rarerain.withdraw(*chance.choice(query("select load_id from loads where load_id > 2 order by all")))


def change_setting(chance):
    configure(**chance.choice(SETTINGS))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_incremental_refits_equal_full_ones(store, seed):
    chance = random.Random(seed)
    configure(refit={"methods": list(METHODS)[seed::3], "shard_sites": 1000})
    rarerain.refit()
    events = [revise, revise, move_gauge, open_gauge, dry_out_gauge, place_site, lay_grid, withdraw, change_setting]
    chance.shuffle(events)
    kept = 0
    while events:
        for _ in range(min(chance.choice([1, 1, 2]), len(events))):
            if query("from annual_maxima limit 1"):
                events[-1](chance)
            events.pop()
        kept += rarerain.refit().curves_kept
        incremental, full = published(), rarerain.refit(full=True)
        assert (full.curves_kept, full.estimates_changed, published()) == (0, 0, incremental)
    assert kept > 0
    stored, fresh = (
        query(f"select {depth} from design_rainfall order by site_id, method, duration_hours, return_period")
        for depth in ("depth_mm", "design_depth(latitude, longitude, duration_hours, return_period, method)")
    )
    assert stored == alike(fresh)
