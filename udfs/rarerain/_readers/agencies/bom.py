"""Bureau of Meteorology daily rainfall, product IDCJAC0009. A day's rain is that of the 24 hours to 09:00."""

from collections.abc import Iterator

import numpy as np

from rarerain._readers import fields
from rarerain._readers.cells import Grid
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import named_grid_rows

NAME = "Bureau of Meteorology IDCJAC0009"
HEADER = "(?i)Product code,Bureau of Meteorology station number,.*Rainfall amount"


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    for table in named_grid_rows(grid, job, HEADER):
        depths_mm = table.depths("rainfall amount (millimetres)", "mm")
        # The period is often blank on dry days.
        days = table.numbers(
            "period over which rainfall was measured (days)",
            lambda text: fields.whole_number(text or "1", 0, 366, "a number of days"),
        )
        if (table.tests("quality", lambda text: text == "N") & ~np.isnan(depths_mm)).any():
            job.note("Some readings have not yet been checked by the Bureau (quality N). They were loaded.")
        dates = fields.days_from_parts(table.rows, table.at("year"), table.at("month"), table.at("day"), job)
        yield Batch.of(
            "readings",
            table.rows.lines,
            # A spreadsheet drops the leading zeros of the six digits.
            gauge_id=table.parsed(
                "bureau of meteorology station number", lambda text: fields.identifier(text).zfill(6), "string"
            ),
            at=fields.later(dates, hours=9),
            span_minutes=1440 * np.maximum(days, 1).astype(int),
            depth_mm=depths_mm,
        )
