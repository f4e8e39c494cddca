"""A descriptor at any place: its own where it has one, and otherwise kriged from the gauges."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.local import Field, Neighbourhood, Targets, interpolate

_COORDINATES = ("latitude", "longitude")


class Described(NamedTuple):
    """One descriptor at some places, with whether each value was kriged and how far gauges were sought, in km."""

    values: Floats
    """On the scale that regressions use, which is the log for mean annual rainfall. NaN where none can be had."""
    kriged: Flags
    search_km: Floats


def describe(name: str, places: Places, gauges: Records, neighbourhood: Neighbourhood) -> Described:
    """Give a descriptor at each place, kriged from the gauges wherever the place has none of its own.

    Where a place has borrowed the value v with certainty c, and k is the kriged value, the result is k + c (v - k).
    This blend is our own.
    """
    count = len(places.vectors)
    values, search_km = _own(name, places).copy(), np.zeros(count)
    certainty = np.ones(count) if name in _COORDINATES else places.descriptor(name)[1]
    lacking, known = certainty < 1, _own(name, gauges.places)
    if lacking.any():
        sources = gauges.of_gauges(~np.isnan(known))
        field = Field(
            sources.locations,
            known[~np.isnan(known)],
            np.zeros(len(sources.lengths)),
            sources.lengths,
            np.empty((0, len(sources.lengths))),
            np.empty(0),
        )
        none = np.empty((0, lacking.sum()))
        kriged = interpolate(
            field, Targets(places.vectors[lacking], none, none, np.full(lacking.sum(), -1)), neighbourhood
        )
        lent = certainty[lacking] * np.nan_to_num(values[lacking] - kriged.values)
        values[lacking] = np.where(np.isnan(kriged.values), values[lacking], kriged.values + lent)
        search_km[lacking] = kriged.search_km
    return Described(values, lacking, search_km)


def as_given(name: str, values: Floats) -> Floats:
    """Turn a descriptor from the scale that regressions use back to its own unit, such as mm."""
    return np.exp(values) if name == "mean_annual_mm" else values


def _own(name: str, places: Places) -> Floats:
    """Give the places' own values: degrees for a coordinate, ln(mm) for annual rainfall, and otherwise as given."""
    if name in _COORDINATES:
        x, y, z = places.vectors.T
        return np.degrees(np.arcsin(np.clip(z, -1, 1)) if name == "latitude" else np.arctan2(y, x))
    values = places.descriptor(name)[0]
    return np.log(values) if name == "mean_annual_mm" else values
