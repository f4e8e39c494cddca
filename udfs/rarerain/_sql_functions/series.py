"""Tests and fits for any one series: homogeneity, peaks over a threshold, and the intensity formula."""

from typing import Any

import numpy as np
import pyarrow as pa
from scipy.special import stdtr

from rarerain._arrow import Columns, argument, by_row, floats, groups_of
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_return_period
from rarerain._sql_functions.question import positive
from rarerain._statistics import homogeneity, peaks
from rarerain._statistics.arrays import Floats
from rarerain._statistics.intensity import fit_formula
from rarerain._status import Status

_WET_MM = 0.1


def homogeneity_tests(series: pa.Array, ranks: pa.Array) -> Columns:
    """The von Neumann ratio, and the tests for a trend and a step, of each series (Witter 1984, section 2.3)."""
    return by_row(map(_tested, groups_of(series, 2), ranks.to_pylist()))


def student_p(t: pa.Array, freedom: pa.Array) -> Columns:
    """The two-sided p-value of Student's t."""
    return {"value": 2 * stdtr(floats(freedom), -np.abs(floats(t)))}


def independent_peaks(readings: pa.Array, dry_hours: Any) -> Columns:
    """The time and the depth in mm of each storm's largest reading. A dry spell of `dry_hours` ends a storm."""
    seconds, depths = _peaks(next(groups_of(readings, 2)), dry_hours).T
    return {"peaked_at": seconds.astype("datetime64[s]"), "depth_mm": depths}


def pot_fit(readings: pa.Array, years: pa.Array, per_year: pa.Array, dry_hours: pa.Array) -> Columns:
    """An exponential distribution of the largest peaks, in mm, and its test (Witter 1984, equations 2.2 to 2.8)."""
    return by_row(map(_fitted, groups_of(readings, 2), years.to_pylist(), per_year.to_pylist(), dry_hours.to_pylist()))


def pot_quantile(fits: pa.Array, return_period: pa.Array) -> Columns:
    """The depth location + scale ln(peaks a year / EY) and its standard error, in mm. EY is -ln(1 - 1 / T)."""
    return dict(zip(("depth_mm", "standard_error_mm"), _quantiles(fits, return_period), strict=True))


def arf_bell(areal: pa.Array, point: pa.Array, return_period: pa.Array, correlation: pa.Array) -> Columns:
    """Bell's factor, the areal over the point quantile, with its standard error (Witter 1984, equation 3.42)."""
    top, bottom, shared = (
        _quantiles(areal, return_period),
        _quantiles(point, return_period),
        argument(correlation, "correlation"),
    )
    if (np.abs(shared) > 1).any():
        raise ArgumentError("correlation must be from -1 to 1.")
    return {"factor": top[0] / bottom[0], "standard_error": peaks.ratio_error(*top, *bottom, shared)}


def idf_fit(tables: pa.Array) -> Columns:
    """The formula a / (D + b)^n for intensity in mm an hour, with D in hours (Witter 1984, equation 2.46)."""
    return by_row(map(_formula, groups_of(tables, 2)))


def _tested(series: Floats, ranks: bool | None) -> dict[str, Any]:
    years, values = series.T[:, None]
    if (np.diff(years) == 0).any():
        raise ArgumentError("water_year repeats. Group the rows so that each series has one value a year.")
    if len(series) < homogeneity.FEWEST_VALUES or not np.ptp(values):
        return {
            "n": len(series),
            "status": Status.NO_SPREAD if len(series) >= homogeneity.FEWEST_VALUES else Status.TOO_FEW_VALUES,
        }
    found = homogeneity.homogeneity(homogeneity.normal_scores_of_ranks(values) if ranks else values, years)
    return {name: value[0] for name, value in found._asdict().items()} | {"n": len(series), "status": Status.OK}


def _peaks(readings: Floats, dry_hours: Any) -> Floats:
    """The row of each storm's largest reading."""
    dry, wet = positive(dry_hours, "dry_hours"), readings[readings[:, 1] >= _WET_MM]
    if (np.diff(readings[:, 0]) == 0).any():
        raise ArgumentError("ends_at repeats. Group the rows so that each series has one reading at a time.")
    if not len(wet):
        return wet
    storms = np.split(wet, peaks.storm_starts(wet[:, 0] / 3600, wet[:, 1], dry, _WET_MM)[1:])
    return np.array([storm[storm[:, 1].argmax()] for storm in storms])


def _fitted(readings: Floats, years: Any, per_year: Any, dry_hours: Any) -> dict[str, Any]:
    depths = _peaks(readings, dry_hours)[:, 1]
    count = round(positive(years, "years") * positive(per_year, "peaks_per_year")) if len(depths) else 0
    if not peaks.FEWEST_PEAKS <= count <= len(depths):
        return {"status": Status.TOO_FEW_VALUES}
    largest = np.sort(depths)[-count:]
    if not np.ptp(largest):
        return {"status": Status.NO_SPREAD}
    t, p_value = peaks.exponential_test(largest)
    return peaks.Exponential.fit(largest, years)._asdict() | {"t": t, "p_value": p_value, "status": Status.OK}


def _quantiles(fits: pa.Array, return_period: pa.Array) -> tuple[Floats, Floats]:
    fit, periods = peaks.Exponential(*np.array(fits.to_pylist(), float).T), argument(return_period, "return_period")
    check_return_period(periods)
    if np.any((fit.scale <= 0) | (fit.peaks < 2) | (fit.years <= 0)):
        raise ArgumentError("A fit needs a scale and years above 0, and two or more peaks.")
    return fit.quantiles(periods)


def _formula(table: Floats) -> dict[str, Any]:
    if (table <= 0).any() or (np.diff(table[:, 0]) == 0).any():
        raise ArgumentError(
            "duration_hours and depth_mm must be above 0, with one depth for each duration. Group by return period."
        )
    return (
        fit_formula(*table.T)._asdict() | {"status": Status.OK}
        if len(table) >= 3
        else {"status": Status.TOO_FEW_VALUES}
    )
