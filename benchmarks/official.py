"""Each method's 100-year depth beside official ones. They are estimates too, so there is no target."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import rarerain
from benchmarks.harness import Figure
from benchmarks.networks import DATA, new_folder
from rarerain._registry import METHODS

# The network, the place, the duration in hours, and the 100-year depth in mm.
OFFICIAL = {
    # Environment and Climate Change Canada, IDF curves version 3.40, gauge 702S006.
    "Montreal, 1 h": ("canada", 45.4667, -73.7333, 1, 48.6),
    "Montreal, 24 h": ("canada", 45.4667, -73.7333, 24, 111.8),
    # NOAA Atlas 14, volumes 10, 9, 11, 11 and 8, in inches.
    "Concord, 24 h": ("us_northeast", 43.2081, -71.5376, 24, 6.98 * 25.4),
    "Fort Myers, 24 h": ("florida_daily", 26.6, -81.9, 24, 12.1 * 25.4),
    "Irving, 1 h": ("texas_hourly", 32.8687, -96.9737, 1, 3.63 * 25.4),
    "New Caney, 1 h": ("texas_hourly", 30.1452, -95.1246, 1, 4.93 * 25.4),
    "Rampart Range, 24 h": ("colorado_daily", 39.0, -105.0, 24, 5.66 * 25.4),
}
# Official depths are of sliding windows. These maxima come from gauges that were read once a day.
LOADING = {"us_northeast": {"step_hours": 24}}
SETTINGS = {name: {"min_years": 20, "station_years": 1000} for name in ("lh_moments", "lh_regression")}
SEASONS = {"colorado_daily": {"year": {"start_month": 1, "season_first_month": 4, "season_last_month": 10}}}


@cache
def store_of(network: str) -> Path:
    store = rarerain.init(new_folder(), SETTINGS | SEASONS.get(network, {}))
    rarerain.load(*(DATA / network).iterdir(), store=store, **LOADING.get(network, {}))
    return store


def run() -> Iterator[Figure]:
    for name, (network, latitude, longitude, hours, official_mm) in OFFICIAL.items():
        if (DATA / network).is_dir():
            query = "select method, 100 * (depth_mm / ? - 1) from compare_methods(?, ?, ?, [100]) where depth_mm > 0"
            found = dict(
                rarerain.connect(store_of(network)).execute(query, [official_mm, latitude, longitude, hours]).fetchall()
            )
            detail = ", ".join(f"{method} {found[method]:+.0f}" for method in METHODS if method in found)
            yield Figure(
                f"{name}: smooth against the official {official_mm:.0f} mm", [found["smooth"]], "%", detail=detail
            )
