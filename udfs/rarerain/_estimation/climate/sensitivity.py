"""What the gauges round a place say of the rate at which heavy rain grows with warming."""

from typing import Any

import numpy as np

from rarerain._estimation.climate.series import WarmingSeries
from rarerain._statistics.arrays import Floats
from rarerain._statistics.climate.factors import drawn_towards, log_rates
from rarerain._statistics.climate.published import ARR_HOURS, ARR_PERCENT_PER_K
from rarerain._statistics.climate.sensitivity import pooled_slope, stationarity
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.sphere import within
from rarerain._status import Status

RADIUS_KM, RESAMPLES = 200.0, 999
FEWEST_GAUGE_YEARS, _FEWEST_YEARS = 15, 30


def arr_rates(hours: Floats) -> Floats:
    """ARR 4.2's rates as logs for each kelvin, by duration. The rows are the centre and the two ends of the range."""
    return np.array([log_rates(ARR_HOURS, percent, hours) for percent in ARR_PERCENT_PER_K])


def region_of(records: Records | None, place: Floats, radius_km: float) -> Records | None:
    """The complete, wet years of the long records in range, with a column for every year. None if they are too few."""
    if records is None:
        return None
    near = records.complete.of_gauges(np.sort(within(records.locations, place, radius_km).indices))
    near = near.without(near.depths_mm <= 0)
    near = near.of_gauges(near.lengths >= FEWEST_GAUGE_YEARS)
    years = near.years[~np.isnan(near.depths_mm).all(axis=0)]
    return near.of_years(np.arange(years[0], years[-1] + 1)) if len(years) >= _FEWEST_YEARS else None


def local_slope(series: WarmingSeries, records: Records | None, place: Floats) -> tuple[float, float]:
    """The rise in the log of the nearby maxima for each kelvin, with its standard error.

    They are as `climate_sensitivity` finds them by default, and NaN where there are too few years.
    """
    if not (region := region_of(records, place, RADIUS_KM)):
        return np.nan, np.nan
    fit = pooled_slope(region.depths_mm, series.of_water_years(region.years), RESAMPLES, 0)
    return fit.slope, fit.normal_error


def sensitivity_of(series: WarmingSeries, region: Records, level: float, resamples: int, seed: int) -> dict[str, Any]:
    """A row of `climate_sensitivity`. A slope s of log maxima on warming is 100 (exp(s) - 1) per cent a kelvin."""
    kelvin, published = series.of_water_years(region.years), arr_rates(np.array([region.duration_hours]))
    fit, test = pooled_slope(region.depths_mm, kelvin, resamples, seed), stationarity(region.depths_mm, resamples, seed)
    lower, upper = fit.interval(level)
    rates = {
        "percent_per_k": fit.slope,
        "lower": lower,
        "upper": upper,
        "published_percent_per_k": published[0, 0],
        "blended_percent_per_k": drawn_towards(published, np.array(fit.slope), np.array(fit.normal_error))[0, 0],
    }
    if region.flagged is not None and (region.flagged & (region.depths_mm > 0)).any():
        trusted = region.without(region.flagged)
        if len(depths_mm := trusted.depths_mm[trusted.lengths >= FEWEST_GAUGE_YEARS]):
            rates["without_doubted_percent_per_k"] = pooled_slope(depths_mm, kelvin, 0, seed).slope
    allows = lower <= 0 <= upper, lower <= published[0, 0] <= upper
    return {
        **{name: 100 * np.expm1(min(rate, 50)) for name, rate in rates.items()},
        "status": Status.CANNOT_TELL if all(allows) else Status.OK,
        "verdict": _verdict(*allows, fit.slope, published[0, 0]),
        "gauges": len(region.lengths),
        "station_years": region.lengths.sum(),
        "first_year": region.years[0],
        "last_year": region.years[-1],
        "gauges_rising": test.gauges_rising,
        "gauges_falling": test.gauges_falling,
        "stationarity_p": test.p_value,
    }


def _verdict(allows_none: bool, allows_published: bool, slope: float, published: float) -> str:
    if allows_none and allows_published:
        return "These gauges cannot tell the published rate from no change. Use the published rate."
    change = "no clear change" if allows_none else f"heavy rain {'rising' if slope > 0 else 'falling'} with warming"
    if allows_published:
        return f"These gauges show {change}, and agree with the published rate."
    return (
        f"These gauges show {change}, at {'more' if slope > published else 'less'} than the published rate. Slow "
        "natural swings, or changes in how rain was measured, can do that too."
    )
