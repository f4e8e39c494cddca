"""GHCN-Daily by-station CSV: a row for each day and element, in tenths of mm, with or without a header."""

from collections.abc import Iterator

import pyarrow as pa

from rarerain._readers.agencies.ghcn_elements import ELEMENTS, observations, readings
from rarerain._readers.body import body_rows
from rarerain._readers.cells import Grid
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, header_in

NAME = "GHCN-Daily by-station CSV"
HEADER = "ID,DATE,ELEMENT,DATA_VALUE,|[A-Z]{2}[A-Za-z0-9_-]{9},[0-9]{8},[A-Z][A-Z0-9*]{3},-?[0-9]+(,|$)"
_COLUMNS = ("id", "date", "element", "data_value", "m_flag", "q_flag", "s_flag", "obs_time")


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    """Daily readings from the rows of rainfall. Other elements, such as temperature, are passed over."""
    return readings(_elements(grid, job))


def _elements(grid: Grid, job: Job) -> Iterator[tuple[str, pa.Table]]:
    line, _ = header_in(next(grid.read()), HEADER) or (1, [])
    for rows in body_rows(grid, job, line - 1, len(_COLUMNS)):
        everything = Named(rows, _COLUMNS, job)
        for element in set(ELEMENTS).intersection(everything.distinct("element")):
            table = everything.where(everything.tests("element", element.__eq__))
            yield observations(
                element,
                table.rows.lines,
                table.ids("id"),
                table.moments("date"),
                table.numbers("data_value") if element == "DAPR" else table.depths("data_value", "tenths_mm"),
                presumed=table.tests("m_flag", "P".__eq__),
                failed=table.tests("q_flag", bool),
            )
