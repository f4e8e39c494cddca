"""How often the confidence limits hold the truth, in simulated regions that share no weather."""

import tempfile
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from scipy.stats import binom

from rarerain._explained_results.place import table_rows
from rarerain._loading.load import load
from rarerain._progress import show_progress
from rarerain._simulator import SimulatedNetwork, simulate_network
from rarerain._sql_functions.connection import connect
from rarerain._statistics.arrays import Floats

GAUGES, YEARS, LEVEL = 50, 60, 0.9
_RADIUS_KM = 100
# Regions lie on a grid of places that are over 900 km apart, which is beyond the reach of any gauge.
_COLUMNS, _SPACING_DEGREES, _SOUTHERNMOST = 30, 12, -42


class Trial(NamedTuple):
    """Of the one-day depth at the centre of each region. Rows are regions, and columns are return periods."""

    holds: Floats
    """1 where the limits held the true depth, and 0 where they missed it or there were none."""
    errors: Floats
    """The estimate over the truth, less 1."""

    @property
    def expected(self) -> tuple[int, int]:
        """The counts of regions between which perfect limits would fall, in 19 trials out of 20."""
        low, high = binom.interval(0.95, len(self.holds), LEVEL)
        return int(low), int(high)


def try_limits(regions: int, return_periods: Sequence[float], seed: int) -> Trial:
    """Every region that is simulated is counted."""
    places = [
        (_SOUTHERNMOST + _SPACING_DEGREES * (at // _COLUMNS), _SPACING_DEGREES * (at % _COLUMNS) - 174)
        for at in range(regions)
    ]
    seeds = np.random.SeedSequence(seed).generate_state(regions).tolist()
    size: dict[str, Any] = {"gauges": GAUGES, "years": YEARS, "radius_km": _RADIUS_KM}
    networks = [
        simulate_network(latitude=north, longitude=east, durations_hours=[24], seed=own, **size)
        for (north, east), own in zip(places, seeds, strict=True)
    ]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        load(*(_together(networks, name) for name in ("gauges", "annual_maxima")), sliding=True, store=folder)
        connection, found = connect(folder), []
        for at, place in enumerate(places):
            show_progress(f"Testing the limits in region {at + 1} of {regions}")
            table = table_rows(connection, *place, return_periods=list(return_periods), level=LEVEL)
            found.append([[row[name] for row in table] for name in ("depth_mm", "lower_mm", "upper_mm")])
    depth, lower, upper = np.array(found, float).swapaxes(0, 1)
    truth = np.array([one.true_depth(*place, 24, return_periods) for one, place in zip(networks, places, strict=True)])
    return Trial(((lower <= truth) & (truth <= upper)).astype(float), depth / truth - 1)


def _together(networks: list[SimulatedNetwork], name: str) -> pa.Table:
    """One table of all, in which each gauge's id starts with its region's number."""
    tables = [getattr(network, name) for network in networks]
    return pa.concat_tables(
        table.set_column(0, "gauge_id", [[f"{at}-{own}" for own in table["gauge_id"].to_pylist()]])
        for at, table in enumerate(tables)
    )
