"""GHCN-Daily by-station CSV: a row for each day and element, in tenths of mm, with or without a header."""

import re
from collections.abc import Iterator

import pyarrow as pa

from rarerain._readers.agencies.ghcn_elements import ELEMENTS, observations, readings
from rarerain._readers.body import body_rows
from rarerain._readers.delimited import delimited_grid
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named
from rarerain._readers.source import Source

NAME = "GHCN-Daily by-station CSV"
_COLUMNS = ("id", "date", "element", "data_value", "m_flag", "q_flag", "s_flag", "obs_time")


def recognises(opening: str) -> bool:
    return bool(re.match(r"ID,DATE,ELEMENT,DATA_VALUE,|[A-Z]{2}[A-Za-z0-9_-]{9},[0-9]{8},[A-Z][A-Z0-9*]{3},", opening))


def read(source: Source, job: Job) -> Iterator[Batch]:
    return readings(_elements(source, job))


def _elements(source: Source, job: Job) -> Iterator[tuple[str, pa.Table]]:
    for rows in body_rows(delimited_grid(source, job, ","), job, 0, len(_COLUMNS)):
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
