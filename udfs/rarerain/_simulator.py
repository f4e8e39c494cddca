"""Simulated gauge networks, for trying Rarerain and for testing it against a known truth."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from rarerain._errors import ArgumentError, one_of
from rarerain._estimation.arguments import check_place, check_return_period, whole_minutes
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.simulation.climate import Climate
from rarerain._statistics.simulation.weather import blend_for_duration, fading_severities, lasting_severities
from rarerain._statistics.spatial.plane import Plane

_DEPENDENCE = {"lasting": lasting_severities, "fading": fading_severities}


@dataclass(frozen=True)
class SimulatedNetwork:
    """The result of `simulate_network`: two Arrow tables that `load` takes as they are, and the truth behind them."""

    gauges: pa.Table = field(repr=False)
    """One row for each gauge: gauge_id, name, latitude, longitude, elevation_m and mean_annual_mm."""
    annual_maxima: pa.Table = field(repr=False)
    """One row for each maximum: gauge_id, water_year, duration_hours and depth_mm."""
    _plane: Plane
    _climate: Climate = field(repr=False)

    def true_growth_factor(self, latitude: ArrayLike, longitude: ArrayLike, return_period: ArrayLike) -> Floats:
        """Return the true depth of a return period, in years, over the true 2-year depth.

        It is the same at every duration. The place is in decimal degrees, and the arguments may be arrays.
        """
        return self.true_depth(latitude, longitude, 24, return_period) / self.true_depth(latitude, longitude, 24, 2)

    def true_depth(
        self, latitude: ArrayLike, longitude: ArrayLike, duration_hours: ArrayLike, return_period: ArrayLike
    ) -> Floats:
        """Return the true design depth in mm, for a duration in hours and a return period in years.

        The place is in decimal degrees. The arguments may be arrays, which broadcast against each other.
        """
        check_place(latitude, longitude)
        check_return_period(return_period)
        given = np.broadcast_arrays(latitude, longitude, duration_hours, return_period)
        north, east, hours, years = (np.ravel(column).astype(np.float64) for column in given)
        points_km = self._plane.project(north, east)
        depths = self._climate.index_mm(points_km, hours) * self._climate.growth_factor(points_km, variate_of(years))
        return depths.reshape(given[0].shape)[()]


def simulate_network(
    *,
    gauges: int = 200,
    years: int = 80,
    last_year: int = 2020,
    latitude: float = 42.65,
    longitude: float = -73.75,
    radius_km: float = 200.0,
    durations_hours: Sequence[float] = (1, 6, 24),
    dependence: str = "lasting",
    scale: float = 0.25,
    shape: float = -0.1,
    variation: float = 0.0,
    ragged: bool = True,
    seed: int = 0,
) -> SimulatedNetwork:
    """Simulate a network of rain gauges and their annual maxima, for which the true design rainfall is known.

    Use it to try Rarerain without data, or to see how close a method comes to the truth. The gauges are scattered at
    random over a circle, and neighbours share their storms. The growth curve is a generalised extreme value (GEV)
    distribution with a median of 1.

    - `gauges` is the number of gauges.
    - `years` is the number of water years, which end with `last_year`.
    - `latitude` and `longitude` give the centre of the circle in decimal degrees, and `radius_km` its radius.
    - `durations_hours` lists the durations of the maxima, in hours.
    - `dependence` is "lasting" if neighbours share storms equally at all rarities, or "fading" if they share them less
      in rarer years.
    - `scale` and `shape` are those of the GEV, and have no unit. A negative shape is a heavy tail.
    - `variation`, if above 0, makes the curve flatter where mean annual rainfall is higher.
    - `ragged` makes records open late, close early and miss years, as real ones do.
    - `seed` fixes the random numbers, so that the same arguments give the same network.

    Returns a `SimulatedNetwork`, whose two tables `load` takes as they are.

    Raises `ArgumentError` if a count, the radius or the scale is not above 0, or if the place, a duration or
    `dependence` is wrong.

    Example:
        >>> network = rarerain.simulate_network(gauges=20, years=30, durations_hours=[24], ragged=False)
        >>> len(network.gauges), len(network.annual_maxima)
        (20, 600)
        >>> round(float(network.true_growth_factor(42.65, -73.75, 100)), 2)
        2.37
    """
    check_place(latitude, longitude)
    one_of(dependence, "dependence", _DEPENDENCE)
    for name, value in {"gauges": gauges, "years": years, "radius_km": radius_km, "scale": scale}.items():
        if not value > 0:
            raise ArgumentError(f"{name} must be above 0, not {value}.")
    if not len(durations_hours):
        raise ArgumentError("durations_hours must hold at least one duration.")
    hours = np.unique(whole_minutes(durations_hours)) / 60

    random, plane = np.random.default_rng(seed), Plane(latitude, longitude)
    climate = Climate.draw(random, scale, shape, variation)
    bearings, distances_km = random.uniform(0, 2 * np.pi, gauges), radius_km * np.sqrt(random.random(gauges))
    points_km = np.column_stack([np.sin(bearings), np.cos(bearings)]) * distances_km[:, None]
    bursts, long_storms = (_DEPENDENCE[dependence](random, points_km, years) for _ in range(2))
    variates = np.log([blend_for_duration(bursts, long_storms, duration) for duration in hours])
    depths_mm = _consistent(
        climate.index_mm(points_km, hours[:, None, None]) * climate.growth_factor(points_km, variates), hours
    )
    reported = _ragged(random, years, gauges) if ragged else np.ones((years, gauges), np.bool_)

    ids = np.array([f"SIM{number:05d}" for number in range(1, gauges + 1)])
    north, east = plane.unproject(points_km)
    duration, year, gauge = np.nonzero(np.broadcast_to(reported, depths_mm.shape))
    gauge_table = {
        "gauge_id": ids,
        "name": [f"Simulated gauge {number}" for number in range(1, gauges + 1)],
        "latitude": north.round(6),
        "longitude": east.round(6),
        "elevation_m": climate.elevation_m(points_km).round(1),
        "mean_annual_mm": climate.mean_annual_mm(points_km).round(),
    }
    maxima = {
        "gauge_id": pa.array(ids).take(gauge),
        "water_year": last_year - years + 1 + year,
        "duration_hours": hours[duration],
        "depth_mm": depths_mm[duration, year, gauge].round(2),
    }
    return SimulatedNetwork(pa.table(gauge_table), pa.table(maxima), plane, climate)


def _consistent(depths_mm: Floats, hours: Floats) -> Floats:
    """The blend keeps durations consistent in all but freakishly dry years. This mends those."""
    for longer in range(1, len(hours)):
        shorter = depths_mm[longer - 1]
        depths_mm[longer] = np.clip(depths_mm[longer], shorter, shorter * hours[longer] / hours[longer - 1])
    return depths_mm


def _ragged(random: np.random.Generator, years: int, gauges: int) -> Flags:
    lengths = np.ceil(years * np.minimum(random.uniform(0.15, 1.3, gauges), 1))
    first = np.floor((years - lengths) * np.minimum(random.uniform(0, 2, gauges), 1))
    year = np.arange(years)[:, None]
    return (year >= first) & (year < first + lengths) & (random.random((years, gauges)) > 0.04)
