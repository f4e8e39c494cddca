"""Confidence limits: what the records leave uncertain, and the doubt about the form of the tail beyond them."""

from statistics import NormalDist

import numpy as np

from rarerain._estimation.duration_curves import depths_by_period, trust_in
from rarerain._estimation.fitter import Fitter
from rarerain._estimation.resampled import resampled_half_widths
from rarerain._methods.each_duration import EachDuration
from rarerain._methods.interface import Fits, Method
from rarerain._settings import LIMITS_TIMES_REACH, LONGEST_LIMITS_YEARS, LimitSettings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.dry_years import among_wet_years
from rarerain._statistics.durations import between, bracket, reconcile
from rarerain._statistics.gumbel import return_period_of, variate_of

# Resampling never doubts a method's own assumptions. So beyond this return period the log depth gains an error for
# each unit of the Gumbel variate, and a larger one beyond the independent record. Both were set by simulation.
_FORM_FROM_YEARS = 20
_FORM_ERROR, _FORM_ERROR_BEYOND_REACH = 0.025, 0.07


def confidence_limits(
    fitter: Fitter,
    place: tuple[Floats, Floats],
    minutes: Floats,
    return_periods: Floats,
    settings: LimitSettings,
    threads: int = 1,
) -> Floats:
    """Lower and upper limits in mm, by place, duration and ascending return period.

    NaN where there are none. They are the depth times exp(-w) and exp(w). The half width w comes from resampling whole
    years, or from the method's own standard errors if it fits its durations together.
    """
    fits, held = fitter.fits(*place, threads), fitter.minutes
    estimate = depths_by_period(fitter.method, held, fits, return_periods)
    factors = np.exp(_half_widths(fitter, place, fits, return_periods, settings, threads))
    unknown = np.isnan(estimate * factors)
    # Limits keep to the same order as the depths, by return period and by duration.
    lower = np.minimum.accumulate(np.where(unknown, np.inf, estimate / factors)[:, ::-1], axis=1)[:, ::-1]
    upper = np.fmax.accumulate(estimate * factors, axis=1)
    weights = np.repeat(trust_in(fits), len(return_periods), axis=0)
    sides = [
        reconcile(np.where(unknown, np.nan, limit).reshape(-1, len(held)), held, weights) for limit in (lower, upper)
    ]
    answered = ~np.isnan(estimate).reshape(-1, len(held))
    limits = np.empty((2, len(fits), len(minutes), len(return_periods)))
    for column, asked in enumerate(minutes):
        brackets = bracket(answered, held, np.full(len(answered), asked))
        limits[:, :, column] = [between(side, brackets).reshape(len(fits), -1) for side in sides]
    return limits


def with_form_error(widths: Floats, periods: Floats, reach: Floats, level: float) -> Floats:
    """Half widths from resampling, widened for not knowing the tail's form, and NaN where they cannot be trusted.

    `reach` is a Gumbel variate.
    """
    variates = variate_of(periods)
    rarity = np.maximum(variates - variate_of(_FORM_FROM_YEARS), 0)
    errors = np.hypot(_FORM_ERROR * rarity, _FORM_ERROR_BEYOND_REACH * np.maximum(variates - reach, 0))
    trusted = (periods <= LONGEST_LIMITS_YEARS) & (periods <= LIMITS_TIMES_REACH * return_period_of(reach))
    return np.where(trusted, np.hypot(widths, NormalDist().inv_cdf((1 + level) / 2) * errors), np.nan)


def analytic_errors(method: Method, fits: Fits, periods: Floats) -> Floats:
    """The standard errors of the log depth that a method works out itself, by place, return period and duration."""
    flat = fits.ravel()
    errors = [
        method.standard_errors(flat, among_wet_years(np.full(len(flat), variate), flat["dry_year_chance"]))
        for variate in variate_of(periods)
    ]
    return np.reshape(errors, (len(periods), *fits.shape)).swapaxes(0, 1)


def _half_widths(
    fitter: Fitter, place: tuple[Floats, Floats], fits: Fits, periods: Floats, settings: LimitSettings, threads: int
) -> Floats:
    """Of the log depth, by place, return period and duration held."""
    if not isinstance(method := fitter.method, EachDuration):
        widths = NormalDist().inv_cdf((1 + settings.level) / 2) * analytic_errors(method, fits, periods)
        return np.where((periods <= LONGEST_LIMITS_YEARS)[:, None], widths, np.nan)
    places = fitter.describe(*place)
    resampled = [
        resampled_half_widths(method, places.where(np.array([row])), own, periods, settings, threads)
        for row, own in enumerate(fits)
    ]
    return with_form_error(np.array(resampled), periods[:, None], fits["reach"][:, None], settings.level)
