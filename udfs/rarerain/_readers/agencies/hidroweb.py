"""Brazil's HidroWeb: a row for each month, with 31 depths and 31 statuses. A day ends at 07:00 local time on its date.

A month can come both raw (level 1) and checked (level 2). Status 3 is doubtful, and 4 is accumulated.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.agencies.totals import with_totals
from rarerain._readers.cells import Grid
from rarerain._readers.dates import Dates
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, having, named_grid_rows

NAME = "ANA HidroWeb"
HEADER = having("EstacaoCodigo", "NivelConsistencia", "Chuva01")
_DAY = ["gauge_id", "at"]


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    """One reading for each gauge and day. A checked depth is preferred to a raw one."""
    tables = [days for table in named_grid_rows(grid, job, HEADER) for days in _days(table)]
    if not tables:
        return
    days = pa.concat_tables(tables)
    if (levels := pc.min_max(days["level"]).as_py())["min"] != levels["max"]:
        job.note("Where a day has both a raw and a checked (consistido) depth, the checked one was used.")
    # A second instrument's row is ranked with the rest, so that each day has one depth.
    days = days.sort_by([(name, "ascending") for name in _DAY] + [("rank", "descending"), ("line", "ascending")])
    ids, at = (days[name].combine_chunks() for name in _DAY)
    is_new = pc.or_(pc.not_equal(ids[1:], ids[:-1]), pc.not_equal(at[1:], at[:-1])).to_numpy(False)
    days = days.filter(np.append(True, is_new))
    yield with_totals(days.drop_columns(["level", "rank", "is_total"]), days["is_total"].to_numpy())


def _days(table: Named) -> Iterator[pa.Table]:
    months = pc.floor_temporal(table.moments("data", Dates("day_first")), unit="month")
    ids = table.parsed("estacaocodigo", lambda text: fields.station_number(text, 8), pa.string())
    levels = table.numbers("nivelconsistencia", lambda text: fields.whole_number(text, 1, 2, "level 1 or 2"))
    for day in range(1, 32):
        at, status = fields.later(months, days=day - 1, hours=7), f"chuva{day:02}status"
        depths_mm = table.depths(f"chuva{day:02}", "mm")
        readings = Batch.of(
            "readings",
            table.rows.lines,
            gauge_id=ids,
            at=at,
            span_minutes=1440,
            depth_mm=depths_mm,
            suspect=table.coded(status, "3"),
        ).table
        more = {"level": levels, "rank": 2 * levels + ~np.isnan(depths_mm), "is_total": table.coded(status, "4")}
        for name, values in more.items():
            readings = readings.append_column(name, [values])
        yield readings.filter(pc.equal(pc.month(at), pc.month(months)))
