"""Simulated networks with several kinds of truth, estimated by the product's own route without the cost of a store."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.tables import design_tables
from rarerain._settings import Settings
from rarerain._simulator import SimulatedNetwork, simulate_network
from rarerain._statistics.gumbel import MEDIAN_VARIATE, variate_of
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.spatial.sphere import unit_vectors

CENTRE = 42.65, -73.75
NETWORKS = {
    "dense": {"gauges": 200, "years": 70},
    "sparse": {"gauges": 35, "years": 50},
    "three gauges": {"gauges": 3, "years": 50, "radius_km": 40, "ragged": False},
    "one gauge": {"gauges": 1, "years": 10, "radius_km": 1, "ragged": False},
}
_GUMBEL_SCALE = 0.25

Tail = Callable[[np.ndarray], np.ndarray]
"""From a Gumbel variate to a depth, on any scale that has a slope of about 1 at the median."""


class _Archive:
    """Stands in for `Archive`, for a network of one duration."""

    def __init__(self, records: Records) -> None:
        self.minutes, self._records = [round(60 * records.duration_hours)], records

    def records(self, minutes: int, as_of: None) -> Records:
        return self._records

    def check_descriptors(self, *_: object) -> None:
        """A simulated gauge has them all."""

    def places(self, latitude: np.ndarray, longitude: np.ndarray, given: Mapping[str, float]) -> Places:
        return Places(
            unit_vectors(latitude, longitude), {name: np.full(len(latitude), value) for name, value in given.items()}
        )


def _records_of(network: SimulatedNetwork) -> Records:
    gauges, maxima = network.gauges, network.annual_maxima
    years, column = np.unique(maxima["water_year"], return_inverse=True)
    depths_mm = np.full((len(gauges), len(years)), np.nan)
    depths_mm[pc.index_in(maxima["gauge_id"], gauges["gauge_id"]).to_numpy(), column] = maxima["depth_mm"]
    where = (np.array(gauges[name]) for name in ("gauge_id", "latitude", "longitude"))
    descriptors = {name: np.array(gauges[name]) for name in ("elevation_m", "mean_annual_mm")}
    return Records(maxima["duration_hours"][0].as_py(), *where, years, depths_mm, descriptors=descriptors)


def estimator_of(network: SimulatedNetwork) -> Estimator:
    return Estimator(_Archive(_records_of(network)))


def _gev(shape: float) -> Tail:
    return lambda y: -np.expm1(-shape * y) / shape


def _two_kinds_of_storm(random: np.random.Generator) -> Tail:
    """The two-component extreme value distribution: a rarer kind of storm, such as a hurricane, takes over the tail."""
    x, rate, width = np.linspace(-4, 60, 4000), random.uniform(0.1, 0.3), random.uniform(2, 2.6)
    return lambda y: np.interp(y, -np.log(np.exp(-x) + rate * np.exp(-x / width)), x) / 1.15


def _lognormal(random: np.random.Generator) -> Tail:
    from scipy.special import ndtri

    spread = random.uniform(0.4, 0.6)
    return lambda y: 1.15 * np.expm1(-spread * ndtri(-np.expm1(-np.exp(-y)))) / spread


TAILS: dict[str, Callable[[np.random.Generator], Tail]] = {
    "ordinary": lambda random: _gev(random.uniform(-0.16, -0.02)),
    "heavy": lambda random: _gev(random.uniform(-0.28, -0.18)),
    "two storms": _two_kinds_of_storm,
    "lognormal": _lognormal,
}


@dataclass(frozen=True)
class Trial:
    """One network of 24-hour maxima. Each seed draws its own spread and tail, and odd seeds have fading dependence."""

    network: str
    tail: str
    seed: int

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, list(NETWORKS).index(self.network), list(TAILS).index(self.tail)])

    @cached_property
    def _gumbel(self) -> SimulatedNetwork:
        """Its depths give each maximum's rarity, which any tail can then turn into a depth."""
        return simulate_network(
            durations_hours=[24],
            dependence=("lasting", "fading")[self.seed % 2],
            scale=_GUMBEL_SCALE,
            shape=0,
            seed=int(self._random.integers(2**32)),
            **NETWORKS[self.network],
        )

    @cached_property
    def _climate(self) -> tuple[Tail, float]:
        random = np.random.default_rng([self.seed, list(TAILS).index(self.tail)])
        return TAILS[self.tail](random), random.uniform(0.23, 0.35)

    def _depths(self, latitude: np.ndarray, longitude: np.ndarray, variates: np.ndarray) -> np.ndarray:
        """A row for each place. Growth is steeper where the climate is drier."""
        index_mm, (tail, scale) = self._gumbel.true_depth(latitude, longitude, 24, 2)[:, None], self._climate
        growth = 1 + scale * (index_mm / 55) ** -0.5 * (tail(variates) - tail(np.array(MEDIAN_VARIATE)))
        return index_mm * np.maximum(growth, 0.05)

    @cached_property
    def _records(self) -> Records:
        gumbel = _records_of(self._gumbel)
        where = gumbel.latitude, gumbel.longitude
        variates = (
            MEDIAN_VARIATE + (gumbel.depths_mm / self._gumbel.true_depth(*where, 24, 2)[:, None] - 1) / _GUMBEL_SCALE
        )
        return replace(gumbel, depths_mm=self._depths(*where, variates))

    def asked_at(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Places in the middle of the network. Every other one is at a gauge, starting with either kind."""
        records, random = self._records, np.random.default_rng(self.seed)
        radius_km = NETWORKS[self.network].get("radius_km", 200)
        north, east = Plane(*CENTRE).unproject(random.uniform(-0.4, 0.4, (count, 2)) * radius_km)
        nearest = (unit_vectors(north, east) @ records.locations.vectors.T).argmax(axis=1)
        gauged = (np.arange(count) + self.seed // 2) % 2 == 0
        return np.where(gauged, records.latitude[nearest], north), np.where(gauged, records.longitude[nearest], east)

    def over_truth(self, method: str, periods: tuple[float, ...], count: int, limits: bool = False) -> np.ndarray:
        """Depth, lower and upper limit over the true depth, each by place and return period."""
        where, basis = self.asked_at(count), Basis(method, self._settings)
        table = design_tables(Estimator(_Archive(self._records)), basis, *where, np.full(count, limits), [24], periods)
        found = np.reshape([table[name] for name in ("depth_mm", "lower_mm", "upper_mm")], (3, count, -1))
        return found / self._depths(*where, variate_of(periods))

    @property
    def _settings(self) -> Settings:
        """The defaults, but for the demands on length that would leave three methods without an answer."""
        held = int(self._records.lengths[self._records.lengths >= 30].sum())
        region = {"min_years": 30, "station_years": max(min(2000, held * 2 // 3), 10)}
        return Settings().changed({"lh_moments": region, "lh_regression": region})
