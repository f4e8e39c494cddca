"""National formulas for the areal reduction factor. Each gives NaN outside the range that it was fitted to."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats

_KM2_PER_SQUARE_MILE = 2.589988110336

# The return periods of AEPs from 50% to 0.05%.
ARR_YEARS = 2.0, 2000.0


class ArrRegion(NamedTuple):
    """The coefficients of ARR's equation for 24 hours and more."""

    a: float
    b: float
    c: float
    d: float
    e: float
    f: float
    g: float
    h: float
    i: float


# Australian Rainfall and Runoff 2019 (Geoscience Australia), book 2, chapter 4.
ARR_REGIONS = {
    "east_coast_north": ArrRegion(0.327, 0.241, 0.448, 0.36, 0.00096, 0.48, -0.21, 0.012, -0.0013),
    "semi_arid_inland_qld": ArrRegion(0.159, 0.283, 0.25, 0.308, 7.3e-07, 1, 0.039, 0, 0),
    "tasmania": ArrRegion(0.0605, 0.347, 0.2, 0.283, 0.00076, 0.347, 0.0877, 0.012, -0.00033),
    "sw_wa": ArrRegion(0.183, 0.259, 0.271, 0.33, 3.85e-06, 0.41, 0.55, 0.00817, -0.00045),
    "central_nsw": ArrRegion(0.265, 0.241, 0.505, 0.321, 0.00056, 0.414, -0.021, 0.015, -0.00033),
    "se_coast": ArrRegion(0.06, 0.361, 0, 0.317, 8.11e-05, 0.651, 0, 0, 0),
    "southern_semi_arid": ArrRegion(0.254, 0.247, 0.403, 0.351, 0.0013, 0.302, 0.058, 0, 0),
    "southern_temperate": ArrRegion(0.158, 0.276, 0.372, 0.315, 0.000141, 0.41, 0.15, 0.01, -0.0027),
    "northern_coastal": ArrRegion(0.326, 0.223, 0.442, 0.323, 0.0013, 0.58, -0.374, 0.013, -0.0015),
    "inland_arid": ArrRegion(0.297, 0.234, 0.449, 0.344, 0.00142, 0.216, 0.129, 0, 0),
}


def handbook_factor(area_km2: Floats, hours: Floats) -> Floats:
    """Give the Flood Estimation Handbook's factor for the UK, 1 - b D^-a, where a and b depend on the area."""
    log_ratio = np.log(area_km2) - 4.6
    bend = np.where(
        (area_km2 < 20) | (area_km2 >= 500), 0.0208 * np.log(np.abs(log_ratio) + 1e-300), 0.00382 * log_ratio**2
    )
    size = np.select(
        [area_km2 < 100, area_km2 < 1000], [0.0394 * area_km2**0.354, 0.0627 * area_km2**0.254], 0.105 * area_km2**0.18
    )
    factor = 1 - size * hours ** (bend - 0.4)
    return np.where(factor > 0, factor, np.nan)


def tp29_factor(area_km2: Floats, hours: Floats) -> Floats:
    """Give the factor of the US Weather Bureau's TP-29, for 30 minutes to 24 hours and up to 400 square miles.

    Leclerc and Schaake's form of it is 1 - exp(-1.1 t^0.25) + exp(-1.1 t^0.25 - 0.01 A), for t in hours and A in square
    miles.
    """
    square_miles, decay = area_km2 / _KM2_PER_SQUARE_MILE, np.exp(-1.1 * hours**0.25)
    factor = 1 - decay + decay * np.exp(-0.01 * square_miles)
    return np.where((hours >= 0.5) & (hours <= 24) & (square_miles <= 400.5), factor, np.nan)


def arr_factor(area_km2: Floats, hours: Floats, return_period: Floats, region: ArrRegion | None) -> Floats:
    """Give the factor of Australian Rainfall and Runoff 2019 (book 2, chapter 4), for 2 to 2,000 years.

    It holds to 1,000 km2 for 12 hours or less, and to 30,000 km2 for up to 7 days. Between 12 and 24 hours it is
    interpolated in the duration. Under 10 km2 it is 1 - 0.6614 (1 - F) (A^0.4 - 1), where F is that of 10 km2.

    Only durations over 12 hours need a region.
    """
    area, minutes, rarity = np.maximum(area_km2, 10), 60 * hours, 0.3 - np.log10(return_period)
    short = np.minimum(_arr_short(area, np.minimum(minutes, 720), rarity), 1)
    long = np.minimum(_arr_long(area, np.maximum(minutes, 1440), rarity, region), 1) if region else np.nan
    factor = np.where(minutes <= 720, short, short + (long - short) * np.minimum(minutes / 720 - 1, 1))
    factor = np.where(area_km2 < 10, 1 - 0.6614 * (1 - factor) * (np.maximum(area_km2, 1) ** 0.4 - 1), factor)
    in_range = (area_km2 <= np.where(minutes <= 720, 1000, 30_000)) & (hours <= 168) & (factor > 0)
    return np.where(in_range & (return_period >= ARR_YEARS[0]) & (return_period <= ARR_YEARS[1]), factor, np.nan)


def _arr_short(area: Floats, minutes: Floats, rarity: Floats) -> Floats:
    """Evaluate ARR's equation for up to 12 hours. The area is in km2, and `rarity` is 0.3 + log10(AEP)."""
    return (
        1
        - 0.287 * (area**0.265 - 0.439 * np.log10(minutes)) * minutes**-0.36
        + 0.00226 * area**0.226 * minutes**0.125 * rarity
        + 0.0141 * area**0.213 * 10 ** (-0.021 * (minutes - 180) ** 2 / 1440) * rarity
    )


def _arr_long(area: Floats, minutes: Floats, rarity: Floats, region: ArrRegion) -> Floats:
    """Evaluate ARR's equation for 24 hours and more. The area is in km2, and `rarity` is 0.3 + log10(AEP)."""
    a, b, c, d, e, f, g, h, i = region
    return (
        1
        - a * (area**b - c * np.log10(minutes)) * minutes**-d
        + e * area**f * minutes**g * rarity
        + h * 10 ** (i * area * minutes / 1440) * rarity
    )
