"""Places where some years have no rain. The annual maximum is then 0 with some chance p, and otherwise follows G.

So F(x) = p + (1 - p) G(x), and the T-year depth is that of G at T (1 - p) years.
"""

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.compiled import kernel
from rarerain._statistics.gumbel import return_period_of, variate_of
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.fading import FADES_FROM, fade
from rarerain._statistics.spatial.sphere import Locations, within

_WEIGHT_QUARTERS_KM = 25.0


def dry_chances(records: Records, min_years: int, places: Floats, radii_km: Floats) -> Floats:
    """Give the chance p of a year with no rain at each place, as the share of dry years at the gauges in range.

    A gauge d km away has the weight (1 + (d / 25)^2)^-2, which also fades out towards the radius. Those watched for
    fewer than `min_years` do not count. The weighting is our own.
    """
    if records.dry is None:
        return np.zeros(len(places))
    counted = records.years_watched >= min_years
    dry, years = records.dry.sum(axis=1) * counted, records.years_watched * counted
    return _weighted_shares(records.locations, dry, years, places, np.ascontiguousarray(radii_km))


def among_wet_years(variates: Floats, dry_chance: Floats) -> Floats:
    """Turn Gumbel variates among all years into variates among the years with rain.

    A return period of T years becomes T (1 - p), where p is the dry chance. The result is NaN where the year would be
    dry.
    """
    if not dry_chance.any():
        return variates
    years = return_period_of(variates) * (1 - dry_chance)
    return np.where(dry_chance > 0, variate_of(np.where(years > 1, years, np.nan)), variates)


def among_all_years(variates: Floats, dry_chance: Floats) -> Floats:
    """Turn variates among the years with rain into variates among all years, by T / (1 - p)."""
    if not dry_chance.any():
        return variates
    years = return_period_of(np.maximum(variates, -3)) / np.maximum(1 - dry_chance, 1e-9)
    return np.where(dry_chance > 0, variate_of(years), variates)


@kernel
def _weighted_shares(locations: Locations, counts: Ints, totals: Ints, places: Floats, radii_km: Floats) -> Floats:
    """Give the weighted sum of `counts` over that of `totals` round each place, or 0 with no gauge in range."""
    shares = np.zeros(len(places))
    for row, place in enumerate(places):
        near, count, total = within(locations, place, radii_km[row]), 0.0, 0.0
        for i, gauge in enumerate(near.indices):
            weight = (1 + (near.distances_km[i] / _WEIGHT_QUARTERS_KM) ** 2) ** -2
            weight *= fade(near.distances_km[i], FADES_FROM * radii_km[row], radii_km[row])
            count, total = count + weight * counts[gauge], total + weight * totals[gauge]
        shares[row] = count / total if total else 0.0
    return shares
