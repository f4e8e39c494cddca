"""Reduction factors that follow from a formula."""

from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument, by_row, floats, groups_of
from rarerain._errors import ArgumentError, one_of
from rarerain._estimation.arguments import check_return_period
from rarerain._settings.catchments import arr_region_named
from rarerain._sql_functions.question import positives
from rarerain._statistics.areal.formulas import ARR_REGIONS, arr_factor, handbook_factor, tp29_factor
from rarerain._statistics.areal.gamma import gamma_factor
from rarerain._statistics.areal.storm_centred import FORMS, fit_form
from rarerain._statistics.arrays import Floats
from rarerain._status import Status

_PARAMETERS = ("alpha", "beta", "gamma")


def arf_gamma(*batch: pa.Array) -> Columns:
    """Areal over point depth at equal chances, if all rain is gamma (Witter 1984, equations 3.33 to 3.38).

    The rate is per mm. Areal rain has the same mean, and the point variance times the mean correlation.
    """
    shape, rate, correlation, depth = map(positives, batch, ("shape", "rate", "mean_correlation", "point_depth_mm"))
    if (correlation > 1).any():
        raise ArgumentError("mean_correlation must be above 0 and at most 1.")
    return {"value": gamma_factor(shape, rate, correlation, depth)}


def arf_handbook(area_km2: pa.Array, duration_hours: pa.Array) -> Columns:
    """The Flood Estimation Handbook's factor 1 - b D^-a, for D in hours. Both a and b depend on the area."""
    return {"value": handbook_factor(positives(area_km2, "area_km2"), positives(duration_hours, "duration_hours"))}


def arf_tp29(area_km2: pa.Array, duration_hours: pa.Array) -> Columns:
    """TP-29's factor 1 - exp(-1.1 t^0.25) + exp(-1.1 t^0.25 - 0.01 A), for t in hours and A in square miles."""
    return {"value": tp29_factor(positives(area_km2, "area_km2"), positives(duration_hours, "duration_hours"))}


def arf_arr(area_km2: pa.Array, duration_hours: pa.Array, return_period: pa.Array, regions: pa.Array) -> Columns:
    """The areal reduction factor of ARR 2019, by its equations for short and long durations."""
    areas, hours = positives(area_km2, "area_km2"), positives(duration_hours, "duration_hours")
    years, factors = argument(return_period, "return_period"), np.full(len(areas), np.nan)
    check_return_period(years)
    for (name,), rows in alike_rows(regions):
        region = None if name is None else ARR_REGIONS[arr_region_named(name)]
        factors[rows] = arr_factor(areas[rows], hours[rows], years[rows], region)
    return {"value": factors}


def storm_reduction(forms: pa.Array, area_km2: pa.Array, *given: pa.Array) -> Columns:
    """The mean depth over an area round a storm's centre, over the depth there (Witter 1984, table 3.19)."""
    areas, parameters, factors = argument(area_km2, "area_km2"), list(map(floats, given)), np.full(len(forms), np.nan)
    if (areas < 0).any() or np.any(np.array(parameters) <= 0) or (parameters[2] > 1).any():
        raise ArgumentError("area_km2 must be 0 or more, alpha and beta above 0, and gamma above 0 and at most 1.")
    for (name,), rows in alike_rows(forms):
        form = FORMS[one_of(name, "form", FORMS)]
        factors[rows] = form.factor(areas[rows], *(values[rows] for values in parameters[: len(form.starts)]))
    return {"value": np.where(factors >= 0, factors, np.nan)}


def storm_reduction_fit(storms: pa.Array, forms: pa.Array) -> Columns:
    """A form of `storm_reduction` and the centre depth in mm, fitted to each storm by least squares."""
    names = [one_of(name, "form", FORMS) for name in forms.to_pylist()]
    return {**by_row(map(_fitted, groups_of(storms, 2), names)), "form": names}


def _fitted(storm: Floats, name: str) -> dict[str, Any]:
    areas, depths = storm.T
    if (storm < 0).any():
        raise ArgumentError("area_km2 and depth_mm must be 0 or more.")
    if len(np.unique(areas)) <= len(FORMS[name].starts):
        return {"status": Status.TOO_FEW_VALUES}
    if (np.diff(depths) > 1e-9 * depths[0]).any() or not np.ptp(depths):
        return {"status": Status.DEPTH_RISES if np.ptp(depths) else Status.NO_SPREAD}
    centre, parameters, error = fit_form(FORMS[name], areas, depths)
    return {
        "centre_mm": centre,
        **dict(zip(_PARAMETERS, parameters, strict=False)),
        "rms_error_mm": error,
        "status": Status.OK,
    }
