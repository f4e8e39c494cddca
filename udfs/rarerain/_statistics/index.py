"""Index rainfall at the gauges, as a field to interpolate."""

import math

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.records import Records
from rarerain._statistics.spatial.local import Field
from rarerain._statistics.spatial.sphere import locate

_QUARTILE_RANGE_OF_NORMAL = 1.349


def index_field(records: Records, index_mm: Floats) -> Field:
    """The log index of usable records, with the sampling variance of a median of their spread."""
    spread = (records.quantile_mm(0.75) - records.quantile_mm(0.25)) / records.median_mm / _QUARTILE_RANGE_OF_NORMAL
    return Field(
        locate(records.latitude, records.longitude),
        np.log(index_mm),
        math.pi / 2 * spread**2,
        records.lengths,
    )
