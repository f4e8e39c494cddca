"""Confidence limits of a catchment's depths. Each resample gives the point depths and the factor the same years."""

from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from rarerain._cores import cores
from rarerain._estimation.fitter import Fitter
from rarerain._estimation.limits import analytic_errors, with_form_error
from rarerain._estimation.resampled import Resampler, draw_years
from rarerain._methods.each_duration import EachDuration
from rarerain._methods.interface import Fits
from rarerain._settings import LONGEST_LIMITS_YEARS, LimitSettings
from rarerain._statistics.areal.outline import Cells
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.durations import between, bracket
from rarerain._statistics.resampling import half_width, normal_scores
from rarerain._status import ANSWERED

# Sampling errors change little within this distance, so a smaller catchment is resampled at one point.
_SMALL_KM, _POINTS_RESAMPLED = 30, 3


class Factors(NamedTuple):
    """The reduction factors of a table, by duration and return period."""

    years: Ints
    """Those of the readings behind them. A formula has none."""
    log_errors: Callable[[Ints], Floats]
    """For a draw of years."""
    relative_errors: Floats


def half_widths(
    fitter: Fitter,
    cells: Cells,
    places: tuple[Floats, Floats],
    asked: tuple[Floats, Floats],
    factors: Factors,
    settings: LimitSettings,
) -> Floats:
    """Half the width of the limits of the log depth, by the minutes and return periods asked for.

    It is NaN where there are no limits.
    """
    (minutes, periods), all_fits, method = asked, fitter.fits(*places), fitter.method
    chosen, shares = _spread_out(cells)
    fits, answered = all_fits[chosen], np.array(np.isin(all_fits["status"], ANSWERED).all(axis=0))
    if not answered.any():
        return np.full((len(minutes), len(periods)), np.nan)
    variances = np.array([_interpolation_variance(cells, own) for own in all_fits.T])

    def at_asked(values: Floats) -> Floats:
        """From a last axis of the durations held to a first of those asked for, on straight lines in log duration."""
        flat = np.exp(values.reshape(-1, len(answered)))
        held = np.broadcast_to(answered, flat.shape)
        lines = [between(flat, bracket(held, fitter.minutes, np.full(len(flat), one))) for one in minutes]
        return np.log(lines).reshape(len(minutes), *values.shape[:-1])

    if not isinstance(method, EachDuration):
        at_points = analytic_errors(method, fits, periods) ** 2 - fits["interpolation_variance"][:, None]
        own = np.tensordot(shares, np.sqrt(np.maximum(at_points, 0)), 1) ** 2 + variances
        errors = np.hypot(at_asked(np.sqrt(own)), factors.relative_errors)
        return np.where(
            periods <= LONGEST_LIMITS_YEARS, NormalDist().inv_cdf((1 + settings.level) / 2) * errors, np.nan
        )

    described = fitter.describe(places[0][chosen], places[1][chosen])
    resamplers = [Resampler(method, described.where(np.array([row])), own, answered) for row, own in enumerate(fits)]
    random = np.random.default_rng(settings.seed)
    draws = draw_years(
        [factors.years, *(years for one in resamplers for years in one.years)], periods, settings, random
    )
    between_gauges = np.outer(normal_scores(len(draws), random), np.sqrt(variances[answered]))
    errors = np.full((len(draws), len(periods), len(answered)), np.nan)
    errors[:, :, answered] = np.tensordot(
        shares, [one.log_errors(draws, between_gauges, periods, cores()) for one in resamplers], 1
    )
    years = np.zeros(len(answered))
    years[answered] = [len(own) for own in resamplers[0].years]
    together = at_asked(errors).swapaxes(0, 1) + np.array([factors.log_errors(drawn) for drawn in draws])
    widths = half_width(together, 100 * at_asked(years / 100)[:, None], settings.level)
    return with_form_error(widths, periods, at_asked(fits["reach"].min(axis=0))[:, None], settings.level)


def _spread_out(cells: Cells) -> tuple[Ints, Floats]:
    """The cells that stand for equal parts of the catchment along its length, and the shares of those parts."""
    offsets = cells.points_km - cells.shares @ cells.points_km
    along = offsets @ np.linalg.svd(offsets, full_matrices=False)[2][0]
    parts = np.array_split(np.argsort(along), min(_POINTS_RESAMPLED if np.ptp(along) > _SMALL_KM else 1, len(along)))
    middles = [part[np.hypot(*(offsets[part] - offsets[part].mean(axis=0)).T).argmin()] for part in parts]
    return np.array(middles), np.array([cells.shares[part].sum() for part in parts])


def _interpolation_variance(cells: Cells, fits: Fits) -> float:
    """Of the mean log index. Its errors at two points are alike only as far apart as those are from a gauge."""
    errors, reach_km = cells.shares * np.sqrt(fits["interpolation_variance"]), cells.shares @ fits["nearest_gauge_km"]
    return float(errors @ np.exp(-cdist(cells.points_km, cells.points_km) / max(reach_km, 1e-3)) @ errors)
