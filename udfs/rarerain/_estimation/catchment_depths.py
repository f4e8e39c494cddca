"""A catchment's design rainfall: the mean point depth times a reduction factor."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rarerain._cores import cores
from rarerain._estimation.arguments import whole_minutes
from rarerain._estimation.catchment_limits import half_widths
from rarerain._estimation.catchments import POINTS_AVERAGED, Catchment
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.tables import design_tables
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.durations import reconcile
from rarerain._status import Status
from rarerain._terms import ONCE_A_YEAR
from rarerain._terms.warming import FACTOR_COLUMNS, Warming

# The durations held settle their own factors, whichever others are asked for.
_WEIGHT_IF_NOT_HELD = 1e-6
_FAR_PERCENT = 15


def design_rainfall(
    catchment: Catchment,
    estimator: Estimator,
    basis: Basis,
    hours: Sequence[float],
    periods: Sequence[float],
    frequent: Sequence[float],
    warming: Warming | None,
    limits: bool = False,
) -> dict[str, Any]:
    """A catchment's depths in mm, with a row for each duration in hours and return period in years.

    Each is the mean of the point depths over the catchment, times the reduction factor. The factors are moved as little
    as will keep the depths in order. One point with no estimate leaves the whole with none.
    """
    cells, held = catchment.outline.cells(POINTS_AVERAGED), estimator.archive.minutes
    places, shares = catchment.outline.unproject(cells.points_km), cells.shares
    asked = np.unique(whole_minutes(hours or basis.settings.estimates.durations_hours or np.array(held) / 60))
    minutes, all_periods = np.union1d(asked, held), np.unique(periods or basis.settings.estimates.return_periods)
    no_limits, shape = np.zeros(len(shares), bool), (len(minutes), len(all_periods))
    table = design_tables(
        estimator, basis, *places, no_limits, (minutes / 60).tolist(), periods, cores(), frequent, warming
    )
    depths, statuses, beyond, trusted, undeclared, from_peaks = (
        table[name].reshape(len(shares), -1)
        for name in ("depth_mm", "status", "extrapolated", "without_doubted_mm", "undeclared_share", "from_peaks")
    )
    # The gauges' factors rest on two peaks a year, so more frequent storms take that of one a year.
    each = np.where(np.isin(all_periods, frequent), np.maximum(all_periods, ONCE_A_YEAR), all_periods)
    found = [row for one in minutes for row in catchment.factors([catchment.settings.reduction], one / 60, each)]
    own, error, factor_status = (
        np.array([row[name] for row in found]) for name in ("factor", "standard_error", "status")
    )
    point_mm = shares @ depths
    factor = _reconciled(
        point_mm.reshape(shape), np.minimum(own, 1).reshape(shape), minutes, np.isin(minutes, held)
    ).ravel()
    adjustment = 100 * (factor / np.minimum(own, 1) - 1)
    extrapolated = (beyond == 1).any(axis=0) | (factor_status == Status.EXTRAPOLATED)
    failure = statuses[np.isnan(depths).argmax(axis=0), np.arange(len(point_mm))]
    answered = np.maximum(statuses.max(axis=0), extrapolated * Status.EXTRAPOLATED)
    answered = np.maximum(answered, (np.abs(adjustment) > _FAR_PERCENT) * Status.DURATIONS_DISAGREE)
    in_doubt = ~np.isnan(trusted) | (statuses == Status.LEANS_ON_DOUBTS)
    without_doubted_mm = np.where(in_doubt.any(axis=0), shares @ np.where(in_doubt, trusted, depths), np.nan)
    columns = {
        "duration_hours": np.repeat(minutes / 60, shape[1]),
        "return_period": np.tile(all_periods, shape[0]),
        "point_depth_mm": point_mm,
        "reduction_factor": factor,
        "reduction_error": error,
        "adjustment_percent": adjustment + 0 * point_mm,
        "depth_mm": point_mm * factor,
        "status": np.select([np.isnan(point_mm), np.isnan(factor)], [failure, factor_status], answered),
        "extrapolated": extrapolated + 0 * point_mm * factor,
        "without_doubted_mm": without_doubted_mm * factor,
        "undeclared_share": shares @ undeclared,
        "from_peaks": from_peaks.min(axis=0),
    } | (_mean_allowance(table, shares, factor) if warming else {})
    if limits and (fitter := estimator.fitter(basis)):
        factors = catchment.for_limits(minutes / 60, each, own.reshape(shape), error.reshape(shape))
        widths = half_widths(fitter, cells, places, (minutes, all_periods), factors, basis.settings.limits)
        depths_mm = np.where(np.isnan(columns["from_peaks"]), columns["depth_mm"], np.nan).reshape(shape)
        columns |= _limits(depths_mm, widths, minutes, np.isin(minutes, held))
    is_asked = np.repeat(np.isin(minutes, asked), shape[1])
    return {name: column[is_asked] for name, column in columns.items()}


def _reconciled(point_mm: Floats, factors: Floats, minutes: Floats, is_held: Flags) -> Floats:
    """The nearest factors with which depth rises with duration and return period, and intensity falls with duration."""
    depths_mm = np.where(point_mm > 0, point_mm * factors, np.nan)
    rising_mm = np.fmax.accumulate(depths_mm, axis=1) + 0 * depths_mm
    changes = _across_durations(rising_mm, minutes, is_held) / depths_mm
    return np.minimum(factors * np.nan_to_num(changes, nan=1.0), 1)


def _limits(depths_mm: Floats, widths: Floats, minutes: Floats, is_held: Flags) -> dict[str, Floats]:
    """They keep to the same order as the depths."""
    lower, upper = (np.where(depths_mm > 0, depths_mm * np.exp(side * widths), np.nan) for side in (-1, 1))
    lower = np.fmin.accumulate(lower[:, ::-1], axis=1)[:, ::-1] + 0 * lower
    upper = np.fmax.accumulate(upper, axis=1) + 0 * upper
    return {
        "lower_mm": np.minimum(_across_durations(lower, minutes, is_held), depths_mm).ravel(),
        "upper_mm": np.maximum(_across_durations(upper, minutes, is_held), depths_mm).ravel(),
    }


def _across_durations(depths_mm: Floats, minutes: Floats, is_held: Flags) -> Floats:
    return reconcile(depths_mm.T, minutes.astype(np.int64), np.where(is_held, 1, _WEIGHT_IF_NOT_HELD)).T


def _mean_allowance(table: dict[str, Any], shares: Floats, reduction: Floats) -> dict[str, Any]:
    """Each point counts by its depth, so that the mean factor is that of the mean depth."""
    unadjusted_mm = shares[:, None] * table["unadjusted_mm"].reshape(len(shares), -1)
    weights = (unadjusted_mm + 1e-12) / (unadjusted_mm + 1e-12).sum(axis=0)
    means = {name: (weights * table[name].reshape(weights.shape)).sum(axis=0) for name in FACTOR_COLUMNS}
    source = table["climate_source"][: len(reduction)]
    return means | {"unadjusted_mm": unadjusted_mm.sum(axis=0) * reduction, "climate_source": source}
