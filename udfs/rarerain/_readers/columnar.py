"""Parquet files and data frames. Their values become text, so that one set of rules reads every table."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from rarerain._readers.cells import Grid, Rows
from rarerain._readers.job import Job
from rarerain._readers.source import Source

_ROWS_PER_BATCH = 2**16


def parquet_grid(source: Source, job: Job) -> Grid:
    """The file's column names and values as rows of text, read a batch at a time."""

    def read() -> Iterator[Rows]:
        try:
            with source.open() as stream:
                file = pq.ParquetFile(stream)
                yield from _rows(file.schema_arrow, file.iter_batches(_ROWS_PER_BATCH), job)
        except (pa.ArrowException, UnicodeError) as error:
            raise job.error(f"the Parquet file is cut short or damaged ({error}). Get a fresh copy.") from None

    job.understood["format"], job.line_word = "Parquet", "row"
    return Grid(read, typed=True)


def frame_grid(frame: Any, job: Job) -> Grid:
    """A pandas or Polars data frame, an Arrow table, or anything else that Arrow can read."""
    try:
        table = _pandas_table(frame) if hasattr(frame, "reset_index") else pa.table(frame)
    except (pa.ArrowException, TypeError, ValueError) as error:
        raise job.error(f"this is neither a path nor a data frame ({error}).") from None
    job.understood["format"], job.line_word = "data frame", "row"
    return Grid(lambda: _rows(table.schema, table.to_batches(_ROWS_PER_BATCH), job), typed=True)


def grid_checksum(grid: Grid) -> str:
    """A SHA-256 of the cells' text, which identifies a data frame as its bytes identify a file."""
    digest = hashlib.sha256()
    for rows in grid.read():
        for line in pc.binary_join(rows.cells, "\x1f").to_pylist():
            digest.update(line.encode() + b"\x1e")
    return digest.hexdigest()


def _pandas_table(frame: Any) -> pa.Table:
    frame = frame.reset_index(drop=not any(name and name not in frame for name in frame.index.names))
    columns = [frame.iloc[:, position] for position in range(frame.shape[1])]
    # A column of objects may mix numbers with words such as "NA".
    arrays = [pa.array(column.astype("string") if column.dtype == object else column) for column in columns]
    return pa.table(arrays, [str(name) for name in frame.columns])


def _rows(schema: pa.Schema, batches: Iterable[pa.RecordBatch], job: Job) -> Iterator[Rows]:
    job.times_are_utc |= any(pa.types.is_timestamp(kind) and kind.tz for kind in schema.types)
    row = 0
    for batch in batches:
        if len(batch) and schema.names:
            columns = [_as_text(column) for column in batch.columns]
            if row == 0:  # The header comes with the first rows, as what it means can depend on them.
                columns = [
                    pa.concat_arrays([pa.array([name]), cells])
                    for name, cells in zip(schema.names, columns, strict=True)
                ]
            yield Rows.of_columns(row, columns)
            row += len(columns[0])
    if row == 0:
        yield from Rows.batched([(0, schema.names)])


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = column.cast(pa.timestamp(column.type.unit))
    try:
        return column.cast(pa.string()).fill_null("")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return pa.repeat(f"<{column.type}>", len(column))
