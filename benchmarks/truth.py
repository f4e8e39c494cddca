"""Estimates on simulated networks, by the product's own route but without the cost of a store."""

from collections.abc import Mapping

import numpy as np
import pyarrow.compute as pc

from rarerain._estimation.estimator import Estimator
from rarerain._simulator import SimulatedNetwork
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import unit_vectors


class SimulatedArchive:
    """Stands in for `Archive`, for a network of one duration."""

    def __init__(self, network: SimulatedNetwork) -> None:
        gauges, maxima = network.gauges, network.annual_maxima
        years, column = np.unique(maxima["water_year"], return_inverse=True)
        depths_mm = np.full((len(gauges), len(years)), np.nan)
        depths_mm[pc.index_in(maxima["gauge_id"], gauges["gauge_id"]).to_numpy(), column] = maxima["depth_mm"]
        hours = maxima["duration_hours"][0].as_py()
        where = (np.array(gauges[name]) for name in ("gauge_id", "latitude", "longitude"))
        descriptors = {name: np.array(gauges[name]) for name in ("elevation_m", "mean_annual_mm")}
        self.minutes, self._records = (
            [round(hours * 60)],
            Records(hours, *where, years, depths_mm, descriptors=descriptors),
        )

    def records(self, minutes: int, as_of: None) -> Records:
        return self._records

    def places(self, latitude: np.ndarray, longitude: np.ndarray, given: Mapping[str, float]) -> Places:
        return Places(
            unit_vectors(latitude, longitude), {name: np.full(len(latitude), value) for name, value in given.items()}
        )


def estimator_of(network: SimulatedNetwork) -> Estimator:
    return Estimator(SimulatedArchive(network))
