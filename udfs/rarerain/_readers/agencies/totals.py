"""Daily totals that an agency marks as accumulated, without saying over how many days."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers.job import Batch
from rarerain._statistics.arrays import Flags

_MOST_DAYS = 31


def with_totals(table: pa.Table, is_total: Flags, is_within: Flags | bool = False) -> Batch:
    """Each total lasts from the reading before it. One with no gap before it has no known length, and is doubted.

    `is_within` marks days that have a figure, though their rain is in a later total.
    """
    if not is_total.any():
        return Batch("readings", table)
    depths_mm, days = table["depth_mm"].to_numpy(), table["at"].to_numpy().astype("datetime64[D]").astype(np.int64)
    gauges = pc.dictionary_encode(table["gauge_id"].combine_chunks()).indices.to_numpy().astype(np.int64)
    keys = gauges * 2**32 + days
    day_before_each_record = [keys[gauges == gauge].min() - 1 for gauge in np.unique(gauges[is_total])]
    read = np.unique(np.append(keys[~np.isnan(depths_mm) & ~np.asarray(is_within)], day_before_each_record))
    gaps = keys - read[np.searchsorted(read, keys) - 1]
    # A zero after a long closure does not vouch for all of it.
    lengths = np.where(is_total & ((depths_mm > 0) | (gaps <= _MOST_DAYS)), np.clip(gaps, 1, _MOST_DAYS), 1)
    suspect = table["suspect"].fill_null(False).to_numpy() | (is_total & (lengths == 1) & (depths_mm > 0))
    for name, values in (("span_minutes", (1440 * lengths).astype(np.int32)), ("suspect", suspect)):
        table = table.set_column(table.column_names.index(name), name, pa.array(values))
    return Batch("readings", table)
