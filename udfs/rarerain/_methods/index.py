"""From growth curves to depths: the step that every method ends with."""

import numpy as np

from rarerain._methods.interface import Fits
from rarerain._settings import ARID_SHARE, Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.dry_years import among_all_years, dry_chances
from rarerain._statistics.index import IndexField
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.local import Interpolated, Neighbourhood
from rarerain._status import Status

_TOO_LITTLE = [Status.NO_GAUGES, Status.TOO_FEW_POINTS]


def neighbourhood(settings: Settings) -> Neighbourhood:
    """Return the settings that say how many gauges are kriged from, and within how many km."""
    return Neighbourhood(settings.index.neighbours, settings.index.variogram_neighbours, settings.index.radius_km)


def add_index(fits: Fits, index: IndexField, places: Places, records: Records, min_years: int) -> Interpolated:
    """Complete one duration's fits. The gauges of `records` watched for `min_years` give the chance of a dry year."""
    kriged = index.at(places)
    fits["status"][np.isnan(kriged.values)] = Status.NO_GAUGES
    fits["index_mm"] *= np.exp(kriged.values)
    fits["nearest_gauge_km"] = kriged.nearest_km
    fits["interpolation_variance"] = np.maximum(kriged.variances - kriged.sampling_variances, 0)
    fits["index_drift"], fits["index_search_km"] = kriged.drifts, kriged.search_km
    fits["sliding_factor"], fits["undeclared_share"] = _mean_factors(index.records, kriged.gauges)
    fits["dry_year_chance"] = chances = dry_chances(records, min_years, places.vectors, kriged.search_km)
    fits["lowest"], fits["reach"] = (among_all_years(fits[name], chances) for name in ("lowest", "reach"))
    fits["status"][np.isin(fits["status"], _TOO_LITTLE) & (chances >= ARID_SHARE)] = Status.TOO_FEW_WET_YEARS
    return kriged


def _mean_factors(records: Records, gauges: Ints) -> tuple[Floats | float, Floats | float]:
    """The mean sliding factor of the maxima behind each index, or NaN if none has one, and the share that have none."""
    if records.sliding_factors is None or not len(records.lengths):
        return np.nan, 1.0
    used = np.unique(gauges)
    rows = np.searchsorted(used, gauges)
    factors = np.where((used >= 0)[:, None] & ~np.isnan(records.depths_mm[used]), records.sliding_factors[used], np.nan)
    added, known = (values[rows].sum(axis=1) for values in (np.nansum(factors - 1, axis=1), (factors > 0).sum(axis=1)))
    years = np.maximum(np.where(gauges >= 0, records.lengths[gauges], 0).sum(axis=1), 1)
    return np.where(known > 0, np.round(1 + added / years, 9), np.nan), 1 - known / years
