"""What GHCN-Daily's three layouts share: its elements and flags, as its readme defines them."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._readers import fields
from rarerain._readers.job import Batch

ELEMENTS = ("PRCP", "MDPR", "DAPR")
"""A day's rain, a multi-day total, and the number of days in that total."""

_KEY = ["gauge_id", "day"]


def observations(
    element: str, lines: Any, gauge_id: Any, day: Any, value: Any, presumed: Any, failed: Any
) -> tuple[str, pa.Table]:
    """Values of one element. `presumed` is flag P, missing but presumed zero. `failed` is any quality flag."""
    values = pa.array(np.where(presumed, np.nan, value), from_pandas=True)
    return element, pa.table({"line": lines, "gauge_id": gauge_id, "day": day, "value": values, "failed": failed})


def readings(found: Iterable[tuple[str, pa.Table]]) -> Iterator[Batch]:
    """A total replaces whatever PRCP says for its last day. One of unknown length cannot be used."""
    tables: dict[str, list[pa.Table]] = {element: [] for element in ELEMENTS}
    for element, table in found:
        tables[element].append(table if element == "PRCP" else table.drop_null())
    totals = pa.concat_tables(tables["MDPR"]) if tables["MDPR"] else None
    for table in tables["PRCP"]:
        yield _batch(table.join(totals.select(_KEY), _KEY, join_type="left anti") if totals else table, 1440)
    if totals:
        lengths = pa.concat_tables([totals.slice(0, 0), *tables["DAPR"]]).filter(~pc.field("failed"))
        totals = totals.join(lengths.select([*_KEY, "value"]).rename_columns([*_KEY, "days"]), _KEY)
        days = totals["days"].to_numpy()
        known = (days >= 1) & (days <= 366)
        totals = totals.drop_columns("failed").append_column("failed", pa.array(totals["failed"].to_numpy() | ~known))
        yield _batch(totals, 1440 * np.where(known, days, 1).astype(int))


def _batch(table: pa.Table, span_minutes: Any) -> Batch:
    return Batch.of(
        "readings",
        table["line"].to_numpy(),
        gauge_id=table["gauge_id"],
        at=fields.later(table["day"], days=1),
        span_minutes=span_minutes,
        depth_mm=table["value"],
        rejected=table["failed"],
    )
