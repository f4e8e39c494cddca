"""Storms that come once a year or more, of which annual maxima say little, from peaks over a threshold."""

from dataclasses import replace

import numpy as np

from rarerain._estimation.bursts import Record
from rarerain._estimation.duration_curves import Estimates
from rarerain._estimation.estimator import Asked, Basis, Estimator, leans_on_doubts
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.durations import between, bracket
from rarerain._statistics.hyetographs.bursts import depth_passed
from rarerain._statistics.sliding import sliding_factors
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._status import Status
from rarerain._terms import ONCE_A_YEAR, per_year


def put_frequent_depths(
    estimator: Estimator, basis: Basis, asked: Asked, frequent: Flags, estimates: Estimates
) -> Floats:
    """Replace the `frequent` depths in `estimates` by counts of peaks, wherever gauges nearby have readings.

    Returns 1 for the rows replaced, 0 for the frequent rows that keep the depth of the annual maxima, and else NaN.
    """
    is_frequent = frequent & ~np.isnan(asked.latitude + asked.longitude)
    from_peaks, places = np.where(is_frequent, 0.0, np.nan), asked.latitude + 1j * asked.longitude
    for place in np.unique(places[is_frequent]):
        rows = np.flatnonzero(is_frequent & (places == place))
        if part := _at_place(estimator, basis, asked.where(rows)):
            counted = ~np.isnan(part.depth_mm)
            estimates.put(rows[counted], Estimates(**{name: column[counted] for name, column in vars(part).items()}))
            from_peaks[rows[counted]] = 1
    # Hardly any year is so dry that its maximum is such a storm, so the curve there is only an extension.
    unseen = (from_peaks == 0) & (asked.return_period < ONCE_A_YEAR - 1e-9) & ~np.isnan(estimates.depth_mm)
    estimates.extrapolated[unseen] = 1
    estimates.status[unseen] = np.maximum(estimates.status[unseen], Status.EXTRAPOLATED)
    return from_peaks


def _at_place(estimator: Estimator, basis: Basis, asked: Asked) -> Estimates | None:
    """The estimates of the 2-year depth, with counted depths in their place. Those are NaN where there are none."""
    held, rates = np.array(estimator.archive.minutes), -np.log1p(-1 / asked.return_period)
    place = float(asked.latitude[0]), float(asked.longitude[0])
    counts = np.array([_counted(estimator, basis, place, int(minutes), np.maximum(rates, 1)) for minutes in held])
    if np.isnan(counts).all():
        return None
    depth_mm, trusted_mm = (
        _at_durations(side, held, np.rint(60 * asked.duration_hours)) for side in counts.transpose(1, 2, 0)
    )
    two_year = estimator.estimate(basis, asked._replace(return_period=np.full(len(rates), 2.0)), weigh_doubts=False)
    # From once a year to the 2-year depth, the count gives way to the curve, so that a rarer storm is never smaller.
    share = np.minimum(1 - np.log(rates) / np.log(per_year(2)), 1)
    depth_mm, trusted_mm = (
        two_year.depth_mm - share * np.maximum(two_year.depth_mm - counted, 0) for counted in (depth_mm, trusted_mm)
    )
    leans = leans_on_doubts(depth_mm, trusted_mm)
    usual = np.where(two_year.status == Status.EXTRAPOLATED, Status.OK, two_year.status)
    return replace(
        two_year,
        depth_mm=depth_mm,
        growth_factor=depth_mm / np.where(two_year.depth_mm > 0, two_year.depth_mm, np.nan),
        status=np.select([depth_mm == 0, leans], [Status.DRY_YEAR, Status.LEANS_ON_DOUBTS], usual),
        extrapolated=np.zeros(len(rates)),
        without_doubted_mm=np.where(np.isclose(trusted_mm, depth_mm, rtol=1e-9, atol=0), np.nan, trusted_mm),
    )


def _counted(estimator: Estimator, basis: Basis, place: tuple[float, float], minutes: int, rates: Floats) -> Floats:
    """At one duration that is held: the depths passed at those rates a year, with and without doubted readings.

    A gauge's depth is carried to the place by the ratio of their 2-year depths. It weighs by inverse square distance.
    """
    finder = estimator.archive.bursts
    near = finder.near(unit_vectors(*np.array(place)[:, None])[0], minutes, 1, basis.as_of)
    found = np.full((2, len(rates)), np.nan)
    if not near:
        return found
    own_mm = _two_year(estimator, basis, np.array([place]), minutes)
    spots = np.array([(record.latitude, record.longitude) for record in near])
    gauges_mm = _two_year(estimator, replace(basis, descriptors=()), spots, minutes)
    ratios, weights = own_mm / np.where(gauges_mm > 0, gauges_mm, np.nan), (1 + np.array([*near.values()])) ** -2.0
    for trusting in (False, True):
        depths = ratios[:, None] * [_at_gauge(estimator, basis, record, minutes, rates, trusting) for record in near]
        if (usable := ~np.isnan(depths[:, 0])).any():
            found[int(trusting)] = np.average(depths[usable], axis=0, weights=weights[usable])
    return found


def _at_gauge(
    estimator: Estimator, basis: Basis, record: Record, minutes: int, rates: Floats, trusting: bool
) -> Floats:
    bursts, factors = estimator.archive.bursts.bursts(record, minutes, trusting), basis.settings.sliding.factors
    sliding = 1.0 if factors == "none" else sliding_factors(factors, minutes, np.array(float(record.step_minutes)))
    return sliding * depth_passed(bursts.depths_mm, rates * bursts.years) if bursts.years >= 1 else np.nan * rates


def _two_year(estimator: Estimator, basis: Basis, spots: Floats, minutes: int) -> Floats:
    asked = Asked(spots[:, 0].copy(), spots[:, 1].copy(), np.full(len(spots), minutes / 60), np.full(len(spots), 2.0))
    return estimator.estimate(basis, asked, weigh_doubts=False).depth_mm


def _at_durations(depths_mm: Floats, held: Ints, asked_minutes: Floats) -> Floats:
    """Interpolated as any other depths are. Long windows run out of separate storms first, and are raised to agree."""
    consistent = np.where(np.isnan(depths_mm), np.nan, np.fmax.accumulate(depths_mm, axis=1))
    found = between(np.where(consistent > 0, consistent, np.nan), bracket(consistent > 0, held, asked_minutes))
    return np.where(np.isnan(found) & bracket(~np.isnan(consistent), held, asked_minutes).found, 0.0, found)
