"""Which reader reads what."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rarerain._readers.columnar import frame_grid, grid_checksum, parquet_grid
from rarerain._readers.delimited import delimited_grid
from rarerain._readers.job import Batch, Job
from rarerain._readers.options import ReadOptions
from rarerain._readers.source import Source
from rarerain._readers.table import read_table


@dataclass(frozen=True)
class Input:
    """One thing to load. Nothing is parsed until `batches` is drawn on."""

    job: Job
    checksum: Callable[[], str]
    batches: Iterator[Batch]


def inputs_of(given: Any, options: ReadOptions, position: int) -> Iterator[Input]:
    if isinstance(given, str | os.PathLike):
        source = Source.of_file(Path(given))
        job = Job(source.name, options)
        yield Input(job, lambda: source.checksum, _read_file(source, job))
    else:
        job = Job(f"data frame {position}", options)
        grid = frame_grid(given, job)
        yield Input(job, lambda: grid_checksum(grid), read_table(grid, job))


def _read_file(source: Source, job: Job) -> Iterator[Batch]:
    grid = parquet_grid(source, job) if source.head.startswith(b"PAR1") else delimited_grid(source, job)
    yield from read_table(grid, job)
